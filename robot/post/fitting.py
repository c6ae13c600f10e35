"""Keeping a letter of ours within its size limit. It always goes, and says what it had to leave out."""

import io
from bisect import bisect_right
from collections.abc import Sequence
from pathlib import PurePath
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from robot.documents.blocks import Block, Page, Paragraph
from robot.documents.templating import letter_bodies
from robot.files.kinds import File
from robot.files.names import plain
from robot.language import Language, first_few
from robot.mail.outgoing import LARGEST_LETTER

_HEADERS = 50_000  # far more than the longest subject and thread take
_NOTES = 50_000
_PART_HEADERS = 1500
_LONGEST_TEXT = LARGEST_LETTER // 5  # so that a long text leaves room for the files
_MOST_NAMED = 20


def fitted(page: Page, files: Sequence[File], say: Language) -> tuple[str, str, list[File]]:
    """The text, HTML and files to send. The largest files are packed, then left out; an endless text is cut."""
    text, html = letter_bodies(page, say)
    if _size(text, html, files) <= LARGEST_LETTER:
        return text, html, list(files)

    def text_size(count: int) -> int:
        return _size(*letter_bodies(Page(page.title, page.blocks[:count]), say))

    blocks = page.blocks
    if _size(text, html) > _LONGEST_TEXT:
        blocks = blocks[: bisect_right(range(1, len(blocks)), _LONGEST_TEXT, key=text_size)]
    kept, packed, left_out = _shrunk(files, LARGEST_LETTER - text_size(len(blocks)) - _NOTES)
    notes: list[Block] = [Paragraph(say("servers.size.cut"))] if len(blocks) < len(page.blocks) else []
    for key, names in (("servers.size.packed", packed), ("servers.size.left_out", left_out)):
        if names:
            named = first_few([plain(name, 100) for name in names], _MOST_NAMED)
            notes.append(Paragraph(say(key, names=named, limit=LARGEST_LETTER // 10**6)))
    text, html = letter_bodies(Page(page.title, [*blocks[:1], *notes, *blocks[1:]]), say)
    return text, html, kept


def _shrunk(files: Sequence[File], room: int) -> tuple[list[File], list[str], list[str]]:
    """The files that fit; the names of those among them that had to be packed; and the names of the rest."""
    smallest = dict(enumerate(min(file, _zipped(file), key=_file_size) for file in files))
    while sum(map(_file_size, smallest.values())) > room:
        del smallest[max(smallest, key=lambda place: _file_size(smallest[place]))]
    kept = {place: files[place] for place in smallest}
    for place in sorted(kept, key=lambda place: _file_size(smallest[place]) - _file_size(files[place])):
        if sum(map(_file_size, kept.values())) > room:
            kept[place] = smallest[place]
    packed = [files[place].name for place, file in kept.items() if file is not files[place]]
    return list(kept.values()), packed, [file.name for place, file in enumerate(files) if place not in kept]


def _zipped(file: File) -> File:
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(ZipInfo(plain(file.name, 100)), file.data, ZIP_DEFLATED)
    return File(f"{PurePath(file.name).stem[:90]}.zip", buffer.getvalue())


def _size(text: str, html: str, files: Sequence[File] = ()) -> int:
    return _HEADERS + _encoded(len(text.encode())) + _encoded(len(html.encode())) + sum(map(_file_size, files))


def _file_size(file: File) -> int:
    return _encoded(len(file.data))


def _encoded(size: int) -> int:
    """Base64 makes a line of 78 bytes out of 57."""
    return (size // 57 + 1) * 78 + _PART_HEADERS
