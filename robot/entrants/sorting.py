"""What kind of matter a letter is. The robot sorts only to spare the judges: in doubt, the matter stays open."""

import re

from robot.admission.batch import is_picture, limit_finding, read_files
from robot.entrants.replies import Reply
from robot.entrants.senders import REPLY_MARK, Business
from robot.entrants.small_talk import is_covering_note, is_thanks, speaks_of_protest, words_in
from robot.files.kinds import File, kind_of
from robot.judging.words import calls_in
from robot.logs.model import Finding
from robot.mail.incoming import Letter, parse_letter
from robot.store.letters import StoredLetter
from robot.store.matters import MatterKind

_ON_TOPIC = re.compile(
    r"отч[её]т|соревнован|чемпионат|контест|позывн|судейск|судь[ия]|протест|ермак|радио|регламент|диплом|\bлог\b"
    r"|\blogs?\b(?! ?in)|contest|cabrillo|\bedi\b|\bqsos?\b|\b73\b",
    re.IGNORECASE,
)
_LOG_NAMES = (".log", ".cbr", ".edi", ".adi", ".adif")
_SIGNATURE_BYTES = 30_000  # a smaller picture beside a log or thanks is a logo
_RESULTS = ("preliminary", "final", "correction")


class Sorter:
    def __init__(self, reply: Reply, stored: StoredLetter, business: Business) -> None:
        self.reply, self.letter, self.stored, self.business = reply, reply.letter, stored, business
        rules = business.contest.rules
        names = [name for category in rules.categories for name in (category.id, *category.aliases)]
        self._known = set(words_in(" ".join([business.contest.context.title, *rules.keywords, *names])))
        self.text = self._own_text()

    def kind(self) -> MatterKind | None:
        """None if its receipt settles it."""
        letter, business = self.letter, self.business
        if self.reply.logs_kept and not self.reply.logs_unkept:
            return None if business.is_judge or self._is_bare() else self._open_kind()
        if self.reply.logs_unkept or letter.stub:
            return "attempt" if self._is_bare() and not business.in_window else self._open_kind()
        if letter.nature in ("automatic", "bounce") and not letter.logs:
            return "automatic"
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
        if letter.pasted_log or any(_is_like_a_log(file) for file in letter.files if file not in letter.logs):
            return True
        has_call = bool(calls_in(letter.subject)) and not (business.answered or REPLY_MARK.match(letter.subject))
        if not any(dossier.is_in for dossier in business.own):
            if business.named and not self.failed_attempt():
                return False
            return not (business.named and business.in_window) and bool(self.failed_attempt() or has_call)
        return bool(self.failed_attempt()) and self._is_plain() and not business.in_window

    def _open_kind(self) -> MatterKind:
        business = self.business
        is_protest = speaks_of_protest(f"{self.letter.subject} {self.text}")
        if business.is_judge:
            return "question"
        if business.in_window:
            is_latecomer = self.reply.logs_kept and not business.on_file
            return (
                "protest"
                if is_protest or ((business.own or business.named or business.answered) and not is_latecomer)
                else "question"
            )
        is_about_results = is_protest or (business.answered and business.answered.kind in _RESULTS[::2])
        is_out = self.reply.office.store.editions.published(business.contest.key)
        return "late" if is_out and is_about_results else "question"

    def _is_plain(self) -> bool:
        subject = "" if REPLY_MARK.match(self.letter.subject) else self.letter.subject
        return is_covering_note(f"{subject}\n{self.text}", self._known)

    def _is_bare(self) -> bool:
        """A letter with a log. Its subject is the receipt's business, unless it protests or asks."""
        subject = "" if REPLY_MARK.match(self.letter.subject) else self.letter.subject
        asks = "?" in subject or speaks_of_protest(subject)
        photos = any(kind_of(file.data) == "picture" for file in self._enclosures())
        papers = self.business.in_window and self._enclosures()
        return not (asks or photos or papers) and is_covering_note(self.letter.text, self._known)

    def _is_thanks(self) -> bool:
        subject = "" if REPLY_MARK.match(self.letter.subject) else self.letter.subject
        return is_thanks(f"{subject}\n{self.text}", self._known)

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
            if not (self.reply.logs_kept and file in self.letter.logs)
            and (len(file.data) > _SIGNATURE_BYTES or kind_of(file.data) != "picture")
        ]

    def _own_text(self) -> str:
        """With what the writer put inside or under an unmarked quotation of our letter, or passed on."""
        letter, answered = self.letter, self.business.answered
        if answered and answered.raw:
            return "\n".join([letter.text, *_insertions(letter, parse_letter(answered.raw))]).strip()
        is_passed_on = letter.forwarded_subjects or letter.forwarded_senders
        return letter.body if (is_passed_on or not letter.text) and not letter.logs else letter.text


def _is_like_a_log(file: File) -> bool:
    return kind_of(file.data) == "adif" or file.name.lower().endswith(_LOG_NAMES)


def _insertions(letter: Letter, ours: Letter) -> list[str]:
    known, own = set(words_in(f"{ours.subject} {ours.body}")), set(letter.text.split("\n"))
    found, in_quotation = [], False
    for line in (line.strip() for line in letter.body.split("\n")):
        words = [word for word in words_in(line) if word.isalpha()]
        strange = [word for word in words if word not in known]
        in_quotation = in_quotation or (len(words) > 3 and not strange and line not in own)
        is_marked = line.startswith((">", "|")) or ">" in line[:6] or "mailto:" in line
        if in_quotation and strange and not (is_marked or line in own or is_covering_note(line)):
            found.append(line)
    return found
