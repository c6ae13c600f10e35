"""`doctor`'s trials of the mail servers. Each gives what it found, or raises RobotError with advice."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from msgspec.structs import replace

from robot.language import Phrase, RobotError
from robot.mail.account import MailError
from robot.mail.imap import FolderError, open_mailbox
from robot.mail.refusals import LONGEST_PAUSE, SHORT_PAUSE, SendError
from robot.mail.smtp import Courier
from robot.office.config import Config
from robot.office.office import Clock, Office
from robot.post.setbacks import paused_until

_PATIENCE = 60  # seconds; a person is waiting
_OUTSIDER = "nobody@outside.invalid"  # a domain that cannot exist (RFC 2606)


def try_imap(config: Config, clock: Clock) -> Phrase:
    faults = []
    with _explained(config, "imap"), open_mailbox(config.login("imap")) as mailbox:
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


def try_smtp(config: Config, clock: Clock) -> Phrase:
    """As far as RCPT, where servers check the sender and the right to relay."""
    judges = list(dict.fromkeys(judge for contest in config.contests for judge in contest.judges))
    # A server takes mail for its own domain from anybody.
    all_at_home = all(judge.rpartition("@")[2] == config.address.rpartition("@")[2] for judge in judges)
    faults: list[Phrase] = []
    with _explained(config, "smtp"):
        with Office(config, clock) as office:
            until = paused_until(office)
        if until and until - clock() > SHORT_PAUSE:  # an attempt now could extend the provider's block
            raise RobotError(Phrase("cli.status.problem.paused", until=until))
        login = config.login("smtp")
        with Courier(replace(login, timeout=login.timeout or _PATIENCE), config.address) as courier:
            for address in [*judges, *([_OUTSIDER] if all_at_home else [])]:
                try:
                    courier.try_recipient(address)
                except SendError as error:
                    if error.blame == "account":
                        raise RobotError(*faults, *_advice(address, error)) from error
                    if error.blame != "later" and address in judges:
                        faults += _advice(address, error)
    if faults:
        raise RobotError(*faults)
    return Phrase("cli.doctor.budget", minute=config.send_per_minute or "∞", day=config.send_per_day or "∞")


def _advice(address: str, error: SendError) -> list[Phrase]:
    if error.pause > SHORT_PAUSE:
        advice = [Phrase("cli.doctor.advice.blocked" if error.pause == LONGEST_PAUSE else "servers.doctor.quota")]
    else:
        advice = [Phrase("servers.doctor.refused", address=address)]
        advice += [Phrase("servers.doctor.judge")] if error.blame != "account" else []
        advice += [Phrase("servers.doctor.account")] if error.blame != "letter" else []
    return [*advice, Phrase("cli.doctor.answer", detail=error.detail)]


@contextmanager
def _explained(config: Config, protocol: str) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise RobotError(Phrase("cli.failed", reason=str(error))) from error
    except MailError as error:
        advice = f"login_{config.provider.name}" if error.trouble == "login" else error.trouble
        raise RobotError(
            Phrase(f"service.trouble.{error.trouble}"),
            Phrase(f"cli.doctor.advice.{advice}", protocol=protocol),
            Phrase("cli.doctor.answer", detail=error.detail),
        ) from error
