"""Reads stations and scores from a published table, which may have titles, several groups and two-row headings."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from msgspec import Struct

from robot.compare.headings import Columns, find_columns, is_team_heading
from robot.compare.sheets import Sheet, candidate_parses, cell_at
from robot.judging.text_search import calls_in
from robot.language import Phrase, UsageError
from robot.radio.calls import fold, is_station_call

_JUDGE_TITLE = re.compile(r"\b(судья|секретарь|судейская|judge|secretary)\b", re.IGNORECASE)
_OPERATOR_MARK = re.compile(r"\(| O[PП]S?\b")
_GROUPED_THOUSANDS = re.compile(r"[0-9]{1,3}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,12})?(?:E[+-]?[0-9]{1,2})?")


class PublishedRow(Struct, frozen=True):
    """One station's row in a published table. `score` is None if the row has no score, as for a check log."""

    call: str
    score: Decimal | None
    text: str  # the text of the score cell
    column: str  # the heading of the score column
    sheet: str
    row: int


def read_published(data: bytes, file: str) -> list[PublishedRow]:
    """Parse a CSV or XLSX file of published results and return its station rows.

    Raises UsageError if the file has no column of calls or of scores.
    """
    candidates = [[row for sheet in sheets for row in _station_rows(sheet)] for sheets in candidate_parses(data, file)]
    best = max(candidates, key=lambda rows: (sum(row.score is not None for row in rows), len(rows)))
    if all(row.score is None for row in best):
        raise UsageError(Phrase("compare.no_scores" if best else "compare.no_calls", file=file))
    return best


def _station_rows(sheet: Sheet) -> Iterator[PublishedRow]:
    """Yield the station rows of one sheet, skipping team tables and the judges' signatures."""
    tables: list[Columns] = []
    score_cells = []
    for index, row in enumerate(sheet.rows):
        if calls := [(call, columns) for columns in tables if (call := _parse_call(cell_at(row, columns.call)))]:
            for call, columns in calls:
                text = cell_at(row, columns.score)
                # Judges sign the table with their calls. Such a row has a judge's title and no score.
                if _parse_score(text, "") is not None or not _JUDGE_TITLE.search(" ".join(row)):
                    score_cells.append((call, text, columns.heading, index + 1))
        elif _heading_at(sheet, index):
            if new_tables := list(find_columns(row, _heading_at(sheet, index - 1), _heading_at(sheet, index + 1))):
                tables = new_tables
            elif is_team_heading(row):
                tables = []  # skip a team table: it lists members' calls next to the team's score
    # A comma or point before three digits separates thousands, unless it is a decimal mark elsewhere in the sheet.
    ungrouped = [
        text
        for _, text, _, _ in score_cells
        if not _GROUPED_THOUSANDS.fullmatch(text) and _parse_score(text, "") is not None
    ]
    decimal_marks = "".join(mark[1] for text in ungrouped if (mark := re.search("([.,])[0-9]+$", text)))
    for call, text, heading, row_number in score_cells:
        yield PublishedRow(call, _parse_score(text, decimal_marks), text, heading, sheet.name, row_number)


def _heading_at(sheet: Sheet, index: int) -> Sequence[str]:
    """Return the row at `index` if it could be a heading (two or more filled cells, no call), else an empty row."""
    row = sheet.rows[index] if 0 <= index < len(sheet.rows) else []
    return row if sum(map(bool, row)) > 1 and not any(map(_parse_call, row)) else []


def _parse_call(text: str) -> str:
    """Return the station's call in a cell, or "" if there is none.

    The cell may also contain a name, an operator's call or a footnote mark. A special call is accepted only if it is
    alone in the cell.
    """
    folded = fold(text[:200]).replace(" /", "/").replace("/ ", "/")
    calls = calls_in(_OPERATOR_MARK.split(folded)[0]) or calls_in(folded)
    if len(calls) == 1:
        return calls[0]
    return folded if is_station_call(folded) and re.fullmatch("[0-9]?[A-Z]+[0-9]+[A-Z][A-Z0-9/]*", folded) else ""


def _parse_score(text: str, decimal_marks: str) -> Decimal | None:
    """Parse a score, or return None. Separators in `decimal_marks` are never read as thousands separators."""
    text = re.sub(r"[ '’*=\"]|очк\w*|pts", "", text).upper()
    if (grouped := _GROUPED_THOUSANDS.fullmatch(text)) and grouped[1] not in decimal_marks:
        text = text.replace(grouped[1], "")
    elif "," in text and "." in text:
        thousands_separator = "," if text.index(",") < text.index(".") else "."
        text = text.replace(thousands_separator, "")
    text = text.replace(",", ".")
    return Decimal(text) if _NUMBER.fullmatch(text) else None
