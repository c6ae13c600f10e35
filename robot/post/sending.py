"""The outbox, which alone talks SMTP."""

import errno
import logging
import os
import shutil
from collections.abc import Callable, Iterator
from datetime import timedelta

from robot.files.names import plain
from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.refusals import SendError
from robot.mail.smtp import Courier
from robot.office.office import Contest, Office
from robot.post import setbacks
from robot.post.sharing import Budget
from robot.store.outbox import Fund, Outgoing, Priority, Spent

# Has the last word before a letter leaves. It gives the letter with its bytes, made and stored if it had none;
# or None, having withheld it or taken it out of the queue.
Maker = Callable[[Office, Outgoing], Outgoing | None]

_SPARE_BYTES = 256 * 1024
log = logging.getLogger("logrobot")


def flush(office: Office, lowest: Priority, make: Maker = lambda office, letter: letter) -> bool:
    """Send what is due and within the budget. False if the server or the account cannot be used."""
    setbacks.drop_stale_waits(office)
    if setbacks.paused_until(office) or not office.store.outbox.any_due(office.now(), lowest):
        return True
    turn = _Round(office)
    with Courier(office.config.login("smtp"), office.config.address, office.pulse) as courier:
        for waiting, fund in turn.letters(lowest):
            if not (letter := make(office, waiting)):
                continue
            _check_room(office, letter)
            try:
                courier.send(letter.recipient, letter.raw)
            except MailError as error:
                setbacks.note_no_server(office, error)
                return False
            except SendError as error:
                if not setbacks.note_refusal(office, letter, error):
                    return False
            else:
                turn.record(letter, fund)
            office.pulse()
    return True


class _Round:
    """Counted from the store each time, so that a restart forgets nothing."""

    def __init__(self, office: Office) -> None:
        self.office = office
        self.outbox = office.store.outbox
        self.budget = _budget(office)
        self.in_minute = self.outbox.sent_within(timedelta(minutes=1), office.now())

    def letters(self, lowest: Priority) -> Iterator[tuple[Outgoing, Fund]]:
        started = False
        for due, fund in self.budget.grant(self.outbox.due(self.office.now())):
            if 0 < self.office.config.send_per_minute <= self.in_minute:
                return
            if due.priority > lowest:
                if fund == "common":  # its turn is not to be taken
                    return
            elif letter := self.outbox.waiting(due.id):  # a worker may have withdrawn it meanwhile
                if not started:  # this fails, before anything leaves, if the store cannot be written
                    self.outbox.mark_started(letter.id)
                    started = True
                yield letter, fund
        self._warn_if_spent()

    def record(self, letter: Outgoing, fund: Fund) -> None:
        now = self.office.now()
        with self.office.store.transaction():
            self.outbox.mark_sent(letter, now, fund)
            setbacks.note_success(self.office)
        self.budget.spend(Spent(letter.recipient, letter.priority, fund, now))
        self.in_minute += 1
        log.info("Sent %s to %s", letter.kind, plain(letter.recipient))

    def _warn_if_spent(self) -> None:
        """Only if there is a reserve to send the warning from."""
        office = self.office
        if self.budget.sizes["judges"] and (what := budget_trouble(office, self.budget)):
            office.report(None, "trouble", what, urgent=True, once=f"budget {office.now():%F}")


def _budget(office: Office) -> Budget:
    now, judges = office.now(), [judge for contest in office.contests for judge in contest.judges]
    return Budget(office.config.send_per_day, judges, office.store.outbox.spent(timedelta(days=1), now), now)


def budget_trouble(office: Office, budget: Budget | None = None) -> Phrase | None:
    """If replies wait for the day's budget."""
    budget = budget or _budget(office)
    if not budget.per_day or budget.left("common") > 0:
        return None
    count = sum(due.priority == Priority.REPLY for due in office.store.outbox.due(office.now()))
    return Phrase("servers.budget_spent", budget=budget.per_day, count=count) if count else None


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
        why = office.store.fact(setbacks.SEND_ERROR) or Phrase("news.over_budget")
        what = Phrase("news.receipts_wait", count=count, days=contest.rules.deadlines.receipt_days, why=why)
        office.report(contest, "trouble", what, urgent=True, once=f"receipts {office.now():%F}")
