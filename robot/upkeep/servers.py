"""What `status` has to say about the mail servers."""

from collections.abc import Iterator
from datetime import timedelta

from robot.language import Phrase, first_few
from robot.mail.refusals import refusal
from robot.office.office import Office
from robot.post.polling import LAST_GOOD_POLL, POLL_ERROR
from robot.post.sending import budget_trouble
from robot.post.setbacks import SEND_ERROR, paused_until
from robot.post.unread import describe_all
from robot.store.outbox import Unsent

_STALE = timedelta(minutes=10)
_FEW_TRIES = 3
_MOST_NAMED = 10


def server_problems(office: Office) -> list[Phrase]:
    return [*_reading(office), *_sending(office)]


def _reading(office: Office) -> Iterator[Phrase]:
    store = office.store
    stale = max(_STALE, 3 * timedelta(seconds=office.config.mailbox.poll_seconds))
    polled = store.moment(LAST_GOOD_POLL)
    if error := store.fact(POLL_ERROR):
        yield Phrase("cli.status.problem.poll", detail=error)
    elif not polled:
        yield Phrase("cli.status.problem.unpolled")
    elif abs(office.now() - polled) > stale:
        yield Phrase("cli.status.problem.stale")
    if unread := store.unread.all():
        yield Phrase("servers.unread.status", what=describe_all(unread))


def _sending(office: Office) -> Iterator[Phrase]:
    if until := paused_until(office):
        yield Phrase("cli.status.problem.paused", until=until)
    unsent = office.store.outbox.unsent()
    waiting = [letter for letter in unsent if letter.state == "waiting" and not letter.withheld]
    if waiting and (error := office.store.fact(SEND_ERROR)):
        yield Phrase("cli.status.problem.send", detail=error)
    elif stuck := [letter for letter in waiting if letter.attempts >= _FEW_TRIES or letter.error.startswith("5")]:
        yield Phrase("servers.outbox.stuck", numbers=_numbers(stuck), detail=stuck[0].error)
    if trouble := budget_trouble(office):
        yield trouble
    yield from _judges_out_of_reach(office, unsent)
    # Release 1.0.0, which did not keep `failed_after`, gave a letter up for any 5xx.
    old = [letter for letter in unsent if letter.state == "failed" and letter.failed_after is None]
    doubtful = [letter for letter in old if refusal(letter.error, "recipient").blame in ("account", "unclear")]
    if owed := [letter for letter in doubtful if not office.store.outbox.is_outdated(letter.id)]:
        yield Phrase("servers.outbox.wrongly_given_up", numbers=_numbers(owed))


def _judges_out_of_reach(office: Office, unsent: list[Unsent]) -> Iterator[Phrase]:
    """It is the judges who are told of a letter that was given up, so of theirs nobody else can tell."""
    judges = {judge for contest in office.contests for judge in contest.judges}
    lost = {letter.recipient: letter for letter in unsent if letter.state == "failed" and letter.recipient in judges}
    for judge, letter in lost.items():
        last = office.store.outbox.last_sent_to(judge)
        if not last or last.id < letter.id:
            yield Phrase("servers.outbox.judge_out_of_reach", address=judge, detail=letter.error)


def _numbers(letters: list[Unsent]) -> list[object]:
    return first_few([letter.id for letter in letters], _MOST_NAMED)
