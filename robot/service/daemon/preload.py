"""Fill caches in the main process, so that each forked worker does not have to fill them again."""

from contextlib import suppress

from robot.documents.blocks import Page, Paragraph
from robot.documents.formats.templating import email_bodies
from robot.service.app.core import App

_CATALOGUE_SECTIONS = ("words", "findings", "receipt", "news", "letters", "matters")


def preload_caches(app: App) -> None:
    """Load the message catalogues and email templates of every contest."""
    for contest in app.contests:
        with suppress(Exception):  # an error in an organiser's template is reported by the step that uses it
            for section in _CATALOGUE_SECTIONS:
                contest.say.has_message(section)
            email_bodies(Page("", [Paragraph("")]), contest.say)
