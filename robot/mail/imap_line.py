"""The connection to an IMAP server. Every command has a deadline, and a dropped line is opened again."""

import imaplib
import re
import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError, LoginError

from robot.mail.account import Login, MailError, network_trouble, tls_context

T = TypeVar("T")
_TIMEOUT = 30
# Keep-alives defeat a socket's time-out, so a command and a whole session may last only so many of them.
_TIMEOUTS_TO_A_COMMAND = 3
_TIMEOUTS_TO_A_SESSION = 10
_SLOWEST_BYTES_A_SECOND = 50_000
# What the libraries raise for an answer that they cannot parse.
_GARBLED = (ValueError, LookupError, TypeError, AttributeError, OverflowError)


class CommandError(Exception):
    """One command failed. The next may do better."""


class Line:
    def __init__(self, login: Login) -> None:
        self.timeout = login.timeout or _TIMEOUT
        self.drops = 0
        self._login = login
        self._ends = time.monotonic() + _TIMEOUTS_TO_A_SESSION * self.timeout
        self._client: IMAPClient | None = None
        self._socket: socket.socket | None = None

    @property
    def is_open(self) -> bool:
        return self._client is not None

    def ask(self, command: Callable[[Any], T], size: int = 0) -> T:
        """Give the client to `command`, whose answer may be of `size` bytes. MailError ends the session."""
        if time.monotonic() > self._ends:
            raise MailError("slow", f"{_TIMEOUTS_TO_A_SESSION * self.timeout:g} s")
        client = self._client or self._open()
        try:
            with self._deadline(size):
                return command(client)
        except (IMAPClientAbortError, OSError) as error:
            self.drops += 1
            self.close()
            raise CommandError(self._login.describe(error)) from None
        except (IMAPClientError, *_GARBLED) as error:
            raise CommandError(self._login.describe(error)) from None

    def log_out(self) -> None:
        if self._client:
            with suppress(CommandError, MailError):
                self.ask(IMAPClient.logout)

    def close(self) -> None:
        if self._client:
            with suppress(IMAPClientError, OSError):
                self._client.shutdown()
        if self._socket:
            self._socket.close()
        self._client = self._socket = None

    def _open(self) -> IMAPClient:
        login, server = self._login, self._login.server
        try:
            context = tls_context(server.ca_file) if server.security != "none" else None
            self._socket = socket.create_connection((server.host, server.port), self.timeout)
            with self._deadline():
                # The client gets a copy, since TLS takes its socket over and this one is kept for cutting the line.
                client = _Client(self._socket.dup(), server.host, context if server.security == "tls" else None)
                self._client = client
                if server.security == "starttls":
                    if not client.has_capability("STARTTLS"):
                        raise MailError("insecure", "STARTTLS")
                    client.starttls(context)
                client.login(login.username, login.password)
        except (LoginError, UnicodeEncodeError) as error:
            raise MailError("login", login.describe(error) if isinstance(error, LoginError) else "non-ASCII") from None
        except OSError as error:
            raise MailError(network_trouble(error), login.describe(error)) from None
        except (IMAPClientError, *_GARBLED) as error:
            raise MailError("protocol", login.describe(error)) from None
        return client

    @contextmanager
    def _deadline(self, size: int = 0) -> Iterator[None]:
        line, passed = self._socket, threading.Event()
        assert line

        def cut() -> None:
            passed.set()
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)

        seconds = _TIMEOUTS_TO_A_COMMAND * self.timeout + size / _SLOWEST_BYTES_A_SECOND
        timer = threading.Timer(seconds, cut)
        timer.daemon = True
        timer.start()
        try:
            yield
        except Exception:
            if passed.is_set():
                raise TimeoutError(f"no answer in {seconds:.0f} s") from None
            raise
        finally:
            timer.cancel()
            timer.join()


class _Client(IMAPClient):  # type: ignore[misc]
    """IMAPClient on a socket of ours, which leaves folders' names as the server spells them."""

    def __init__(self, line: socket.socket, host: str, tls: ssl.SSLContext | None) -> None:
        self._line = tls.wrap_socket(line, server_hostname=host) if tls else line
        try:
            super().__init__(host, ssl=bool(tls), timeout=self._line.gettimeout())
        except BaseException:
            self._line.close()
            raise
        self.normalise_times = False  # or INTERNALDATE is naive, and can be an hour out
        self._imap.debug = 0  # or every letter is spelt out for a log that nobody keeps

    def _create_IMAP4(self) -> imaplib.IMAP4:  # noqa: N802
        return _Protocol(self._line, self.host)

    def _proc_folder_list(self, lines: list[Any]) -> list[Any]:
        return [line for line in lines if line]

    def _normalise_folder(self, name: str | bytes) -> bytes:
        return b'"%s"' % re.sub(rb'["\\]', rb"\\\g<0>", name.encode() if isinstance(name, str) else name)


class _Protocol(imaplib.IMAP4):
    def __init__(self, line: socket.socket, host: str) -> None:
        self._line = line
        super().__init__(host)

    def _create_socket(self, timeout: float | None = None) -> socket.socket:
        return self._line
