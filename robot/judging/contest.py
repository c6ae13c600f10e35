"""Judging a whole contest. The same logs, rules and decisions always give the same results."""

import gc
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from msgspec.structs import replace

from robot.judging.awards import grant_awards
from robot.judging.corrections import corrected
from robot.judging.damaged import as_sent
from robot.judging.decisions import Decision, in_force, latest
from robot.judging.directory import Directory
from robot.judging.entries import build_entry
from robot.judging.limits import apply_limits, charge_partners
from robot.judging.lines import LineMaker
from robot.judging.listeners import Airwaves, check_listener
from robot.judging.model import Entry, Filing, Line, Result, Results
from robot.judging.pairing import pair
from robot.judging.scoring import Scorer
from robot.judging.standings import rank
from robot.judging.verdicts import cross_check
from robot.language import Phrase
from robot.regulation.schema import Rules


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of lines are made and none dies, so the cycle collector would only scan them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@collector_paused()
def judge_filings(filings: Iterable[Filing], rules: Rules, journal: Sequence[Decision] = ()) -> Results:
    """`filings` hold one usable log for each call and band."""
    filings = tuple(filings)
    entries = build_entries(filings, rules, journal)
    maker = LineMaker(rules)
    lines = {entry.call: maker.lines(entry) for entry in entries}
    directory = Directory(rules, entries)
    for entry in entries:
        apply_limits(entry, lines[entry.call], directory)
    on_air = {entry.call: lines[entry.call] for entry in entries if not entry.listener}
    pair(on_air, rules)
    excused = cross_check(on_air, rules)
    charge_partners(on_air.values(), directory)

    listeners = [entry for entry in entries if entry.listener]
    airwaves = Airwaves(on_air if listeners else {}, excused, rules.checking.tolerance_minutes)
    heard = {entry.call: check_listener(lines[entry.call], airwaves) for entry in listeners}
    scorer = Scorer(directory, absent_stations(on_air.values()) if rules.checking.credits else {})
    results = []
    for entry in entries:
        _apply_rulings(entry, lines[entry.call])
        result = scorer.result(entry, lines[entry.call], heard.get(entry.call, {}))
        result.removal = _removal(result, rules)
        result.status = "disqualified" if result.removal else "unranked" if entry.category else "checklog"
        results.append(result)

    tables = rank(results, directory)
    grant_awards(results, directory)
    return Results(rules, tuple(results), tuple(tables), tuple(journal), filings)


def build_entries(filings: Iterable[Filing], rules: Rules, journal: Sequence[Decision] = ()) -> list[Entry]:
    decided: defaultdict[str, list[Decision]] = defaultdict(list)
    for decision in in_force(journal):
        decided[decision.call].append(decision)
    by_call: defaultdict[str, list[Filing]] = defaultdict(list)
    for filing in filings:
        rulings = decided[filing.log.call]
        # A withdrawal that names a submission is the dossier's business: a later log counts again.
        if not any(decision.verb == "withdraw" and not decision.target for decision in rulings):
            by_call[filing.log.call].append(filing)
    for call, own in by_call.items():
        logs = corrected([filing.log for filing in own], decided[call], rules)
        own[:] = [replace(filing, log=log) for filing, log in zip(own, logs, strict=True)]
    return [build_entry(by_call[call], rules, decided[call]) for call in sorted(by_call)]


def absent_stations(logs: Iterable[list[Line]]) -> Counter[str]:
    """For each call that sent no log, the number of logs that name it."""
    return Counter(
        call for lines in logs for call in {line.qso.call for line in lines if line.verdict == "no_log"} if call
    )


def _apply_rulings(entry: Entry, lines: list[Line]) -> None:
    """A ruling follows its line's text, so it survives a resent log in which the line has moved."""
    for decision in entry.decisions:
        if decision.verb not in ("restore", "void"):
            continue
        same = [line for line in lines if line.qso.text.split() == decision.value.split()]
        if not same:
            continue
        line = min(same, key=lambda line: (line.file != decision.file, abs(line.qso.line - decision.target)))
        line.decision = decision
        line.verdict = "ok" if decision.verb == "restore" and line.qso.readable else "voided"
        if line.verdict == "ok" and line.partner and not entry.listener:
            # Points follow what the partner really sent, not a miscopy of it.
            line.qso = replace(line.qso, call=line.partner.own, received=as_sent(line.partner.qso, line.qso))


def _removal(result: Result, rules: Rules) -> Phrase | None:
    if decision := latest(result.entry.decisions, "disqualify"):
        return Phrase("report.removal.judge", reason=decision.reason)
    limits = rules.removal
    # A judge who has ruled on the check-log status has had the last word on this entry's admission.
    if not result.entry.category or latest(result.entry.decisions, "checklog"):
        return None
    if limits.voided_percent is not None:
        # Repeats carry no penalty, and a partner's missing log is nobody's fault.
        voided = sum(line.verdict not in ("ok", "not_claimed", "dupe", "no_log") for line in result.lines)
        if voided * 100 > limits.voided_percent * result.claimed:
            return Phrase("report.removal.voided", count=voided, total=result.claimed, limit=limits.voided_percent)
    if limits.skipped_serials_percent is not None:
        skipped = _skipped_serials(result.lines, rules)
        if skipped * 100 > limits.skipped_serials_percent * len(result.lines):
            limit = limits.skipped_serials_percent
            return Phrase("report.removal.serials", count=skipped, total=len(result.lines), limit=limit)
    return None


def _skipped_serials(lines: list[Line], rules: Rules) -> int:
    """How many numbers are missing from the serials. A mistyped 506 for 56 skips one number, not 450."""
    index = rules.index_of("serial")
    if index is None:
        return 0
    runs: defaultdict[object, list[int]] = defaultdict(list)
    for line in lines:
        if line.qso.sent and isinstance(serial := line.qso.sent[index], int):
            runs[line.qso.band if rules.exchange[index].per_band else None].append(serial)
    return sum(len(set(range(1, min(run[-1], 2 * len(run)) + 1)).difference(run)) for run in runs.values())
