"""Renders tables as CSV and XLSX. Text from an entrant is never interpreted as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import accumulate, pairwise
from textwrap import wrap
from typing import Any

from robot.documents.blocks import Facts, Grid, Page, Paragraph
from robot.documents.context import Official
from robot.language import Language

_MAX_COLUMN_CHARS = 45
_LINE_HEIGHT_PT = 15


def csv_bytes(grid: Grid, say: Language) -> bytes:
    """Return a table as CSV that Russian Excel opens directly: UTF-8 with a BOM, semicolons and decimal commas."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(grid.header)
    writer.writerows(
        [_escape_formula(cell) if isinstance(cell, str) else say.show(cell) for cell in row] for row in grid.rows
    )
    return text.getvalue().encode("utf-8-sig")


def _escape_formula(text: str) -> str:
    """Prefix the text with an apostrophe if a spreadsheet would treat it as a formula."""
    return f"'{text}" if re.match(r"\s*[=+@-]", text) else text


def xlsx_bytes(page: Page, flat: Grid, signers: Sequence[Official], created: datetime, say: Language) -> bytes:
    """Return an XLSX workbook with two sheets: the protocol laid out for printing, and `flat` to sort and filter."""
    from xlsxwriter import Workbook

    output = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(output, options) as book:
        book.set_properties({"title": page.title, "created": created.replace(tzinfo=None)})
        grids = (block for block in page.blocks if isinstance(block, Grid))
        sheet = _SheetWriter(
            book, say("protocol.sheet.protocol"), max(grids, key=lambda grid: len(grid.header), default=flat)
        )
        sheet.write_line(page.title, "title")
        for block in page.blocks:
            sheet.skip_row()
            if isinstance(block, Grid):
                sheet.write_grid(block)
            elif isinstance(block, Facts):
                for name, value in block.rows:
                    sheet.write_line(f"{name}: {value}")
            elif isinstance(block, Paragraph):
                sheet.write_line(block.text)
        for signer in signers:
            sheet.skip_row()
            sheet.write_line(f"{signer.role}  ____________________  {signer.name}")
        table = _SheetWriter(book, say("protocol.sheet.table"), flat)
        table.write_grid(flat)
        table.worksheet.autofilter(0, 0, len(flat.rows), len(flat.header) - 1)
        table.worksheet.freeze_panes(1, 0)
    return output.getvalue()


class _SheetWriter:
    """Writes lines and tables to one worksheet, from top to bottom. The `widest` table sets the column widths."""

    def __init__(self, book: Any, name: str, widest: Grid) -> None:
        self.worksheet = book.add_worksheet(name)
        self.column_widths = widest.widths or _column_widths(widest)
        for column, width in enumerate(self.column_widths):
            self.worksheet.set_column(column, column, width)
        self.worksheet.set_landscape()
        self.worksheet.set_paper(9)  # A4
        self.worksheet.fit_to_pages(1, 0)
        boxed = {"border": 1, "valign": "top", "text_wrap": True}
        self.styles = {
            "title": book.add_format({"bold": True, "font_size": 14}),
            "heading": book.add_format({"bold": True}),
            "header": book.add_format({**boxed, "bold": True, "bg_color": "#E8EDF4"}),
            "cell": book.add_format(boxed),
            "figure": book.add_format({**boxed, "num_format": "#,##0"}),
            "fraction": book.add_format({**boxed, "num_format": "#,##0.0#"}),
        }
        self.row = 0

    def skip_row(self) -> None:
        self.row += 1

    def write_line(self, text: str, style: str = "") -> None:
        """Write a line of text in the next row. Empty text is skipped."""
        if text:
            self.worksheet.write_string(self.row, 0, text, self.styles.get(style))
            self.row += 1

    def write_grid(self, grid: Grid) -> None:
        """Write a table with its title and note.

        A sheet has only one set of column widths, so the cells of a table with fewer columns are merged across several.
        """
        self.write_line(grid.title, "heading")
        starts = _column_starts(grid.widths or _column_widths(grid), self.column_widths)
        for index, row in enumerate([grid.header, *grid.rows]):
            lines = 1
            for cell, (first, stop) in zip(row, pairwise(starts), strict=True):
                style = self.styles[_cell_style(cell) if index else "header"]
                if stop - first > 1:
                    self.worksheet.merge_range(self.row, first, self.row, stop - 1, "", style)
                write = self.worksheet.write_number if isinstance(cell, int | Decimal) else self.worksheet.write_string
                write(self.row, first, cell, style)
                width = sum(self.column_widths[first:stop])
                if len(text := str(cell)) >= width or not text.isprintable():
                    lines = max(lines, sum(len(wrap(line, width - 1)) for line in text.split("\n")))
            self.worksheet.set_row(self.row, _LINE_HEIGHT_PT * lines)  # Excel does not auto-fit rows with merged cells.
            self.row += 1
        self.write_line(grid.note)


def _cell_style(cell: object) -> str:
    """Return the name of the style for a cell. Numbers from 10,000 up get thousands separators."""
    if isinstance(cell, int | Decimal) and cell >= 10_000:
        return "fraction" if cell % 1 else "figure"
    return "cell"


def _column_widths(grid: Grid) -> list[int]:
    """Return the width of each column in characters, fitted to its contents up to `_MAX_COLUMN_CHARS`."""
    return [
        min(max(len(str(cell)) for cell in column) + 3, _MAX_COLUMN_CHARS)
        for column in zip(grid.header, *grid.rows, strict=True)
    ]


def _column_starts(widths: Sequence[int], columns: Sequence[int]) -> list[int]:
    """Return the sheet column at which each table column starts, followed by the one after the table's end.

    `widths` are the table's column widths, and `columns` are the sheet's.
    """
    edges = [edge / sum(columns) for edge in accumulate(columns, initial=0)]
    starts = [0]
    for done, edge in enumerate(accumulate(widths), 1):
        free = range(starts[-1] + 1, len(columns) - (len(widths) - done) + 1)
        starts.append(min(free, key=lambda column: abs(edges[column] - edge / sum(widths))))
    return starts
