"""Reads a CSV or XLSX file as rows of text."""

import csv
import io
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from datetime import date

from msgspec import Struct

from robot.files.decoding import decode, split_lines
from robot.files.kinds import detect_kind
from robot.language import Phrase, UsageError

_DELIMITERS = ";\t,|"
_MAX_COLUMNS = 200
_FOOTNOTE_MARKS = str.maketrans("", "", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Sheet(Struct, frozen=True):
    """One worksheet or CSV file, as rows of cell texts."""

    name: str  # empty for a CSV
    rows: list[list[str]]


def candidate_parses(data: bytes, file: str) -> Iterator[list[Sheet]]:
    """Yield each possible parse of the file as a list of sheets. Raise UsageError if it is not a readable table.

    A workbook has one parse. A CSV file has one for each delimiter, and the caller picks the right one by its headings.
    """
    kind = detect_kind(data)
    if kind == "excel" and b"xl/workbook" in data:
        yield _read_workbook(data, file)
    elif kind in ("text", "binary", "empty"):
        text = "\n".join(split_lines(decode(data)))
        for delimiter in _DELIMITERS:
            try:
                rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise UsageError(Phrase("compare.damaged", file=file, reason=str(error))) from error
            yield [Sheet("", [[_normalise_cell(cell) for cell in row[:_MAX_COLUMNS]] for row in rows])]
    else:
        raise UsageError(Phrase("compare.not_a_table", file=file, kind=Phrase(f"findings.kinds.{kind}")))


def cell_at(row: Sequence[str], column: int | None) -> str:
    """Return the cell's text, or "" if the column is None or beyond the end of the row."""
    return row[column] if column is not None and column < len(row) else ""


def _read_workbook(data: bytes, file: str) -> list[Sheet]:
    """Return the visible sheets of an XLSX file. Raise UsageError if the file is damaged."""
    from openpyxl import load_workbook

    sheets = []
    try:
        with warnings.catch_warnings(action="ignore"):  # warnings about styles and extensions, which we do not use
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True):
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs write wrong dimensions
                    rows = [
                        [_normalise_cell(cell) for cell in row[:_MAX_COLUMNS]]
                        for row in sheet.iter_rows(values_only=True)
                    ]
                    sheets.append(Sheet(sheet.title, rows))
    except Exception as error:  # openpyxl lets any exception from its ZIP and XML parsers through
        raise UsageError(Phrase("compare.damaged", file=file, reason=str(error))) from error
    return sheets


def _normalise_cell(cell: object) -> str:
    """Return a cell's value as normalised text without footnote marks. Dates and empty cells give ""."""
    if isinstance(cell, float):  # use four decimals, because three would look like a group of thousands
        return f"{cell:.4f}".removesuffix(".0000")
    text = "" if cell is None or isinstance(cell, date) else str(cell).translate(_FOOTNOTE_MARKS)
    return " ".join(unicodedata.normalize("NFKC", text).split())
