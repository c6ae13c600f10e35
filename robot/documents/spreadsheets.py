"""CSV and XLSX. An entrant's text never becomes a formula."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from robot.documents.blocks import Facts, Grid, Page, Paragraph
from robot.documents.context import Official
from robot.language import Language

_WIDEST = 45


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
        sheet = _Sheet(book, say("protocol.sheet.protocol"))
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
        table = _Sheet(book, say("protocol.sheet.table"))
        table.grid(flat)
        table.cells.autofilter(0, 0, len(flat.rows), len(flat.header) - 1)
        table.cells.freeze_panes(1, 0)
    return output.getvalue()


class _Sheet:
    def __init__(self, book: Any, name: str) -> None:
        self.cells = book.add_worksheet(name)
        self.cells.set_landscape()
        self.cells.set_paper(9)  # A4
        self.cells.fit_to_pages(1, 0)
        boxed = {"border": 1, "valign": "top", "text_wrap": True}
        self.styles = {
            "title": book.add_format({"bold": True, "font_size": 14}),
            "heading": book.add_format({"bold": True}),
            "header": book.add_format({**boxed, "bold": True, "bg_color": "#E8EDF4"}),
            "cell": book.add_format(boxed),
        }
        self.row = 0
        self.widths: dict[int, int] = {}

    def skip(self) -> None:
        self.row += 1

    def line(self, text: str, style: str = "") -> None:
        if text:
            self.cells.write_string(self.row, 0, text, self.styles.get(style))
            self.row += 1

    def grid(self, grid: Grid) -> None:
        self.line(grid.title, "heading")
        for index, row in enumerate([grid.header, *grid.rows]):
            for column, cell in enumerate(row):
                write = self.cells.write_number if isinstance(cell, int | Decimal) else self.cells.write_string
                write(self.row, column, cell, self.styles["cell" if index else "header"])
                self.widths[column] = max(self.widths.get(column, 0), min(len(str(cell)) + 3, _WIDEST))
            self.row += 1
        self.line(grid.note)
        for column, width in self.widths.items():
            self.cells.set_column(column, column, width)
