"""Classify an email as a kind of ticket.

Classifying only saves the judges work, so an email that is unclear stays open for them.
"""

import re

from robot.admission.batch import is_picture, limit_finding, read_files
from robot.files.kinds import File, kind_of
from robot.judging.text_search import calls_in
from robot.logs.model import Finding
from robot.service.entrants.replies import Reply
from robot.service.entrants.sender_text import REPLY_MARK, own_words
from robot.service.entrants.senders import Business
from robot.service.entrants.small_talk import (
    asks,
    is_called_a_protest,
    is_covering_note,
    is_thanks,
    speaks_of_protest,
    words_in,
)
from robot.service.store.emails import StoredLetter
from robot.service.store.tickets import MatterKind

_ON_TOPIC = re.compile(
    r"отч[её]т|соревнован|чемпионат|контест|позывн|судейск|судь[ия]|протест|ермак|радио|регламент|диплом|\bлог\b"
    r"|\blogs?\b(?! ?in)|contest|cabrillo|\bedi\b|\bqsos?\b|\b73\b",
    re.IGNORECASE,
)
_LOG_EXTENSIONS = (".log", ".cbr", ".edi", ".adi", ".adif")
_MAX_LOGO_BYTES = 30_000  # a picture up to this size, sent with a log or thanks, is taken for a logo
_LOG_START = re.compile(r"START-OF-LOG|\[REG.TEST|CALLSIGN:", re.IGNORECASE)


class Sorter:
    """A classifier of one email. It decides which kind of ticket the email becomes, if any."""

    def __init__(self, reply: Reply, stored: StoredLetter, sender_context: Business) -> None:
        self.reply = reply
        self.letter = reply.letter
        self.stored = stored
        self.business = sender_context
        rules = sender_context.contest.rules
        names = [name for category in rules.categories for name in (category.id, *category.aliases)]
        self._title_words = set(words_in(" ".join([sender_context.contest.context.title, *rules.keywords])))
        self._category_words = set(words_in(" ".join(names)))
        # Some clients drop the References header but still quote our email.
        last = None if sender_context.answered else reply.office.store.outbox.last_sent_to(self.letter.sender)
        quoted = sender_context.answered or last
        self.words = own_words(self.letter, [quoted] if quoted and self.letter.body else [])

    def kind(self) -> MatterKind | None:
        """Return the kind of ticket for the email, or None if its receipt is all that it needs."""
        email, sender_context = self.letter, self.business
        if self.reply.logs_kept and not self.reply.logs_unkept:
            return None if sender_context.is_judge or self._has_only_logs() else self._open_kind()
        if self.reply.logs_unkept or email.stub:
            return "attempt" if self._has_only_logs() and not sender_context.in_window else self._open_kind()
        if email.nature in ("automatic", "bounce") and not email.logs:
            is_objection = email.nature == "automatic" and sender_context.own and speaks_of_protest(email.opening)
            return self._open_kind() if is_objection else "automatic"
        if (
            not (sender_context.own or sender_context.named or sender_context.answered or sender_context.is_judge)
            and self._is_spam()
        ):
            return "spam"
        if not self._other_attachments() and not self.failed_attempt() and self._is_thanks():
            return "thanks"
        return (
            "attempt"
            if self.meant_a_log() and self._is_covering_note() and not sender_context.in_window
            else self._open_kind()
        )

    def failed_attempt(self) -> list[Finding]:
        """Return the findings that would explain a failure to send a log, such as pasted text or a cloud link."""
        email = self.letter
        if email.over_limit:
            return [limit_finding(email.over_limit)]
        findings = [Finding("log_in_body")] if email.pasted_log else []
        findings += [Finding("cloud_link")] if email.cloud_link else []
        unread = read_files(
            [file for file in email.files if file not in email.logs], self.business.contest.rules
        ).unread
        return findings + [finding for finding in unread if not is_picture(finding)]

    def meant_a_log(self) -> bool:
        """Return True if the sender seems to have tried to send a log with this email.

        A sender whose log is already accepted needs clear evidence, because True leads to a refusal.
        """
        email, sender_context = self.letter, self.business
        has_log_in = any(dossier.is_in for dossier in sender_context.own)
        # A protest or a question often quotes a few QSO lines, which are not a pasted log.
        is_pasted = email.pasted_log and (not (has_log_in or sender_context.in_window) or _LOG_START.search(email.body))
        if is_pasted or any(_looks_like_log(file) for file in email.files if file not in email.logs):
            return True
        if has_log_in:
            return bool(self.failed_attempt()) and self._is_covering_note() and not sender_context.in_window
        if self.failed_attempt():
            return not (sender_context.named and sender_context.in_window)
        is_fresh = not (sender_context.answered or sender_context.named or REPLY_MARK.match(email.subject))
        return (
            is_fresh and bool(calls_in(email.subject)) and self.stored.received >= sender_context.contest.calendar.start
        )

    def _open_kind(self) -> MatterKind:
        """Return the kind of an email that a judge must read: "protest", "late" or "question"."""
        sender_context, store = self.business, self.reply.office.store
        text = f"{self.words.subject} {self.words.text}"
        is_about_an_entry = bool(sender_context.own or sender_context.named or sender_context.answered)
        if sender_context.is_judge:
            return "question"
        if sender_context.in_window:
            is_latecomer = self.reply.logs_kept and not sender_context.on_file
            return "protest" if speaks_of_protest(text) or (is_about_an_entry and not is_latecomer) else "question"
        if store.editions.published(sender_context.contest.key):
            answers_a_result = sender_context.answered and sender_context.answered.kind in ("preliminary", "correction")
            return "late" if answers_a_result or speaks_of_protest(text) else "question"
        # A database restored from a backup may not know that results are published.
        is_closed = self.stored.received >= sender_context.contest.calendar.closing
        may_be_published = is_closed and store.contests.get(sender_context.contest.key).doubt
        return "protest" if sender_context.on_file and (may_be_published or is_called_a_protest(text)) else "question"

    def _is_covering_note(self) -> bool:
        """Return True if the subject and text are no more than a covering note."""
        text = f"{self.words.subject}\n{self.letter.text}"
        return not self.words.is_hidden and is_covering_note(text, self._title_words | self._category_words)

    def _has_only_logs(self) -> bool:
        """Return True if an email with logs has nothing else for a judge to read.

        The receipt deals with its subject, unless the subject is a protest or a question.
        """
        if asks(self.words.subject) or self.words.is_hidden:
            return False
        has_documents = any(
            not (_looks_like_log(file) or file.name.lower().endswith(".sum")) for file in self._other_attachments()
        )
        # A category named only in the text needs a judge: it may differ from the one in the subject, which counts.
        known = self._title_words | set(words_in(self.letter.subject))
        return not has_documents and is_covering_note(self.letter.text, known)

    def _is_thanks(self) -> bool:
        """Return True if the subject and text hold only thanks or agreement."""
        text = f"{self.words.subject}\n{self.letter.text}"
        return not self.words.is_hidden and is_thanks(text, self._title_words | self._category_words)

    def _is_spam(self) -> bool:
        """Return True if the email looks like spam: bulk, flagged or advertising mail that is not about the contest."""
        email = self.letter
        if email.pasted_log or email.logs or email.over_limit or (calls_in(email.subject) and email.nature != "bulk"):
            return False
        on_topic = _ON_TOPIC.search(" ".join([email.subject, email.text, *(file.name for file in email.files)]))
        advertises = email.links and not email.cloud_link
        if email.nature == "bulk":
            return advertises or not on_topic
        if self.stored.spam or email.spam:
            return not (on_topic or calls_in(email.text) or any(map(_looks_like_log, email.files)))
        return advertises and not (on_topic or calls_in(email.text) or email.files)

    def _other_attachments(self) -> list[File]:
        """Return the attachments, except logs that were already handled and pictures small enough to be logos."""
        return [
            file
            for file in self.letter.files
            if not ((self.reply.logs_kept or self.reply.logs_unkept) and file in self.letter.logs)
            and (len(file.data) > _MAX_LOGO_BYTES or kind_of(file.data) != "picture")
        ]


def _looks_like_log(file: File) -> bool:
    """Return True if the file is in ADIF format or has the extension of a log."""
    return kind_of(file.data) == "adif" or file.name.lower().endswith(_LOG_EXTENSIONS)
