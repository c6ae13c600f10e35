"""Read saved mail: an mbox, a Maildir, an `.eml` file, or a folder of any of these."""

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
from robot.mail.imap_folders import decode_folder_name, is_skipped_folder, is_spam_folder
from robot.mail.mime import parse_headers

SkipReason = Literal["archive", "not_mail", "unreadable", "unwanted"]

_HEADER = re.compile(rb"(?!QSO:)[\w-]+:")
_ESCAPED = re.compile(rb">+From ")
_MAIL_HEADER = re.compile(rb"^(from|received|return-path|message-id):", re.IGNORECASE | re.MULTILINE)
# including Outlook's files
_ARCHIVE_MAGIC = (b"PK\x03\x04", b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b", b"!BDN", b"\xd0\xcf\x11\xe0")
_INDEX_FILE_NAME = re.compile(r"dovecot.*|maildirfolder|subscriptions|table_of_contents|.*\.(msf|plist)|\..*")
_PLAUSIBLE_YEARS = range(1990, 2200)


class SavedEmail(Struct, frozen=True):
    """An email read from a file, with what is known about when it arrived."""

    raw: bytes
    received: datetime | None  # from its headers
    file_time: datetime | None  # from its mbox or Maildir; may only be the time at which it was saved
    spam: bool
    has_server_time: bool  # `received` comes from a server; if False, it comes from the sender's clock


def read_saved_emails(path: Path, on_skip: Callable[[Path, SkipReason], None]) -> Iterator[SavedEmail]:
    """Yield the emails in a file or folder, and call `on_skip` with each skipped path and the reason.

    Subfolders for sent mail, drafts and trash are skipped, as they are on an IMAP server.
    """
    return _walk(path, False, on_skip, set())


def _walk(path: Path, spam: bool, on_skip: Callable[[Path, SkipReason], None], seen: set[Path]) -> Iterator[SavedEmail]:
    """Yield the emails under a path, recursively. `seen` holds the visited folders, to stop symlink loops."""
    try:
        if not path.is_dir():
            yield from _read_file(path, spam, on_skip)
            return
        seen.add(path.resolve())
        children = sorted(path.iterdir())
    except OSError:
        on_skip(path, "unreadable")
        return
    for child in children:
        name = decode_folder_name(re.sub(r"\.(mbox|sbd)$", "", child.name).rpartition(".")[2].encode(errors="replace"))
        if child.is_dir():
            if child.resolve() in seen or (child.name == "tmp" and (path / "cur").is_dir()):
                continue
        elif _INDEX_FILE_NAME.fullmatch(child.name):
            continue
        if is_skipped_folder(name):
            on_skip(child, "unwanted")
        else:
            yield from _walk(child, spam or is_spam_folder(name), on_skip, seen)


def _read_file(path: Path, spam: bool, on_skip: Callable[[Path, SkipReason], None]) -> Iterator[SavedEmail]:
    """Yield the emails in an mbox or single-email file. Any other file is reported to `on_skip`."""
    with path.open("rb") as file:
        head = file.read(limits.MAX_HEADER_BYTES) + file.readline(limits.MAX_HEADER_BYTES)
        head = head.removeprefix(codecs.BOM_UTF8).lstrip()
        if head.startswith(_ARCHIVE_MAGIC):
            on_skip(path, "archive")
        elif head.startswith(b"From ") and _HEADER.match(head.partition(b"\n")[2]):
            for raw, filed in _split_mbox(chain(io.BytesIO(head), file)):
                if email := _build_saved_email(raw, filed, spam):
                    yield email
        elif _MAIL_HEADER.search(re.split(rb"\n\r?\n", head, maxsplit=1)[0]):
            in_maildir = path.parent.name in ("cur", "new")
            filed = datetime.fromtimestamp(path.stat().st_mtime, UTC) if in_maildir else None
            if email := _build_saved_email(head + file.read(limits.MAX_EMAIL_BYTES), filed, spam):
                yield email
        else:
            on_skip(path, "not_mail")


def _split_mbox(lines: Iterator[bytes]) -> Iterator[tuple[bytes, datetime | None]]:
    """Split the lines of an mbox into emails, and yield each with the time on its "From " line.

    Not every program escapes "From " in a body (RFC 4155), so such a line is a separator only if a header follows
    it.
    """
    separator = next(lines)
    email_lines: list[bytes] = []
    for line, following in pairwise(chain(lines, [b"From \n", b"End: \n"])):
        if line.startswith(b"From ") and _HEADER.match(following):
            if email_lines and not email_lines[-1].strip():
                email_lines.pop()
            yield b"".join(email_lines), _first_valid_date(separator[:200].decode("latin-1").split(maxsplit=2)[2:])
            separator, email_lines = line, []
        else:
            email_lines.append(line[1:] if _ESCAPED.match(line) else line)


def _build_saved_email(raw: bytes, filed: datetime | None, spam: bool) -> SavedEmail | None:
    """Build a `SavedEmail`. Return None if the email is empty, or Gmail labels it as sent, draft or trash."""
    headers = parse_headers(raw)
    # Google's export puts all folders in one file, and names the folder in this header.
    labels = [label.strip() for label in decode_header(headers.get("X-Gmail-Labels", "")).split(",")]
    if not raw.strip() or any(map(is_skipped_folder, labels)):
        return None
    # The topmost Received header comes from the mailbox's own server. Date comes from the sender's clock.
    stamps = [header.rpartition(";")[2] for header in headers.get_all("Received", [])]
    stamp, spam = _first_valid_date(stamps), spam or any(map(is_spam_folder, labels))
    return SavedEmail(
        raw, stamp or _first_valid_date([headers.get("Date", "")]), filed, spam, has_server_time=bool(stamp)
    )


def _first_valid_date(texts: Iterable[str]) -> datetime | None:
    """Return, in UTC, the first of the texts that is a plausible email date, or None."""
    for text in texts:
        with suppress(ValueError, OverflowError):
            if (moment := parsedate_to_datetime(" ".join(text.split()))).year in _PLAUSIBLE_YEARS:
                return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None
