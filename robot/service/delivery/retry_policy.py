"""Decide what happens after a failed send: give the email up, retry it later, or pause the whole queue."""

import logging
from datetime import datetime, timedelta

from robot.files.names import plain
from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.aliases import mailbox_of
from robot.mail.refusals import LONGEST_PAUSE, SHORT_PAUSE, SendError
from robot.service.app.core import Office
from robot.service.store.outbox import Outgoing

SEND_ERROR = "send error"
_PAUSED_UNTIL = "sending paused until"
_SETTINGS_AT_FAILURE = "sending failed under"  # a fingerprint of the SMTP settings at the time of the failure
_LAST_REFUSED = "last refused mailbox"  # cleared whenever an email is sent
_RETRY_MINUTES = (1, 5, 15, 60, 180, 360)
_MAX_UNCLEAR_RETRY_DELAY = timedelta(hours=1)  # between retries of an email whose failure may be the account's fault
_GIVE_UP_AFTER = timedelta(days=7)
_OVERTAKEN_THRESHOLD = (
    2  # a failure is the email's own once other emails have been sent between its attempts this many times
)
_MAX_PLAUSIBLE_WAIT = LONGEST_PAUSE + timedelta(hours=1)  # a wait that ends later than this was set by a wrong clock
log = logging.getLogger("logrobot")


def paused_until(office: Office) -> datetime | None:
    """Return the time until which sending is paused, or None if it is not paused."""
    until, now = office.store.moment(_PAUSED_UNTIL), office.now()
    return until if until and now < until <= now + _MAX_PLAUSIBLE_WAIT and not _settings_changed(office) else None


def resume(office: Office) -> None:
    """End the pause in sending, and make every waiting email due now."""
    with office.store.transaction():
        for key in (_PAUSED_UNTIL, _SETTINGS_AT_FAILURE, _LAST_REFUSED):
            office.store.set_fact(key, "")
        office.store.outbox.hasten()


def drop_stale_waits(office: Office) -> None:
    """Resume sending if the pause or retry times were set under other SMTP settings or by a clock that was ahead."""
    store, horizon = office.store, office.now() + _MAX_PLAUSIBLE_WAIT
    until = store.moment(_PAUSED_UNTIL)
    if _settings_changed(office) or (until and until > horizon) or store.outbox.waits_beyond(horizon):
        resume(office)


def note_success(office: Office) -> None:
    """Clear the recorded send error, after an email has been sent."""
    for key in (SEND_ERROR, _LAST_REFUSED):
        office.store.set_fact(key, "")


def note_no_server(office: Office, error: MailError) -> None:
    """Record that the SMTP server cannot be used. Pause sending if it refused the login."""
    problem = f"{error.trouble}: {error.detail}"
    if office.store.fact(SEND_ERROR) != problem:
        log.error("Emails cannot be sent (%s)", problem)
    with office.store.transaction():
        office.store.set_fact(SEND_ERROR, problem)
        if error.trouble == "login":  # providers lock an account that keeps trying a wrong password
            _pause(office, SHORT_PAUSE, problem)


def note_refusal(office: Office, email: Outgoing, error: SendError) -> bool:
    """Record a failed send, and schedule a retry, give the email up or pause the queue.

    Return True if sending may continue with the other emails.
    """
    store, now = office.store, office.now()
    log.warning("Could not send %s to %s: %s", email.kind, plain(email.recipient), plain(error.detail))
    with store.transaction():
        others_sent_since_failure = email.failed_after not in (None, store.outbox.count("sent"))
        times_overtaken = email.passed + int(others_sent_since_failure)
        follows_other_refusal = store.fact(_LAST_REFUSED) not in ("", mailbox_of(email.recipient))
        pause_queue = not times_overtaken and _should_pause_queue(email, error, follows_other_refusal)
        store.outbox.postpone(
            email, now + (error.pause if pause_queue else _retry_delay(email, error)), times_overtaken, error.detail
        )
        if error.blame == "letter" or _should_give_up(email, error, times_overtaken, now):
            store.outbox.give_up(email)
            _report_to_judges(office, email, "news.undelivered", error.detail)
            return True
        store.set_fact(SEND_ERROR, error.detail)
        store.set_fact(_SETTINGS_AT_FAILURE, office.config.sending_stamp())
        if error.blame != "later":
            store.set_fact(_LAST_REFUSED, mailbox_of(email.recipient))
        if pause_queue:
            _pause(office, error.pause, error.detail)
        elif email.attempts >= _OVERTAKEN_THRESHOLD and (times_overtaken or not follows_other_refusal):
            _report_to_judges(office, email, "servers.refused_alone", error.detail)
    return not pause_queue


def _should_pause_queue(email: Outgoing, error: SendError, follows_other_refusal: bool) -> bool:
    """Return True if this failure should pause all sending.

    That is so when two different mailboxes are refused in a row, or when the account is at fault. A single email
    pauses the queue only once, because a second refusal of it gives no new information.
    """
    if error.blame in ("letter", "later"):
        return False
    return follows_other_refusal or (error.blame == "account" and email.failed_after is None)


def _retry_delay(email: Outgoing, error: SendError) -> timedelta:
    """Return how long to wait before retrying this email."""
    wait = timedelta(minutes=_RETRY_MINUTES[min(email.attempts, len(_RETRY_MINUTES) - 1)])
    if error.blame == "later":
        return wait
    return max(min(wait, _MAX_UNCLEAR_RETRY_DELAY), error.pause if error.blame == "account" else timedelta())


def _should_give_up(email: Outgoing, error: SendError, times_overtaken: int, now: datetime) -> bool:
    """Return True if the email should be given up, although the error is not a permanent one of its own.

    `times_overtaken` is how often other emails were sent between two of its failures.
    """
    if error.blame == "account":  # of the account errors, only a spam verdict can be about this one email
        return times_overtaken >= _OVERTAKEN_THRESHOLD and "spam" in error.detail.lower()
    is_old = email.attempts >= len(_RETRY_MINUTES) and now - email.queued > _GIVE_UP_AFTER
    return is_old and (error.blame == "later" or times_overtaken >= _OVERTAKEN_THRESHOLD)


def _pause(office: Office, pause: timedelta, reason: str) -> None:
    """Pause all sending for the given time. Tell the judges if the pause is a long one."""
    until = office.now() + pause
    office.store.set_fact(_PAUSED_UNTIL, until)
    office.store.set_fact(_SETTINGS_AT_FAILURE, office.config.sending_stamp())
    if pause > SHORT_PAUSE:
        office.report(None, "trouble", Phrase("news.paused", until=until, why=reason), once=f"paused {until:%F}")


def _settings_changed(office: Office) -> bool:
    """Return True if the SMTP settings have changed since the last failure."""
    return office.store.fact(_SETTINGS_AT_FAILURE) not in ("", office.config.sending_stamp())


def _report_to_judges(office: Office, email: Outgoing, key: str, reason: str) -> None:
    """Report an email's delivery problem to the judges, using the message `key`."""
    contest = office.served(email.contest)
    message = Phrase(key, address=email.recipient, call=email.call or "—", why=reason)
    # Report a judge's own address only once. Otherwise each undelivered digest would cause another digest.
    office.report(contest, "trouble", message, once=f"{key} {email.message_id if email.call else email.recipient}")
