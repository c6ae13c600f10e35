"""Handle command emails at intake. A command needs a judge's address and a token issued to that judge."""

import re
from datetime import timedelta

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.judging.command_specs import COMMANDS
from robot.language import Phrase
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.commands.email_parsing import parse_statements
from robot.service.commands.guessing import begins_a_command
from robot.service.commands.outcomes import Answer, store_answer
from robot.service.commands.recorder import DecisionRecorder
from robot.service.commands.runner import CommandRunner
from robot.service.commands.statements import Statement
from robot.service.delivery.command_grammar import verb_of
from robot.service.delivery.queueing import may_reply_to, queue_email, reply_references, reply_subject
from robot.service.delivery.tokens import find_token, redacted_excerpt
from robot.service.store.emails import StoredEmail
from robot.service.store.journal import TOKEN_PATTERN, Token
from robot.service.store.outbox import Priority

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
            _send_fresh_token(app, target, email.sender, statements, target.say("digest.bad_token"))
    return True


def _read_statements(email: IncomingEmail, contest: Contest) -> list[Statement]:
    """Return the statements in the email.

    The subject is read only if the text has no command. It may hold a request, but not a decision.
    """
    subject = TOKEN_PATTERN.sub("", email.subject).replace("[]", "").strip()
    from_link = not subject and bool(email.subject)
    statements = parse_statements(email.opening, contest.context, from_link, email.signature)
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


def _run_commands(app: App, contest: Contest, email: IncomingEmail, statements: list[Statement], token: Token) -> None:
    """Run an authorised judge's commands and store the answer. If any statement is unclear, run none and ask."""
    answer = Answer(judge=token.judge, thread=reply_references(email))
    runner = CommandRunner(DecisionRecorder(app, contest, token.judge, token), answer)
    if any(statement.ambiguity for statement in statements):
        runner.ask_for_confirmation(statements)
        answer.warning = contest.say("commands.doubtful")
    else:
        runner.run(statements, token)
    has_result = any(outcome.offers or outcome.tone == "good" for outcome in answer.outcomes)
    if not has_result and not _has_command(statements, email):
        answer.warning = contest.say("commands.none")
    store_answer(app, contest, answer)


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
        _send_fresh_token(app, contest, token.judge, statements, say("commands.second_address", sender=email.sender))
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


def _send_fresh_token(app: App, contest: Contest, judge: str, statements: list[Statement], warning: str) -> None:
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
        CommandRunner(DecisionRecorder(app, contest, judge), answer).ask_for_confirmation(
            statements, "commands.doubt.no_token"
        )
    store_answer(app, contest, answer)
