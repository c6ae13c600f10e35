"""What follows when a letter does not go: it is given up, it waits, or the whole queue does."""

import logging
from datetime import datetime, timedelta

from robot.files.names import plain
from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.aliases import mailbox_of
from robot.mail.refusals import LONGEST_PAUSE, SHORT_PAUSE, SendError
from robot.office.office import Office
from robot.store.outbox import Outgoing

SEND_ERROR = "send error"
_PAUSED_UNTIL = "sending paused until"
_FAILED_UNDER = "sending failed under"  # the settings of the time
_LAST_REFUSED = "last refused mailbox"  # since a letter last went
_RETRY_MINUTES = (1, 5, 15, 60, 180, 360)
_LONGEST_DOUBT = timedelta(hours=1)  # between tries of a letter that may only be waiting for the account
_GIVE_UP_AFTER = timedelta(days=7)
_ALONE = 2  # times that others must get through, before a failure is plainly the letter's own
_FARTHEST = LONGEST_PAUSE + timedelta(hours=1)  # a wait that ends later was set by a wrong clock
log = logging.getLogger("logrobot")


def paused_until(office: Office) -> datetime | None:
    until, now = office.store.moment(_PAUSED_UNTIL), office.now()
    return until if until and now < until <= now + _FARTHEST and not _is_mended(office) else None


def resume(office: Office) -> None:
    """End the pause and every letter's wait."""
    with office.store.transaction():
        for key in (_PAUSED_UNTIL, _FAILED_UNDER, _LAST_REFUSED):
            office.store.set_fact(key, "")
        office.store.outbox.hasten()


def drop_stale_waits(office: Office) -> None:
    """Those that were set under other settings, or by a clock that ran ahead."""
    store, horizon = office.store, office.now() + _FARTHEST
    until = store.moment(_PAUSED_UNTIL)
    if _is_mended(office) or (until and until > horizon) or store.outbox.waits_beyond(horizon):
        resume(office)


def note_success(office: Office) -> None:
    for key in (SEND_ERROR, _LAST_REFUSED):
        office.store.set_fact(key, "")


def note_no_server(office: Office, error: MailError) -> None:
    problem = f"{error.trouble}: {error.detail}"
    if office.store.fact(SEND_ERROR) != problem:
        log.error("Letters cannot be sent (%s)", problem)
    with office.store.transaction():
        office.store.set_fact(SEND_ERROR, problem)
        if error.trouble == "login":  # providers lock an account that keeps trying a bad password
            _pause(office, SHORT_PAUSE, problem)


def note_refusal(office: Office, letter: Outgoing, error: SendError) -> bool:
    """Returns whether to go on with the other letters."""
    store, now = office.store, office.now()
    log.warning("Could not send %s to %s: %s", letter.kind, plain(letter.recipient), plain(error.detail))
    with store.transaction():
        passed = letter.passed + (letter.failed_after not in (None, store.outbox.count("sent")))
        after_another = store.fact(_LAST_REFUSED) not in ("", mailbox_of(letter.recipient))
        stops = not passed and _stops_the_queue(letter, error, after_another)
        store.outbox.postpone(letter, now + (error.pause if stops else _wait(letter, error)), passed, error.detail)
        if error.blame == "letter" or _is_hopeless(letter, error, passed, now):
            store.outbox.give_up(letter)
            _tell(office, letter, "news.undelivered", error.detail)
            return True
        store.set_fact(SEND_ERROR, error.detail)
        store.set_fact(_FAILED_UNDER, office.config.sending_stamp())
        if error.blame != "later":
            store.set_fact(_LAST_REFUSED, mailbox_of(letter.recipient))
        if stops:
            _pause(office, error.pause, error.detail)
        elif letter.attempts >= _ALONE and (passed or not after_another):
            _tell(office, letter, "servers.refused_alone", error.detail)
    return not stops


def _stops_the_queue(letter: Outgoing, error: SendError, after_another: bool) -> bool:
    """Two refusals in a row do. One letter by itself does only once: to be refused again says nothing new."""
    if error.blame in ("letter", "later"):
        return False
    return after_another or (error.blame == "account" and letter.failed_after is None)


def _wait(letter: Outgoing, error: SendError) -> timedelta:
    wait = timedelta(minutes=_RETRY_MINUTES[min(letter.attempts, len(_RETRY_MINUTES) - 1)])
    if error.blame == "later":
        return wait
    return max(min(wait, _LONGEST_DOUBT), error.pause if error.blame == "account" else timedelta())


def _is_hopeless(letter: Outgoing, error: SendError, passed: int, now: datetime) -> bool:
    if error.blame == "account":  # only a spam filter can have this very letter in mind
        return passed >= _ALONE and "spam" in error.detail.lower()
    is_old = letter.attempts >= len(_RETRY_MINUTES) and now - letter.queued > _GIVE_UP_AFTER
    return is_old and (error.blame == "later" or passed >= _ALONE)


def _pause(office: Office, pause: timedelta, why: str) -> None:
    until = office.now() + pause
    office.store.set_fact(_PAUSED_UNTIL, until)
    office.store.set_fact(_FAILED_UNDER, office.config.sending_stamp())
    if pause > SHORT_PAUSE:
        office.report(None, "trouble", Phrase("news.paused", until=until, why=why), once=f"paused {until:%F}")


def _is_mended(office: Office) -> bool:
    return office.store.fact(_FAILED_UNDER) not in ("", office.config.sending_stamp())


def _tell(office: Office, letter: Outgoing, key: str, why: str) -> None:
    contest = office.served(letter.contest)
    what = Phrase(key, address=letter.recipient, call=letter.call or "—", why=why)
    # Once for a judge's own address, or each lost digest would be news for the next.
    office.report(contest, "trouble", what, once=f"{key} {letter.message_id if letter.call else letter.recipient}")
