"""Send emails over SMTP, to one recipient at a time."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any, Self, TypeVar

import aiosmtplib
from aiosmtplib import SMTPAuthenticationError, SMTPException, SMTPResponseException

from robot.mail.account import Credentials, MailError, classify_network_error, provider_of, tls_context
from robot.mail.refusals import SHORT_PAUSE, FailureCause, SendError, SmtpStage, classify_refusal, normalise_reply

T = TypeVar("T")
# Timeouts from RFC 5321, 4.5.3.2. The DATA timeout is never shortened, because a server that is slow to accept an email
# would then get it twice.
_COMMAND_TIMEOUT_S = 5 * 60
_DATA_TIMEOUT_S = 10 * 60
_CLEANUP_TIMEOUT_S = 5


class SmtpConnection:
    """An SMTP connection for many emails. It connects for the first email, and again if the connection is lost."""

    def __init__(self, login: Credentials, sender: str, pulse: Callable[[], None] = lambda: None) -> None:
        """Prepare to send as `sender`, without connecting yet.

        `pulse` is called every second while waiting for the server, and may raise to abort. It is never called once
        the content of an email is being sent.
        """
        self._login = login
        self._sender = sender
        self._pulse = pulse
        self._runner = asyncio.Runner()
        self._client: aiosmtplib.SMTP | None = None
        self._has_delivered = False  # True once the current connection has delivered an email

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *details: object) -> None:
        self._disconnect(send_quit=not error)
        self._runner.close()

    def send(self, recipient: str, raw: bytes) -> None:
        """Send one email.

        Raises MailError if the server cannot be used at all, and SendError if only this send failed. Many servers
        limit the emails in one connection. So if one that has delivered emails fails, a new one is tried at once.
        """
        try:
            self._send_once(recipient, raw)
        except SendError as error:
            if not (self._has_delivered and error.may_be_connection_limit):
                raise
            self._disconnect()
            self._send_once(recipient, raw)
        self._has_delivered = True

    def check_recipient(self, recipient: str) -> None:
        """Check that the server accepts a recipient, without sending an email. Raises the same errors as `send`."""
        self._reset(self._send_envelope(recipient, 0))

    def _send_once(self, recipient: str, raw: bytes) -> None:
        """Send the envelope and the content of one email."""
        client = self._send_envelope(recipient, len(raw))
        timeout = max(_DATA_TIMEOUT_S, self._login.timeout or 0)
        try:
            self._runner.get_loop().run_until_complete(client.data(raw, timeout=timeout))
        except (SMTPException, OSError) as error:
            # If the connection was lost, the server may have kept the email. The retry has the same Message-ID.
            raise self._handle_error(client, error, "data", recipient) from None

    def _send_envelope(self, recipient: str, size: int) -> aiosmtplib.SMTP:
        """Connect if needed, send MAIL FROM and RCPT TO, and return the client, ready for DATA."""
        client = self._connect()
        encoding = "ascii" if (recipient + self._sender).isascii() else "utf-8"
        options = [f"SIZE={size}"] if size and client.supports_extension("size") else []
        if encoding != "ascii":
            if not client.supports_extension("smtputf8"):
                cause: FailureCause = "letter" if self._sender.isascii() else "account"
                raise SendError(cause, "SMTPUTF8 is not supported", "sender")
            options.append("SMTPUTF8")
        stage: SmtpStage = "sender"
        try:
            self._run_with_pulse(client.mail(self._sender, options=options, encoding=encoding))
            stage = "recipient"
            self._run_with_pulse(client.rcpt(recipient, encoding=encoding))
        except (SMTPException, OSError, ValueError) as error:
            failure = self._handle_error(client, error, stage, recipient)
            blames_recipient = stage == "recipient" and failure.cause in ("letter", "later")
            if blames_recipient and self._refuses_own_address_too(recipient, failure):
                failure.cause = "unclear"
            raise failure from None
        return client

    def _refuses_own_address_too(self, recipient: str, failure: SendError) -> bool:
        """Return True if the server refuses our own address with the same text as it refused `recipient`.

        Our mailbox exists, so such a refusal says nothing about the recipient.
        """
        if recipient == self._sender:
            return False
        try:
            self.check_recipient(self._sender)
        except SendError as own_failure:
            return normalise_reply(own_failure.detail) == normalise_reply(failure.detail)
        return False

    def _handle_error(self, client: aiosmtplib.SMTP, error: Exception, stage: SmtpStage, recipient: str) -> SendError:
        """Reset or close the connection after an error, and return the error as a `SendError`."""
        if isinstance(error, SMTPResponseException):
            self._reset(client)
            return self._classify_response(error, stage, recipient)
        client.close()
        is_malformed = isinstance(error, ValueError) and stage == "recipient"
        return SendError("letter" if is_malformed else "unclear", self._login.describe_error(error), stage)

    def _classify_response(self, error: SMTPResponseException, stage: SmtpStage, recipient: str = "") -> SendError:
        """Classify the server's error response and return it as a `SendError`."""
        answer = self._login.describe_error(Exception(f"{error.code} {error.message}"))
        provider = provider_of(self._sender, self._login.server.host).name
        return classify_refusal(answer, stage, provider, self._sender if recipient != self._sender else "", recipient)

    def _reset(self, client: aiosmtplib.SMTP) -> None:
        """Abort the current mail transaction with RSET. Close the connection if that fails."""
        try:
            self._runner.run(client.rset(timeout=_CLEANUP_TIMEOUT_S))
        except (SMTPException, OSError):
            client.close()

    def _disconnect(self, send_quit: bool = True) -> None:
        """Close the connection, if it is open."""
        if self._client and self._client.is_connected:
            if send_quit:
                with suppress(SMTPException, OSError):
                    self._runner.run(self._client.quit(timeout=_CLEANUP_TIMEOUT_S))
            self._client.close()

    def _connect(self) -> aiosmtplib.SMTP:
        """Return the connected client, connecting and logging in first if needed."""
        if not (self._client and self._client.is_connected):
            self._has_delivered = False
            try:
                self._client = self._run_with_pulse(self._open())
            except SMTPResponseException as error:
                refused = self._classify_response(error, "login")
                if refused.pause > SHORT_PAUSE:  # refused because of a quota or a block
                    raise refused from None
                if refused.detail.startswith("4"):  # a temporary fault, which says nothing about the password
                    raise MailError("unavailable", refused.detail) from None
                is_login = isinstance(error, SMTPAuthenticationError)
                raise MailError("login" if is_login else "protocol", refused.detail) from None
            except (SMTPException, OSError, UnicodeError) as error:
                trouble = "insecure" if "STARTTLS" in str(error) else classify_network_error(error)
                raise MailError(trouble, self._login.describe_error(error)) from None
        return self._client

    async def _open(self) -> aiosmtplib.SMTP:
        """Open a new connection, and log in if the server offers authentication."""
        server = self._login.server
        # Always pass both TLS flags. With its defaults, aiosmtplib can log in without encryption.
        client = aiosmtplib.SMTP(
            hostname=server.host,
            port=server.port,
            use_tls=server.security == "tls",
            start_tls=server.security == "starttls",
            tls_context=tls_context(server.ca_file) if server.security != "none" else None,
            local_hostname=self._sender.partition("@")[2],
            timeout=self._login.timeout or _COMMAND_TIMEOUT_S,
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

    def _run_with_pulse(self, coroutine: Coroutine[Any, Any, T]) -> T:
        """Run a coroutine to completion and return its result, calling `pulse` every second."""
        loop = self._runner.get_loop()
        task = loop.create_task(coroutine)
        while not loop.run_until_complete(asyncio.wait([task], timeout=1))[0]:
            self._pulse()
        return task.result()
