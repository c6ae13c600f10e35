"""Describe the emails and folders that cannot be read from the server, and report them to the judges."""

from collections.abc import Sequence
from itertools import groupby

from robot.language import Phrase
from robot.service.app.core import App
from robot.service.store.fetch_failures import FOLDER_LIST, StoredFetchFailure

_MAX_LISTED = 3


def describe_unread(unread: StoredFetchFailure) -> Phrase:
    """Return a phrase that names the unreadable email, folder or folder list, with the server's error."""
    if unread.folder == FOLDER_LIST:
        return Phrase("servers.unread.list", error=unread.error)
    if not unread.uid:
        return Phrase("servers.unread.folder", folder=unread.folder, error=unread.error)
    key = "servers.unread.letter" if unread.received else "servers.unread.undated"
    return Phrase(key, folder=unread.folder, uid=str(unread.uid), time=unread.received, error=unread.error)


def summarise_unread(unread: Sequence[StoredFetchFailure]) -> list[Phrase]:
    """Return phrases for the first few unreadable items, and one with the number of the rest."""
    phrases = [describe_unread(item) for item in unread[:_MAX_LISTED]]
    if len(unread) > _MAX_LISTED:
        phrases.append(Phrase("servers.unread.more", count=len(unread) - _MAX_LISTED))
    return phrases


def report_unread(app: App) -> None:
    """Alert the judges to the emails and folders that have failed to be read more than once.

    A single failure may be only a bad connection. The failures of one folder on one day are reported once.
    """
    repeated = [item for item in app.store.unread.all() if item.attempts > 1]
    for (folder, day), group in groupby(repeated, lambda item: (item.folder, item.noticed.date())):
        message = Phrase("servers.unread.news", what=summarise_unread(list(group)))
        app.report(None, "trouble", message, urgent=True, once=f"unread {day} {folder}")
