"""Keeping a letter of ours within its size limit. It always goes, and says what it had to leave out."""

import io
from collections.abc import Sequence
from pathlib import PurePath
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from robot.documents.blocks import Block, Page, Paragraph
from robot.documents.templating import letter_bodies
from robot.files.kinds import File
from robot.files.names import plain
from robot.language import Language
from robot.mail.outgoing import LARGEST_LETTER

_HEADERS = 50_000  # far more than the longest subject and thread take
_PART_HEADERS = 1500
_LONGEST_TEXT = LARGEST_LETTER // 5  # so that a long text leaves room for the files
_MOST_NAMED = 20


def fitted(page: Page, files: Sequence[File], say: Language) -> tuple[str, str, list[File]]:
    """The text, HTML and files to send. The largest files are packed, then left out; an endless text is cut."""
    text, html = letter_bodies(page, say)
    kept = list(files)
    if _size(text, html, kept) <= LARGEST_LETTER:
        return text, html, kept
    blocks = page.blocks
    while blocks and _size(text, html) > _LONGEST_TEXT:
        blocks = blocks[: len(blocks) * _LONGEST_TEXT // _size(text, html)]
        text, html = letter_bodies(Page(page.title, blocks), say)
    room = LARGEST_LETTER - _size(text, html) - _HEADERS  # the notes below need no more than the headers do
    packed, left_out = _shrink(kept, room)
    notes: list[Block] = [Paragraph(say("servers.size.cut"))] if len(blocks) < len(page.blocks) else []
    for key, names in (("servers.size.packed", packed), ("servers.size.left_out", left_out)):
        if names:
            named = [*(plain(name, 100) for name in names[:_MOST_NAMED]), *(["…"] if names[_MOST_NAMED:] else [])]
            notes.append(Paragraph(say(key, names=named, limit=LARGEST_LETTER // 10**6)))
    text, html = letter_bodies(Page(page.title, [*blocks[:1], *notes, *blocks[1:]]), say)
    return text, html, kept


def _shrink(files: list[File], room: int) -> tuple[list[str], list[str]]:
    """In place. Returns the names of those that were packed, and of those that were left out."""
    names = [file.name for file in files]
    sizes = {place: _encoded(len(file.data)) for place, file in enumerate(files)}
    packed, left_out = [], []
    for place in sorted(sizes, key=lambda place: -sizes[place]):
        if sum(sizes.values()) > room and len((archive := _zipped(files[place])).data) < len(files[place].data) * 0.9:
            files[place], sizes[place] = archive, _encoded(len(archive.data))
            packed.append(place)
    while sum(sizes.values()) > room:
        left_out.append(place := max(sizes, key=sizes.__getitem__))
        del sizes[place]
    files[:] = [files[place] for place in sizes]
    return [names[place] for place in packed if place in sizes], [names[place] for place in left_out]


def _zipped(file: File) -> File:
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(ZipInfo(plain(file.name, 100)), file.data, ZIP_DEFLATED)
    return File(f"{PurePath(file.name).stem[:90]}.zip", buffer.getvalue())


def _size(text: str, html: str, files: Sequence[File] = ()) -> int:
    parts = (text.encode(), html.encode(), *(file.data for file in files))
    return _HEADERS + sum(_encoded(len(part)) for part in parts)


def _encoded(size: int) -> int:
    """Base64 makes a line of 78 bytes out of 57."""
    return (size // 57 + 1) * 78 + _PART_HEADERS
