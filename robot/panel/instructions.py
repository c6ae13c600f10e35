"""Commands that judges send by mail. Each needs a judge's address and a token sent to that judge."""

import re
from datetime import timedelta

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.language import Phrase
from robot.mail.incoming import Letter
from robot.office.office import Contest, Office
from robot.panel.deciding import Bench
from robot.panel.guessing import begins_a_command
from robot.panel.outcomes import Answer, owe
from robot.panel.reading import read_letter
from robot.panel.sitting import Sitting
from robot.panel.statements import Statement
from robot.post.commands import GRAMMAR, verb_of
from robot.post.queueing import may_answer, post, reply_subject, thread_of
from robot.post.tokens import excerpt, token_in
from robot.store.journal import TOKEN, Token
from robot.store.letters import StoredLetter
from robot.store.outbox import Priority

_MOST_REMINDERS = 5  # a day, to a judge in whose name letters come without a good token


def take_commands(office: Office, letter: Letter, stored: StoredLetter) -> bool:
    """Whether the letter's words have been dealt with. Its logs are still to be taken."""
    token = office.store.journal.token(secret) if (secret := token_in(letter)) else None
    contest = next((found for found in office.contests if token and token.contest == found.key), None)
    served = [found for found in office.contests if letter.sender in found.judges]
    if not (contest or served):
        return False
    current = [found for found in office.current() if found in served]
    concerned = [contest] if contest and (contest in served or not served) else current or served[-1:]
    statements = _statements(letter, concerned[0])
    # Without a command, only a judge's bare reply is for us: any other letter is somebody's log or question.
    if not _has_command(statements, letter) and not (contest and served and not letter.files):
        return False
    if letter.nature != "person":
        return bool(served)  # an out-of-office reply to a digest
    if not served or letter.forged:
        _refuse_stranger(office, concerned[0], letter, statements, token)
    elif token and contest in served and token.judge == letter.sender and stored.received <= token.expires:
        _hear(office, concerned[0], letter, statements, token)
    else:
        for each in concerned:
            _send_fresh_token(office, each, letter.sender, statements, each.say("digest.bad_token"))
    return True


def _statements(letter: Letter, contest: Contest) -> list[Statement]:
    """The subject is read only when the text has no command, and it may ask but not decide."""
    subject = TOKEN.sub("", letter.subject).replace("[]", "").strip()
    from_link = not subject and bool(letter.subject)
    statements = read_letter(letter.opening, contest.context, from_link, letter.signature)
    if any(found.command for found in statements) or not _is_command(subject):
        return statements
    headed = read_letter(subject, contest.context)
    for found in headed:
        if found.command and GRAMMAR[found.command.verb].ending != "nothing":
            found.command, found.doubt = None, Phrase("commands.doubt.subject")
    return headed + statements


def _is_command(line: str) -> bool:
    return not re.match(r"(?i)(re|fwd?|ответ|отв|на):", line) and begins_a_command(line)


def _has_command(statements: list[Statement], letter: Letter) -> bool:
    """«Отчёт R0CAA» over an attached file is what any entrant writes."""
    lines = [found.text for found in statements if _is_command(found.text)]
    brings_a_log = letter.logs or (letter.files and not token_in(letter))
    return any(not (brings_a_log and verb_of(line) == "report") for line in lines)


def _hear(office: Office, contest: Contest, letter: Letter, statements: list[Statement], token: Token) -> None:
    answer = Answer(judge=token.judge, thread=thread_of(letter))
    sitting = Sitting(Bench(office, contest, token.judge, token), answer)
    if any(found.doubt for found in statements):
        sitting.question(statements)
        answer.warning = contest.say("commands.doubtful")
    else:
        sitting.obey(statements, token)
    if not any(found.offers or found.tone == "good" for found in answer.outcomes) and not _has_command(
        statements, letter
    ):
        answer.warning = contest.say("commands.none")
    owe(office, contest, answer)


def _refuse_stranger(
    office: Office, contest: Contest, letter: Letter, statements: list[Statement], token: Token | None
) -> None:
    """Most often it is the token's own judge, writing from a second address. The links go to the first."""
    what = Phrase("news.false_command", sender=letter.sender)
    office.report(contest, "trouble", what, quote=excerpt(letter.text), once=f"false {letter.sender} {office.now():%F}")
    if token and token.judge in contest.judges and may_answer(office, letter):
        say = contest.say
        _send_fresh_token(
            office, contest, token.judge, statements, say("commands.second_address", sender=letter.sender)
        )
        blocks: list[Block] = [
            Banner(say("commands.not_a_judge", sender=letter.sender), "bad"),
            Paragraph(say("commands.write_from_first")),
        ]
        page, subject = Page(contest.context.title, blocks), reply_subject(letter.subject)
        post(
            office,
            contest,
            letter.sender,
            page,
            kind="decision",
            subject=subject,
            priority=Priority.REPLY,
            thread=thread_of(letter),
        )


def _send_fresh_token(office: Office, contest: Contest, judge: str, statements: list[Statement], why: str) -> None:
    """Safe whoever asked: it goes to the judge's own address."""
    key, now = f"reminded {judge}", office.now().timestamp()
    recent = [
        time for time in office.store.fact(key).split() if 0 <= now - float(time) < timedelta(days=1).total_seconds()
    ]
    if len(recent) >= _MOST_REMINDERS:
        return
    office.store.set_fact(key, " ".join([*recent, str(now)]))
    answer = Answer(judge=judge, trusted=False)
    answer.requests = {str(found.command.verb) for found in statements if found.command} & {"digest", "help"}
    if any(found.doubt or (found.command and found.command.verb not in answer.requests) for found in statements):
        answer.warning = why
        Sitting(Bench(office, contest, judge), answer).question(statements, "commands.doubt.no_token")
    owe(office, contest, answer)
