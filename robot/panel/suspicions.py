"""Doubts about who sent what: stations that may be invented, and one station under two calls."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from msgspec import Struct

from robot.judging.model import Result, Results
from robot.mail.aliases import mailbox_of
from robot.office.dossier import Dossier
from robot.radio.calls import home_call

_ALIKE = str.maketrans("OI", "01")


class Ring(Struct, frozen=True):
    """Logs from one mailbox that no log from any other has a QSO with."""

    sender: str
    calls: list[str]
    gainers: list[str]  # that mailbox's other stations, whose QSOs they confirm


class Double(Struct, frozen=True):
    """Two entries that seem to be one station. Partners know it better by the `right` call."""

    wrong: str
    right: str


def rings(results: Results, dossiers: Mapping[str, Dossier]) -> Iterator[Ring]:
    for entries in _by_mailbox(results, dossiers).values():
        own = {result.entry.call for result in entries}
        if len(own) in (1, len(results.entries)):
            continue
        partners = {
            result.entry.call: {line.partner.own for line in result.lines if line.partner and line.verdict == "ok"}
            for result in entries
        }
        if calls := sorted(call for call, found in partners.items() if found and found <= own):
            gainers = sorted({partner for call in calls for partner in partners[call]}.difference(calls))
            yield Ring(dossiers[calls[0]].owner or "", calls, gainers)


def doubles(results: Results, dossiers: Mapping[str, Dossier]) -> list[Double]:
    named = Counter(call for result in results.entries for call in {line.qso.call for line in result.lines})

    def standing(result: Result) -> tuple[int, int, int]:
        call = result.entry.call
        return named[call], result.confirmed, max(found.id for found in dossiers[call].submissions)

    best_first = sorted((found for found in results.entries if not found.entry.listener), key=standing, reverse=True)
    unconfirmed = {qso for result in best_first if 2 * result.confirmed < result.claimed for qso in _qsos(result)}
    # Each trait belongs to the best known entry that has it, and any other that has it may be that one's double.
    holders: dict[object, str] = {}
    found = []
    for result in best_first:
        call, mailbox = result.entry.call, mailbox_of(dossiers[result.entry.call].owner or "")
        spelling = re.sub(r"\W", "", home_call(call)).translate(_ALIKE)
        qsos = _qsos(result) & unconfirmed
        slips = [(mailbox, call[:at] + call[at + 1 :]) for at in range(len(call) + 1)] if mailbox else []
        shared = Counter(holders[qso] for qso in qsos if qso in holders)
        rights = [
            holders.get(spelling),
            *(other for other, count in shared.most_common(1) if 2 * count > max(result.claimed, 2)),
        ]
        rights += [] if named[call] else [holders.get(slip) for slip in slips]
        if right := next(filter(None, rights), None):
            found.append(Double(call, right))
        for trait in (spelling, *qsos, *(slips if named[call] else ())):
            holders.setdefault(trait, call)
    return found


def _qsos(result: Result) -> set[object]:
    return {(line.qso.minute, line.qso.call, line.qso.received) for line in result.lines if line.qso.readable}


def _by_mailbox(results: Results, dossiers: Mapping[str, Dossier]) -> dict[str, list[Result]]:
    groups = defaultdict(list)
    for result in results.entries:
        if owner := dossiers[result.entry.call].owner:
            groups[mailbox_of(owner)].append(result)
    return groups
