"""`outbox` and `retry`: our letters that have not gone out."""

from argparse import Namespace

from robot.cli.running import existing_office
from robot.cli.terminal import show
from robot.documents.blocks import Grid
from robot.documents.text import blocks_text
from robot.language import Language, Phrase, RobotError
from robot.post.setbacks import resume

_COLUMNS = ("id", "state", "queued", "kind", "recipient", "error")


def outbox(args: Namespace, say: Language) -> int:
    with existing_office(args) as office:
        unsent = office.store.outbox.unsent()
    rows = [
        (
            letter.id,
            say(f"servers.outbox.state.{'withheld' if letter.withheld else letter.state}"),
            say.show(letter.queued),
            f"{letter.kind} {letter.call}",
            letter.recipient,
            " ".join(letter.error.split()),
        )
        for letter in unsent
    ]
    header = [say(f"servers.outbox.column.{name}") for name in _COLUMNS]
    show(blocks_text([Grid(header, rows)], say) if rows else say("servers.outbox.empty"))
    return 0


def retry(args: Namespace, say: Language) -> int:
    with existing_office(args) as office, office.store.transaction():
        queue = office.store.outbox
        given_up = [letter.id for letter in queue.unsent() if letter.state == "failed"]
        if others := [number for number in args.letters if number not in given_up]:
            raise RobotError(Phrase("servers.outbox.not_given_up", numbers=others))
        outdated = [] if args.letters else [number for number in given_up if queue.is_outdated(number)]
        chosen = set(args.letters or given_up) - set(outdated)
        for number in chosen:
            queue.requeue(number, office.now())
        resume(office)
    show(say("servers.outbox.retried", count=len(chosen)))
    if outdated:
        show(say("servers.outbox.outdated", numbers=outdated))
    return 0
