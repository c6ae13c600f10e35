"""Whatever mistake runs through one log, each partner keeps its score, or the judges are told about that log.

Every command that the robot suggests for it is read back from its text, and must do what the suggestion promised.
"""

import random
import re
from functools import cache

import pytest
from msgspec.structs import replace

from robot.admission.batch import read_files
from robot.admission.selection import choose_filings
from robot.cli.judging import _suggestions_file
from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation
from robot.judging.contest import judge_filings
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.language import LANGUAGES, Language
from robot.radio.bands import Band
from robot.radio.exchange import ABSENT, SAMPLE_VALUES, UNKNOWN, parse_value
from robot.regulation.loading import shipped_rule_names
from robot.service.commands.script import read_decisions
from tests.support.logs import DFO, SAMARA, Judged, rules_named


def other_value(value, kind, chance):
    if value == ABSENT:
        return value
    return value + chance.randint(1, 9) if isinstance(value, int) else parse_value(kind, SAMPLE_VALUES[kind])


def mistakes(rules, chance):
    """Return, by name, functions that spoil one QSO. Their details are chosen at random."""
    minutes = chance.choice([-1440, -180, -15, 12, 60, 600])
    band = chance.choice([*rules.qso.bands, Band("10m")])
    part = chance.choice([index for index, field in enumerate(rules.exchange) if field.checked])

    def change(exchange, blank=False):
        if not exchange:
            return exchange
        value = UNKNOWN if blank else other_value(exchange[part], rules.exchange[part].kind, chance)
        return (*exchange[:part], value, *exchange[part + 1 :])

    return {
        "clock": lambda qso: replace(qso, minute=qso.minute + minutes),
        "erratic clock": lambda qso: replace(qso, minute=qso.minute + chance.randint(15, 300)),
        "band": lambda qso: replace(qso, band=band, khz=None),
        "mode": lambda qso: replace(qso, mode="SSB" if qso.mode == "CW" else "CW"),
        "sent part": lambda qso: replace(qso, sent=change(qso.sent)),
        "blank sent part": lambda qso: replace(qso, sent=change(qso.sent, blank=True)),
        "received part": lambda qso: replace(qso, received=change(qso.received)),
        "swapped exchanges": lambda qso: replace(qso, sent=qso.received, received=qso.sent),
        "cut calls": lambda qso: replace(qso, call=qso.call[:-1]),
        "not claimed": lambda qso: replace(qso, claimed=False),
    }


def plant(log, kind, rules, seed):
    if kind == "own call":
        return replace(log, call="R7QQ/7")
    if kind == "lost lines":
        return replace(log, qsos=log.qsos[: len(log.qsos) // 4])
    return replace(log, qsos=tuple(map(mistakes(rules, random.Random(seed))[kind], log.qsos)))


def typing_mistakes(call, other_call, rules):
    """Return, by name, the pattern and replacement that spoil the text of a file."""
    header = r"(?m)^(CALLSIGN: |PCall=).*\w"
    return {
        "call without a digit": (rf"\b{re.escape(call)}\b", "RQZQ"),
        "another entrant's call": (header, rf"\g<1>{other_call}"),
        "unreadable mode": (r"(?m)^(QSO: +\S+ )\S+", r"\1ZZZ"),
        "unreadable frequency": (r"(?m)^QSO: +\S+", "QSO: 99999999999"),
        "unreadable received part": (r"(?m)^(QSO: .* )\S+(?=\r)", r"\1#%"),
        "one band in every file": (r"(?m)^PBand=.*\w", f"PBand={rules.qso.bands[0]}"),
    }


@cache
def clean_files(name, seed):
    """Return each station's files, by its call."""
    rules = rules_named(name)
    stations = Simulation(rules, seed, 0).run(stations=8, qsos_each=20)
    return {station.call: log_files(station, rules) for station in stations}


@cache
def clean_contest(name, seed):
    return Judged(name, *(file for files in clean_files(name, seed).values() for file in files)).results


def mistype(files, pattern, replacement):
    return [
        replace(file, data=re.sub(pattern, replacement, file.data.decode("latin-1")).encode("latin-1"))
        for file in files
    ]


def texts(warnings, calls):
    return {Language("en").show(warning.phrase) for warning in warnings if warning.call in calls}


def credit(results, call):
    """Return how far each QSO counts: one for each side that scores it, and for each that is confirmed."""
    scoring = {line for result in results.entries for line in result.contacts}
    return {
        (line.file, line.qso.line): sum(
            (side in scoring) + (side.verdict == "ok") for side in (line, line.partner) if side
        )
        for line in entry_of(results, call).lines
    }


def entry_of(results, call):
    return next(result for result in results.entries if result.entry.submitted_call == call)


def is_mostly_confirmed(result):
    return 2 * result.confirmed > len(result.lines)


def check_suggestions(spoiled, warnings):
    """Check that the suggested commands read the same in both languages, and that each has the promised effect."""
    rules, suggestions = spoiled.rules, [warning.suggestion for warning in warnings if warning.suggestion]
    for code in LANGUAGES:
        text = _suggestions_file(warnings, code, Language(code)).decode()
        journal = read_decisions(text, spoiled.filings, rules, "judge", rules.calendar.end)
        assert [(one.verb, one.call, one.value) for one in journal] == [
            (one.verb, one.call, one.value) for one in suggestions
        ]
    for suggestion, decision in zip(suggestions, journal, strict=True):
        call, promised = suggestion.call, suggestion.effect
        others = [] if suggestion.alone else [one for one in journal if one.call == call and one is not decision]
        before = judge_filings(spoiled.filings, rules, others) if others else spoiled
        after = judge_filings(spoiled.filings, rules, [*others, decision])
        old, new, result = credit(before, call), credit(after, call), entry_of(after, call)
        assert sum(new[line] > old[line] for line in old) == promised.restores
        assert sum(new[line] < old[line] for line in old) == promised.costs
        assert (result.status, result.entry.category_id) == (promised.status, promised.category)
        if not promised.restores:  # only then does the message give the points
            assert result.score.total - entry_of(before, call).score.total == promised.points


def spoil(name, seed, culprit, kind, other_call):
    """Return the filings of the clean contest, with this kind of mistake in the culprit's log."""
    clean = clean_contest(name, seed // 500)
    rules = clean.rules
    if typo := typing_mistakes(culprit, other_call, rules).get(kind):
        others = [filing.log for filing in clean.filings if filing.log.call != culprit]
        own = read_files(mistype(clean_files(name, seed // 500)[culprit], *typo), rules).logs
        return choose_filings([*others, *own], rules).filings
    return [
        replace(filing, log=plant(filing.log, kind, rules, seed)) if filing.log.call == culprit else filing
        for filing in clean.filings
    ]


def check(seed, name=None, kind=None):
    chance = random.Random(seed)
    name = name or chance.choice(shipped_rule_names())
    clean = clean_contest(name, seed // 500)
    rules = clean.rules
    before = {result.entry.call: result.score.total for result in clean.entries if not result.entry.listener}
    culprit, other_call = chance.sample(list(before), 2)
    kind = kind or chance.choice(["own call", "lost lines", *mistakes(rules, chance), *typing_mistakes("", "", rules)])
    spoiled = judge_filings(spoil(name, seed, culprit, kind, other_call), rules)
    after = {result.entry.call: result.score.total for result in spoiled.entries}
    assert set(before) - {culprit} <= set(after), (name, culprit, kind)
    losers = [call for call, score in before.items() if call != culprit and after[call] < score]
    warnings = find_warnings(spoiled)
    told = texts(warnings, (culprit, "R7QQ/7", "RQZQ")) - texts(find_warnings(clean), [culprit])
    # A mistake in an alternative part may touch the QSOs with only one partner. Nothing then shows whose it is.
    is_between_two = kind == "received part" and len(losers) == 1 and is_mostly_confirmed(entry_of(spoiled, culprit))
    assert told or not losers or is_between_two, (name, culprit, kind, losers)
    check_suggestions(spoiled, warnings)


@pytest.mark.parametrize("name", [DFO, SAMARA])
@pytest.mark.parametrize("kind", typing_mistakes("", "", rules_named(DFO)))
def test_each_typing_mistake_in_a_file(name, kind):
    check(0, name, kind)


@pytest.mark.parametrize("seed", range(60))
def test_partners_keep_their_scores_or_the_judges_are_told(seed):
    check(seed)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(100, 2100, 100))
def test_many_more_planted_mistakes(first):
    for seed in range(first, first + 100):
        check(seed)


@pytest.mark.parametrize("name", shipped_rule_names())
def test_a_contest_without_mistakes_gets_no_loss_and_no_suggestion(name):
    warnings = find_warnings(clean_contest(name, 0))
    assert [one.call for one in warnings if one.suggestion or one.phrase.key == "corrections.loss"] == []
