"""Protests: an entrant's reply to the preliminary result."""

import re
from datetime import datetime

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.files.kinds import File
from robot.files.names import safe_name
from robot.judging.decisions import in_force
from robot.language import Phrase
from robot.mail.incoming import Letter
from robot.office.dossier import dossier_of
from robot.office.office import Contest, Office
from robot.post.desk import Desk
from robot.post.queueing import may_answer, reply
from robot.post.tokens import excerpt
from robot.store.contests import Protest
from robot.store.letters import StoredLetter
from robot.store.outbox import Priority

_PROTEST = re.compile(r"протест(?!ир)|апелляц|protest|appeal", re.IGNORECASE)
_RESULTS = re.compile(r"результат|result", re.IGNORECASE)
_LONGEST = 20_000
_MOST_BYTES = 5_000_000  # of the entrant's attachments that are passed on


def window_end(office: Office, contest: Contest) -> datetime | None:
    """The window opens when the first preliminary result leaves, not while it waits in the queue."""
    published = office.store.contests.get(contest.key).preliminary
    sent = office.store.outbox.first_sent(contest.key, "preliminary")
    return published and contest.calendar.protests_end(max(published, sent or published))


def open_protests(office: Office, contest: Contest) -> list[Protest]:
    answered = {
        found.target for found in in_force(office.store.journal.of_contest(contest.key)) if found.verb == "answer"
    }
    return [protest for protest in office.store.contests.protests(contest.key) if protest.id not in answered]


def take_protest(office: Office, letter: Letter, stored: StoredLetter) -> bool:
    if not may_answer(office, letter) or not (found := _about(office, letter)):
        return False
    contest, call = found
    say, end = contest.say, window_end(office, contest)
    assert end
    text = excerpt(letter.text or letter.subject, _LONGEST)
    if stored.received > end:
        blocks: list[Block] = [Banner(say("letters.protest.late", time=contest.context.moment(end)), "warn")]
        reply(office, contest, letter, Page(contest.context.title, blocks), kind="protest-late", call=call)
        office.report(contest, "letters", Phrase("news.late_protest", call=call, sender=letter.sender), quote=text)
        return True
    protest = office.store.contests.add_protest(contest.key, stored.id, call, letter.sender, stored.received, text)
    thanks = Banner(say("letters.protest.registered", number=protest.id, call=call), "good")
    page = Page(contest.context.title, [thanks, Paragraph(say("letters.protest.next"))])
    reply(office, contest, letter, page, kind="protest-receipt", call=call)
    _pass_to_judges(office, contest, protest, letter)
    return True


def _about(office: Office, letter: Letter) -> tuple[Contest, str] | None:
    """The entry that the letter protests about: by the letter it answers, or else by its words and its sender."""
    published = {
        contest.key: contest for contest in office.contests if office.store.contests.get(contest.key).preliminary
    }
    for ours in filter(None, map(office.store.outbox.by_message_id, reversed(letter.references))):
        if ours.kind in ("preliminary", "correction") and ours.recipient == letter.sender and ours.contest in published:
            return published[ours.contest], ours.call
    # Some clients drop the references, but keep our subject.
    is_reply = letter.subject.lower().startswith("re") and _RESULTS.search(letter.subject)
    if not (published and (is_reply or _PROTEST.search(f"{letter.subject} {letter.text}"))):
        return None
    entries = [
        (published[found.contest], found.call)
        for found in reversed(office.store.submissions.from_sender(letter.sender))
        if found.contest in published
    ]
    own = [(contest, call) for contest, call in entries if letter.sender in dossier_of(office, contest, call).addresses]
    named = [(contest, call) for contest, call in own if call in letter.subject.upper()]
    found = next(iter(named or own), None)
    # After the finals, a reply about "results" is a thank-you far more often than a protest.
    if (
        found
        and office.store.contests.get(found[0].key).final
        and not _PROTEST.search(f"{letter.subject} {letter.text}")
    ):
        return None
    return found


def _pass_to_judges(office: Office, contest: Contest, protest: Protest, letter: Letter) -> None:
    report = contest.folder / "reports" / f"{safe_name(protest.call)}.txt"
    files = [File(report.name, report.read_bytes())] if report.is_file() else []
    files += [
        office.store.submissions.file(part) for _, part in dossier_of(office, contest, protest.call).counted.values()
    ]
    if sum(len(file.data) for file in letter.files) <= _MOST_BYTES:
        files += [File(f"protest-{safe_name(file.name)}", file.data) for file in letter.files]
    subject = contest.say("letters.protest.subject", number=protest.id, call=protest.call)
    for judge in contest.judges:
        desk = Desk(office, contest, judge)
        blocks: list[Block] = [desk.protest(protest), Paragraph(contest.say("letters.protest.attached"))]
        desk.send("protest", subject, blocks, Priority.NOTICE, files)
