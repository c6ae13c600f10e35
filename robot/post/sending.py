"""The outbox, which alone talks SMTP: budgets, retries and pauses."""

import errno
import logging
import os
import shutil
from collections.abc import Callable
from datetime import datetime, timedelta

from robot.files.names import plain
from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.smtp import Courier, SendError
from robot.office.office import Contest, Office
from robot.store.outbox import Outgoing, Priority

# Has the last word before a letter leaves. It gives the letter with its bytes, made and stored if it had none;
# or None, having withheld it or taken it out of the queue.
Maker = Callable[[Office, Outgoing], Outgoing | None]

PAUSED_UNTIL = "sending paused until"
SEND_ERROR = "send error"
_RETRY_MINUTES = (1, 5, 15, 60, 180, 360)
_GIVE_UP_AFTER = timedelta(days=7)
LOGIN_PAUSE = timedelta(minutes=5)
_SPARE_BYTES = 256 * 1024
_RESERVE = 10  # bulk mail leaves a tenth of the day's budget for receipts
log = logging.getLogger("logrobot")


def paused_until(office: Office) -> datetime | None:
    until = office.store.moment(PAUSED_UNTIL)
    return until if until and until > office.now() else None


def flush(office: Office, lowest: Priority, make: Maker = lambda office, letter: letter) -> bool:
    """Send what is due and within the budget. False if the server or the account cannot be used."""
    if paused_until(office):
        return True
    budget = _Budget(office, lowest)
    letter = budget.next_letter()
    if letter is None:
        return True
    # This fails, before anything leaves, if the store cannot be written.
    office.store.outbox.mark_started(letter.id)
    with Courier(office.config.login("smtp"), office.config.address) as courier:
        while letter:
            if not (made := make(office, letter)):
                letter = budget.next_letter()
                continue
            letter = made
            _check_room(office, letter)
            try:
                courier.send(letter.recipient, letter.raw)
            except MailError as error:
                _fail_to_connect(office, error)
                return False
            except SendError as error:
                if not _fail_to_send(office, letter, error):
                    return False
            else:
                with office.store.transaction():
                    office.store.outbox.mark_sent(letter.id, office.now())
                    office.store.set_fact(SEND_ERROR, "")
                budget.spend()
                log.info("Sent %s to %s", letter.kind, plain(letter.recipient))
            office.pulse()
            letter = budget.next_letter()
    return True


def _check_room(office: Office, letter: Outgoing) -> None:
    """A letter that went unrecorded would go again. Recording it writes its row anew."""
    if shutil.disk_usage(office.config.data_dir).free < len(letter.raw) + _SPARE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def late_receipts(office: Office, contest: Contest) -> int:
    """Receipts that have waited a third of the regulation's term."""
    waited = timedelta(days=contest.rules.deadlines.receipt_days or 1) / 3
    return office.store.outbox.late_receipts(contest.key, office.now() - waited)


def warn_of_late_receipts(office: Office, contest: Contest) -> None:
    if count := late_receipts(office, contest):
        why = office.store.fact(SEND_ERROR) or Phrase("news.over_budget")
        what = Phrase("news.receipts_wait", count=count, days=contest.rules.deadlines.receipt_days, why=why)
        office.report(contest, "trouble", what, urgent=True, once=f"receipts {office.now():%F}")


class _Budget:
    """Counted from the store once a round, so that a restart forgets nothing. A limit of 0 is none."""

    def __init__(self, office: Office, lowest: Priority) -> None:
        self.office = office
        self.lowest = lowest
        self.minute = office.store.outbox.sent_within(timedelta(minutes=1), office.now())
        self.day = office.store.outbox.sent_within(timedelta(days=1), office.now())

    def spend(self) -> None:
        self.minute += 1
        self.day += 1

    def next_letter(self) -> Outgoing | None:
        per_minute, per_day = self.office.config.send_per_minute, self.office.config.send_per_day
        if 0 < per_minute <= self.minute or 0 < per_day <= self.day:
            return None
        in_reserve = per_day and self.day >= per_day - per_day // _RESERVE
        lowest = min(self.lowest, Priority.NOTICE) if in_reserve else self.lowest
        return self.office.store.outbox.next_due(self.office.now(), lowest)


def _fail_to_connect(office: Office, error: MailError) -> None:
    problem = f"{error.trouble}: {error.detail}"
    if office.store.fact(SEND_ERROR) != problem:
        log.error("Letters cannot be sent (%s)", problem)
    office.store.set_fact(SEND_ERROR, problem)
    if error.trouble == "login":  # providers lock an account that keeps trying a bad password
        office.store.set_fact(PAUSED_UNTIL, office.now() + LOGIN_PAUSE)


def _fail_to_send(office: Office, letter: Outgoing, error: SendError) -> bool:
    """Returns whether to go on with the other letters."""
    store, now = office.store, office.now()
    log.warning("Could not send %s to %s: %s", letter.kind, plain(letter.recipient), plain(error.detail))
    hopeless = letter.attempts >= len(_RETRY_MINUTES) and now - letter.queued > _GIVE_UP_AFTER
    with store.transaction():
        store.set_fact(SEND_ERROR, error.detail)
        if error.scope == "account":
            store.set_fact(PAUSED_UNTIL, now + error.pause)
            if error.pause >= timedelta(hours=1):
                office.report(None, "trouble", Phrase("news.paused", until=now + error.pause, why=error.detail))
        # Only a spam filter can have this very letter in mind when it blocks the account.
        if error.scope == "permanent" or (hopeless and (error.scope == "retry" or "spam" in error.detail.lower())):
            store.outbox.give_up(letter.id, error.detail)
            contest = next((found for found in office.contests if found.key == letter.contest), None)
            what = Phrase("news.undelivered", address=letter.recipient, call=letter.call or "—", why=error.detail)
            # Once for a judge's own address, or each lost digest would be news for the next.
            office.report(contest, "trouble", what, once=None if letter.call else f"undelivered {letter.recipient}")
        else:
            wait = timedelta(minutes=_RETRY_MINUTES[min(letter.attempts, len(_RETRY_MINUTES) - 1)])
            store.outbox.postpone(letter.id, now + (error.pause or wait), error.detail)
    return error.scope != "account"
