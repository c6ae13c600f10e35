"""What `status` has to say about the mail servers."""

from collections.abc import Iterator
from datetime import timedelta

from robot.language import Phrase
from robot.office.office import Office
from robot.post.polling import LAST_GOOD_POLL, POLL_ERROR
from robot.post.sending import SEND_ERROR, paused_until
from robot.post.unread import describe_all

_STALE = timedelta(minutes=10)


def server_problems(office: Office) -> list[Phrase]:
    return [*_reading(office), *_sending(office)]


def _reading(office: Office) -> Iterator[Phrase]:
    store = office.store
    stale = max(_STALE, 3 * timedelta(seconds=office.config.mailbox.poll_seconds))
    polled = store.moment(LAST_GOOD_POLL)
    if error := store.fact(POLL_ERROR):
        yield Phrase("cli.status.problem.poll", detail=error)
    elif not polled or abs(office.now() - polled) > stale:
        yield Phrase("cli.status.problem.stale")
    if unread := store.unread.all():
        yield Phrase("servers.unread.status", what=describe_all(unread))


def _sending(office: Office) -> Iterator[Phrase]:
    if until := paused_until(office):
        yield Phrase("cli.status.problem.paused", until=until)
    if office.store.outbox.count("waiting") and (error := office.store.fact(SEND_ERROR)):
        yield Phrase("cli.status.problem.send", detail=error)
