"""Handle command emails at intake. A command needs a judge's address and a token issued to that judge."""

import re
from contextlib import suppress
from datetime import timedelta

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.judging.command_specs import COMMANDS
from robot.language import Phrase, RobotError
from robot.mail.aliases import canonical_mailbox
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.commands.outcomes import Answer, store_answer
from robot.service.commands.parsing.email_parsing import MAX_LINES, parse_statements
from robot.service.commands.parsing.guessing import begins_a_command
from robot.service.commands.parsing.statements import Statement
from robot.service.commands.previews import Previewer
from robot.service.commands.recorder import DecisionRecorder
from robot.service.commands.runner import CommandRunner
from robot.service.commands.ticket_context import TicketContext
from robot.service.delivery.command_grammar import MAX_COMMAND_CHARS, Command, parse_command, verb_of
from robot.service.delivery.judge_mailer import is_neutralised
from robot.service.delivery.queueing import may_reply_to, queue_email, reply_references, reply_subject
from robot.service.delivery.tokens import find_token, redacted_excerpt
from robot.service.store.emails import StoredEmail
from robot.service.store.journal import TOKEN_PATTERN, Token
from robot.service.store.outbox import Priority
from robot.service.store.tickets import Ticket

_MAX_TOKEN_EMAILS_PER_DAY = 5  # per judge, in answer to commands without a valid token


def handle_commands(app: App, email: IncomingEmail, stored: StoredEmail) -> bool:
    """Handle the email as a judge's commands, and return True if its text needs no further handling.

    Commands run only with a judge's address and a valid token. Without the token, the judge is sent a new one. Commands
    from other senders are refused. The caller must still handle any attached logs.
    """
    token = app.store.journal.token(secret) if (secret := find_token(email)) else None
    contest = next((candidate for candidate in app.contests if token and token.contest == candidate.key), None)
    sender_contests = [candidate for candidate in app.contests if email.sender in candidate.judges]
    if not (contest or sender_contests):
        return False
    current = [candidate for candidate in app.current_contests() if candidate in sender_contests]
    targets = (
        [contest]
        if contest and (contest in sender_contests or not sender_contests)
        else current or sender_contests[-1:]
    )
    statements = _read_statements(email, targets[0])
    # An email with no command is handled here only if it is a judge's reply with a token and no files.
    # Any other is somebody's log or question.
    if not _has_command(statements, email) and not (contest and sender_contests and not email.files):
        return False
    if email.sender_kind != "person":
        return bool(sender_contests)  # an out-of-office reply to a digest
    if not sender_contests or email.forged:
        _refuse_unauthorised(app, targets[0], email, statements, token)
    elif token and contest in sender_contests and token.judge == email.sender and stored.received <= token.expires:
        _run_commands(app, targets[0], email, statements, token)
    else:
        for target in targets:
            _send_fresh_token(app, target, email.sender, email, statements, target.say("digest.bad_token"))
    return True


def _read_statements(email: IncomingEmail, contest: Contest) -> list[Statement]:
    """Return the statements in the email.

    The subject is read only if the text has no command. It may hold a request, but not a decision.
    """
    subject = _subject_without_token(email)
    statements = parse_statements(email.opening, contest.context, _is_from_link(email), email.signature)
    if any(statement.command for statement in statements) or not _is_command(subject):
        return statements
    from_subject = parse_statements(subject, contest.context)
    for statement in from_subject:
        if statement.command and COMMANDS[statement.command.verb].ending != "nothing":
            statement.command, statement.ambiguity = None, Phrase("commands.doubt.subject")
    return from_subject + statements


def _is_command(line: str) -> bool:
    """Return True if the line starts like a command and not like the subject of a reply or a forward."""
    return not re.match(r"(?i)(re|fwd?|ответ|отв|на):", line) and begins_a_command(line)


def _has_command(statements: list[Statement], email: IncomingEmail) -> bool:
    """Return True if any statement looks like a command.

    «Отчёт R0CAA» with an attached file does not count, because entrants write that when they send a log.
    """
    lines = [statement.text for statement in statements if _is_command(statement.text)]
    brings_a_log = email.logs or (email.files and not find_token(email))
    return any(not (brings_a_log and verb_of(line) == "report") for line in lines)


def _subject_without_token(email: IncomingEmail) -> str:
    return TOKEN_PATTERN.sub("", email.subject).replace("[]", "").strip()


def _is_from_link(email: IncomingEmail) -> bool:
    """Return True if a button created the email. Its subject is then the token alone."""
    return bool(email.subject) and not _subject_without_token(email)


def _run_commands(app: App, contest: Contest, email: IncomingEmail, statements: list[Statement], token: Token) -> None:
    """Run an authorised judge's commands and store the answer. If anything is unclear, run none and preview all."""
    answer = Answer(judge=token.judge, thread=reply_references(email))
    tickets, from_link = TicketContext(app, contest, email), _is_from_link(email)
    previewer = Previewer(DecisionRecorder(app, contest, token.judge, token), tickets, answer)
    _mark_ticket_ambiguities(statements, tickets, from_link)
    in_quotation = _commands_between_quotations(email)
    if others := _other_recipients(app, email):
        cause = Phrase("commands.doubt.recipients", addresses=others[:3])
    else:
        cause = Phrase("commands.doubt.neighbour")
    if not others:
        _accept_lone_request(statements, previewer)
    if others or any(statement.ambiguity for statement in statements):
        if tickets.answered:
            _offer_as_answer(previewer, statements, tickets.answered)
        previewer.preview_statements(statements, cause)
        has_button = any(outcome.offers for outcome in answer.outcomes)
        answer.warning = contest.say("commands.doubtful" if has_button else "commands.not_understood")
    else:
        CommandRunner(previewer, token, from_link).run(statements, is_complete=not in_quotation)
    previewer.preview_statements(in_quotation, cause)
    has_result = any(outcome.offers or outcome.tone == "good" for outcome in answer.outcomes)
    if not (has_result or _has_command(statements, email) or any(verb_of(item.text) for item in statements)):
        answer.warning = contest.say("commands.none")
    store_answer(app, contest, answer)


def _accept_lone_request(statements: list[Statement], previewer: Previewer) -> None:
    """Take the email's only statement as a request, if the comment after it can mean no decision.

    A request changes nothing, so it needs no confirmation.
    """
    meant = [statement for statement in statements if statement.command or statement.ambiguity]
    if len(meant) == 1 and meant[0].ambiguity and meant[0].ambiguity.key == "commands.left_over":
        command = parse_command(meant[0].text)
        if all(COMMANDS[other.verb].subject == "request" for other in (command, *previewer.meanings(meant[0]))):
            meant[0].command, meant[0].ambiguity = command, None


def _other_recipients(app: App, email: IncomingEmail) -> list[str]:
    """Return the email's recipients other than the robot and the sender. The words may be meant for them."""
    own = {canonical_mailbox(app.config.address), canonical_mailbox(email.sender)}
    return [address for address in email.recipients if canonical_mailbox(address) not in own]


def _mark_ticket_ambiguities(statements: list[Statement], tickets: TicketContext, from_link: bool) -> None:
    """Mark a typed number that may mean a log or a ticket, and a button that upholds a protest with no ruling."""
    commands = [statement.command for statement in statements if statement.command]
    for statement in statements:
        if not (command := statement.command):
            continue
        if not from_link and tickets.as_verdict(command):
            statement.ambiguity = Phrase("commands.doubt.log_or_ticket", number=command.arguments[0])
        elif from_link and not command.quoted and tickets.upholds_without_ruling(command, commands):
            statement.ambiguity = Phrase("commands.doubt.no_ruling")


def _commands_between_quotations(email: IncomingEmail) -> list[Statement]:
    """Return the commands below the first quoted line. They are never carried out: they may be quoted text."""
    opening = set(email.opening.split("\n"))
    lines = [line for line in email.text.split("\n")[:MAX_LINES] if line not in opening and not is_neutralised(line)]
    return [
        Statement(line[:MAX_COMMAND_CHARS], ambiguity=Phrase("commands.doubt.in_quotation"))
        for line in dict.fromkeys(lines)
        if _is_command(line)
    ]


def _offer_as_answer(previewer: Previewer, statements: list[Statement], ticket: Ticket) -> None:
    """Offer to send the judge's words, without the signature, as the answer to the ticket that they reply to."""
    if any(verb_of(item.text) and (verb_of(item.text) != "answer" or _is_command(item.text)) for item in statements):
        return  # they are commands, and get their own previews
    if any(
        meaning.verb == "answer" for item in statements if verb_of(item.text) for meaning in previewer.meanings(item)
    ):
        return  # the judge has named the ticket
    last_prose = max((index for index, statement in enumerate(statements) if statement.ambiguity), default=-1)
    lines = [statement.text for statement in statements[: last_prose + 1]]
    text = " ".join(line.partition(" ")[2] if verb_of(line) else line for line in lines)  # «Ответ: …» has no number
    with suppress(RobotError):
        previewer.answer.outcomes.append(previewer.preview(Command("answer", (str(ticket.id),), text)))


def _refuse_unauthorised(
    app: App, contest: Contest, email: IncomingEmail, statements: list[Statement], token: Token | None
) -> None:
    """Report to the judges a command that came from a forged address or from someone who is not a judge.

    If it has a judge's token, that judge is probably writing from a second address. The sender is then told of the
    refusal, and links that repeat the commands go to the judge's listed address.
    """
    news = Phrase("news.false_command", sender=email.sender)
    app.report(
        contest, "trouble", news, quote=redacted_excerpt(email.text), once=f"false {email.sender} {app.now():%F}"
    )
    if token and token.judge in contest.judges and may_reply_to(app, email):
        say = contest.say
        _send_fresh_token(
            app, contest, token.judge, email, statements, say("commands.second_address", sender=email.sender)
        )
        blocks: list[Block] = [
            Banner(say("commands.not_a_judge", sender=email.sender), "bad"),
            Paragraph(say("commands.write_from_first")),
        ]
        page, subject = Page(contest.context.title, blocks), reply_subject(email.subject)
        queue_email(
            app,
            contest,
            email.sender,
            page,
            kind="decision",
            subject=subject,
            priority=Priority.REPLY,
            thread=reply_references(email),
        )


def _send_fresh_token(
    app: App, contest: Contest, judge: str, email: IncomingEmail, statements: list[Statement], warning: str
) -> None:
    """Store an answer that gives the judge a new token and links to confirm the commands, up to a daily limit.

    This is safe whoever wrote the email, because the answer goes to the judge's own address.
    """
    state, now = app.store.judge_state(judge), app.now()
    recent = [time for time in state.token_emails if timedelta() <= now - time < timedelta(days=1)]
    if len(recent) >= _MAX_TOKEN_EMAILS_PER_DAY:
        return
    state.token_emails = (*recent, now)
    answer = Answer(judge=judge, trusted=False)
    answer.requests = {str(statement.command.verb) for statement in statements if statement.command} & {
        "digest",
        "help",
    }
    if any(
        statement.ambiguity or (statement.command and statement.command.verb not in answer.requests)
        for statement in statements
    ):
        answer.warning = warning
        previewer = Previewer(DecisionRecorder(app, contest, judge), TicketContext(app, contest, email), answer)
        previewer.preview_statements(statements, Phrase("commands.doubt.no_token"))
    store_answer(app, contest, answer)
