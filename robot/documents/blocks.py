"""A document is a title and a list of blocks. Text, HTML, PDF and XLSX are renderings of the same blocks.

Blocks hold plain text. Escaping is the business of each rendering, so it cannot be forgotten here.
"""

import re
from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

Tone = Literal["good", "warn", "bad", "plain"]
_FIGURES = re.compile("([0-9]+ / [0-9]+)?")  # text that is set like a number


class Heading(Struct, tag="heading"):
    text: str


class Paragraph(Struct, tag="paragraph"):
    text: str


class Banner(Struct, tag="banner"):
    """The one thing to read if nothing else is read."""

    text: str
    tone: Tone = "plain"


class Facts(Struct, tag="facts"):
    rows: Sequence[tuple[str, str]]


class Grid(Struct, tag="grid"):
    """A table. Numbers stay numbers, for alignment and for spreadsheets."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    title: str = ""
    note: str = ""
    widths: Sequence[int] = ()  # relative; tables that share them line up

    def numeric(self) -> list[bool]:
        return [
            any(cell != "" for cell in column)
            and not any(isinstance(cell, str) and not _FIGURES.fullmatch(cell) for cell in column)
            for column in zip(*self.rows, strict=True)
        ] or [False] * len(self.header)


class Action(Struct):
    """A judge's command, ready to send."""

    label: str
    command: str
    link: str


class Item(Struct, tag="item"):
    """One matter: a problem, a lost QSO, something to decide. Quotes are other people's lines, with their places."""

    title: str
    quotes: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    actions: Sequence[Action] = ()
    tone: Tone = "plain"
    quiet: bool = False  # its title is a sentence to read, not a heading to catch the eye


Block = Heading | Paragraph | Banner | Facts | Grid | Item


class Page(Struct):
    title: str
    blocks: list[Block]
