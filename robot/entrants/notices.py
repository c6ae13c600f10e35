"""A letter that tells an entrant of a decision. It leaves once that has settled, and never if it is undone first."""

from collections.abc import Sequence

from robot.documents.blocks import Block, Page, Paragraph
from robot.judging.decisions import Decision
from robot.office.office import Contest, Office
from robot.post.queueing import post
from robot.store.outbox import Priority


def notify(
    office: Office,
    contest: Contest,
    decision: Decision,
    recipient: str,
    blocks: Sequence[Block],
    *,
    kind: str,
    subject: str,
    thread: Sequence[str] = (),
) -> None:
    key = "commands.message_signed" if decision.verb == "write" else "rulings.signed"
    signed = contest.say(key, author=contest.context.author(decision.author), time=decision.time)
    post(
        office,
        contest,
        recipient,
        Page(contest.context.title, [*blocks, Paragraph(signed)]),
        kind=kind,
        subject=subject,
        priority=Priority.NOTICE,
        call=decision.call,
        thread=thread,
        decision=decision.number,
    )
