"""Handle command emails at intake. A command needs a judge's address and a token issued to that judge."""

import re
from datetime import timedelta

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.language import Phrase
from robot.mail.incoming import Letter
from robot.service.app.core import Contest, Office
from robot.service.commands.email_parsing import read_letter
from robot.service.commands.guessing import begins_a_command
from robot.service.commands.outcomes import Answer, owe
from robot.service.commands.recorder import Bench
from robot.service.commands.runner import Sitting
from robot.service.commands.statements import Statement
from robot.service.delivery.command_grammar import GRAMMAR, verb_of
from robot.service.delivery.queueing import may_answer, post, reply_subject, thread_of
from robot.service.delivery.tokens import excerpt, token_in
from robot.service.store.emails import StoredLetter
from robot.service.store.journal import TOKEN, Token
from robot.service.store.outbox import Priority

_MAX_TOKEN_EMAILS_PER_DAY = 5  # per judge, in answer to commands without a valid token


def take_commands(office: Office, email: Letter, stored: StoredLetter) -> bool:
    """Handle the email as a judge's commands, and return True if its text needs no further handling.

    Commands run only with a judge's address and a valid token. Without the token, the judge is sent a new one. Commands
    from other senders are refused. The caller must still handle any attached logs.
    """
    token = office.store.journal.token(secret) if (secret := token_in(email)) else None
    contest = next((candidate for candidate in office.contests if token and token.contest == candidate.key), None)
    sender_contests = [candidate for candidate in office.contests if email.sender in candidate.judges]
    if not (contest or sender_contests):
        return False
    current = [candidate for candidate in office.current() if candidate in sender_contests]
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
    if email.nature != "person":
        return bool(sender_contests)  # an out-of-office reply to a digest
    if not sender_contests or email.forged:
        _refuse_unauthorised(office, targets[0], email, statements, token)
    elif token and contest in sender_contests and token.judge == email.sender and stored.received <= token.expires:
        _run_commands(office, targets[0], email, statements, token)
    else:
        for target in targets:
            _send_fresh_token(office, target, email.sender, statements, target.say("digest.bad_token"))
    return True


def _read_statements(email: Letter, contest: Contest) -> list[Statement]:
    """Return the statements in the email.

    The subject is read only if the text has no command. It may hold a request, but not a decision.
    """
    subject = TOKEN.sub("", email.subject).replace("[]", "").strip()
    from_link = not subject and bool(email.subject)
    statements = read_letter(email.opening, contest.context, from_link, email.signature)
    if any(statement.command for statement in statements) or not _is_command(subject):
        return statements
    from_subject = read_letter(subject, contest.context)
    for statement in from_subject:
        if statement.command and GRAMMAR[statement.command.verb].ending != "nothing":
            statement.command, statement.doubt = None, Phrase("commands.doubt.subject")
    return from_subject + statements


def _is_command(line: str) -> bool:
    """Return True if the line starts like a command and not like the subject of a reply or a forward."""
    return not re.match(r"(?i)(re|fwd?|ответ|отв|на):", line) and begins_a_command(line)


def _has_command(statements: list[Statement], email: Letter) -> bool:
    """Return True if any statement looks like a command.

    «Отчёт R0CAA» with an attached file does not count, because entrants write that when they send a log.
    """
    lines = [statement.text for statement in statements if _is_command(statement.text)]
    brings_a_log = email.logs or (email.files and not token_in(email))
    return any(not (brings_a_log and verb_of(line) == "report") for line in lines)


def _run_commands(office: Office, contest: Contest, email: Letter, statements: list[Statement], token: Token) -> None:
    """Run an authorised judge's commands and store the answer. If any statement is unclear, run none and ask."""
    answer = Answer(judge=token.judge, thread=thread_of(email))
    runner = Sitting(Bench(office, contest, token.judge, token), answer)
    if any(statement.doubt for statement in statements):
        runner.question(statements)
        answer.warning = contest.say("commands.doubtful")
    else:
        runner.obey(statements, token)
    has_result = any(outcome.offers or outcome.tone == "good" for outcome in answer.outcomes)
    if not has_result and not _has_command(statements, email):
        answer.warning = contest.say("commands.none")
    owe(office, contest, answer)


def _refuse_unauthorised(
    office: Office, contest: Contest, email: Letter, statements: list[Statement], token: Token | None
) -> None:
    """Report to the judges a command that came from a forged address or from someone who is not a judge.

    If it has a judge's token, that judge is probably writing from a second address. The sender is then told of the
    refusal, and links that repeat the commands go to the judge's listed address.
    """
    news = Phrase("news.false_command", sender=email.sender)
    office.report(contest, "trouble", news, quote=excerpt(email.text), once=f"false {email.sender} {office.now():%F}")
    if token and token.judge in contest.judges and may_answer(office, email):
        say = contest.say
        _send_fresh_token(office, contest, token.judge, statements, say("commands.second_address", sender=email.sender))
        blocks: list[Block] = [
            Banner(say("commands.not_a_judge", sender=email.sender), "bad"),
            Paragraph(say("commands.write_from_first")),
        ]
        page, subject = Page(contest.context.title, blocks), reply_subject(email.subject)
        post(
            office,
            contest,
            email.sender,
            page,
            kind="decision",
            subject=subject,
            priority=Priority.REPLY,
            thread=thread_of(email),
        )


def _send_fresh_token(office: Office, contest: Contest, judge: str, statements: list[Statement], warning: str) -> None:
    """Store an answer that gives the judge a new token and links to confirm the commands, up to a daily limit.

    This is safe whoever wrote the email, because the answer goes to the judge's own address.
    """
    key, now = f"reminded {judge}", office.now().timestamp()
    recent = [
        time for time in office.store.fact(key).split() if 0 <= now - float(time) < timedelta(days=1).total_seconds()
    ]
    if len(recent) >= _MAX_TOKEN_EMAILS_PER_DAY:
        return
    office.store.set_fact(key, " ".join([*recent, str(now)]))
    answer = Answer(judge=judge, trusted=False)
    answer.requests = {str(statement.command.verb) for statement in statements if statement.command} & {
        "digest",
        "help",
    }
    if any(
        statement.doubt or (statement.command and statement.command.verb not in answer.requests)
        for statement in statements
    ):
        answer.warning = warning
        Sitting(Bench(office, contest, judge), answer).question(statements, "commands.doubt.no_token")
    owe(office, contest, answer)
