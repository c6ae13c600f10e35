"""The `outbox` and `retry` commands, for outgoing emails that have not been sent."""

from argparse import Namespace

from robot.cli.running import open_existing_app
from robot.cli.terminal import print_text
from robot.documents.blocks import Grid
from robot.documents.formats.text import blocks_text
from robot.language import Language, Phrase, RobotError
from robot.service.delivery.retry_policy import resume_sending

_COLUMNS = ("id", "state", "queued", "kind", "recipient", "error")


def outbox(args: Namespace, say: Language) -> int:
    """Print a table of the emails that have not been sent."""
    with open_existing_app(args) as app:
        unsent = app.store.outbox.unsent()
    rows = [
        (
            email.id,
            say(f"servers.outbox.state.{'withheld' if email.withheld else email.state}"),
            say.show(email.queued),
            f"{email.kind} {email.call}",
            email.recipient,
            " ".join(email.error.split()),
        )
        for email in unsent
    ]
    header = [say(f"servers.outbox.column.{name}") for name in _COLUMNS]
    print_text(blocks_text([Grid(header, rows)], say) if rows else say("servers.outbox.empty"))
    return 0


def retry(args: Namespace, say: Language) -> int:
    """Queue failed emails again and end any pause in sending.

    If no numbers are given, all failed emails are queued except those that are outdated.
    """
    with open_existing_app(args) as app, app.store.transaction():
        queue = app.store.outbox
        failed_ids = [email.id for email in queue.unsent() if email.state == "failed"]
        if invalid_ids := [email_id for email_id in args.letters if email_id not in failed_ids]:
            raise RobotError(Phrase("servers.outbox.not_given_up", numbers=invalid_ids))
        outdated = [] if args.letters else [email_id for email_id in failed_ids if queue.is_superseded(email_id)]
        chosen = set(args.letters or failed_ids) - set(outdated)
        for email_id in chosen:
            queue.requeue(email_id, app.now())
        resume_sending(app)
    print_text(say("servers.outbox.retried", count=len(chosen)))
    if outdated:
        print_text(say("servers.outbox.outdated", numbers=outdated))
    return 0
