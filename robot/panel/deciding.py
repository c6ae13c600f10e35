"""From a judge's command to a line in the journal: check that it makes sense, then record it."""

from decimal import Decimal

from robot.documents.blocks import Banner, Page, Paragraph
from robot.documents.rulings import ruling
from robot.files.names import plain
from robot.judging.conditions import ELSEWHERE
from robot.judging.decisions import Decision, in_force
from robot.judging.words import categories_in
from robot.language import Phrase, RobotError
from robot.logs import fields
from robot.mail.incoming import parse_letter
from robot.office.dossier import Dossier, dossier_of, filings_of
from robot.office.office import Contest, Office
from robot.post.commands import Command
from robot.post.queueing import post, thread_of
from robot.radio.calls import fold
from robot.settings.mistakes import unknown
from robot.store.contests import Protest
from robot.store.outbox import Priority


def decide(office: Office, contest: Contest, command: Command, author: str) -> Decision:
    """Raises RobotError, having recorded nothing, if the command cannot be carried out."""
    verb = command.verb
    if verb == "report" or verb == "digest":
        raise RobotError(Phrase("commands.by_mail_only"))
    with office.store.transaction():
        call, target, value, file = _subject(office, contest, command)
        decision = Decision(
            verb=verb,
            call=call,
            target=target,
            value=value,
            file=file,
            reason=plain(command.reason, 5000),
            author=plain(author),
            time=office.now(),
        )
        decision = office.store.journal.append(contest.key, decision)
        text = ruling(decision, contest.context)
        what = Phrase(
            "news.decision", number=decision.number, text=text, author=decision.author, reason=decision.reason
        )
        office.report(contest, "decisions", what)
        if verb == "answer":
            _send_answer(office, contest, _protest(office, contest, target), decision)
    return decision


def entry_named(office: Office, contest: Contest, text: str) -> Dossier:
    call = fields.station_call(text, contest.rules.qso.dropped_suffixes)
    dossier = dossier_of(office, contest, call)
    if not dossier.counted:
        raise RobotError(Phrase("commands.no_entry", call=plain(fold(text))))
    return dossier


def _subject(office: Office, contest: Contest, command: Command) -> tuple[str, int, str, str]:
    """What the decision concerns: its call, target, value and file."""
    verb, arguments = command.verb, command.arguments
    if verb in ("approve", "hold"):
        return "", 0, _next_stage(office, contest), ""
    if verb in ("accept", "reject", "answer", "undo"):
        number = int(arguments[0])
        return _numbered(office, contest, verb, number), number, "", ""
    dossier = entry_named(office, contest, arguments[0])
    if verb in ("restore", "void"):
        return dossier.call, *_line(office, contest, dossier, arguments[1], restoring=verb == "restore")
    return dossier.call, 0, _value(contest, verb, arguments[-1]), ""


def _next_stage(office: Office, contest: Contest) -> str:
    """An approval is for the results that are ready now, not for any that may come."""
    if office.now() < contest.calendar.closing:
        return ""
    return "final" if office.store.contests.get(contest.key).preliminary else "preliminary"


def _numbered(office: Office, contest: Contest, verb: str, number: int) -> str:
    """The call of the protest, decision or submission that has this number."""
    if verb == "answer":
        return _protest(office, contest, number).call
    if verb == "undo":
        journal = office.store.journal.of_contest(contest.key)
        decision = next((found for found in journal if found.number == number), None)
        if decision is None:
            raise RobotError(Phrase("commands.no_decision", number=number))
        if decision.verb != "undo" and decision not in in_force(journal):
            raise RobotError(Phrase("commands.already_undone", number=number))
        return decision.call
    submission = office.store.submissions.get(contest.key, number)
    if submission is None:
        raise RobotError(Phrase("commands.no_submission", number=number))
    if verb == "accept" and not submission.parts:
        raise RobotError(Phrase("commands.nothing_to_accept", number=number))
    return submission.call


def _value(contest: Contest, verb: str, text: str) -> str:
    rules = contest.rules
    match verb:
        case "category":
            named = [name for name in categories_in(text, rules) if name in rules.category_by_id]
            if not named:
                raise RobotError(unknown(text, rules.category_by_id))
            return named[0]
        case "region":
            districts = [district for region in rules.regions.values() for district in region.districts]
            choices = {fold(name): name for name in (*rules.regions, *districts, ELSEWHERE)} | {
                fold("другой"): ELSEWHERE
            }
            if fold(text) not in choices:
                raise RobotError(unknown(text, choices.values()))
            return choices[fold(text)]
        case "checklog":
            return "yes" if text.lower() in ("yes", "да") else "no"
        case "shift":
            return f"{int(text.replace('−', '-').replace('–', '-')):+}"
        case "penalty":
            amount = text.replace(",", ".").replace(" ", "")
            if amount.endswith("%") and Decimal(amount[:-1]) > 100:
                raise RobotError(Phrase("settings.not_percent"))
            return amount
    return ""


def _line(office: Office, contest: Contest, dossier: Dossier, place: str, restoring: bool) -> tuple[int, str, str]:
    file, _, number = place.rpartition(":")
    logs = [filing.log for filing in filings_of(office, contest, [dossier])]
    found = [
        (log, qso)
        for log in logs
        for qso in log.qsos
        if qso.line == int(number) and fold(file.strip()) in ("", fold(log.file))
    ]
    if not found:
        raise RobotError(Phrase("commands.no_line", place=plain(place), files=[log.file for log in logs]))
    if len(found) > 1:
        raise RobotError(Phrase("commands.which_file", places=[f"{log.file}:{number}" for log, _ in found]))
    log, qso = found[0]
    if restoring and not (qso.readable and qso.minute and qso.band in contest.rules.qso.bands):
        raise RobotError(Phrase("commands.cannot_score", place=plain(place)))
    return qso.line, qso.text, log.file


def _protest(office: Office, contest: Contest, number: int) -> Protest:
    for protest in office.store.contests.protests(contest.key):
        if protest.id == number:
            return protest
    raise RobotError(Phrase("commands.no_protest", number=number))


def _send_answer(office: Office, contest: Contest, protest: Protest, decision: Decision) -> None:
    say = contest.say
    subject = say("letters.protest.answer_subject", number=protest.id, call=protest.call)
    signed = say("rulings.signed", author=contest.context.author(decision.author), time=decision.time)
    page = Page(contest.context.title, [Banner(subject), Paragraph(decision.reason), Paragraph(signed)])
    thread = thread_of(parse_letter(office.store.letters.get(protest.letter).raw))
    post(
        office,
        contest,
        protest.sender,
        page,
        kind="protest-answer",
        subject=subject,
        priority=Priority.NOTICE,
        call=protest.call,
        thread=thread,
    )
