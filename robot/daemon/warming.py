"""What every worker would otherwise load for itself, and lose when it ends."""

from contextlib import suppress

from robot.documents.blocks import Page, Paragraph
from robot.documents.templating import letter_bodies
from robot.office.office import Office

_SECTIONS = ("words", "findings", "receipt", "news", "letters", "matters")


def warm_up(office: Office) -> None:
    for contest in office.contests:
        with suppress(Exception):  # a broken template of the organiser's is reported by the step that needs it
            for section in _SECTIONS:
                contest.say.knows(section)
            letter_bodies(Page("", [Paragraph("")]), contest.say)
