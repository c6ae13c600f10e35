"""A letter that tells an entrant of a decision. It leaves once that has settled, and never if it is undone first."""

from collections.abc import Sequence

from robot.documents.blocks import Page
from robot.judging.decisions import Decision
from robot.office.office import Contest, Office
from robot.post.queueing import post
from robot.store.outbox import Priority


def notify(
    office: Office,
    contest: Contest,
    decision: Decision,
    recipient: str,
    page: Page,
    *,
    kind: str,
    subject: str,
    thread: Sequence[str] = (),
) -> None:
    post(
        office,
        contest,
        recipient,
        page,
        kind=kind,
        subject=subject,
        priority=Priority.NOTICE,
        call=decision.call,
        thread=thread,
        decision=decision.number,
    )
