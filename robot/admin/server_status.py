"""Finds the problems with the mail servers that `logrobot status` reports."""

from collections.abc import Iterator
from datetime import timedelta

from robot.language import Phrase, first_few
from robot.mail.refusals import refusal
from robot.service.app.core import Office
from robot.service.delivery.polling import LAST_GOOD_POLL, POLL_ERROR
from robot.service.delivery.retry_policy import SEND_ERROR, paused_until
from robot.service.delivery.sending import budget_trouble
from robot.service.delivery.unread import describe_all
from robot.service.store.outbox import Unsent

_MAX_POLL_AGE = timedelta(minutes=10)
_STUCK_AFTER_ATTEMPTS = 3
_MAX_LISTED = 10


def server_problems(office: Office) -> list[Phrase]:
    """Return the current problems with reading and sending mail."""
    return [*_polling_problems(office), *_sending_problems(office)]


def _polling_problems(office: Office) -> Iterator[Phrase]:
    """Yield the problems with polling: an error, no recent poll, or unreadable emails."""
    store = office.store
    stale = max(_MAX_POLL_AGE, 3 * timedelta(seconds=office.config.mailbox.poll_seconds))
    polled = store.moment(LAST_GOOD_POLL)
    if error := store.fact(POLL_ERROR):
        yield Phrase("cli.status.problem.poll", detail=error)
    elif not polled:
        yield Phrase("cli.status.problem.unpolled")
    elif abs(office.now() - polled) > stale:
        yield Phrase("cli.status.problem.stale")
    if unread := store.unread.all():
        yield Phrase("servers.unread.status", what=describe_all(unread))


def _sending_problems(office: Office) -> Iterator[Phrase]:
    """Yield the problems with sending: a pause, an error, an exhausted quota, or stuck or failed emails."""
    if until := paused_until(office):
        yield Phrase("cli.status.problem.paused", until=until)
    unsent = office.store.outbox.unsent()
    waiting = [letter for letter in unsent if letter.state == "waiting" and not letter.withheld]
    if waiting and (error := office.store.fact(SEND_ERROR)):
        yield Phrase("cli.status.problem.send", detail=error)
    elif stuck := [
        letter for letter in waiting if letter.attempts >= _STUCK_AFTER_ATTEMPTS or letter.error.startswith("5")
    ]:
        yield Phrase("servers.outbox.stuck", numbers=_first_ids(stuck), detail=stuck[0].error)
    if trouble := budget_trouble(office):
        yield trouble
    yield from _unreachable_judges(office, unsent)
    # Release 1.0.0 stopped retrying after any 5xx reply, and did not store `failed_after`.
    old = [letter for letter in unsent if letter.state == "failed" and letter.failed_after is None]
    maybe_deliverable = [letter for letter in old if refusal(letter.error, "recipient").blame in ("account", "unclear")]
    if still_needed := [letter for letter in maybe_deliverable if not office.store.outbox.is_outdated(letter.id)]:
        yield Phrase("servers.outbox.wrongly_given_up", numbers=_first_ids(still_needed))


def _unreachable_judges(office: Office, unsent: list[Unsent]) -> Iterator[Phrase]:
    """Yield a problem for each judge whose latest email failed for good.

    Failed emails are reported to the judges, so only `status` can report the judges' own.
    """
    judges = {judge for contest in office.contests for judge in contest.judges}
    lost = {letter.recipient: letter for letter in unsent if letter.state == "failed" and letter.recipient in judges}
    for judge, letter in lost.items():
        last = office.store.outbox.last_sent_to(judge)
        if not last or last.id < letter.id:
            yield Phrase("servers.outbox.judge_out_of_reach", address=judge, detail=letter.error)


def _first_ids(letters: list[Unsent]) -> list[object]:
    """Return the ids of the first few emails, and a count of the rest."""
    return first_few([letter.id for letter in letters], _MAX_LISTED)
