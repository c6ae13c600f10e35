"""Letters without a log: bounces, failed attempts to send one, questions and spam."""

import re
from datetime import timedelta

from robot.admission.batch import is_picture, limit_finding, read_files
from robot.admission.subject import read_subject
from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.documents.receipt import terms
from robot.entrants.routing import candidates
from robot.entrants.submitting import refuse
from robot.judging.file_checks import example_file_name
from robot.judging.words import calls_in
from robot.language import Phrase
from robot.logs.model import Finding
from robot.mail.incoming import Letter
from robot.office.dossier import dossier_of
from robot.office.office import Contest, Office
from robot.post.queueing import may_answer, reply
from robot.post.tokens import excerpt
from robot.store.letters import StoredLetter

_ON_TOPIC = re.compile(
    r"отч[её]т|соревнован|чемпионат|контест|позывн|судейск|судь[ия]|протест|ермак|радио|регламент|\bлог\b"
    r"|\blogs?\b(?! ?in)|contest|cabrillo|\bedi\b|\bqsos?\b|\b73\b",
    re.IGNORECASE,
)
_QUIET = timedelta(days=7)  # between two answers to letters with no log


def take_bounce(office: Office, letter: Letter, stored: StoredLetter) -> bool:
    if letter.nature != "bounce":
        return False
    ours = next(filter(None, map(office.store.outbox.by_message_id, letter.references)), None)
    ours = ours or office.store.outbox.last_sent_to(letter.failed_recipients)
    if ours:
        contest = next((found for found in office.contests if found.key == ours.contest), None)
        what = Phrase("news.bounced", address=ours.recipient, call=ours.call or "—", time=ours.queued)
        office.report(contest, "trouble", what, once=f"bounce {ours.id if ours.call else ours.recipient}")
    return True


def take_other(office: Office, letter: Letter, stored: StoredLetter) -> str:
    """Returns what the letter was taken for."""
    if not may_answer(office, letter):
        return "forged" if letter.forged else "unanswerable" if letter.nature == "person" else letter.nature
    known = office.store.submissions.from_sender(letter.sender)
    in_thread = any(map(office.store.outbox.by_message_id, letter.references))
    contests = candidates(office, letter.subject, stored.received)
    contest = next((found for found in contests if known and found.key == known[-1].contest), contests[0])
    findings = _failed_attempt(letter, contest)
    if not (known or in_thread) and _is_spam(letter, marked := stored.spam or letter.spam):
        if not marked:  # only our guess, so the judges still see it
            _show(office, contest, letter)
        return "spam"
    forgot_the_file = calls_in(letter.subject) and not in_thread and not re.match(r"(?i)re\b", letter.subject)
    if findings or forgot_the_file:
        findings = findings or [Finding("no_attachment"), *read_files(letter.files, contest.rules).unread]
        refuse(office, contest, letter, findings + read_subject(letter.subject, "", [], contest.rules)[1])
        return "no log"
    _show(office, contest, letter)
    if office.store.outbox.replies_to(letter.sender, office.now() - _QUIET)[-1:] != ["help"]:
        _help(office, contest, letter, sorted({found.call for found in known if found.contest == contest.key}))
    return "question"


def _is_spam(letter: Letter, marked: bool) -> bool:
    if calls_in(letter.subject) or letter.pasted_log:
        return False
    on_topic = _ON_TOPIC.search(" ".join([letter.subject, letter.text, *(file.name for file in letter.files)]))
    advertises = letter.links and not letter.cloud_link
    if marked:
        return advertises or not on_topic
    return advertises and not (on_topic or calls_in(letter.text))


def _failed_attempt(letter: Letter, contest: Contest) -> list[Finding]:
    """Signs that the sender meant to send a log."""
    if letter.over_limit:
        return [limit_finding(letter.over_limit)]
    findings = [Finding("log_in_body")] if letter.pasted_log else []
    findings += [Finding("cloud_link")] if letter.cloud_link else []
    return findings + [found for found in read_files(letter.files, contest.rules).unread if not is_picture(found)]


def _show(office: Office, contest: Contest, letter: Letter) -> None:
    what = Phrase("news.letter", sender=letter.sender, subject=excerpt(letter.subject))
    office.report(contest, "letters", what, quote=excerpt(letter.text, 1500))


def _help(office: Office, contest: Contest, letter: Letter, calls: list[str]) -> None:
    say, rules = contest.say, contest.rules
    on_file = [call for call in calls if letter.sender in dossier_of(office, contest, call).addresses]
    blocks: list[Block] = [Banner(say("letters.help.no_log")), Paragraph(say("letters.help.passed_on"))]
    if on_file:
        blocks.append(Paragraph(say("letters.help.on_file", calls=on_file)))
    call = next(iter(on_file), "UA0AAA")
    how = [say("letters.help.how", format=Phrase(f"findings.kinds.{rules.log.format}"))]
    how += [say("letters.help.file_name", name=example_file_name(call, rules))] if rules.log.file_name else []
    how += [say("letters.help.subject", example=f"{call} {rules.categories[0].id}")] if rules.log.subject else []
    blocks += [Paragraph(" ".join(how))] if office.now() < contest.calendar.closing else []
    blocks += map(Paragraph, terms(office.now(), contest.context))
    # To a program this is a refusal, unless the sender's log is in and nothing is wrong.
    kind, status = ("help", "") if on_file else ("receipt", "refused")
    reply(office, contest, letter, Page(contest.context.title, blocks), kind=kind, status=status, filed_as="help")
