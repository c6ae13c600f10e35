"""The parts of `rules show`: a statement with the table that it comes from, or a table of figures."""

from collections.abc import Iterator

from robot.documents.blocks import Grid
from robot.regulation.parts import Cited

Statements = Iterator[tuple[str, Cited] | Grid]
