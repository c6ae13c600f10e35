"""Send the emails in the outbox. No other part of the daemon uses SMTP."""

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
from robot.service.app.core import Contest, Office
from robot.service.delivery import retry_policy
from robot.service.delivery.quota import Budget
from robot.service.store.outbox import Fund, Outgoing, Priority, Spent

# Called just before an email is sent. Returns the email with its bytes, which it builds and stores if they were
# missing. Returns None if it has withheld the email or removed it from the queue.
Maker = Callable[[Office, Outgoing], Outgoing | None]

_SPARE_BYTES = 256 * 1024
log = logging.getLogger("logrobot")


def flush(office: Office, lowest: Priority, prepare: Maker = lambda office, email: email) -> bool:
    """Send the due emails of priority `lowest` or more urgent, as far as the quotas allow.

    `prepare` is called for each email just before it is sent. Return False if the server or the account cannot be
    used.
    """
    retry_policy.drop_stale_waits(office)
    if retry_policy.paused_until(office) or not office.store.outbox.any_due(office.now(), lowest):
        return True
    send_pass = _SendPass(office)
    with Courier(office.config.login("smtp"), office.config.address, office.pulse) as smtp:
        for queued, pool in send_pass.sendable_emails(lowest):
            if not (email := prepare(office, queued)):
                continue
            _check_disk_space(office, email)
            try:
                smtp.send(email.recipient, email.raw)
            except MailError as error:
                retry_policy.note_no_server(office, error)
                return False
            except SendError as error:
                if not retry_policy.note_refusal(office, email, error):
                    return False
            else:
                send_pass.record_sent(email, pool)
            office.pulse()
    return True


class _SendPass:
    """One pass over the outbox, within the per-minute and daily quotas.

    Usage is counted from the store each time, so a restart does not reset it.
    """

    def __init__(self, office: Office) -> None:
        self.office = office
        self.outbox = office.store.outbox
        self.quota = _load_quota(office)
        self.sent_last_minute = self.outbox.sent_within(timedelta(minutes=1), office.now())

    def sendable_emails(self, lowest: Priority) -> Iterator[tuple[Outgoing, Fund]]:
        """Yield the emails that may be sent now, in order, each with the part of the daily quota that it uses."""
        started = False
        for due, pool in self.quota.grant(self.outbox.due(self.office.now())):
            if 0 < self.office.config.send_per_minute <= self.sent_last_minute:
                return
            if due.priority > lowest:
                if pool == "common":  # later emails must not use the quota that is due to this one
                    return
            elif email := self.outbox.waiting(due.id):  # a worker may have withdrawn it in the meantime
                if not started:  # if the store cannot be written, this fails before anything is sent
                    self.outbox.mark_started(email.id)
                    started = True
                yield email, pool
        self._warn_if_quota_used_up()

    def record_sent(self, email: Outgoing, pool: Fund) -> None:
        """Mark an email as sent, and count it against the quotas."""
        now = self.office.now()
        with self.office.store.transaction():
            self.outbox.mark_sent(email, now, pool)
            retry_policy.note_success(self.office)
        self.quota.spend(Spent(email.recipient, email.priority, pool, now))
        self.sent_last_minute += 1
        log.info("Sent %s to %s", email.kind, plain(email.recipient))

    def _warn_if_quota_used_up(self) -> None:
        """Alert the judges if replies are waiting for the daily quota, provided there is a reserve for the alert."""
        office = self.office
        if self.quota.sizes["judges"] and (message := budget_trouble(office, self.quota)):
            office.report(None, "trouble", message, urgent=True, once=f"budget {office.now():%F}")


def _load_quota(office: Office) -> Budget:
    """Return the daily send quota, with the emails of the last 24 hours already counted."""
    now, judges = office.now(), [judge for contest in office.contests for judge in contest.judges]
    return Budget(office.config.send_per_day, judges, office.store.outbox.spent(timedelta(days=1), now), now)


def budget_trouble(office: Office, quota: Budget | None = None) -> Phrase | None:
    """Return a warning if replies are waiting because the daily send quota is used up, or None."""
    quota = quota or _load_quota(office)
    if not quota.per_day or quota.left("common") > 0:
        return None
    count = sum(due.priority == Priority.REPLY for due in office.store.outbox.due(office.now()))
    return Phrase("servers.budget_spent", budget=quota.per_day, count=count) if count else None


def _check_disk_space(office: Office, email: Outgoing) -> None:
    """Raise OSError if the disk has no room to record the email as sent.

    An email that was sent but not recorded would be sent again. Recording it rewrites its whole row.
    """
    if shutil.disk_usage(office.config.data_dir).free < len(email.raw) + _SPARE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def late_receipts(office: Office, contest: Contest) -> int:
    """Return the number of receipts that have been queued for a third of the time that the regulation allows."""
    waited = timedelta(days=contest.rules.deadlines.receipt_days or 1) / 3
    return office.store.outbox.late_receipts(contest.key, office.now() - waited)


def warn_of_late_receipts(office: Office, contest: Contest) -> None:
    """Alert the judges, at most once a day, if receipts have been queued for too long."""
    if count := late_receipts(office, contest):
        reason = office.store.fact(retry_policy.SEND_ERROR) or Phrase("news.over_budget")
        message = Phrase("news.receipts_wait", count=count, days=contest.rules.deadlines.receipt_days, why=reason)
        office.report(contest, "trouble", message, urgent=True, once=f"receipts {office.now():%F}")
