"""Renders blocks as plain text, for emails, check reports and the terminal."""

from collections.abc import Iterable

from robot.documents.blocks import Block, Facts, Grid, Heading, Item, Page
from robot.language import Language


def page_text(page: Page, say: Language) -> str:
    """Render a page, with its title, as plain text."""
    return f"{page.title}\n\n{blocks_text(page.blocks, say)}"


def blocks_text(blocks: Iterable[Block], say: Language) -> str:
    """Render blocks as plain text, with a blank line between them."""
    return "\n\n".join([_block_text(block, say) for block in blocks]) + "\n"


def _block_text(block: Block, say: Language) -> str:
    """Render one block as plain text."""
    if isinstance(block, Item):
        # The "|" before a quoted line prevents it from being parsed as a judge's command.
        lines = [f"* {block.title}"]
        for place, text in block.quotes:
            lines.append(f"  {place} | {text}" if text else f"  {place}")
        for note in block.notes:
            lines.append(f"  {note}")
        for action in block.actions:
            lines += [f"  [{action.label}] {action.command}", f"    {action.link}"]
        return "\n".join(lines)
    if isinstance(block, Heading):
        return f"{block.text}\n{'-' * min(len(block.text), 72)}"
    if isinstance(block, Facts):
        return "\n".join(f"{name}: {value}" for name, value in block.rows)
    if isinstance(block, Grid):
        return _grid_text(block, say)
    return block.text


def _grid_text(grid: Grid, say: Language) -> str:
    """Render a table as plain text in aligned columns, with its title and note."""
    rows = [grid.header, *([say.cell(cell) for cell in row] for row in grid.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.rjust if numeric else str.ljust for numeric in grid.numeric()]
    lines = [
        "  ".join(align(cell, width) for cell, width, align in zip(row, widths, aligns, strict=True)).rstrip()
        for row in rows
    ]
    return "\n".join(filter(None, [grid.title, *lines, grid.note]))
