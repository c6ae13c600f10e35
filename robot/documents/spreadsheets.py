"""CSV and XLSX. An entrant's text never becomes a formula."""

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

_WIDEST = 45
_LINE_HEIGHT = 15


def csv_bytes(grid: Grid, say: Language) -> bytes:
    """As Russian Excel opens it by double click: UTF-8 with a BOM, semicolons, decimal commas."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(grid.header)
    writer.writerows([_inert(cell) if isinstance(cell, str) else say.show(cell) for cell in row] for row in grid.rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(text: str) -> str:
    return f"'{text}" if re.match(r"\s*[=+@-]", text) else text


def xlsx_bytes(page: Page, flat: Grid, signers: Sequence[Official], created: datetime, say: Language) -> bytes:
    """The protocol as it prints, and a second sheet with one table to sort and filter."""
    from xlsxwriter import Workbook

    output = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(output, options) as book:
        book.set_properties({"title": page.title, "created": created.replace(tzinfo=None)})
        grids = (block for block in page.blocks if isinstance(block, Grid))
        sheet = _Sheet(
            book, say("protocol.sheet.protocol"), max(grids, key=lambda grid: len(grid.header), default=flat)
        )
        sheet.line(page.title, "title")
        for block in page.blocks:
            sheet.skip()
            if isinstance(block, Grid):
                sheet.grid(block)
            elif isinstance(block, Facts):
                for name, value in block.rows:
                    sheet.line(f"{name}: {value}")
            elif isinstance(block, Paragraph):
                sheet.line(block.text)
        for signer in signers:
            sheet.skip()
            sheet.line(f"{signer.role}  ____________________  {signer.name}")
        table = _Sheet(book, say("protocol.sheet.table"), flat)
        table.grid(flat)
        table.cells.autofilter(0, 0, len(flat.rows), len(flat.header) - 1)
        table.cells.freeze_panes(1, 0)
    return output.getvalue()


class _Sheet:
    def __init__(self, book: Any, name: str, widest: Grid) -> None:
        self.cells = book.add_worksheet(name)
        self.columns = widest.widths or _widths(widest)
        for column, width in enumerate(self.columns):
            self.cells.set_column(column, column, width)
        self.cells.set_landscape()
        self.cells.set_paper(9)  # A4
        self.cells.fit_to_pages(1, 0)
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

    def skip(self) -> None:
        self.row += 1

    def line(self, text: str, style: str = "") -> None:
        if text:
            self.cells.write_string(self.row, 0, text, self.styles.get(style))
            self.row += 1

    def grid(self, grid: Grid) -> None:
        """A sheet has one set of column widths, so a narrower table's cells are merged over several of them."""
        self.line(grid.title, "heading")
        starts = _starts(grid.widths or _widths(grid), self.columns)
        for index, row in enumerate([grid.header, *grid.rows]):
            lines = 1
            for cell, (first, stop) in zip(row, pairwise(starts), strict=True):
                style = self.styles[_style(cell) if index else "header"]
                if stop - first > 1:
                    self.cells.merge_range(self.row, first, self.row, stop - 1, "", style)
                write = self.cells.write_number if isinstance(cell, int | Decimal) else self.cells.write_string
                write(self.row, first, cell, style)
                width = sum(self.columns[first:stop])
                if len(text := str(cell)) >= width or not text.isprintable():
                    lines = max(lines, sum(len(wrap(line, width - 1)) for line in text.split("\n")))
            self.cells.set_row(self.row, _LINE_HEIGHT * lines)  # Excel fits no height to merged cells
            self.row += 1
        self.line(grid.note)


def _style(cell: object) -> str:
    if isinstance(cell, int | Decimal) and cell >= 10_000:
        return "fraction" if cell % 1 else "figure"
    return "cell"


def _widths(grid: Grid) -> list[int]:
    return [
        min(max(len(str(cell)) for cell in column) + 3, _WIDEST) for column in zip(grid.header, *grid.rows, strict=True)
    ]


def _starts(widths: Sequence[int], columns: Sequence[int]) -> list[int]:
    """The sheet's column in which each of the table's begins, and the one after the last."""
    edges = [edge / sum(columns) for edge in accumulate(columns, initial=0)]
    starts = [0]
    for done, edge in enumerate(accumulate(widths), 1):
        free = range(starts[-1] + 1, len(columns) - (len(widths) - done) + 1)
        starts.append(min(free, key=lambda column: abs(edges[column] - edge / sum(widths))))
    return starts
