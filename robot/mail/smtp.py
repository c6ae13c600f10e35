"""Sending, one recipient at a time."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, Self, TypeVar

import aiosmtplib
from aiosmtplib import SMTPAuthenticationError, SMTPException, SMTPResponseException

from robot.mail.account import Login, MailError, network_trouble, provider_of, tls_context
from robot.mail.refusals import SHORT_PAUSE, SendError, Stage, refusal, wording

T = TypeVar("T")
# RFC 5321, 4.5.3.2. The second is never shortened: a server that is slow to accept a letter would get it twice.
_COMMAND_TIMEOUT = 5 * 60
_DATA_TIMEOUT = 10 * 60
_PARTING_TIMEOUT = 5


class Courier:
    """One connection for many letters, opened with the first and again after a drop."""

    def __init__(self, login: Login, sender: str, pulse: Callable[[], None] = lambda: None) -> None:
        """`pulse` is called each second of a wait, and may raise; but never once a letter is on its way."""
        self._login = login
        self._sender = sender
        self._pulse = pulse
        self._runner = asyncio.Runner()
        self._client: aiosmtplib.SMTP | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        if self._client and self._client.is_connected:
            if not error:
                with suppress(SMTPException, OSError):
                    self._runner.run(self._client.quit(timeout=_PARTING_TIMEOUT))
            self._client.close()
        self._runner.close()

    def send(self, recipient: str, raw: bytes) -> None:
        """Raises MailError if the server cannot be used at all, and SendError if the letter did not go."""
        client = self._address(recipient, len(raw))
        timeout = max(_DATA_TIMEOUT, self._login.timeout or 0)
        try:
            self._runner.get_loop().run_until_complete(client.data(raw, timeout=timeout))
        except (SMTPException, OSError) as error:
            # After a drop the server may have kept the letter. Its repeat has the same Message-ID.
            raise self._failure(client, error, "data", recipient) from None

    def try_recipient(self, recipient: str) -> None:
        """All that `send` does, short of the letter itself."""
        self._reset(self._address(recipient, 0))

    def _address(self, recipient: str, size: int) -> aiosmtplib.SMTP:
        client = self._connect()
        encoding = "ascii" if (recipient + self._sender).isascii() else "utf-8"
        options = [f"SIZE={size}"] if size and client.supports_extension("size") else []
        if encoding != "ascii":
            if not client.supports_extension("smtputf8"):
                raise SendError("letter" if self._sender.isascii() else "account", "SMTPUTF8 is not supported")
            options.append("SMTPUTF8")
        stage: Stage = "sender"
        try:
            self._await(client.mail(self._sender, options=options, encoding=encoding))
            stage = "recipient"
            self._await(client.rcpt(recipient, encoding=encoding))
        except (SMTPException, OSError, ValueError) as error:
            failure = self._failure(client, error, stage, recipient)
            if stage == "recipient" and failure.blame == "letter" and self._says_so_to_anybody(recipient, failure):
                failure.blame = "unclear"
            raise failure from None
        return client

    def _says_so_to_anybody(self, recipient: str, failure: SendError) -> bool:
        """Our own mailbox exists. If it is refused in the same words, they tell nothing about the recipient."""
        if recipient == self._sender:
            return False
        try:
            self.try_recipient(self._sender)
        except SendError as ours:
            return wording(ours.detail) == wording(failure.detail)
        return False

    def _failure(self, client: aiosmtplib.SMTP, error: Exception, stage: Stage, recipient: str) -> SendError:
        if isinstance(error, SMTPResponseException):
            self._reset(client)
            return self._refusal(error, stage, recipient)
        client.close()
        is_malformed = isinstance(error, ValueError) and stage == "recipient"
        return SendError("letter" if is_malformed else "unclear", self._login.describe(error))

    def _refusal(self, error: SMTPResponseException, stage: Stage, recipient: str = "") -> SendError:
        answer = self._login.describe(Exception(f"{error.code} {error.message}"))
        provider = provider_of(self._sender, self._login.server.host).name
        return refusal(answer, stage, provider, self._sender if recipient != self._sender else "")

    def _reset(self, client: aiosmtplib.SMTP) -> None:
        try:
            self._runner.run(client.rset(timeout=_PARTING_TIMEOUT))
        except (SMTPException, OSError):
            client.close()

    def _connect(self) -> aiosmtplib.SMTP:
        if not (self._client and self._client.is_connected):
            try:
                self._client = self._await(self._open())
            except SMTPResponseException as error:
                refused = self._refusal(error, "login")
                if refused.pause > SHORT_PAUSE:  # turned away for the quota
                    raise refused from None
                is_login = isinstance(error, SMTPAuthenticationError)
                raise MailError("login" if is_login else "protocol", refused.detail) from None
            except (SMTPException, OSError, UnicodeError) as error:
                trouble = "insecure" if "STARTTLS" in str(error) else network_trouble(error)
                raise MailError(trouble, self._login.describe(error)) from None
        return self._client

    async def _open(self) -> aiosmtplib.SMTP:
        server = self._login.server
        # Both flags are always given: left to itself, aiosmtplib logs in over clear text.
        client = aiosmtplib.SMTP(
            hostname=server.host,
            port=server.port,
            use_tls=server.security == "tls",
            start_tls=server.security == "starttls",
            tls_context=tls_context(server.ca_file) if server.security != "none" else None,
            local_hostname=self._sender.partition("@")[2],
            timeout=self._login.timeout or _COMMAND_TIMEOUT,
        )
        try:
            await client.connect()
            await client.ehlo()
            if client.supports_extension("auth"):
                await client.login(self._login.username, self._login.password)
        except BaseException:
            client.close()
            raise
        return client

    def _await(self, work: Coroutine[Any, Any, T]) -> T:
        loop = self._runner.get_loop()
        task = loop.create_task(work)
        while not loop.run_until_complete(asyncio.wait([task], timeout=1))[0]:
            self._pulse()
        return task.result()
