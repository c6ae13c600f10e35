"""Real IMAP and SMTP servers on loopback, in a thread of this process."""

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
    """Put a letter in the mailbox as if it had come at that time, and log out."""
    with client:
        if not client.folder_exists(folder):
            client.create_folder(folder)
        client.append(folder, raw, msg_time=received)


class Inboxes:
    """The SMTP server's handler: it keeps what the robot sends, by recipient."""

    def __init__(self) -> None:
        self.letters: list[tuple[str, bytes]] = []

    async def handle_DATA(self, server: SMTP, session: object, envelope: Envelope) -> str:  # noqa: N802
        assert isinstance(envelope.content, bytes)
        self.letters += [(recipient, envelope.content) for recipient in envelope.rcpt_tos]
        return "250 OK"


class MailServers:
    """With `tls`, both servers offer STARTTLS; `smtp_tls` makes SMTP encrypted from the first byte."""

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
        logging.getLogger("mail.log").setLevel(logging.ERROR)  # aiosmtpd's
        os.environ.setdefault("FQDN", "localhost")  # or pymap asks DNS on every connection
        self._thread.start()
        self._servers = self._call(self._start())
        self.imap_port, self.smtp_port = (server.sockets[0].getsockname()[1] for server in self._servers)
        return self

    def __exit__(self, *details: object) -> None:
        self._call(self._stop())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def client(self) -> IMAPClient:
        """A person's own connection to the mailbox."""
        client = IMAPClient(HOST, self.imap_port, ssl=False, timeout=30)
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.login(self.address, self.password)
        return client

    def deliver(self, raw: bytes, received: datetime, folder: str = "INBOX") -> None:
        deliver(self.client(), raw, received, folder)

    def _call(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _start(self) -> list[asyncio.Server]:
        args = Namespace(
            host=HOST, port=0, debug=False, cert=None, key=None, tls=self._tls is not None, proxy_protocol=None,
            demo_data=False, demo_user=self.address, demo_password=self.password,
        )  # fmt: skip
        # Like mail.ru, it cannot search by date, sender or subject.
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
        return AuthResult(success=login == (self.address.encode(), self.password.encode()), handled=False)

    async def _stop(self) -> None:
        for server in self._servers:
            server.close()
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
