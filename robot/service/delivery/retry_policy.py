"""Decide what happens after a failed send: give the email up, retry it later, or pause the whole queue."""

import logging
from datetime import datetime, timedelta
from email.parser import BytesHeaderParser

from robot.files.names import sanitise_line
from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.aliases import canonical_mailbox
from robot.mail.refusals import MAX_PAUSE, SHORT_PAUSE, SendError, normalise_reply
from robot.service.app.core import App
from robot.service.store.outbox import OutboxEmail

_RETRY_MINUTES = (1, 5, 15, 60, 180, 360)
_MAX_UNCLEAR_RETRY_DELAY = timedelta(hours=1)  # between retries of an email whose failure may be the account's fault
_GIVE_UP_AFTER = timedelta(days=7)
# A failure is the email's own once other emails have been sent between its attempts this many times.
_OVERTAKEN_THRESHOLD = 2
_MAX_PLAUSIBLE_WAIT = MAX_PAUSE + timedelta(hours=1)  # a wait that ends later than this was set by a wrong clock
log = logging.getLogger("logrobot")


def paused_until(app: App) -> datetime | None:
    """Return the time until which sending is paused, or None if it is not paused."""
    until, now = app.store.state.sending_paused_until, app.now()
    return until if until and now < until <= now + _MAX_PLAUSIBLE_WAIT and not _settings_changed(app) else None


def resume_sending(app: App) -> None:
    """End the pause in sending, and make every waiting email due now."""
    with app.store.transaction():
        app.store.state.sending_paused_until = None
        app.store.state.smtp_settings_at_failure = ""
        app.store.state.last_refused_mailbox = ""
        app.store.outbox.clear_retry_delays()


def clear_stale_delays(app: App) -> None:
    """Resume sending if the pause or retry times were set under other SMTP settings or by a clock that was ahead."""
    store, horizon = app.store, app.now() + _MAX_PLAUSIBLE_WAIT
    until = store.state.sending_paused_until
    if _settings_changed(app) or (until and until > horizon) or store.outbox.any_retry_after(horizon):
        resume_sending(app)


def record_success(app: App) -> None:
    """Clear the recorded send error, after an email has been sent."""
    app.store.state.send_error = ""
    app.store.state.last_refused_mailbox = ""


def record_server_error(app: App, error: MailError) -> None:
    """Record that the SMTP server cannot be used. Pause sending if it refused the connection or the login."""
    problem = f"{error.kind}: {error.detail}"
    if app.store.state.send_error != problem:
        log.error("Emails cannot be sent (%s)", problem)
    with app.store.transaction():
        app.store.state.send_error = problem
        if error.kind in ("login", "unavailable", "protocol"):  # providers lock an account that keeps trying
            _pause(app, SHORT_PAUSE, problem)


def record_refusal(app: App, email: OutboxEmail, error: SendError) -> bool:
    """Record a failed send, and schedule a retry, give the email up or pause the queue.

    Return True if sending may continue with the other emails.
    """
    store, now = app.store, app.now()
    log.warning("Could not send %s to %s: %s", email.kind, sanitise_line(email.recipient), sanitise_line(error.detail))
    with store.transaction():
        others_sent_since_failure = email.failed_after not in (None, store.outbox.count("sent"))
        times_overtaken = email.passed + int(others_sent_since_failure)
        follows_other_refusal = store.state.last_refused_mailbox not in ("", canonical_mailbox(email.recipient))
        # A stranger's words may be refused as spam, which says nothing about the account.
        may_quote_spam = email.may_quote_spam and error.stage in ("recipient", "data")
        pause_queue = not (times_overtaken or may_quote_spam) and _should_pause_queue(
            email, error, follows_other_refusal
        )
        store.outbox.postpone(
            email, now + (error.pause if pause_queue else _retry_delay(email, error)), times_overtaken, error.detail
        )
        if email.short_copy and _may_be_about_content(error):
            store.outbox.queue_short_copy(email, BytesHeaderParser().parsebytes(email.short_copy)["Message-ID"])
        if _should_give_up(email, error, times_overtaken, now):
            store.outbox.give_up(email)
            _report_to_judges(app, email, "news.undelivered", error.detail)
            return True
        if may_quote_spam:
            return True
        if not times_overtaken:  # otherwise the account works, and `status` lists this one email
            store.state.send_error = error.detail
        store.state.smtp_settings_at_failure = app.config.smtp_fingerprint()
        if error.cause != "later":
            store.state.last_refused_mailbox = canonical_mailbox(email.recipient)
        if pause_queue:
            _pause(app, error.pause, error.detail)
        elif email.attempts >= _OVERTAKEN_THRESHOLD and (times_overtaken or not follows_other_refusal):
            _report_to_judges(app, email, "servers.refused_alone", error.detail)
    return not pause_queue


def _should_pause_queue(email: OutboxEmail, error: SendError, follows_other_refusal: bool) -> bool:
    """Return True if this failure should pause all sending.

    That is so when two different mailboxes are refused in a row, or when the account is at fault. A single email
    pauses the queue only once, because a second refusal of it gives no new information. If the refusal names the
    recipient, the next email is tried first.
    """
    if error.cause in ("letter", "later"):
        return False
    names_recipient = email.recipient.lower() in error.detail.lower() and error.pause == SHORT_PAUSE
    return follows_other_refusal or (error.cause == "account" and email.failed_after is None and not names_recipient)


def _may_be_about_content(error: SendError) -> bool:
    """Return True if the server refused an email after reading it, and called it spam or gave no known reason."""
    is_refused = error.stage == "data" and error.detail.startswith("5")
    return is_refused and (error.cause == "unclear" or "spam" in normalise_reply(error.detail))


def _retry_delay(email: OutboxEmail, error: SendError) -> timedelta:
    """Return how long to wait before retrying this email."""
    wait = timedelta(minutes=_RETRY_MINUTES[min(email.attempts, len(_RETRY_MINUTES) - 1)])
    if error.cause == "later":
        return wait
    return max(min(wait, _MAX_UNCLEAR_RETRY_DELAY), error.pause if error.cause == "account" else timedelta())


def _should_give_up(email: OutboxEmail, error: SendError, times_overtaken: int, now: datetime) -> bool:
    """Return True if the email should be given up.

    `times_overtaken` is how often other emails were sent between two of its failures.
    """
    is_called_spam = "spam" in normalise_reply(error.detail)
    if error.cause == "letter" or (email.to_stranger and error.stage == "data" and is_called_spam):
        return True
    if error.cause == "account":  # of the account errors, only a spam verdict can be about this one email
        return times_overtaken >= _OVERTAKEN_THRESHOLD and is_called_spam
    is_old = email.attempts >= len(_RETRY_MINUTES) and now - email.queued > _GIVE_UP_AFTER
    return is_old and (error.cause == "later" or times_overtaken >= _OVERTAKEN_THRESHOLD)


def _pause(app: App, pause: timedelta, reason: str) -> None:
    """Pause all sending for the given time. Tell the judges if the pause is a long one."""
    until = app.now() + pause
    app.store.state.sending_paused_until = until
    app.store.state.smtp_settings_at_failure = app.config.smtp_fingerprint()
    if pause > SHORT_PAUSE:
        app.report(None, "trouble", Phrase("news.paused", until=until, why=reason), once=f"paused {until:%F}")


def _settings_changed(app: App) -> bool:
    """Return True if the SMTP settings have changed since the last failure."""
    return app.store.state.smtp_settings_at_failure not in ("", app.config.smtp_fingerprint())


def _report_to_judges(app: App, email: OutboxEmail, key: str, reason: str) -> None:
    """Report an email's delivery problem to the judges, using the message `key`."""
    contest = app.find_contest(email.contest)
    message = Phrase(key, address=email.recipient, call=email.call or "—", why=reason)
    # Report a judge's own address only once. Otherwise each undelivered digest would cause another digest.
    app.report(contest, "trouble", message, once=f"{key} {email.message_id if email.call else email.recipient}")
