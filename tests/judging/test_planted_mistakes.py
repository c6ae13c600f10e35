"""Whatever mistake runs through one log, each partner keeps its score, or the judges are told about that log."""

import random
from functools import cache

import pytest
from msgspec.structs import replace

from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation
from robot.judging.contest import judge_filings
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.language import Language
from robot.radio.bands import Band
from robot.radio.exchange import ABSENT, SAMPLE_VALUES, UNKNOWN, parse_value
from robot.regulation.loading import shipped_rule_names
from tests.support.logs import Judged, rules_named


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


@cache
def clean_contest(name, seed):
    rules = rules_named(name)
    stations = Simulation(rules, seed, 0).run(stations=8, qsos_each=20)
    return Judged(name, *(file for station in stations for file in log_files(station, rules))).results


def texts(results, call):
    return {Language("en").show(warning.phrase) for warning in find_warnings(results) if warning.call == call}


def check(seed):
    chance = random.Random(seed)
    clean = clean_contest(chance.choice(shipped_rule_names()), seed // 500)
    rules = clean.rules
    culprit = chance.choice([result.entry.call for result in clean.entries if not result.entry.listener])
    kind = chance.choice(["own call", "lost lines", *mistakes(rules, chance)])
    filings = [
        replace(filing, log=plant(filing.log, kind, rules, seed)) if filing.log.call == culprit else filing
        for filing in clean.filings
    ]
    spoiled = judge_filings(filings, rules)
    before = {result.entry.call: result.score.total for result in clean.entries if not result.entry.listener}
    losers = [
        result.entry.call
        for result in spoiled.entries
        if result.entry.call != culprit and result.score.total < before.get(result.entry.call, 0)
    ]
    told = texts(spoiled, "R7QQ/7" if kind == "own call" else culprit) - texts(clean, culprit)
    assert told or not losers, (rules.title, culprit, kind, losers)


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
