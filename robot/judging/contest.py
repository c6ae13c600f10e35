"""Judge a whole contest. The same logs, rules and decisions always give the same results."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter

from msgspec.structs import replace

from robot.garbage import gc_paused
from robot.judging.crosscheck.damaged_lines import exchange_as_sent
from robot.judging.crosscheck.lines import LineFactory
from robot.judging.crosscheck.listeners import QsoIndex, check_listener
from robot.judging.crosscheck.pairing import pair_lines
from robot.judging.crosscheck.sent_parts import discard_wrong_parts
from robot.judging.crosscheck.verdicts import cross_check
from robot.judging.decisions import Decision, in_force, latest_decision
from robot.judging.entries.builder import build_entry
from robot.judging.entries.corrections import apply_corrections
from robot.judging.entries.location import CopiedLocations
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.limits.enforcement import apply_limits, void_partner_qsos
from robot.judging.model import Entry, Filing, Line, Result, Results
from robot.judging.ranking.awards import grant_awards
from robot.judging.ranking.standings import rank_entries
from robot.judging.scoring.scorer import Scorer
from robot.language import Phrase
from robot.radio.bands import Band
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG


@gc_paused()
def judge_filings(filings: Iterable[Filing], rules: Rules, journal: Sequence[Decision] = ()) -> Results:
    """Cross-check, score and rank the logs, grant the awards, and return the results.

    `filings` must hold one usable log for each call and band. `journal` holds the judges' decisions.
    """
    filings = tuple(filings)
    entries = build_entries(filings, rules, journal)
    maker = LineFactory(rules)
    lines = {entry.call: maker.lines(entry) for entry in entries}
    directory = StationDirectory(rules, entries)
    for entry in entries:
        apply_limits(entry, lines[entry.call], directory)
    transmitted = {entry.call: lines[entry.call] for entry in entries if not entry.listener}
    pair_lines(transmitted, rules)
    for entry in entries:
        discard_wrong_parts(entry, lines[entry.call], directory)
    excused = cross_check(transmitted, rules)
    void_partner_qsos(transmitted.values(), directory)

    listeners = [entry for entry in entries if entry.listener]
    qso_index = QsoIndex(transmitted if listeners else {}, excused, rules.checking.tolerance_minutes)
    heard = {entry.call: check_listener(lines[entry.call], qso_index) for entry in listeners}
    scorer = Scorer(directory, count_absent_stations(transmitted.values()) if rules.checking.credits else {})
    results = []
    for entry in entries:
        _apply_line_decisions(entry, lines[entry.call])
        result = scorer.result(entry, lines[entry.call], heard.get(entry.call, {}))
        result.removal = _disqualification_reason(result, rules)
        if result.removal:
            result.status = "disqualified"
        else:
            result.status = "unranked" if entry.category else "checklog"
        results.append(result)

    tables = rank_entries(results, directory)
    grant_awards(results, directory)
    return Results(rules, tuple(results), tuple(tables), tuple(journal), filings)


def build_entries(filings: Iterable[Filing], rules: Rules, journal: Sequence[Decision] = ()) -> list[Entry]:
    """Return one entry for each station, sorted by call, with the judges' corrections and withdrawals applied."""
    decisions_by_call: defaultdict[str, list[Decision]] = defaultdict(list)
    for decision in in_force(journal):
        decisions_by_call[decision.call].append(decision)
    by_call: defaultdict[str, list[Filing]] = defaultdict(list)
    for filing in filings:
        decisions = decisions_by_call[filing.log.call]
        # A withdrawal that names a submission is applied before judging, because a later log counts again.
        if not any(decision.verb == "withdraw" and not decision.target for decision in decisions):
            by_call[filing.log.call].append(filing)
    filings_by_call = {
        call: apply_corrections(by_call[call], decisions_by_call[call], rules) for call in sorted(by_call)
    }
    groups = _group_by_corrected_call(filings_by_call)
    copied = CopiedLocations((filing.log for own in by_call.values() for filing in own), rules)
    entries = []
    for call, files in sorted(groups.items()):
        decisions = [decision for submitted in files for decision in decisions_by_call[submitted]]
        decisions.sort(key=attrgetter("number"))
        own_filings = [
            _without_others_shifts(filing, submitted, decisions) if len(files) > 1 else filing
            for submitted, own in files.items()
            for filing in own
        ]
        entries.append(build_entry(own_filings, rules, decisions, copied))
        entries[-1].submitted_call = call if call in files else min(files)
    return entries


def _group_by_corrected_call(filings_by_call: Mapping[str, list[Filing]]) -> dict[str, dict[str, list[Filing]]]:
    """Return the filings by their corrected call, and then by the call under which they were submitted.

    If a station has also sent a band under its right call, that file replaces the corrected one, unless it is only a
    check log.
    """
    rows = [(submitted, filing) for submitted, own in filings_by_call.items() for filing in own]
    rows.sort(key=lambda row: (row[1].category == CHECKLOG, row[0] != row[1].log.call))
    sources: dict[tuple[str, Band | None], str] = {}
    groups: dict[str, dict[str, list[Filing]]] = {}
    for submitted, filing in rows:
        if sources.setdefault((filing.log.call, filing.log.band), submitted) == submitted:
            groups.setdefault(filing.log.call, {}).setdefault(submitted, []).append(filing)
    return groups


def _without_others_shifts(filing: Filing, submitted_call: str, decisions: Sequence[Decision]) -> Filing:
    """Return the filing, exempt from the shifts that were made for the files sent under another call."""
    others = (decision.number for decision in decisions if decision.verb == "shift" and decision.call != submitted_call)
    return replace(filing, lapsed=(*filing.lapsed, *others))


def count_absent_stations(logs: Iterable[list[Line]]) -> Counter[str]:
    """Return, for each call that sent no log, the number of logs that name it."""
    return Counter(
        call for lines in logs for call in {line.qso.call for line in lines if line.verdict == "no_log"} if call
    )


def _apply_line_decisions(entry: Entry, lines: list[Line]) -> None:
    """Apply the judges' `restore` and `void` decisions to the entry's lines.

    A decision finds its line by the text, so it still applies if the line has moved in a resent log.
    """
    for decision in entry.decisions:
        if decision.verb not in ("restore", "void"):
            continue
        same_text = [line for line in lines if line.qso.text.split() == decision.value.split()]
        if not same_text:
            continue
        line = min(same_text, key=lambda line: (line.file != decision.file, abs(line.qso.line - decision.target)))
        line.decision = decision
        line.verdict = "ok" if decision.verb == "restore" and line.qso.readable else "voided"
        if line.verdict == "ok" and line.partner and not entry.listener:
            # Score what the partner really sent, not the miscopied values.
            line.qso = replace(line.qso, call=line.partner.own, received=exchange_as_sent(line.partner.qso, line.qso))


def _disqualification_reason(result: Result, rules: Rules) -> Phrase | None:
    """Return why the entry is disqualified, by a judge or by the rule file's limits, or None."""
    if decision := latest_decision(result.entry.decisions, "disqualify"):
        return Phrase("report.removal.judge", reason=decision.reason)
    limits = rules.removal
    # A judge's decision on the check log status overrides the automatic limits.
    if not result.entry.category or latest_decision(result.entry.decisions, "checklog"):
        return None
    if limits.voided_percent is not None:
        # Repeats carry no penalty, and the entrant is not to blame for a partner's missing log.
        voided = sum(line.verdict not in ("ok", "not_claimed", "dupe", "no_log") for line in result.lines)
        if voided * 100 > limits.voided_percent * result.claimed:
            return Phrase("report.removal.voided", count=voided, total=result.claimed, limit=limits.voided_percent)
    if limits.skipped_serials_percent is not None:
        skipped = _count_skipped_serials(result.lines, rules)
        if skipped * 100 > limits.skipped_serials_percent * len(result.lines):
            limit = limits.skipped_serials_percent
            return Phrase("report.removal.serials", count=skipped, total=len(result.lines), limit=limit)
    return None


def _count_skipped_serials(lines: list[Line], rules: Rules) -> int:
    """Return how many numbers are missing from the sent serials.

    A serial that is mistyped as 506 instead of 56 counts as one missing number, not 450.
    """
    index = rules.index_of("serial")
    if index is None:
        return 0
    serials_by_band: defaultdict[object, list[int]] = defaultdict(list)
    for line in lines:
        if line.qso.sent and isinstance(serial := line.qso.sent[index], int):
            serials_by_band[line.qso.band if rules.exchange[index].per_band else None].append(serial)
    skipped = 0
    for serials in serials_by_band.values():
        highest = min(serials[-1], 2 * len(serials))
        skipped += len(set(range(1, highest + 1)) - set(serials))
    return skipped
