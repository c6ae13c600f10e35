"""Detect suspicious entries: stations that may be invented, and one station entered under two calls."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from msgspec import Struct

from robot.judging.model import Result, Results
from robot.mail.aliases import canonical_mailbox
from robot.radio.calls import home_call
from robot.service.app.station_submissions import StationSubmissions

_LOOKALIKE_CHARS = str.maketrans("OI", "01")


class IsolatedGroup(Struct, frozen=True):
    """A group of logs from one mailbox that have no confirmed QSO with a log from any other mailbox."""

    sender: str
    calls: list[str]
    beneficiaries: list[str]  # the mailbox's other stations, whose QSOs these logs confirm


class DuplicateEntry(Struct, frozen=True):
    """Two entries that seem to be one station. `right` is the call by which its partners know it better."""

    wrong: str
    right: str


def find_isolated_groups(results: Results, stations: Mapping[str, StationSubmissions]) -> Iterator[IsolatedGroup]:
    """Yield each group of stations whose QSOs are confirmed only by logs from the same mailbox."""
    for entries in _results_by_mailbox(results, stations).values():
        own_calls = {result.entry.call for result in entries}
        if len(own_calls) in (1, len(results.entries)):
            continue
        partners = {
            result.entry.call: {line.partner.own for line in result.lines if line.partner and line.verdict == "ok"}
            for result in entries
        }
        if calls := sorted(call for call, worked in partners.items() if worked and worked <= own_calls):
            gainers = sorted({partner for call in calls for partner in partners[call]}.difference(calls))
            yield IsolatedGroup(stations[calls[0]].owner or "", calls, gainers)


def find_duplicate_entries(results: Results, stations: Mapping[str, StationSubmissions]) -> list[DuplicateEntry]:
    """Return the pairs of entries that seem to be one station under two calls.

    The signs are calls that look alike, mostly the same QSOs, or a call that nobody worked and that is a typo of
    another call from the same mailbox.
    """
    mentions = Counter(call for result in results.entries for call in {line.qso.call for line in result.lines})

    def popularity(result: Result) -> tuple[int, int, int]:
        call = result.entry.call
        return mentions[call], result.confirmed, max(submission.id for submission in stations[call].submissions)

    best_first = sorted(
        (result for result in results.entries if not result.entry.listener), key=popularity, reverse=True
    )
    unconfirmed = {qso for result in best_first if 2 * result.confirmed < result.claimed for qso in _qso_keys(result)}
    # A trait is a spelling of the call, a QSO, or a one-character typo of the call from the same mailbox.
    # It belongs to the best-known entry that has it. Any other entry that has it may be a duplicate of that one.
    holders: dict[object, str] = {}
    duplicates = []
    for result in best_first:
        call, mailbox = result.entry.call, canonical_mailbox(stations[result.entry.call].owner or "")
        spelling = re.sub(r"\W", "", home_call(call)).translate(_LOOKALIKE_CHARS)
        qsos = _qso_keys(result) & unconfirmed if unconfirmed else set()
        typos = [(mailbox, call[:index] + call[index + 1 :]) for index in range(len(call) + 1)] if mailbox else []
        shared = Counter(holders[qso] for qso in qsos if qso in holders)
        candidates = [
            holders.get(spelling),
            *(other for other, count in shared.most_common(1) if 2 * count > max(result.claimed, 2)),
        ]
        if not mentions[call]:
            candidates += [holders.get(typo) for typo in typos]
        if right := next(filter(None, candidates), None):
            duplicates.append(DuplicateEntry(call, right))
        traits = [spelling, *qsos]
        if mentions[call]:
            traits += typos
        for trait in traits:
            holders.setdefault(trait, call)
    return duplicates


def _qso_keys(result: Result) -> set[object]:
    """Return (minute, call, received exchange) for each readable QSO of the entry."""
    return {(line.qso.minute, line.qso.call, line.qso.received) for line in result.lines if line.qso.readable}


def _results_by_mailbox(results: Results, stations: Mapping[str, StationSubmissions]) -> dict[str, list[Result]]:
    """Group the entries by the mailbox that their call is tied to, omitting calls that are tied to none."""
    groups = defaultdict(list)
    for result in results.entries:
        if owner := stations[result.entry.call].owner:
            groups[canonical_mailbox(owner)].append(result)
    return groups
