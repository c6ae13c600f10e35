"""Tell an entrant of a judge's decision by email."""

from collections.abc import Sequence

from robot.documents.blocks import Block, Page, Paragraph
from robot.judging.decisions import Decision
from robot.service.app.core import App, Contest
from robot.service.delivery.queueing import queue_email
from robot.service.store.outbox import Priority


def send_decision_notice(
    app: App,
    contest: Contest,
    decision: Decision,
    recipient: str,
    blocks: Sequence[Block],
    *,
    kind: str,
    subject: str,
    thread: Sequence[str] = (),
) -> None:
    """Queue an email about a decision, signed with its author and time.

    The email is sent when the undo window ends, and never if the decision is undone first.
    """
    queue_email(
        app,
        contest,
        recipient,
        notice_page(contest, decision, blocks),
        kind=kind,
        subject=subject,
        priority=Priority.NOTICE,
        call=decision.call,
        thread=thread,
        decision=decision.number,
    )


def notice_page(contest: Contest, decision: Decision, blocks: Sequence[Block]) -> Page:
    """Return the page of an email about a decision: the blocks, then the decision's author and time."""
    key = "commands.message_signed" if decision.verb == "write" else "rulings.signed"
    signature = contest.say(key, author=contest.context.judge_name(decision.author), time=decision.time)
    return Page(contest.context.title, [*blocks, Paragraph(signature)])
