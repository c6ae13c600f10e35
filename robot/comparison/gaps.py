"""Which stations differ between our results and a published table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

import msgspec
from msgspec import Struct

from robot.comparison.published import Published
from robot.judging.export import FORMAT
from robot.language import Phrase, UsageError
from robot.radio.calls import home_call


class QsoRow(Struct, frozen=True, gc=False):
    file: str
    line: int
    verdict: str = "ok"
    points: Decimal = Decimal()


class EntryRow(Struct, frozen=True):
    call: str
    score: Decimal
    status: str = "ranked"
    qsos: tuple[QsoRow, ...] = ()


class _PlaceRow(Struct, frozen=True):
    name: str
    score: Decimal


class _Standing(Struct, frozen=True):
    rows: tuple[_PlaceRow, ...]


class Ours(Struct, frozen=True):
    """As much of `results.json` as a comparison needs."""

    entries: tuple[EntryRow, ...]
    standings: tuple[_Standing, ...] = ()
    format: int = FORMAT


class Gap(Struct, frozen=True):
    """A station that one side lacks, or scores differently."""

    call: str
    ours: EntryRow | None
    theirs: Published | None

    @property
    def points(self) -> Decimal:
        """What the table gives, less what we do."""
        return ((self.theirs and self.theirs.score) or Decimal()) - (self.ours.score if self.ours else 0)


def read_ours(data: bytes, file: str) -> Ours:
    try:
        ours = msgspec.json.decode(data.decode("utf-8-sig"), type=Ours)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise UsageError(Phrase("compare.not_results", file=file, reason=str(error))) from error
    if ours.format != FORMAT:
        raise UsageError(Phrase("compare.not_results", file=file, reason=f"format {ours.format}"))
    return ours


def gaps(ours: Ours, table: Sequence[Published]) -> list[Gap]:
    """A table may leave out whoever is not ranked, or list them with no score."""
    listed = _by_call(table, [entry.call for entry in ours.entries])
    partial: defaultdict[str, set[Decimal]] = defaultdict(set)  # a standing may count a part of a log
    for row in (row for standing in ours.standings for row in standing.rows):
        partial[row.name].add(row.score)
    found = []
    for entry in ours.entries:
        rows = listed.pop(entry.call, [])
        scored = [row for row in rows if row.score is not None]
        allowed = {entry.score, *partial[entry.call], *([] if entry.status == "ranked" else [0])}
        if other := next((row for row in scored if row.score not in allowed), None):
            found.append(Gap(entry.call, entry, other))
        elif not scored and entry.status == "ranked" and not (rows and entry.score == 0):
            found.append(Gap(entry.call, entry, rows[0] if rows else None))
    found += [Gap(call, None, max(rows, key=lambda row: row.score is not None)) for call, rows in listed.items()]
    return sorted(found, key=lambda gap: gap.call)


def _by_call(table: Iterable[Published], calls: Sequence[str]) -> dict[str, list[Published]]:
    """Tables drop and add portable marks, so a call that we lack is taken for our only one with the same home call."""
    rows: defaultdict[str, list[Published]] = defaultdict(list)
    for row in table:
        rows[row.call].append(row)
    unlisted: defaultdict[str, list[str]] = defaultdict(list)
    for call in set(calls) - rows.keys():
        unlisted[home_call(call)].append(call)
    for call in sorted(rows.keys() - set(calls)):
        if len(unlisted[home_call(call)]) == 1:
            rows[unlisted[home_call(call)].pop()] = rows.pop(call)
    return dict(rows)
