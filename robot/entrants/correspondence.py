"""What a letter says, as against the logs that it brings: filing it for the judges, and answering it."""

from collections.abc import Iterator
from datetime import timedelta

from robot.admission.batch import read_files
from robot.admission.subject import read_subject
from robot.documents.blocks import Banner, Block, Paragraph
from robot.documents.receipt import Receipt, receipt_page, terms
from robot.entrants.matters import FOR_JUDGES, file_matter
from robot.entrants.receipts import on_file
from robot.entrants.replies import Reply, Section
from robot.entrants.senders import Business, business_of
from robot.entrants.small_talk import asks
from robot.entrants.sorting import Sorter
from robot.files.names import plain
from robot.judging.file_checks import example_file_name
from robot.language import Phrase
from robot.logs.model import Finding
from robot.office.office import Contest, Office
from robot.office.window import window_end
from robot.store.letters import StoredLetter
from robot.store.matters import Matter

_MOST_ACKNOWLEDGED = 3  # letters of one matter in a day


def take_bounce(reply: Reply, stored: StoredLetter) -> bool:
    """One that names none of our letters is left to be listed. A log in one never counts."""
    office, letter = reply.office, reply.letter
    if letter.nature != "bounce":
        return False
    ours = office.store.outbox.first_of(letter.references)
    ours = ours or office.store.outbox.last_sent_to(letter.failed_recipients)
    if ours is None:
        take_words(reply, stored)
        return True
    contest = office.served(ours.contest)
    if logs := letter.logs:
        names = plain(", ".join(file.name for file in logs))
        what = Phrase("news.log_in_bounce", sender=letter.sender or "—", time=stored.received, files=names)
        office.report(contest, "trouble", what)
    if not letter.delayed:
        what = Phrase("news.bounced", address=ours.recipient, call=ours.call or "—", time=ours.queued)
        is_judge = contest is not None and ours.recipient in contest.judges
        office.report(contest, "trouble", what, once=f"bounce {ours.recipient if is_judge else ours.id}")
    return True


def take_words(reply: Reply, stored: StoredLetter) -> bool:
    office, letter = reply.office, reply.letter
    is_only_logs = reply.logs_kept and not letter.body and letter.logs == letter.files and not asks(letter.subject)
    if (reply.words_taken or is_only_logs) and not reply.logs_unkept:
        return False
    business = business_of(office, letter, stored, [*reply.logs_unkept, *(contest for contest, _ in reply.logs_kept)])
    sorter = Sorter(reply, stored, business)
    filed_before = office.store.matters.contests_with(stored.id)  # if it is taken again, for a new running
    if business.contest.key in filed_before or (kind := sorter.kind()) is None:
        return False
    is_kept = reply.logs_kept and not reply.logs_unkept
    files = [file for file in letter.files if not (is_kept and file in letter.logs)]
    matter = file_matter(office, business.contest, kind, business.call, letter, stored, sorter.words.text, files)
    for other in dict.fromkeys(reply.logs_unkept):
        if other is not business.contest:
            file_matter(office, other, "attempt", "", letter, stored, sorter.words.text, files)
    if kind in FOR_JUDGES and (kind == "protest" or not filed_before):
        reply.sections += _answer(office, matter, sorter)
    return True


def _answer(office: Office, matter: Matter, sorter: Sorter) -> Iterator[Section]:
    business, has_receipt = sorter.business, any(section.status for section in sorter.reply.sections)
    contest = business.contest
    acknowledgement = list(_acknowledgement(office, matter, business))
    if has_receipt:
        yield Section(contest, "help", acknowledgement if matter.kind != "attempt" else acknowledgement[1:])
        return
    standing = [Paragraph(text) for text in on_file(contest, sorter.letter.sender, business.own, business.named)]
    if sorter.meant_a_log():
        receipt = Receipt(status="refused", claim=None, findings=_faults(sorter), now=office.now())
        banner, *rest = receipt_page(receipt, contest.context).blocks
        passed_on = acknowledgement if matter.kind in ("protest", "late") else acknowledgement[1:]
        yield Section(contest, "receipt", [banner, *standing, *passed_on, *rest], business.call, "refused")
        return
    day_ago = sorter.stored.received - timedelta(days=1)
    if sum(found.received > day_ago for found in matter.letters) > _MOST_ACKNOWLEDGED:
        return
    blocks: list[Block] = [*acknowledgement, *standing]
    if matter.kind in ("protest", "late"):
        yield Section(contest, "protest-receipt" if matter.kind == "protest" else "protest-late", blocks, matter.call)
        return
    is_taking_logs = office.now() < contest.calendar.closing
    needs_a_log = is_taking_logs and not (business.on_file or business.is_judge)
    if needs_a_log:
        blocks += map(Paragraph, (_how_to_send(contest), *terms(office.now(), contest.context, is_first=True)))
    elif is_taking_logs and not business.is_judge:
        blocks.append(Paragraph(contest.say("matters.no_new_log")))
    # To a program this is a refusal, unless the sender's log is in and nothing is wrong.
    is_refusal = needs_a_log and office.now() >= contest.calendar.start
    yield Section(contest, "receipt" if is_refusal else "help", blocks, matter.call, "refused" if is_refusal else "")


def _acknowledgement(office: Office, matter: Matter, business: Business) -> Iterator[Block]:
    """A banner, then what will happen."""
    contest = business.contest
    say, number = contest.say, matter.id
    if matter.kind == "protest":
        key = "matters.joined_protest" if len(matter.letters) > 1 else "letters.protest.registered"
        yield Banner(say(key, number=number, call=matter.call).replace("  ", " "), "good")
        yield Paragraph(say("letters.protest.next"))
        return
    if matter.kind == "late" and (end := window_end(office, contest)):
        yield Banner(say("letters.protest.late", time=contest.context.moment(end)), "warn")
    else:
        yield Banner(say("matters.passed_on"))
    yield Paragraph(say("matters.from_judge" if business.is_judge else "matters.numbered", number=number))


def _faults(sorter: Sorter) -> list[Finding]:
    letter, rules = sorter.letter, sorter.business.contest.rules
    findings = sorter.failed_attempt() or [Finding("no_attachment"), *read_files(letter.files, rules).unread]
    return findings + read_subject(letter.subject, "", [], rules)[1]


def _how_to_send(contest: Contest) -> str:
    say, rules, call = contest.say, contest.rules, "UA0AAA"
    how = [say("letters.help.how", format=Phrase(f"findings.kinds.{rules.log.format}"))]
    how += [say("letters.help.file_name", name=example_file_name(call, rules))] if rules.log.file_name else []
    how += [say("letters.help.subject", example=f"{call} {rules.categories[0].id}")] if rules.log.subject else []
    return " ".join(how)
