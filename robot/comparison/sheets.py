"""A CSV or XLSX file as rows of text, however a spreadsheet saved it."""

import csv
import io
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from datetime import date

from msgspec import Struct

from robot.files.decoding import decode, lines_of
from robot.files.kinds import kind_of
from robot.language import Phrase, UsageError

_DELIMITERS = ";\t,|"
_MOST_COLUMNS = 200
_FOOTNOTE_MARKS = str.maketrans("", "", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Sheet(Struct, frozen=True):
    name: str  # empty for a CSV
    rows: list[list[str]]


def readings_of(data: bytes, file: str) -> Iterator[list[Sheet]]:
    """A workbook reads one way. A CSV reads one way for each delimiter, and only its headings tell which is right."""
    kind = kind_of(data)
    if kind == "excel" and b"xl/workbook" in data:
        yield _workbook(data, file)
    elif kind in ("text", "binary", "empty"):
        text = "\n".join(lines_of(decode(data)))
        for delimiter in _DELIMITERS:
            try:
                rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise UsageError(Phrase("compare.damaged", file=file, reason=str(error))) from error
            yield [Sheet("", [[_text(cell) for cell in row[:_MOST_COLUMNS]] for row in rows])]
    else:
        raise UsageError(Phrase("compare.not_a_table", file=file, kind=Phrase(f"findings.kinds.{kind}")))


def cell_of(row: Sequence[str], column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def _workbook(data: bytes, file: str) -> list[Sheet]:
    from openpyxl import load_workbook

    sheets = []
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True):
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs state them wrong
                    rows = [[_text(cell) for cell in row[:_MOST_COLUMNS]] for row in sheet.iter_rows(values_only=True)]
                    sheets.append(Sheet(sheet.title, rows))
    except Exception as error:  # the library passes on whatever its ZIP and XML parsers raise
        raise UsageError(Phrase("compare.damaged", file=file, reason=str(error))) from error
    return sheets


def _text(cell: object) -> str:
    if isinstance(cell, float):  # four decimals, so that it cannot be taken for grouped thousands
        return f"{cell:.4f}".removesuffix(".0000")
    text = "" if cell is None or isinstance(cell, date) else str(cell).translate(_FOOTNOTE_MARKS)
    return " ".join(unicodedata.normalize("NFKC", text).split())
