"""Send the emails in the outbox. No other part of the daemon uses SMTP."""

import errno
import logging
import os
import shutil
from collections.abc import Callable, Iterator
from datetime import timedelta

from robot.files.names import sanitise_line
from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.refusals import SendError
from robot.mail.smtp import SmtpConnection
from robot.service.app.core import App, Contest
from robot.service.delivery import retry_policy
from robot.service.delivery.quota import DailyQuota
from robot.service.store.outbox import OutboxEmail, Priority, QuotaCharge, QuotaPool

# Called just before an email is sent. Returns the email with its bytes, which it builds and stores if they were
# missing. Returns None if it has withheld the email or removed it from the queue.
PreSendHook = Callable[[App, OutboxEmail], OutboxEmail | None]

_SPARE_BYTES = 256 * 1024
log = logging.getLogger("logrobot")


def send_due(app: App, lowest: Priority, prepare: PreSendHook = lambda app, email: email) -> bool:
    """Send the due emails of priority `lowest` or more urgent, as far as the quotas allow.

    `prepare` is called for each email just before it is sent. Return False if the server or the account cannot be
    used.
    """
    record_sent_emails(app)
    retry_policy.clear_stale_delays(app)
    if retry_policy.paused_until(app) or not app.store.outbox.any_due(app.now(), lowest):
        return True
    send_pass = _SendPass(app)
    with SmtpConnection(app.config.login("smtp"), app.config.address, app.heartbeat) as smtp:
        for queued, pool in send_pass.sendable_emails(lowest):
            if not (email := prepare(app, queued)):
                continue
            _check_disk_space(app, email)
            try:
                smtp.send(email.recipient, email.raw)
            except MailError as error:
                retry_policy.record_server_error(app, error)
                return False
            except SendError as error:
                if not retry_policy.record_refusal(app, email, error):
                    return False
            else:
                send_pass.record_sent(email, pool)
            app.heartbeat()
    return True


def record_sent_emails(app: App) -> None:
    """Mark the emails that the server has accepted as sent.

    If the store is locked or cannot be written, raise its error. The emails then stay in memory, and nothing is sent
    until a later call has recorded them.
    """
    while app.unrecorded_sends:
        with app.store.transaction():
            app.store.outbox.mark_sent(*app.unrecorded_sends[0])
            retry_policy.record_success(app)
        del app.unrecorded_sends[0]


class _SendPass:
    """One pass over the outbox, within the per-minute and daily quotas.

    Usage is counted from the store each time, so a restart does not reset it.
    """

    def __init__(self, app: App) -> None:
        self.app = app
        self.outbox = app.store.outbox
        self.quota = _load_quota(app)
        self.sent_last_minute = self.outbox.sent_within(timedelta(minutes=1), app.now())

    def sendable_emails(self, lowest: Priority) -> Iterator[tuple[OutboxEmail, QuotaPool]]:
        """Yield the emails that may be sent now, in order, each with the part of the daily quota that it uses."""
        started = False
        for due, pool in self.quota.grant(self.outbox.due(self.app.now())):
            if 0 < self.app.config.send_per_minute <= self.sent_last_minute:
                return
            if due.priority > lowest:
                if pool == "common":  # later emails must not use the quota that is due to this one
                    return
            elif email := self.outbox.get_sendable(due.id):  # a worker may have withdrawn it in the meantime
                if not started:  # if the store cannot be written, this fails before anything is sent
                    self.outbox.mark_started(email.id)
                    started = True
                yield email, pool
        self._warn_if_quota_used_up()

    def record_sent(self, email: OutboxEmail, pool: QuotaPool) -> None:
        """Mark an email as sent, and count it against the quotas."""
        now = self.app.now()
        self.app.unrecorded_sends.append((email, now, pool))
        record_sent_emails(self.app)
        self.quota.record_sent(QuotaCharge(email.recipient, email.priority, pool, now))
        self.sent_last_minute += 1
        log.info("Sent %s to %s", email.kind, sanitise_line(email.recipient))

    def _warn_if_quota_used_up(self) -> None:
        """Alert the judges if replies are waiting for the daily quota, provided there is a reserve for the alert."""
        app = self.app
        if self.quota.pool_sizes["judges"] and (message := quota_warning(app, self.quota)):
            app.report(None, "trouble", message, urgent=True, once=f"budget {app.now():%F}")


def _load_quota(app: App) -> DailyQuota:
    """Return the daily send quota, with the emails of the last 24 hours already counted."""
    now, judges = app.now(), [judge for contest in app.contests for judge in contest.judges]
    return DailyQuota(app.config.send_per_day, judges, app.store.outbox.quota_charges(timedelta(days=1), now), now)


def quota_warning(app: App, quota: DailyQuota | None = None) -> Phrase | None:
    """Return a warning if replies are waiting because the daily send quota is used up, or None."""
    quota = quota or _load_quota(app)
    if not quota.per_day or quota.remaining("common") > 0:
        return None
    count = sum(due.priority == Priority.REPLY for due in app.store.outbox.due(app.now()))
    return Phrase("servers.budget_spent", budget=quota.per_day, count=count) if count else None


def _check_disk_space(app: App, email: OutboxEmail) -> None:
    """Raise OSError if the disk has no room to record the email as sent.

    An email that was sent but not recorded would be sent again. Recording it rewrites its whole row.
    """
    if shutil.disk_usage(app.config.data_dir).free < len(email.raw) + _SPARE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def count_late_receipts(app: App, contest: Contest) -> int:
    """Return the number of receipts that have been queued for a third of the time that the regulation allows."""
    waited = timedelta(days=contest.rules.deadlines.receipt_days or 1) / 3
    return app.store.outbox.late_receipts(contest.key, app.now() - waited)


def warn_of_late_receipts(app: App, contest: Contest) -> None:
    """Alert the judges, at most once a day, if receipts have been queued for too long."""
    if count := count_late_receipts(app, contest):
        reason = app.store.state.send_error or Phrase("news.over_budget")
        message = Phrase("news.receipts_wait", count=count, days=contest.rules.deadlines.receipt_days, why=reason)
        app.report(contest, "trouble", message, urgent=True, once=f"receipts {app.now():%F}")
