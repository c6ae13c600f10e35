"""Recognise emails that may be spam, and drop the content of spam once a contest is over."""

import re
from pathlib import PurePath

from robot.files.kinds import File, detect_kind
from robot.judging.text_search import calls_in
from robot.mail.incoming import IncomingEmail
from robot.radio.calls import fold
from robot.service.app.core import App, Contest
from robot.service.store.emails import StoredEmail

_LOG_EXTENSIONS = (".log", ".cbr", ".edi", ".adi", ".adif")


def is_stranger_without_log(app: App, email: IncomingEmail) -> bool:
    """Return True if the email has no log, and its sender is not a judge or an entrant and is not answering us.

    Only such an email can be spam. An answer to a reply that a stranger was sent still comes from a stranger.
    """
    if email.logs or email.pasted_log or any(map(_is_meant_as_log, email.files)):
        return False
    if any(email.sender in contest.judges for contest in app.contests):
        return False
    if email.sender and app.store.submissions.from_sender(email.sender):
        return False
    answered = app.store.outbox.find_by_message_ids(reversed(email.references))
    if answered and not answered.to_stranger:
        return False
    return not any(
        decision.verb == "address" and decision.value == email.sender
        for contest in app.contests
        for decision in app.store.journal.of_contest(contest.key)
    )


def is_marked_spam(email: IncomingEmail, stored: StoredEmail) -> bool:
    """Return True if the provider put the email in the spam folder, or marked it as spam in its headers."""
    return stored.spam or email.spam


def drop_spam_bodies(app: App, contest: Contest) -> None:
    """Once the final results are out, keep only the headers of the spam that the judges have been shown.

    The whole email stays in the mailbox, which the robot never changes.
    """
    if not app.store.contests.get(contest.key).final:
        return
    email_ids = app.store.emails.listed_spam_ids(contest.key)
    for email_id in app.progress(email_ids, "spam"):
        raw = app.store.emails.get(email_id).raw
        app.store.emails.drop_body(email_id, re.split(rb"(?<=\n)\r?\n", raw, maxsplit=1)[0] + b"\r\n")
    if email_ids:
        app.store.emails.release_free_space()


def _is_meant_as_log(file: File) -> bool:
    """Return True if the file is ADIF, has a log's extension, or is named after a call, as in `R0CAA.rar`."""
    name = PurePath(file.name)
    is_named_after_call = calls_in(name.stem) == [fold(name.stem)]
    return is_named_after_call or name.suffix.lower() in _LOG_EXTENSIONS or detect_kind(file.data) == "adif"
