"""Choose the folders of a mailbox that can contain entrants' emails."""

import re
from collections.abc import Iterable, Sequence

from imapclient import imap_utf7
from msgspec import Struct

_SPAM_FLAGS = {b"\\junk", b"\\spam"}
_SKIPPED_FLAGS = {b"\\noselect", b"\\nonexistent", b"\\sent", b"\\drafts", b"\\trash", b"\\all"}
_SPAM_NAME = re.compile(r"spam|junk( e-?mail)?|спам|нежелательная почта", re.IGNORECASE)
_SKIPPED_NAME = re.compile(r"sent( \w+)?|drafts|trash|отправленные|черновики|корзина|удал[её]нные", re.IGNORECASE)
# A line of a LIST response (RFC 3501, 7.2.2). An unquoted name takes the rest of the line, because Exchange leaves tabs
# in it.
_LIST_LINE = re.compile(rb'\(([^)]*)\) +(?:NIL|"?\\?(.)"?) +(?:"((?:[^"\\]|\\.)*)"\s*(?:\(.*)?|(.*))', re.IGNORECASE)


class Folder(Struct, frozen=True):
    """An IMAP folder."""

    name: str
    spam: bool
    raw_name: bytes  # the name exactly as the server sent it


INBOX = Folder("INBOX", False, b"INBOX")


def folders_to_read(listing: Iterable[bytes | tuple[bytes, bytes]], extra: Sequence[str]) -> list[Folder]:
    """Return the folders to read, given the server's LIST response and the names of `extra` folders.

    Spam folders come first. An email that somebody moves from spam to the inbox during a poll is then still found.
    """
    folders = {INBOX.name: INBOX}
    for line in listing:
        text, literal = line if isinstance(line, tuple) else (line, None)
        if not (parts := _LIST_LINE.fullmatch(text)):
            continue
        flags, delimiter, quoted, bare = parts.groups()
        raw_name = literal or (bare if quoted is None else re.sub(rb"\\(.)", rb"\1", quoted))
        name, flag_set = decode_folder_name(raw_name), set(flags.lower().split())
        path = name.split(delimiter.decode("latin-1")) if delimiter else [name]
        in_inbox = len(path) > 1 and path[0].upper() == "INBOX" and not is_skipped_folder(path[1])
        spam = bool(flag_set & _SPAM_FLAGS) or is_spam_folder(path[-1])
        if name in extra or ((spam or in_inbox) and not flag_set & _SKIPPED_FLAGS):
            folders[name] = Folder(name, spam, raw_name)
    return sorted(folders.values(), key=lambda folder: not folder.spam)


def is_spam_folder(name: str) -> bool:
    """Return True if this is a usual name of a spam folder."""
    return bool(_SPAM_NAME.fullmatch(name))


def is_skipped_folder(name: str) -> bool:
    """Return True if this is a usual name of a folder for sent mail, drafts or trash."""
    return bool(_SKIPPED_NAME.fullmatch(name))


def decode_folder_name(raw_name: bytes) -> str:
    """Decode a folder name from IMAP's modified UTF-7 or from UTF-8. Invalid bytes are escaped."""
    try:
        return str(imap_utf7.decode(raw_name)).encode().decode() if raw_name.isascii() else raw_name.decode()
    except UnicodeError:
        return raw_name.decode(errors="backslashreplace")
