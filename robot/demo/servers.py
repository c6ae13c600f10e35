"""Runs real IMAP and SMTP servers on the loopback interface, in a thread of this process."""

import asyncio
import logging
import os
import socket
import ssl
import threading
from argparse import Namespace
from collections.abc import Coroutine
from contextlib import suppress
from datetime import datetime
from typing import Any, Self, TypeVar

from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword
from imapclient import IMAPClient
from proxyprotocol.sock import SocketInfoLocal
from pymap.backend.dict import DictBackend
from pymap.imap import IMAPServer
from pysasl.hashing import Cleartext

T = TypeVar("T")
HOST = "127.0.0.1"


def deliver(client: IMAPClient, raw: bytes, received: datetime, folder: str) -> None:
    """Append an email to an IMAP folder as if it had arrived at the time `received`, then log the client out."""
    with client:
        if not client.folder_exists(folder):
            client.create_folder(folder)
        client.append(folder, raw, msg_time=received)


class Inboxes:
    """The SMTP server's handler, which keeps each email that the robot sends as a (recipient, bytes) pair."""

    def __init__(self) -> None:
        self.emails: list[tuple[str, bytes]] = []

    async def handle_DATA(self, server: SMTP, session: object, envelope: Envelope) -> str:  # noqa: N802
        """Store the email once for each recipient. aiosmtpd calls this method by name."""
        assert isinstance(envelope.content, bytes)
        self.emails += [(recipient, envelope.content) for recipient in envelope.rcpt_tos]
        return "250 OK"


class MailServers:
    """A context manager that runs an IMAP and an SMTP server for one account.

    With `tls`, both servers offer STARTTLS. With `smtp_tls` as well, SMTP uses implicit TLS instead.
    """

    def __init__(
        self,
        address: str,
        password: str,
        inboxes: Inboxes | None = None,
        tls: ssl.SSLContext | None = None,
        smtp_tls: bool = False,
    ) -> None:
        self.address = address
        self.password = password
        self.inboxes = inboxes or Inboxes()
        self._tls = tls
        self._smtp_tls = smtp_tls
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self) -> Self:
        logging.getLogger("mail.log").setLevel(logging.ERROR)  # This is aiosmtpd's logger.
        os.environ.setdefault("FQDN", "localhost")  # Otherwise pymap queries DNS on every connection.
        self._thread.start()
        self._servers = self._run_in_loop(self._start())
        self.imap_port, self.smtp_port = (server.sockets[0].getsockname()[1] for server in self._servers)
        return self

    def __exit__(self, *details: object) -> None:
        self._run_in_loop(self._stop())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def client(self) -> IMAPClient:
        """Return a new IMAP client that is logged in to the mailbox, as a person's mail program would be."""
        client = IMAPClient(HOST, self.imap_port, ssl=False, timeout=30)
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.login(self.address, self.password)
        return client

    def deliver(self, raw: bytes, received: datetime, folder: str = "INBOX") -> None:
        """Put an email in the mailbox as if it had arrived at the time `received`."""
        deliver(self.client(), raw, received, folder)

    def _run_in_loop(self, work: Coroutine[Any, Any, T]) -> T:
        """Run a coroutine in the servers' thread, and wait for its result."""
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _start(self) -> list[asyncio.Server]:
        """Start the IMAP and SMTP servers on free ports, and return them in that order."""
        args = Namespace(
            host=HOST, port=0, debug=False, cert=None, key=None, tls=self._tls is not None, proxy_protocol=None,
            demo_data=False, demo_user=self.address, demo_password=self.password,
        )  # fmt: skip
        # Like mail.ru, this server cannot search by date, sender or subject.
        no_search = [b"SINCE", b"FROM", b"SUBJECT"]
        backend, config = await DictBackend.init(
            args, hash_context=Cleartext(), ssl_context=self._tls, invalid_user_sleep=0, disable_search_keys=no_search
        )
        imap = IMAPServer(backend.login, config)

        async def serve_imap(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
            with suppress(asyncio.CancelledError, OSError):
                await imap(reader, writer, SocketInfoLocal(writer))

        return [
            await asyncio.start_server(serve_imap, HOST, 0),
            await self._loop.create_server(self._smtp_protocol, HOST, 0, ssl=self._tls if self._smtp_tls else None),
        ]

    def _smtp_protocol(self) -> SMTP:
        """Return the protocol object for one new SMTP connection."""
        return SMTP(
            self.inboxes,
            hostname="localhost",
            tls_context=None if self._smtp_tls else self._tls,
            authenticator=self._authenticate,
            auth_require_tls=False,
        )

    def _authenticate(
        self, server: SMTP, session: object, envelope: Envelope, mechanism: str, login: LoginPassword
    ) -> AuthResult:
        """Accept an SMTP login only if it has the account's address and password."""
        return AuthResult(success=login == (self.address.encode(), self.password.encode()), handled=False)

    async def _stop(self) -> None:
        """Close both servers and cancel their open connections."""
        for server in self._servers:
            server.close()
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
