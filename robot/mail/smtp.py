"""Sending, one recipient at a time, and what a server's refusal means."""

import asyncio
import re
from contextlib import suppress
from datetime import timedelta
from typing import Literal, Self

import aiosmtplib
from aiosmtplib import SMTPAuthenticationError, SMTPException, SMTPResponseException

from robot.mail.account import Login, MailError, network_trouble, tls_context

# Yandex blocks for 24 hours, and each attempt extends the block, so the pause outlasts it.
_DAY = timedelta(hours=24, minutes=5)
_ACCOUNT_LIMITS = (
    (re.compile(r"554[ -]5\.7\.1"), _DAY),
    (re.compile(r"550[ -]5\.4\.5"), _DAY),  # Gmail's daily quota, temporary despite the 5
    (re.compile(r"550.*spam message (rejected|discarded)"), _DAY),  # mail.ru
    (re.compile(r"4[0-9][0-9].*rate ?limit"), timedelta(hours=1)),  # mail.ru
    (re.compile(r"421|53[045]"), timedelta(minutes=5)),
)
_ABOUT_THE_RECIPIENT = re.compile(r"recipient address|relay|no such user|unknown user|user unknown|mailbox")
_SENDER_REFUSED = timedelta(minutes=15)


class SendError(Exception):
    """One letter did not go. `scope` says whether to retry it, give it up, or pause the whole account."""

    def __init__(
        self, scope: Literal["retry", "permanent", "account"], detail: str, pause: timedelta = timedelta()
    ) -> None:
        super().__init__(detail)
        self.scope = scope
        self.detail = detail
        self.pause = pause


class Courier:
    """One connection for many letters, opened with the first and again after a drop."""

    def __init__(self, login: Login, sender: str) -> None:
        self._login = login
        self._sender = sender
        self._runner = asyncio.Runner()
        self._client: aiosmtplib.SMTP | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        if self._client and self._client.is_connected:
            with suppress(SMTPException, OSError):
                self._runner.run(self._client.quit(timeout=5))
            self._client.close()
        self._runner.close()

    def connect(self) -> aiosmtplib.SMTP:
        """Raises MailError, or SendError if the provider turns the account away for its quota."""
        if not (self._client and self._client.is_connected):
            try:
                self._client = self._runner.run(self._open())
            except SMTPResponseException as error:
                refusal = self._refusal(error)
                if refusal.pause >= timedelta(hours=1):
                    raise refusal from None
                raise MailError(
                    "login" if isinstance(error, SMTPAuthenticationError) else "protocol", refusal.detail
                ) from None
            except (SMTPException, OSError) as error:
                trouble = "insecure" if "STARTTLS" in str(error) else network_trouble(error)
                raise MailError(trouble, self._login.describe(error)) from None
        return self._client

    def send(self, recipient: str, raw: bytes) -> None:
        client = self.connect()
        try:
            options = [] if recipient.isascii() else ["SMTPUTF8"]
            self._runner.run(client.sendmail(self._sender, [recipient], raw, mail_options=options))
        except aiosmtplib.SMTPRecipientsRefused as error:
            raise self._refusal(error.recipients[0]) from None
        except SMTPResponseException as error:
            raise self._refusal(error) from None
        except (aiosmtplib.SMTPNotSupported, ValueError) as error:
            raise SendError("permanent", self._login.describe(error)) from None
        except (SMTPException, OSError) as error:
            # After DATA the server may have kept the letter. Its repeat has the same Message-ID.
            client.close()
            raise SendError("retry", self._login.describe(error)) from None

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
            timeout=self._login.timeout or 30,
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

    def _refusal(self, error: SMTPResponseException) -> SendError:
        detail = self._login.describe(Exception(f"{error.code} {error.message}"))
        at_recipient = isinstance(error, aiosmtplib.SMTPRecipientRefused)
        if not (at_recipient and _ABOUT_THE_RECIPIENT.search(detail.lower())):
            for pattern, pause in _ACCOUNT_LIMITS:
                if pattern.match(detail.lower()):
                    return SendError("account", detail, pause)
        if isinstance(error, aiosmtplib.SMTPSenderRefused) and error.code != 552:  # 552 is this letter's size
            return SendError("account", detail, _SENDER_REFUSED)
        return SendError("permanent" if error.code >= 500 else "retry", detail)
