"""Describe a pending publication in an email to a judge."""

from robot.documents.blocks import Item
from robot.service.delivery.judge_mailer import Desk
from robot.service.publishing.pending import Outlook


def outlook_item(mailer: Desk, pending: Outlook) -> Item:
    """Return an item that says why results have not gone out yet, with a link to approve them.

    During the undo window, the item also has a link to hold them.
    """
    say, edition = mailer.say, [pending.edition] if pending.edition else []
    notes = [say.show(note) for note in pending.notes]
    if pending.obstacle == "settling":
        actions = [mailer.action("hasten", "approve", *edition), mailer.action("hold", "hold")]
        return Item(say.show(pending.why), (), notes, actions, quiet=True)
    return Item(say.show(pending.why), (), notes, [mailer.action("approve", "approve", *edition)], "bad")
