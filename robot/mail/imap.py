"""Reading a mailbox without changing it: people read it too."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from typing import Any, TypeVar

from msgspec import Struct

from robot.files import limits
from robot.mail.account import Login
from robot.mail.imap_folders import Folder, folders_to_read
from robot.mail.imap_line import CommandError, Line

T = TypeVar("T")
_LISTED_AT_ONCE = 200
_BYTES_AT_ONCE = 4 * limits.MEGABYTE


class FolderError(Exception):
    """A folder cannot be listed, opened or searched. The others may be sound."""


class Position(Struct, frozen=True):
    """How far a folder has been read. UIDs mean nothing under another UIDVALIDITY."""

    validity: int
    uid: int


class Fetched(Struct, frozen=True):
    raw: bytes  # only the headers, if it is oversized
    received: datetime
    oversized: bool


class Withheld(Struct, frozen=True):
    """A letter that the server lists and will not give."""

    received: datetime | None
    error: str


class Batch(Struct, frozen=True):
    """What was found up to a position. A letter that is withheld is the one at that position."""

    position: Position
    letters: Sequence[Fetched] = ()
    withheld: Withheld | None = None


@contextmanager
def open_mailbox(login: Login) -> Iterator["Mailbox"]:
    """Any use of it raises MailError if the server cannot be used, or once the session's time is up."""
    with closing(Line(login)) as line:
        yield Mailbox(line)
        line.log_out()


class Mailbox:
    def __init__(self, line: Line) -> None:
        self.line = line

    def folders(self, extra: Sequence[str] = ()) -> list[Folder]:
        try:
            return folders_to_read(self.line.ask(lambda client: client.list_folders()), extra)
        except CommandError as error:
            raise FolderError(str(error)) from None

    def open(self, folder: Folder) -> "OpenFolder":
        """It serves until the next is opened."""
        return OpenFolder(self.line, folder)


class OpenFolder:
    def __init__(self, line: Line, folder: Folder) -> None:
        self._line = line
        self._folder = folder
        self.validity, self._count, self._next_uid = self._select()

    def new_uids(self, after: Position | None) -> list[int]:
        last = after.uid if after and after.validity == self.validity else 0
        if self._next_uid and self._next_uid <= last:  # UIDs never go back, so it has been built anew
            last = 0
        if not self._count or self._next_uid == last + 1:
            return []
        try:
            # mail.ru rejects SEARCH by date. `n:*` gives the last letter even when n is beyond it.
            return sorted(uid for uid in self._search(f"{last + 1}:*") if uid > last)
        except CommandError as error:
            raise FolderError(str(error)) from None

    def read(self, after: Position | None, since: datetime) -> Iterator[Batch]:
        """New letters, many to a command. After any failure, one by one, to find its cause."""
        new = self.new_uids(after)
        for start in range(0, len(new), _LISTED_AT_ONCE):
            uids, listed = new[start : start + _LISTED_AT_ONCE], {}
            with suppress(CommandError):
                listed = self._fetch(uids, "INTERNALDATE RFC822.SIZE")
            old = {uid for uid, facts in listed.items() if (received := _received(facts)) and received < since}
            wanted = {uid: facts for uid, facts in listed.items() if _received(facts) and uid not in old}
            for group in _groups(uids, wanted):
                letters = {}
                with suppress(CommandError):
                    letters = self._download({uid: wanted[uid] for uid in group if uid in wanted})
                if all(uid in letters or uid in old for uid in group):
                    yield Batch(Position(self.validity, group[-1]), list(letters.values()))
                    continue
                for uid in (uid for uid in group if uid not in old):
                    position = Position(self.validity, uid)
                    yield Batch(position, [letters[uid]]) if uid in letters else self.read_one(uid, since)

    def read_one(self, uid: int, since: datetime) -> Batch:
        """Empty if the letter is too old, or has been deleted or moved."""
        position, received = Position(self.validity, uid), None
        try:
            if not self._count or uid not in self._search(str(uid)):
                return Batch(position)
            # The date by itself: to tell the size, Dovecot opens the very file that it may be unable to read.
            received = _received(facts := self._fetch([uid], "INTERNALDATE").get(uid, {}))
            if received and received < since:
                return Batch(position)
            facts |= self._fetch([uid], "RFC822.SIZE").get(uid, {})
            if letter := self._download({uid: facts}).get(uid):
                return Batch(position, [letter])
            return Batch(position, withheld=Withheld(received, "empty BODY[]" if received else "no INTERNALDATE"))
        except CommandError as error:
            return Batch(position, withheld=Withheld(received, str(error)))

    def _download(self, listed: dict[int, dict[bytes, Any]]) -> dict[int, Fetched]:
        large = [uid for uid, facts in listed.items() if _size(facts) > limits.LETTER_BYTES]
        small = [uid for uid in listed if uid not in large]
        answers = self._fetch(small, "BODY.PEEK[]", sum(_size(listed[uid]) for uid in small))
        answers |= self._fetch(large, f"BODY.PEEK[HEADER]<0.{limits.HEADER_BYTES}>")
        return {
            uid: Fetched(body, received, uid in large)
            for uid, facts in listed.items()
            for key, body in answers.get(uid, {}).items()
            if key.startswith(b"BODY[") and body and isinstance(body, bytes) and (received := _received(facts))
        }

    def _search(self, uids: str) -> list[int]:
        return self._ask(lambda client: list(client.search(["UID", uids])))

    def _fetch(self, uids: list[int], items: str, size: int = 0) -> dict[int, dict[bytes, Any]]:
        return self._ask(lambda client: dict(client.fetch(uids, items.split())), size) if uids else {}

    def _ask(self, command: Callable[[Any], T], size: int = 0) -> T:
        if not self._line.is_open and self._select()[0] != self.validity:
            raise FolderError("UIDVALIDITY changed")
        return self._line.ask(command, size)

    def _select(self) -> tuple[int, int, int]:
        def select(client: Any) -> tuple[int, int, int]:
            facts = client.select_folder(self._folder.spelling, readonly=True)
            return int(facts[b"UIDVALIDITY"]), int(facts.get(b"EXISTS", 1)), int(facts.get(b"UIDNEXT", 0))

        try:
            return self._line.ask(select)
        except CommandError as error:
            raise FolderError(str(error)) from None


def _received(facts: dict[bytes, Any]) -> datetime | None:
    with suppress(OverflowError):
        if isinstance(moment := facts.get(b"INTERNALDATE"), datetime):
            return moment.astimezone(UTC)
    return None


def _size(facts: dict[bytes, Any]) -> int:
    return size if isinstance(size := facts.get(b"RFC822.SIZE"), int) else 0


def _groups(uids: list[int], wanted: dict[int, dict[bytes, Any]]) -> Iterator[list[int]]:
    group: list[int] = []
    total = 0
    for uid in uids:
        size = _size(wanted.get(uid, {}))
        if group and total + size > _BYTES_AT_ONCE:
            yield group
            group, total = [], 0
        group.append(uid)
        total += size
    yield group
