"""Finds the problems with the mail servers that `logrobot status` reports."""

from collections.abc import Iterator
from datetime import timedelta

from robot.language import Phrase, truncate_list
from robot.mail.refusals import classify_refusal
from robot.service.app.core import App
from robot.service.delivery.retry_policy import paused_until
from robot.service.delivery.sending import quota_warning
from robot.service.delivery.unread import summarise_unread
from robot.service.store.outbox import UnsentEmail

_MAX_POLL_AGE = timedelta(minutes=10)
_STUCK_AFTER_ATTEMPTS = 3
_MAX_LISTED = 10


def server_problems(app: App) -> list[Phrase]:
    """Return the current problems with reading and sending mail."""
    return [*_polling_problems(app), *_sending_problems(app)]


def _polling_problems(app: App) -> Iterator[Phrase]:
    """Yield the problems with polling: an error, no recent poll, or unreadable emails."""
    store = app.store
    stale = max(_MAX_POLL_AGE, 3 * timedelta(seconds=app.config.mailbox.poll_seconds))
    polled = store.state.last_good_poll
    if error := store.state.poll_error:
        yield Phrase("cli.status.problem.poll", detail=error)
    elif not polled:
        yield Phrase("cli.status.problem.unpolled")
    elif abs(app.now() - polled) > stale:
        yield Phrase("cli.status.problem.stale")
    if unread := store.unread.all():
        yield Phrase("servers.unread.status", what=summarise_unread(unread))


def _sending_problems(app: App) -> Iterator[Phrase]:
    """Yield the problems with sending: a pause, an error, an exhausted quota, or stuck or failed emails."""
    if until := paused_until(app):
        yield Phrase("cli.status.problem.paused", until=until)
    unsent = app.store.outbox.unsent()
    waiting = [email for email in unsent if email.state == "waiting" and not email.withheld]
    if waiting and (error := app.store.state.send_error):
        yield Phrase("cli.status.problem.send", detail=error)
    elif stuck := [
        email for email in waiting if email.attempts >= _STUCK_AFTER_ATTEMPTS or email.error.startswith("5")
    ]:
        yield Phrase("servers.outbox.stuck", numbers=_first_ids(stuck), detail=stuck[0].error)
    if trouble := quota_warning(app):
        yield trouble
    yield from _unreachable_judges(app, unsent)
    # Release 1.0.0 stopped retrying after any 5xx reply, and did not store `failed_after`.
    old = [email for email in unsent if email.state == "failed" and email.failed_after is None]
    maybe_deliverable = [
        email for email in old if classify_refusal(email.error, "recipient").cause in ("account", "unclear")
    ]
    if still_needed := [email for email in maybe_deliverable if not app.store.outbox.is_superseded(email.id)]:
        yield Phrase("servers.outbox.wrongly_given_up", numbers=_first_ids(still_needed))


def _unreachable_judges(app: App, unsent: list[UnsentEmail]) -> Iterator[Phrase]:
    """Yield a problem for each judge whose latest email failed for good.

    Failed emails are reported to the judges, so only `status` can report the judges' own.
    """
    judges = {judge for contest in app.contests for judge in contest.judges}
    lost = {email.recipient: email for email in unsent if email.state == "failed" and email.recipient in judges}
    for judge, email in lost.items():
        last = app.store.outbox.last_sent_to(judge)
        if not last or last.id < email.id:
            yield Phrase("servers.outbox.judge_out_of_reach", address=judge, detail=email.error)


def _first_ids(emails: list[UnsentEmail]) -> list[object]:
    """Return the ids of the first few emails, and a count of the rest."""
    return truncate_list([email.id for email in emails], _MAX_LISTED)
