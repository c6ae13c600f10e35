"""Which of a mailbox's folders can hold entrants' letters."""

import re
from collections.abc import Iterable, Sequence

from imapclient import imap_utf7
from msgspec import Struct

_SPAM_FLAGS = {b"\\junk", b"\\spam"}
_SKIPPED_FLAGS = {b"\\noselect", b"\\nonexistent", b"\\sent", b"\\drafts", b"\\trash", b"\\all"}
_SPAM_NAME = re.compile(r"spam|junk( e-?mail)?|спам|нежелательная почта", re.IGNORECASE)
_SKIPPED_NAME = re.compile(r"sent( \w+)?|drafts|trash|отправленные|черновики|корзина|удал[её]нные", re.IGNORECASE)
# RFC 3501, 7.2.2; but a name without quotes is all the rest of the line, since Exchange leaves tabs in it.
_LISTED = re.compile(rb'\(([^)]*)\) +(?:NIL|"?\\?(.)"?) +(?:"((?:[^"\\]|\\.)*)"\s*(?:\(.*)?|(.*))', re.IGNORECASE)


class Folder(Struct, frozen=True):
    name: str
    spam: bool
    spelling: bytes  # the server's own


INBOX = Folder("INBOX", False, b"INBOX")


def folders_to_read(listing: Iterable[bytes | tuple[bytes, bytes]], extra: Sequence[str]) -> list[Folder]:
    """From the answer to LIST. Spam first: a letter that somebody moves to the inbox meanwhile is then met there."""
    found = {INBOX.name: INBOX}
    for line in listing:
        text, literal = line if isinstance(line, tuple) else (line, None)
        if not (parts := _LISTED.fullmatch(text)):
            continue
        flags, delimiter, quoted, bare = parts.groups()
        spelling = literal or (bare if quoted is None else re.sub(rb"\\(.)", rb"\1", quoted))
        name, marks = readable_name(spelling), set(flags.lower().split())
        path = name.split(delimiter.decode("latin-1")) if delimiter else [name]
        in_inbox = len(path) > 1 and path[0].upper() == "INBOX" and not is_unwanted_folder(path[1])
        spam = bool(marks & _SPAM_FLAGS) or is_spam_folder(path[-1])
        if name in extra or ((spam or in_inbox) and not marks & _SKIPPED_FLAGS):
            found[name] = Folder(name, spam, spelling)
    return sorted(found.values(), key=lambda folder: not folder.spam)


def is_spam_folder(name: str) -> bool:
    return bool(_SPAM_NAME.fullmatch(name))


def is_unwanted_folder(name: str) -> bool:
    return bool(_SKIPPED_NAME.fullmatch(name))


def readable_name(spelling: bytes) -> str:
    try:
        return str(imap_utf7.decode(spelling)).encode().decode() if spelling.isascii() else spelling.decode()
    except UnicodeError:
        return spelling.decode(errors="backslashreplace")
