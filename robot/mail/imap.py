"""Reading a mailbox without changing it: people read it too."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientError, LoginError
from msgspec import Struct

from robot.files import limits
from robot.mail.account import Login, MailError, network_trouble, tls_context

_SPAM_FLAGS = {b"\\junk", b"\\spam"}
_SKIPPED_FLAGS = {b"\\noselect", b"\\nonexistent", b"\\sent", b"\\drafts", b"\\trash", b"\\all"}
_SPAM_NAME = re.compile(r"spam|junk( e-?mail)?|спам|нежелательная почта", re.IGNORECASE)
_SKIPPED_NAME = re.compile(r"sent( \w+)?|drafts|trash|отправленные|черновики|корзина|удал[её]нные", re.IGNORECASE)
_LISTED_AT_ONCE = 200
_BYTES_AT_ONCE = 4 * limits.MEGABYTE


class Folder(Struct, frozen=True):
    name: str
    spam: bool


class Position(Struct, frozen=True):
    """How far a folder has been read. UIDs mean nothing under another UIDVALIDITY."""

    validity: int
    uid: int


class Fetched(Struct, frozen=True):
    raw: bytes  # only the headers, if it is oversized
    received: datetime
    oversized: bool


@contextmanager
def open_mailbox(login: Login) -> Iterator["Mailbox"]:
    server, client = login.server, None
    try:
        context = tls_context(server.ca_file) if server.security != "none" else None
        client = IMAPClient(
            server.host, server.port, ssl=server.security == "tls", ssl_context=context, timeout=login.timeout
        )
        client.normalise_times = False  # or INTERNALDATE is naive, and can be an hour out
        if server.security == "starttls":
            if not client.has_capability("STARTTLS"):
                raise MailError("insecure", "STARTTLS")
            client.starttls(context)
        client.login(login.username, login.password)
        yield Mailbox(client)
        with suppress(IMAPClientError, OSError):
            client.logout()
    except (LoginError, UnicodeEncodeError) as error:
        raise MailError("login", login.describe(error) if isinstance(error, LoginError) else "non-ASCII") from None
    except IMAPClientError as error:
        raise MailError("protocol", login.describe(error)) from None
    except OSError as error:
        raise MailError(network_trouble(error), login.describe(error)) from None
    finally:
        if client:
            with suppress(IMAPClientError, OSError):
                client.shutdown()


class Mailbox:
    def __init__(self, client: IMAPClient) -> None:
        self._client = client

    def folders(self, extra: Sequence[str] = ()) -> list[Folder]:
        """Spam first: a letter that somebody moves to the inbox meanwhile is then met there."""
        found = {"INBOX": False}
        for flags, delimiter, name in self._client.list_folders():
            name, marks = str(name), {flag.lower() for flag in flags}
            path = name.split(delimiter.decode()) if delimiter else [name]
            in_inbox = len(path) > 1 and path[0].upper() == "INBOX" and not _SKIPPED_NAME.fullmatch(path[1])
            spam = bool(marks & _SPAM_FLAGS or _SPAM_NAME.fullmatch(path[-1]))
            if name in extra or ((spam or in_inbox) and not marks & _SKIPPED_FLAGS):
                found[name] = spam
        return [Folder(name, spam) for name, spam in sorted(found.items(), key=lambda item: not item[1])]

    def select(self, folder: Folder) -> dict[bytes, Any]:
        try:
            return dict(self._client.select_folder(folder.name, readonly=True))
        except IMAPClient.AbortError:
            raise
        except IMAPClientError as error:
            raise MailError("protocol", f"{folder.name}: {error}") from None

    def read(self, folder: Folder, after: Position | None, since: datetime) -> Iterator[tuple[list[Fetched], Position]]:
        """New letters in batches, each with the position to record along with it."""
        selected = self.select(folder)
        validity = int(selected[b"UIDVALIDITY"])
        last = after.uid if after and after.validity == validity else 0
        if not selected.get(b"EXISTS", 1) or selected.get(b"UIDNEXT") == last + 1:
            return
        # mail.ru rejects SEARCH by date. `n:*` gives the last letter even when n is beyond it.
        uids = sorted(uid for uid in self._client.search(["UID", f"{last + 1}:*"]) if uid > last)
        withheld: list[int] = []
        for start in range(0, len(uids), _LISTED_AT_ONCE):
            for batch, letters, missing in self._download(uids[start : start + _LISTED_AT_ONCE], since):
                # A letter with no body has been deleted or moved, unless the server still lists it.
                withheld += [uid for uid in missing if uid in self._client.search(["UID", str(uid)])]
                yield letters, Position(validity, min(withheld) - 1 if withheld else batch[-1])
        if withheld:
            raise MailError("protocol", f"{folder.name}: UID {withheld[0]}")

    def _download(self, uids: list[int], since: datetime) -> Iterator[tuple[list[int], list[Fetched], list[int]]]:
        listed = self._client.fetch(uids, ["INTERNALDATE", "RFC822.SIZE"])
        received = {uid: facts[b"INTERNALDATE"] for uid, facts in listed.items() if facts.get(b"INTERNALDATE")}
        sizes = {uid: int(listed[uid].get(b"RFC822.SIZE") or 0) for uid in received if received[uid] >= since}
        for batch in _batches(uids, sizes):
            large = [uid for uid in batch if sizes.get(uid, 0) > limits.LETTER_BYTES]
            small = [uid for uid in batch if uid in sizes and uid not in large]
            bodies = self._bodies(small, "BODY.PEEK[]") | self._bodies(
                large, f"BODY.PEEK[HEADER]<0.{limits.HEADER_BYTES}>"
            )
            letters = [
                Fetched(bodies[uid], received[uid].astimezone(UTC), uid in large) for uid in batch if uid in bodies
            ]
            yield (
                batch,
                letters,
                [uid for uid in batch if uid not in received or (uid in sizes and uid not in bodies)],
            )

    def _bodies(self, uids: list[int], section: str) -> dict[int, bytes]:
        answers: dict[int, dict[bytes, Any]] = self._client.fetch(uids, [section]) if uids else {}
        return {
            uid: body
            for uid, answer in answers.items()
            for key, body in answer.items()
            if key.startswith(b"BODY[") and body
        }


def _batches(uids: list[int], sizes: dict[int, int]) -> Iterator[list[int]]:
    batch: list[int] = []
    total = 0
    for uid in uids:
        if batch and total + sizes.get(uid, 0) > _BYTES_AT_ONCE:
            yield batch
            batch, total = [], 0
        batch.append(uid)
        total += sizes.get(uid, 0)
    yield batch
