"""Describe a pending publication in an email to a judge."""

from robot.documents.blocks import Item
from robot.service.delivery.judge_mailer import JudgeMailer
from robot.service.publishing.pending import PendingPublication


def pending_publication_item(mailer: JudgeMailer, pending: PendingPublication) -> Item:
    """Return an item that says why results have not gone out yet, with a link to approve them.

    During the undo window, the item also has a link to hold them.
    """
    say, edition = mailer.say, [pending.edition] if pending.edition else []
    notes = [say.show(note) for note in pending.notes]
    if pending.obstacle == "settling":
        actions = [mailer.catalogue_button("hasten", "approve", *edition), mailer.catalogue_button("hold", "hold")]
        return Item(say.show(pending.explanation), (), notes, actions, quiet=True)
    return Item(
        say.show(pending.explanation), (), notes, [mailer.catalogue_button("approve", "approve", *edition)], "bad"
    )
