"""The stations and scores of a published table, which may have titles, several groups and headings of two rows."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from msgspec import Struct

from robot.comparison.headings import Columns, columns_of, heads_teams
from robot.comparison.sheets import Sheet, cell_of, readings_of
from robot.judging.words import calls_in
from robot.language import Phrase, UsageError
from robot.radio.calls import fold, is_station_call

_OFFICIAL = re.compile(r"\b(судья|секретарь|судейская|judge|secretary)\b", re.IGNORECASE)
_OPERATOR = re.compile(r"\(| O[PП]S?\b")
_GROUPED = re.compile(r"[0-9]{1,3}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,12})?(?:E[+-]?[0-9]{1,2})?")


class Published(Struct, frozen=True):
    """One row. A station that is listed without a score, as check logs are, has None."""

    call: str
    score: Decimal | None
    text: str  # the score's cell
    column: str  # and its heading
    sheet: str
    row: int


def read_published(data: bytes, file: str) -> list[Published]:
    """Raises UsageError if the file has no columns of calls and scores."""
    found = [[row for sheet in sheets for row in _stations(sheet)] for sheets in readings_of(data, file)]
    best = max(found, key=lambda rows: (sum(row.score is not None for row in rows), len(rows)))
    if all(row.score is None for row in best):
        raise UsageError(Phrase("compare.no_scores" if best else "compare.no_calls", file=file))
    return best


def _stations(sheet: Sheet) -> Iterator[Published]:
    tables: list[Columns] = []
    listed = []
    for index, row in enumerate(sheet.rows):
        if calls := [(call, columns) for columns in tables if (call := _call(cell_of(row, columns.call)))]:
            for call, columns in calls:
                text = cell_of(row, columns.score)
                if _number(text, "") is not None or not _OFFICIAL.search(" ".join(row)):  # judges sign with their calls
                    listed.append((call, text, columns.heading, index + 1))
        elif _heading_at(sheet, index):
            if found := list(columns_of(row, _heading_at(sheet, index - 1), _heading_at(sheet, index + 1))):
                tables = found
            elif heads_teams(row):
                tables = []  # the members' calls stand beside the team's score
    # Three digits after a mark are thousands, unless the same mark is a decimal one elsewhere in the table.
    ungrouped = [text for _, text, _, _ in listed if not _GROUPED.fullmatch(text) and _number(text, "") is not None]
    decimal_marks = "".join(mark[1] for text in ungrouped if (mark := re.search("([.,])[0-9]+$", text)))
    for call, text, heading, number in listed:
        yield Published(call, _number(text, decimal_marks), text, heading, sheet.name, number)


def _heading_at(sheet: Sheet, index: int) -> Sequence[str]:
    row = sheet.rows[index] if 0 <= index < len(sheet.rows) else []
    return row if sum(map(bool, row)) > 1 and not any(map(_call, row)) else []


def _call(text: str) -> str:
    """A name, its operator or a footnote's mark may share the cell. A special call is taken if it stands alone."""
    whole = fold(text[:200]).replace(" /", "/").replace("/ ", "/")
    found = calls_in(_OPERATOR.split(whole)[0]) or calls_in(whole)
    if len(found) == 1:
        return found[0]
    return whole if is_station_call(whole) and re.fullmatch("[0-9]?[A-Z]+[0-9]+[A-Z][A-Z0-9/]*", whole) else ""


def _number(text: str, decimal_marks: str) -> Decimal | None:
    text = re.sub(r"[ '’*=\"]|очк\w*|pts", "", text).upper()
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] not in decimal_marks:
        text = text.replace(grouped[1], "")
    elif "," in text and "." in text:
        text = text.replace(min(",.", key=text.index), "")
    text = text.replace(",", ".")
    return Decimal(text) if _NUMBER.fullmatch(text) else None
