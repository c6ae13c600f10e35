"""The document model: a title and a list of blocks, which can be rendered as text, HTML, PDF or XLSX.

Blocks hold plain text. Each renderer does its own escaping, so code that builds blocks cannot forget it. Templates read
the names of the block classes and of their fields, so these names are public.
"""

import re
from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

Tone = Literal["good", "warn", "bad", "plain"]
_NUMBER_LIKE = re.compile(r"([0-9]+ / [0-9]+|\([0-9.,\s]+\)|–)?")  # text that is aligned like a number: 3 / 5, (12), –


class Heading(Struct, tag="heading"):
    """A section heading."""

    text: str


class Paragraph(Struct, tag="paragraph"):
    """A paragraph of plain text."""

    text: str
    link: str = ""  # a web address within the text, which HTML shows as a link


class Banner(Struct, tag="banner"):
    """A highlighted line with the main message of the document."""

    text: str
    tone: Tone = "plain"


class Facts(Struct, tag="facts"):
    """A list of (label, value) pairs."""

    rows: Sequence[tuple[str, str]]


class Grid(Struct, tag="grid"):
    """A table. Numeric cells are kept as numbers, so that they can be right-aligned and used in spreadsheets."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    title: str = ""
    note: str = ""
    widths: Sequence[int] = ()  # relative column widths; tables with the same widths line up
    details: Sequence[int] = ()  # the columns that a site page shows below the others on a narrow screen

    def numeric(self) -> list[bool]:
        """Return, for each column, whether it holds only numbers and so should be right-aligned."""
        flags = []
        for column in zip(*self.rows, strict=True):
            is_filled = any(cell != "" for cell in column)
            has_text = any(isinstance(cell, str) and not _NUMBER_LIKE.fullmatch(cell) for cell in column)
            flags.append(is_filled and not has_text)
        return flags or [False] * len(self.header)


class Action(Struct):
    """A button: its label, a command, and the `mailto:` link that sends the command."""

    label: str
    command: str
    link: str


class Item(Struct, tag="item"):
    """One entry in a list, such as a problem, a lost QSO or something to decide.

    Each quote is a (location, text) pair, such as a file name with a line number, and the text of that log line.
    """

    title: str
    quotes: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    actions: Sequence[Action] = ()
    tone: Tone = "plain"
    quiet: bool = False  # True shows the title in normal type instead of bold


Block = Heading | Paragraph | Banner | Facts | Grid | Item


class Page(Struct):
    """A whole document: a title and its blocks."""

    title: str
    blocks: list[Block]
