"""The connection to an IMAP server. Every command has a deadline, and a lost connection is reopened."""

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

from robot.mail.account import Credentials, ErrorKind, MailError, classify_network_error, tls_context

T = TypeVar("T")
_DEFAULT_TIMEOUT_S = 30
# Keep-alives reset the socket's timeout. So a command and a whole session also have deadlines, which are multiples of
# that timeout.
_TIMEOUTS_PER_COMMAND = 3
_TIMEOUTS_PER_SESSION = 10
_MIN_BYTES_PER_S = 50_000
# The IMAP libraries raise these for a response that they cannot parse.
_PARSE_ERRORS = (ValueError, LookupError, TypeError, AttributeError, OverflowError)
# With these response codes, a refused login says nothing about the password (RFC 5530, 3).
_SERVER_FAULT = re.compile(r"\[(UNAVAILABLE|SERVERBUG|INUSE|LIMIT|CORRUPTION)\]", re.IGNORECASE)


class CommandError(Exception):
    """One IMAP command failed. The next one may still succeed."""


class ImapConnection:
    """An IMAP connection that connects and logs in when it is first needed, and again after it is lost."""

    def __init__(self, login: Credentials) -> None:
        self.timeout = login.timeout or _DEFAULT_TIMEOUT_S
        self.disconnect_count = 0
        self._login = login
        self._session_deadline = time.monotonic() + _TIMEOUTS_PER_SESSION * self.timeout
        self._client: IMAPClient | None = None
        self._socket: socket.socket | None = None

    @property
    def is_open(self) -> bool:
        return self._client is not None

    def run_command(self, command: Callable[[Any], T], size: int = 0) -> T:
        """Call `command` with the IMAP client, under a deadline, and return its result.

        `size` is the expected size of the response in bytes, and extends the deadline. Raises CommandError if only
        this command failed, and MailError if the session cannot continue.
        """
        if time.monotonic() > self._session_deadline:
            raise MailError("slow", f"{_TIMEOUTS_PER_SESSION * self.timeout:g} s")
        client = self._client or self._connect()
        try:
            with self._deadline(size):
                return command(client)
        except (IMAPClientAbortError, OSError) as error:
            self.disconnect_count += 1
            self.close()
            raise CommandError(self._login.describe_error(error)) from None
        except (IMAPClientError, *_PARSE_ERRORS) as error:
            raise CommandError(self._login.describe_error(error)) from None

    def log_out(self) -> None:
        if self._client:
            with suppress(CommandError, MailError):
                self.run_command(IMAPClient.logout)

    def close(self) -> None:
        if self._client:
            with suppress(IMAPClientError, OSError):
                self._client.shutdown()
        if self._socket:
            self._socket.close()
        self._client = self._socket = None

    def _connect(self) -> IMAPClient:
        """Connect, start TLS if configured, log in, and return the client. Raises MailError on failure."""
        login, server = self._login, self._login.server
        try:
            context = tls_context(server.ca_file) if server.security != "none" else None
            self._socket = socket.create_connection((server.host, server.port), self.timeout)
            # imapclient writes a SEARCH in pieces. Without this, the last piece waits for the server's delayed ACK.
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            with self._deadline():
                # The client gets a duplicate of the socket, because TLS takes it over. The original is kept so that
                # `_deadline` can shut the connection down.
                client = _Client(self._socket.dup(), server.host, context if server.security == "tls" else None)
                self._client = client
                if server.security == "starttls":
                    if not client.has_capability("STARTTLS"):
                        raise MailError("insecure", "STARTTLS")
                    client.starttls(context)
                _log_in(client, login)
                _identify(client)
        except LoginError as error:
            raise MailError(_classify_login_error(error), login.describe_error(error)) from None
        except OSError as error:
            raise MailError(classify_network_error(error), login.describe_error(error)) from None
        except (IMAPClientError, *_PARSE_ERRORS) as error:
            raise MailError("protocol", login.describe_error(error)) from None
        return client

    @contextmanager
    def _deadline(self, size: int = 0) -> Iterator[None]:
        """Shut down the socket and raise TimeoutError if the block runs too long for a response of `size` bytes."""
        sock, expired = self._socket, threading.Event()
        assert sock

        def abort() -> None:
            expired.set()
            with suppress(OSError):
                sock.shutdown(socket.SHUT_RDWR)

        seconds = _TIMEOUTS_PER_COMMAND * self.timeout + size / _MIN_BYTES_PER_S
        timer = threading.Timer(seconds, abort)
        timer.daemon = True
        timer.start()
        try:
            yield
        except Exception:
            if expired.is_set():
                raise TimeoutError(f"no answer in {seconds:.0f} s") from None
            raise
        finally:
            timer.cancel()
            timer.join()


def _log_in(client: IMAPClient, login: Credentials) -> None:
    """Log in with LOGIN, or with AUTHENTICATE PLAIN (RFC 4616) if LOGIN is disabled or the credentials need UTF-8."""
    if (login.username + login.password).isascii() and not client.has_capability("LOGINDISABLED"):
        client.login(login.username, login.password)
    elif client.has_capability("AUTH=PLAIN"):
        client.plain_login(login.username, login.password)
    elif client.has_capability("LOGINDISABLED"):
        raise MailError("protocol", "LOGINDISABLED")
    else:
        raise MailError("login", "the server offers no AUTH=PLAIN, so the user name and the password must be ASCII")


def _identify(client: IMAPClient) -> None:
    """Send ID (RFC 2971) if the server offers it. Some servers open no folder without it, so a refusal is ignored."""
    with suppress(IMAPClientError, *_PARSE_ERRORS):
        if client.has_capability("ID"):
            client.id_({"name": "logrobot"})


def _classify_login_error(error: LoginError) -> ErrorKind:
    """Return whether a failed login was caused by a lost connection, by the server or by the credentials."""
    if isinstance(error.__context__, IMAPClientAbortError):
        return "protocol"
    return "unavailable" if _SERVER_FAULT.search(str(error)) else "login"


class _Client(IMAPClient):  # type: ignore[misc]
    """An IMAPClient that uses an existing socket and does not decode or encode folder names."""

    def __init__(self, sock: socket.socket, host: str, tls: ssl.SSLContext | None) -> None:
        self._given_socket = tls.wrap_socket(sock, server_hostname=host) if tls else sock
        try:
            super().__init__(host, ssl=bool(tls), timeout=self._given_socket.gettimeout())
        except BaseException:
            self._given_socket.close()
            raise
        self.normalise_times = False  # otherwise INTERNALDATE has no time zone and can be wrong by an hour
        self._imap.debug = 0  # otherwise every email is formatted for a debug log that is not kept

    def _create_IMAP4(self) -> imaplib.IMAP4:  # noqa: N802
        return _Protocol(self._given_socket, self.host)

    def _proc_folder_list(self, lines: list[Any]) -> list[Any]:
        return [line for line in lines if line]

    def _normalise_folder(self, name: str | bytes) -> bytes:
        return b'"%s"' % re.sub(rb'["\\]', rb"\\\g<0>", name.encode() if isinstance(name, str) else name)


class _Protocol(imaplib.IMAP4):
    """An imaplib connection that uses an existing socket."""

    def __init__(self, sock: socket.socket, host: str) -> None:
        self._given_socket = sock
        super().__init__(host)

    def _create_socket(self, timeout: float | None = None) -> socket.socket:
        return self._given_socket
