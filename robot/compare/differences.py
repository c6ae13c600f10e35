"""Finds the stations whose scores differ between our results and a published table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

import msgspec
from msgspec import Struct

from robot.compare.published import PublishedRow
from robot.judging.export import FORMAT
from robot.language import Phrase, UsageError
from robot.radio.calls import home_call


class QsoRow(Struct, frozen=True, gc=False):
    """One QSO in `results.json`."""

    file: str
    line: int
    verdict: str = "ok"
    points: Decimal = Decimal()


class EntryRow(Struct, frozen=True):
    """One entry in `results.json`."""

    call: str
    score: Decimal
    status: str = "ranked"
    qsos: tuple[QsoRow, ...] = ()


class _PlaceRow(Struct, frozen=True):
    name: str
    score: Decimal


class _Standing(Struct, frozen=True):
    rows: tuple[_PlaceRow, ...]


class OurResults(Struct, frozen=True):
    """The part of `results.json` that a comparison needs."""

    entries: tuple[EntryRow, ...]
    standings: tuple[_Standing, ...] = ()
    format: int = FORMAT


class Difference(Struct, frozen=True):
    """A station that is missing from our results or from the published table, or has a different score in each."""

    call: str
    ours: EntryRow | None
    theirs: PublishedRow | None

    @property
    def points(self) -> Decimal:
        """Return the published score minus our score. A missing score counts as 0."""
        return ((self.theirs and self.theirs.score) or Decimal()) - (self.ours.score if self.ours else 0)


def read_our_results(data: bytes, file: str) -> OurResults:
    """Parse the contents of `results.json`. Raise UsageError if they are invalid or have another format version."""
    try:
        ours = msgspec.json.decode(data.decode("utf-8-sig"), type=OurResults)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise UsageError(Phrase("compare.not_results", file=file, reason=str(error))) from error
    if ours.format != FORMAT:
        raise UsageError(Phrase("compare.not_results", file=file, reason=f"format {ours.format}"))
    return ours


def find_differences(ours: OurResults, table: Sequence[PublishedRow]) -> list[Difference]:
    """Return the stations that differ between our results and the published table, sorted by call.

    An entry that is not ranked may be missing from the table, or be listed with no score or a score of 0.
    """
    rows_by_call = _group_by_call(table, [entry.call for entry in ours.entries])
    # A standing may count only part of a log, so a station can have several correct scores.
    standing_scores: defaultdict[str, set[Decimal]] = defaultdict(set)
    for standing in ours.standings:
        for place in standing.rows:
            standing_scores[place.name].add(place.score)
    differences = []
    for entry in ours.entries:
        rows = rows_by_call.pop(entry.call, [])
        scored = [row for row in rows if row.score is not None]
        allowed = {entry.score, *standing_scores[entry.call]}
        if entry.status != "ranked":
            allowed.add(Decimal(0))
        if mismatch := next((row for row in scored if row.score not in allowed), None):
            differences.append(Difference(entry.call, entry, mismatch))
        elif not scored and entry.status == "ranked" and not (rows and entry.score == 0):
            differences.append(Difference(entry.call, entry, rows[0] if rows else None))
    for call, rows in rows_by_call.items():  # stations that only the table has
        differences.append(Difference(call, None, next((row for row in rows if row.score is not None), rows[0])))
    return sorted(differences, key=lambda difference: difference.call)


def _group_by_call(table: Iterable[PublishedRow], calls: Sequence[str]) -> dict[str, list[PublishedRow]]:
    """Group the table's rows by call, using our spelling of each call where possible.

    Tables often drop or add a portable suffix. So a call that we do not have is matched to our call with the same home
    call, if exactly one such call is missing from the table.
    """
    rows: defaultdict[str, list[PublishedRow]] = defaultdict(list)
    for row in table:
        rows[row.call].append(row)
    unlisted: defaultdict[str, list[str]] = defaultdict(list)
    for call in set(calls) - rows.keys():
        unlisted[home_call(call)].append(call)
    for call in sorted(rows.keys() - set(calls)):
        if len(unlisted[home_call(call)]) == 1:
            rows[unlisted[home_call(call)].pop()] = rows.pop(call)
    return dict(rows)
