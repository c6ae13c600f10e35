"""Keep an outgoing email within the size limit. The email is always sent, and says what was left out."""

import io
from bisect import bisect_right
from collections.abc import Sequence
from pathlib import PurePath
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from robot.documents.blocks import Block, Page, Paragraph
from robot.documents.formats.templating import email_bodies
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.language import Language, truncate_list
from robot.mail.outgoing import MAX_EMAIL_BYTES, attachment_content

_HEADER_BYTES = 50_000  # far more than the longest subject and References need
_NOTE_BYTES = 50_000
_PART_HEADER_BYTES = 1500
_MAX_TEXT_BYTES = MAX_EMAIL_BYTES // 5  # leaves room for the attachments
_MAX_LISTED_FILES = 20


def render_within_limit(page: Page, files: Sequence[File], say: Language) -> tuple[str, str, list[File]]:
    """Render a page and return the text, HTML and attachments of an email that fits the size limit.

    If it is too large, a very long text is truncated, and the largest files are zipped or else left out. A note in
    the email says so.
    """
    text, html = email_bodies(page, say)
    if _email_size(text, html, files) <= MAX_EMAIL_BYTES:
        return text, html, list(files)

    def text_size(count: int) -> int:
        return _email_size(*email_bodies(Page(page.title, page.blocks[:count]), say))

    blocks = page.blocks
    if _email_size(text, html) > _MAX_TEXT_BYTES:
        blocks = blocks[: bisect_right(range(1, len(blocks)), _MAX_TEXT_BYTES, key=text_size)]
    kept, zipped_names, left_out = _shrink_files(files, MAX_EMAIL_BYTES - text_size(len(blocks)) - _NOTE_BYTES)
    notes: list[Block] = [Paragraph(say("servers.size.cut"))] if len(blocks) < len(page.blocks) else []
    for key, names in (("servers.size.packed", zipped_names), ("servers.size.left_out", left_out)):
        if names:
            named = truncate_list([sanitise_line(name, 100) for name in names], _MAX_LISTED_FILES)
            notes.append(Paragraph(say(key, names=named, limit=MAX_EMAIL_BYTES // 10**6)))
    text, html = email_bodies(Page(page.title, [*blocks[:1], *notes, *blocks[1:]]), say)
    return text, html, kept


def _shrink_files(files: Sequence[File], max_bytes: int) -> tuple[list[File], list[str], list[str]]:
    """Fit the files into `max_bytes` by zipping or dropping the largest.

    Return the files to attach, the names of those that were zipped, and the names of those that were dropped.
    """
    smallest = dict(enumerate(min(file, _zipped(file), key=_file_size) for file in files))
    while sum(map(_file_size, smallest.values())) > max_bytes:
        del smallest[max(smallest, key=lambda index: _file_size(smallest[index]))]
    kept = {index: files[index] for index in smallest}
    for index in sorted(kept, key=lambda index: _file_size(smallest[index]) - _file_size(files[index])):
        if sum(map(_file_size, kept.values())) > max_bytes:
            kept[index] = smallest[index]
    zipped_names = [files[index].name for index, file in kept.items() if file is not files[index]]
    return list(kept.values()), zipped_names, [file.name for index, file in enumerate(files) if index not in kept]


def _zipped(file: File) -> File:
    """Return a ZIP archive that contains only this file."""
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(ZipInfo(sanitise_line(file.name, 100)), file.data, ZIP_DEFLATED)
    return File(f"{PurePath(file.name).stem[:90]}.zip", buffer.getvalue())


def _email_size(text: str, html: str, files: Sequence[File] = ()) -> int:
    """Return an upper estimate of the size in bytes of an email with these bodies and files."""
    body_sizes = (len(body.encode()) + body.count("\n") for body in (text, html))  # each LF is sent as CRLF
    return _HEADER_BYTES + sum(map(_encoded_size, body_sizes)) + sum(map(_file_size, files))


def _file_size(file: File) -> int:
    """Return an upper estimate of the bytes that a file takes as an attachment."""
    _, data = attachment_content(file)
    return _encoded_size(len(data))


def _encoded_size(size: int) -> int:
    """Return an upper estimate of the size of a MIME part that holds `size` bytes.

    Base64 turns every 57 bytes into a line of 78.
    """
    return (size // 57 + 1) * 78 + _PART_HEADER_BYTES
