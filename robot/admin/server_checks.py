"""The checks of the mail servers in `logrobot doctor`. Each returns a summary, or raises RobotError with advice."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from robot.language import Phrase, RobotError
from robot.mail.account import MailError
from robot.mail.imap import FolderError, open_mailbox
from robot.mail.refusals import MAX_PAUSE, SHORT_PAUSE, SendError
from robot.mail.smtp import SmtpConnection
from robot.service.app.config import Config
from robot.service.app.core import App, Clock
from robot.service.delivery.retry_policy import paused_until

_TIMEOUT_S = 60  # short, because a person is waiting
_EXTERNAL_ADDRESS = "nobody@outside.invalid"  # a domain that cannot exist (RFC 2606)


def mailbox_advice(config: Config) -> Phrase:
    """Return what the organiser must know about the mailbox, and the robot cannot check."""
    advice = Phrase("servers.doctor.own_mailbox")
    return Phrase("servers.doctor.mailru_fee", advice=advice) if config.provider.name == "mailru" else advice


def check_imap(config: Config, clock: Clock) -> Phrase:
    """Log in to the IMAP server, open every folder that the robot reads, and return the list of folders."""
    faults = []
    with _errors_with_advice(config, "imap"), open_mailbox(config.login("imap")) as mailbox:
        try:
            folders = mailbox.folders(config.mailbox.folders)
        except FolderError as error:
            raise MailError("protocol", str(error)) from error
        for folder in folders:
            try:
                mailbox.open(folder).new_uids(None)
            except FolderError as error:
                what = Phrase("servers.unread.folder", folder=folder.name, error=str(error))
                faults.append(Phrase("servers.unread.status", what=what))
    names = [folder.name for folder in folders]
    if missing := [name for name in config.mailbox.folders if name not in names]:
        faults.append(Phrase("cli.doctor.no_folder", names=missing))
    if faults:
        raise RobotError(*faults)
    return Phrase("cli.doctor.folders" if any(folder.spam for folder in folders) else "cli.doctor.no_spam", names=names)


def check_smtp(config: Config, clock: Clock) -> Phrase:
    """Log in to the SMTP server, check that it accepts the judges' addresses, and return the sending limits.

    No email is sent: the check stops after RCPT, where servers check the sender and the right to relay.
    """
    judges = list(dict.fromkeys(judge for contest in config.contests for judge in contest.judges))
    # A server accepts mail for its own domain from anybody, so only another domain tests the right to relay.
    all_in_own_domain = all(judge.rpartition("@")[2] == config.address.rpartition("@")[2] for judge in judges)
    faults: list[Phrase] = []
    with _errors_with_advice(config, "smtp"):
        with App(config, clock) as app:
            until = paused_until(app)
        if until and until - clock() > SHORT_PAUSE:  # an attempt now could extend the provider's block
            raise RobotError(Phrase("cli.status.problem.paused", until=until))
        login = config.login("smtp")
        with SmtpConnection(replace(login, timeout=login.timeout or _TIMEOUT_S), config.address) as connection:
            for address in [*judges, *([_EXTERNAL_ADDRESS] if all_in_own_domain else [])]:
                try:
                    connection.check_recipient(address)
                except SendError as error:
                    if error.cause == "account":
                        raise RobotError(*faults, *_advice(address, error)) from error
                    if error.cause != "later" and address in judges:
                        faults += _advice(address, error)
    if faults:
        raise RobotError(*faults)
    return Phrase("cli.doctor.budget", minute=config.send_per_minute or "∞", day=config.send_per_day or "∞")


def _advice(address: str, error: SendError) -> list[Phrase]:
    """Return advice for the organiser about an SMTP refusal, ending with the server's answer."""
    if error.pause > SHORT_PAUSE:
        advice = [Phrase("cli.doctor.advice.blocked" if error.pause == MAX_PAUSE else "servers.doctor.quota")]
    else:
        advice = [Phrase("servers.doctor.refused", address=address)]
        advice += [Phrase("servers.doctor.judge")] if error.cause != "account" else []
        advice += [Phrase("servers.doctor.account")] if error.cause != "letter" else []
    return [*advice, Phrase("cli.doctor.answer", detail=error.detail)]


@contextmanager
def _errors_with_advice(config: Config, protocol: str) -> Iterator[None]:
    """Turn mail, disk and database errors into a RobotError that gives advice."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise RobotError(Phrase("cli.failed", reason=str(error))) from error
    except MailError as error:
        advice = f"login_{config.provider.name}" if error.kind == "login" else error.kind
        raise RobotError(
            Phrase(f"service.trouble.{error.kind}"),
            Phrase(f"cli.doctor.advice.{advice}", protocol=protocol),
            Phrase("cli.doctor.answer", detail=error.detail),
        ) from error
