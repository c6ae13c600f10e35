"""What has yet to reach the entrants, for a letter to a judge."""

from robot.documents.blocks import Item
from robot.post.desk import Desk
from robot.publishing.outlook import Outlook


def outlook_item(desk: Desk, outlook: Outlook) -> Item:
    say, edition = desk.say, [outlook.edition] if outlook.edition else []
    notes = [say.show(note) for note in outlook.notes]
    if outlook.obstacle == "settling":
        actions = [desk.action("hasten", "approve", *edition), desk.action("hold", "hold")]
        return Item(say.show(outlook.why), (), notes, actions, quiet=True)
    return Item(say.show(outlook.why), (), notes, [desk.action("approve", "approve", *edition)], "bad")
