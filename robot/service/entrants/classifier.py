"""Classify an email as a kind of ticket.

Classifying only saves the judges work, so an email that is unclear stays open for them. Only its sender can make it a
protest.
"""

import re

from robot.admission.batch import is_picture, limit_finding, read_files
from robot.files.kinds import File, detect_kind
from robot.judging.text_search import calls_in
from robot.logs.model import Finding
from robot.mail.incoming import parse_email
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.entrants.replies import Reply
from robot.service.entrants.sender_text import REPLY_PREFIX, extract_sender_text
from robot.service.entrants.senders import SenderContext
from robot.service.entrants.small_talk import has_substance, is_covering_note, is_thanks, words_in
from robot.service.entrants.spam import has_log_extension, is_spam
from robot.service.entrants.statements import (
    Statement,
    clicked_statement,
    read_click,
    read_short_answer,
    read_statement,
)
from robot.service.entrants.tickets import possible_protest_from
from robot.service.store.emails import StoredEmail
from robot.service.store.tickets import TicketKind

_MAX_LOGO_BYTES = 30_000  # a picture up to this size, sent with a log or thanks, is taken for a logo
_LOG_START = re.compile(r"START-OF-LOG|\[REG.TEST|CALLSIGN:", re.IGNORECASE)


class TicketClassifier:
    """A classifier of one email. It decides which kind of ticket the email becomes, if any."""

    def __init__(self, reply: Reply, stored: StoredEmail, sender_context: SenderContext) -> None:
        self.reply = reply
        self.email = reply.email
        self.stored = stored
        self.sender_context = sender_context
        rules = sender_context.contest.rules
        names = [name for category in rules.categories for name in (category.id, *category.aliases)]
        self._title_words = set(words_in(" ".join([sender_context.contest.context.title, *rules.keywords])))
        self.known_words = self._title_words | set(words_in(" ".join(names)))
        # Some clients drop the References header but still quote our email.
        last = None if sender_context.replied_to else reply.app.store.outbox.last_sent_to(self.email.sender)
        quoted = sender_context.replied_to or last
        self.sender_text = extract_sender_text(self.email, [quoted] if quoted else [])
        self.click = read_click(self.email.subject)
        # What the sender typed, without a quotation, a plain signature or the subject that a button wrote.
        text = self.sender_text.text if self.sender_text.has_hidden_text else self.email.text
        self.own_words = self.email.text if self.click else f"{self.sender_text.subject}\n{text}"
        if self.click:
            self.statement = clicked_statement(self.click, self.own_words)
        else:
            self.statement = read_statement(self.own_words, self.known_words) or self._short_answer()

    def _short_answer(self) -> Statement | None:
        """Return what a bare yes or no says, if it answers the robot's open question "Is this a protest?"."""
        context, ours = self.sender_context, self.sender_context.replied_to
        if not (ours and ours.raw and (answer := read_short_answer(self.own_words))):
            return None
        ticket = possible_protest_from(self.reply.app, context.contest, self.email.sender, context.call)
        was_asked = context.contest.say("matters.ask.title") in parse_email(ours.raw).body
        return answer if was_asked and ticket and ticket.kind == "unclear" else None

    @property
    def excerpt(self) -> str:
        """Return the start of the subject and text, to quote to the judges."""
        return redacted_excerpt(f"{self.email.subject}\n{self.sender_text.text}")

    def kind(self) -> TicketKind | None:
        """Return the kind of ticket for the email, or None if its receipt is all that it needs."""
        email, sender_context = self.email, self.sender_context
        is_automatic = email.sender_kind in ("automatic", "bounce") and not email.logs
        if self.statement == "protest" and (
            not is_automatic or (email.sender_kind == "automatic" and sender_context.own)
        ):
            return self._open_kind()
        if self.reply.stored_logs and not self.reply.contests_with_unusable_files:
            return None if sender_context.is_judge or self._has_only_logs() else self._open_kind()
        if self.reply.contests_with_unusable_files or email.stub:
            return "attempt" if self._has_only_logs() and not sender_context.in_protest_window else self._open_kind()
        if is_automatic:
            return "automatic"
        is_about_an_entry = sender_context.named or sender_context.replied_to
        if not is_about_an_entry and is_spam(self.reply.app, sender_context.contest, email, self.stored):
            return "spam"
        if not self.other_attachments() and not self.attempt_findings() and self._is_thanks():
            return "thanks"
        return (
            "attempt"
            if self.tried_to_send_log() and self._is_covering_note() and not sender_context.in_protest_window
            else self._open_kind()
        )

    def attempt_findings(self) -> list[Finding]:
        """Return the findings that would explain a failure to send a log, such as pasted text or a cloud link."""
        email = self.email
        if email.over_limit:
            return [limit_finding(email.over_limit)]
        findings = [Finding("log_in_body")] if email.pasted_log else []
        findings += [Finding("cloud_link")] if email.cloud_link else []
        unread = read_files(
            [file for file in email.files if file not in email.logs], self.sender_context.contest.rules
        ).unread
        return findings + [finding for finding in unread if not is_picture(finding)]

    def tried_to_send_log(self) -> bool:
        """Return True if the sender seems to have tried to send a log with this email.

        A sender whose log is already accepted needs clear evidence, because True leads to a refusal.
        """
        email, sender_context = self.email, self.sender_context
        has_log_in = any(station.has_counted_log for station in sender_context.own)
        # A protest or a question often quotes a few QSO lines, which are not a pasted log.
        is_pasted = email.pasted_log and (
            not (has_log_in or sender_context.in_protest_window) or _LOG_START.search(email.body)
        )
        if is_pasted or any(has_log_extension(file) for file in email.files if file not in email.logs):
            return True
        if self.statement:
            return False
        if has_log_in:
            return bool(self.attempt_findings()) and self._is_covering_note() and not sender_context.in_protest_window
        if self.attempt_findings():
            return not (sender_context.named and sender_context.in_protest_window)
        is_fresh = not (sender_context.replied_to or sender_context.named or REPLY_PREFIX.match(email.subject))
        has_started = self.stored.received >= sender_context.contest.calendar.start
        return is_fresh and has_started and not sender_context.in_protest_window and bool(calls_in(email.subject))

    def _open_kind(self) -> TicketKind:
        """Return the kind of an email that a judge must read: "protest", "unclear", "late" or "question"."""
        context, app = self.sender_context, self.reply.app
        contest, is_protest = context.contest, self.statement == "protest"
        if context.is_judge or self.statement == "not-protest":
            return "question"
        if context.in_protest_window:
            if is_protest:
                return "protest"
            # A stranger who names no entry, or only sends a late log, holds nothing until they say that they protest.
            is_latecomer = self.reply.stored_logs and not context.on_file
            return (
                "unclear" if (context.own or context.named or context.replied_to) and not is_latecomer else "question"
            )
        stored_contest = app.store.contests.get(contest.key)
        if app.store.editions.published(contest.key):
            earlier = possible_protest_from(app, contest, self.email.sender, context.call)
            if is_protest and earlier and not stored_contest.final:
                return "protest"  # it continues an email that came in time
            answers_a_result = context.replied_to and context.replied_to.kind in ("preliminary", "correction")
            return "late" if answers_a_result or is_protest else "question"
        if is_protest and (context.own or context.named):
            return "protest"
        # A database restored from a backup may not know that results are published.
        may_be_published = self.stored.received >= contest.calendar.closing and stored_contest.suspension
        return "unclear" if context.on_file and may_be_published else "question"

    def _is_covering_note(self) -> bool:
        """Return True if the subject and text are no more than a covering note."""
        text = f"{self.sender_text.subject}\n{self.email.text}"
        return not self.sender_text.has_hidden_text and is_covering_note(text, self.known_words)

    def _has_only_logs(self) -> bool:
        """Return True if an email with logs has nothing else for a judge to read.

        The receipt deals with its subject, unless the subject is a sentence or a question.
        """
        if has_substance(self.sender_text.subject, self.known_words) or self.sender_text.has_hidden_text:
            return False
        has_documents = any(
            not (has_log_extension(file) or file.name.lower().endswith(".sum")) for file in self.other_attachments()
        )
        # A category named only in the text needs a judge: it may differ from the one in the subject, which counts.
        known = self._title_words | set(words_in(self.email.subject))
        return not has_documents and is_covering_note(self.email.text, known)

    def _is_thanks(self) -> bool:
        """Return True if the subject and text hold only thanks or agreement."""
        text = f"{self.sender_text.subject}\n{self.email.text}"
        return not self.sender_text.has_hidden_text and is_thanks(text, self.known_words)

    def other_attachments(self) -> list[File]:
        """Return the attachments, except logs that were already handled and pictures small enough to be logos."""
        return [
            file
            for file in self.email.files
            if not ((self.reply.stored_logs or self.reply.contests_with_unusable_files) and file in self.email.logs)
            and (len(file.data) > _MAX_LOGO_BYTES or detect_kind(file.data) != "picture")
        ]
