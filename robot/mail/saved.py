"""Mail as people save it: an mbox, a Maildir, or a folder of `.eml` files or of any of these."""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from itertools import chain, pairwise
from pathlib import Path
from typing import Literal

from msgspec import Struct

from robot.files import limits
from robot.mail.headers import decode_header
from robot.mail.imap_folders import is_spam_folder, is_unwanted_folder, readable_name
from robot.mail.mime import parse_headers

Unused = Literal["archive", "not_mail", "unreadable", "unwanted"]

_HEADER = re.compile(rb"(?!QSO:)[\w-]+:")
_ESCAPED = re.compile(rb">+From ")
_MAIL_HEADER = re.compile(rb"^(from|received|return-path|message-id):", re.IGNORECASE | re.MULTILINE)
_ARCHIVES = (b"PK\x03\x04", b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b", b"!BDN", b"\xd0\xcf\x11\xe0")  # and Outlook's files
_INDEXES = re.compile(r"dovecot.*|maildirfolder|subscriptions|table_of_contents|.*\.(msf|plist)|\..*")
_YEARS = range(1990, 2200)


class Saved(Struct, frozen=True):
    raw: bytes
    received: datetime | None  # by its headers
    filed: datetime | None  # by its mbox or Maildir, which may only tell when it was saved
    spam: bool
    stamped: bool  # by a server; else `received` is only as good as the sender's clock


def saved_letters(path: Path, unused: Callable[[Path, Unused], None]) -> Iterator[Saved]:
    """Below a folder, those of sent letters, drafts and rubbish are left out, as the robot leaves them on a server."""
    return _letters(path, False, unused, set())


def _letters(path: Path, spam: bool, unused: Callable[[Path, Unused], None], seen: set[Path]) -> Iterator[Saved]:
    try:
        if not path.is_dir():
            yield from _in_file(path, spam, unused)
            return
        seen.add(path.resolve())
        inside = sorted(path.iterdir())
    except OSError:
        unused(path, "unreadable")
        return
    for found in inside:
        name = readable_name(re.sub(r"\.(mbox|sbd)$", "", found.name).rpartition(".")[2].encode(errors="replace"))
        if found.is_dir():
            if found.resolve() in seen or (found.name == "tmp" and (path / "cur").is_dir()):
                continue
        elif _INDEXES.fullmatch(found.name):
            continue
        if is_unwanted_folder(name):
            unused(found, "unwanted")
        else:
            yield from _letters(found, spam or is_spam_folder(name), unused, seen)


def _in_file(path: Path, spam: bool, unused: Callable[[Path, Unused], None]) -> Iterator[Saved]:
    with path.open("rb") as file:
        head = file.read(limits.HEADER_BYTES) + file.readline(limits.HEADER_BYTES)
        head = head.removeprefix(codecs.BOM_UTF8).lstrip()
        if head.startswith(_ARCHIVES):
            unused(path, "archive")
        elif head.startswith(b"From ") and _HEADER.match(head.partition(b"\n")[2]):
            for raw, filed in _split(chain(io.BytesIO(head), file)):
                if letter := _saved(raw, filed, spam):
                    yield letter
        elif _MAIL_HEADER.search(re.split(rb"\n\r?\n", head, maxsplit=1)[0]):
            in_maildir = path.parent.name in ("cur", "new")
            filed = datetime.fromtimestamp(path.stat().st_mtime, UTC) if in_maildir else None
            if letter := _saved(head + file.read(limits.LETTER_BYTES), filed, spam):
                yield letter
        else:
            unused(path, "not_mail")


def _split(lines: Iterator[bytes]) -> Iterator[tuple[bytes, datetime | None]]:
    """Not every writer escapes a body's "From " (RFC 4155), so a separator is one that a header follows."""
    separator = next(lines)
    letter: list[bytes] = []
    for line, following in pairwise(chain(lines, [b"From \n", b"End: \n"])):
        if line.startswith(b"From ") and _HEADER.match(following):
            if letter and not letter[-1].strip():
                letter.pop()
            yield b"".join(letter), _moment(separator[:200].decode("latin-1").split(maxsplit=2)[2:])
            separator, letter = line, []
        else:
            letter.append(line[1:] if _ESCAPED.match(line) else line)


def _saved(raw: bytes, filed: datetime | None, spam: bool) -> Saved | None:
    headers = parse_headers(raw)
    # Google's export has every folder in one file.
    labels = [label.strip() for label in decode_header(headers.get("X-Gmail-Labels", "")).split(",")]
    if not raw.strip() or any(map(is_unwanted_folder, labels)):
        return None
    # The topmost Received is the mailbox's own server; Date is the sender's clock.
    stamps = [header.rpartition(";")[2] for header in headers.get_all("Received", [])]
    stamp, spam = _moment(stamps), spam or any(map(is_spam_folder, labels))
    return Saved(raw, stamp or _moment([headers.get("Date", "")]), filed, spam, stamped=bool(stamp))


def _moment(texts: Iterable[str]) -> datetime | None:
    for text in texts:
        with suppress(ValueError, OverflowError):
            if (moment := parsedate_to_datetime(" ".join(text.split()))).year in _YEARS:
                return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None
