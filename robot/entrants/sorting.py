"""What kind of matter a letter is. The robot sorts only to spare the judges: in doubt, the matter stays open."""

import re

from robot.admission.batch import is_picture, limit_finding, read_files
from robot.entrants.own_words import REPLY_MARK, own_words
from robot.entrants.replies import Reply
from robot.entrants.senders import Business
from robot.entrants.small_talk import (
    asks,
    is_called_a_protest,
    is_covering_note,
    is_thanks,
    speaks_of_protest,
    words_in,
)
from robot.files.kinds import File, kind_of
from robot.judging.words import calls_in
from robot.logs.model import Finding
from robot.store.letters import StoredLetter
from robot.store.matters import MatterKind

_ON_TOPIC = re.compile(
    r"отч[её]т|соревнован|чемпионат|контест|позывн|судейск|судь[ия]|протест|ермак|радио|регламент|диплом|\bлог\b"
    r"|\blogs?\b(?! ?in)|contest|cabrillo|\bedi\b|\bqsos?\b|\b73\b",
    re.IGNORECASE,
)
_LOG_NAMES = (".log", ".cbr", ".edi", ".adi", ".adif")
_SIGNATURE_BYTES = 30_000  # a smaller picture beside a log or thanks is a logo
_LOG_START = re.compile(r"START-OF-LOG|\[REG.TEST|CALLSIGN:", re.IGNORECASE)


class Sorter:
    def __init__(self, reply: Reply, stored: StoredLetter, business: Business) -> None:
        self.reply, self.letter, self.stored, self.business = reply, reply.letter, stored, business
        rules = business.contest.rules
        names = [name for category in rules.categories for name in (category.id, *category.aliases)]
        self._title = set(words_in(" ".join([business.contest.context.title, *rules.keywords])))
        self._categories = set(words_in(" ".join(names)))
        # Some clients drop the references, and still quote us.
        last = None if business.answered else reply.office.store.outbox.last_sent_to(self.letter.sender)
        self.words = own_words(self.letter, filter(None, [business.answered or last] * bool(self.letter.body)))

    def kind(self) -> MatterKind | None:
        """None if its receipt settles it."""
        letter, business = self.letter, self.business
        if self.reply.logs_kept and not self.reply.logs_unkept:
            return None if business.is_judge or self._is_bare() else self._open_kind()
        if self.reply.logs_unkept or letter.stub:
            return "attempt" if self._is_bare() and not business.in_window else self._open_kind()
        if letter.nature in ("automatic", "bounce") and not letter.logs:
            objects = letter.nature == "automatic" and business.own and speaks_of_protest(letter.opening)
            return self._open_kind() if objects else "automatic"
        if not (business.own or business.named or business.answered or business.is_judge) and self._is_spam():
            return "spam"
        if not self._enclosures() and not self.failed_attempt() and self._is_thanks():
            return "thanks"
        return "attempt" if self.meant_a_log() and self._is_plain() and not business.in_window else self._open_kind()

    def failed_attempt(self) -> list[Finding]:
        """What would be wrong with the letter if it was meant to bring a log."""
        letter = self.letter
        if letter.over_limit:
            return [limit_finding(letter.over_limit)]
        findings = [Finding("log_in_body")] if letter.pasted_log else []
        findings += [Finding("cloud_link")] if letter.cloud_link else []
        unread = read_files(
            [file for file in letter.files if file not in letter.logs], self.business.contest.rules
        ).unread
        return findings + [found for found in unread if not is_picture(found)]

    def meant_a_log(self) -> bool:
        """Somebody whose log is in is refused another only on plain evidence that they sent one."""
        letter, business = self.letter, self.business
        has_log_in = any(dossier.is_in for dossier in business.own)
        # A few QSO lines are what a protest or a question is about.
        is_pasted = letter.pasted_log and (not (has_log_in or business.in_window) or _LOG_START.search(letter.body))
        if is_pasted or any(_is_like_a_log(file) for file in letter.files if file not in letter.logs):
            return True
        if has_log_in:
            return bool(self.failed_attempt()) and self._is_plain() and not business.in_window
        if self.failed_attempt():
            return not (business.named and business.in_window)
        is_fresh = not (business.answered or business.named or REPLY_MARK.match(letter.subject))
        return is_fresh and bool(calls_in(letter.subject)) and self.stored.received >= business.contest.calendar.start

    def _open_kind(self) -> MatterKind:
        business, store = self.business, self.reply.office.store
        said = f"{self.words.subject} {self.words.text}"
        is_about_an_entry = bool(business.own or business.named or business.answered)
        if business.is_judge:
            return "question"
        if business.in_window:
            is_latecomer = self.reply.logs_kept and not business.on_file
            return "protest" if speaks_of_protest(said) or (is_about_an_entry and not is_latecomer) else "question"
        if store.editions.published(business.contest.key):
            answers_a_result = business.answered and business.answered.kind in ("preliminary", "correction")
            return "late" if answers_a_result or speaks_of_protest(said) else "question"
        # Restored data may not know that results are out.
        is_closed = self.stored.received >= business.contest.calendar.closing
        may_be_out = is_closed and store.contests.get(business.contest.key).doubt
        return "protest" if business.on_file and (may_be_out or is_called_a_protest(said)) else "question"

    def _is_plain(self) -> bool:
        said = f"{self.words.subject}\n{self.letter.text}"
        return not self.words.is_hidden and is_covering_note(said, self._title | self._categories)

    def _is_bare(self) -> bool:
        """A letter with a log. Its subject is the receipt's business, unless it protests or asks."""
        if asks(self.words.subject) or self.words.is_hidden:
            return False
        has_papers = any(
            not (_is_like_a_log(file) or file.name.lower().endswith(".sum")) for file in self._enclosures()
        )
        # A category in the text may differ from the one that counts, which is the subject's.
        known = self._title | set(words_in(self.letter.subject))
        return not has_papers and is_covering_note(self.letter.text, known)

    def _is_thanks(self) -> bool:
        said = f"{self.words.subject}\n{self.letter.text}"
        return not self.words.is_hidden and is_thanks(said, self._title | self._categories)

    def _is_spam(self) -> bool:
        letter = self.letter
        if (
            letter.pasted_log
            or letter.logs
            or letter.over_limit
            or (calls_in(letter.subject) and letter.nature != "bulk")
        ):
            return False
        on_topic = _ON_TOPIC.search(" ".join([letter.subject, letter.text, *(file.name for file in letter.files)]))
        advertises = letter.links and not letter.cloud_link
        if letter.nature == "bulk":
            return advertises or not on_topic
        if self.stored.spam or letter.spam:
            return not (on_topic or calls_in(letter.text) or any(map(_is_like_a_log, letter.files)))
        return advertises and not (on_topic or calls_in(letter.text) or letter.files)

    def _enclosures(self) -> list[File]:
        return [
            file
            for file in self.letter.files
            if not ((self.reply.logs_kept or self.reply.logs_unkept) and file in self.letter.logs)
            and (len(file.data) > _SIGNATURE_BYTES or kind_of(file.data) != "picture")
        ]


def _is_like_a_log(file: File) -> bool:
    return kind_of(file.data) == "adif" or file.name.lower().endswith(_LOG_NAMES)
