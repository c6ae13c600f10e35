"""Recognise emails that may be spam, and drop the content of spam once a contest is over."""

import re

from robot.files.kinds import File, detect_kind
from robot.judging.text_search import calls_in, categories_in
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.store.emails import StoredEmail

# A false match costs one reply, or one ticket for the judges to close.
_ON_TOPIC = re.compile(
    r"отч[её]т|соревнован|чемпионат|контест|позывн|судейск|судь[ия]|протест|ермак|радио|регламент|диплом|\bлог\b"
    r"|\blogs?\b(?! ?in)|contest|cabrillo|\bedi\b|\bqsos?\b|\b73\b",
    re.IGNORECASE,
)
_LOG_EXTENSIONS = (".log", ".cbr", ".edi", ".adi", ".adif")


def is_spam(app: App, contest: Contest, email: IncomingEmail, stored: StoredEmail) -> bool:
    """Return True if the email needs no judge: it is a stranger's marked, bulk or advertising mail."""
    if email.over_limit or seems_to_bring_log(email) or not is_stranger_without_log(app, email):
        return False
    is_on_topic = bool(_ON_TOPIC.search(" ".join([email.subject, email.text, *(file.name for file in email.files)])))
    if is_marked_spam(email, stored):  # many adverts have one sign of an entry by chance, and few have two
        has_category = bool(categories_in(email.subject, contest.rules))
        return is_on_topic + has_category + _names_a_call(email) + _may_hide_log(email) < 2
    advertises = email.links and not email.cloud_link
    if email.sender_kind == "bulk":
        return advertises or not is_on_topic
    return advertises and not (is_on_topic or calls_in(f"{email.subject}\n{email.text}") or email.files)


def seems_to_bring_log(email: IncomingEmail) -> bool:
    """Return True if a file has a log's extension, or the email names a call and may hide a log (`R0CAA.rar`)."""
    return any(map(has_log_extension, email.files)) or (_names_a_call(email) and _may_hide_log(email))


def is_stranger_without_log(app: App, email: IncomingEmail) -> bool:
    """Return True if the email has no readable log, and is not from a judge or an entrant, or an answer to us.

    Only such an email can be spam. An answer to a reply that a stranger was sent still comes from a stranger.
    """
    if email.logs or email.pasted_log:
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


def has_log_extension(file: File) -> bool:
    """Return True if the file's name ends as a log's does."""
    return file.name.lower().endswith(_LOG_EXTENSIONS)


def _names_a_call(email: IncomingEmail) -> bool:
    """Return True if a word of the subject or of a file's name looks like a call."""
    file_names = re.sub(r"[\W_]", " ", " ".join(file.name for file in email.files))
    return bool(calls_in(f"{email.subject} {file_names}"))


def _may_hide_log(email: IncomingEmail) -> bool:
    """Return True if the email has a cloud link, or an attachment other than a picture or a PDF."""
    return bool(email.cloud_link) or any(detect_kind(file.data) not in ("picture", "pdf") for file in email.files)
