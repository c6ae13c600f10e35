"""Words for the letters and folders that cannot be read, and telling the judges of them."""

from collections.abc import Sequence
from itertools import groupby

from robot.language import Phrase
from robot.office.office import Office
from robot.store.unread import FOLDER_LIST, Unread

_MOST_NAMED = 3


def describe(unread: Unread) -> Phrase:
    if unread.folder == FOLDER_LIST:
        return Phrase("servers.unread.list", error=unread.error)
    if not unread.uid:
        return Phrase("servers.unread.folder", folder=unread.folder, error=unread.error)
    key = "servers.unread.letter" if unread.received else "servers.unread.undated"
    return Phrase(key, folder=unread.folder, uid=str(unread.uid), time=unread.received, error=unread.error)


def describe_all(unread: Sequence[Unread]) -> list[Phrase]:
    rest = len(unread) - _MOST_NAMED
    return [*map(describe, unread[:_MOST_NAMED]), *([Phrase("servers.unread.more", count=rest)] if rest > 0 else [])]


def report_unread(office: Office) -> None:
    """Not at the first failure, which a bad line can cause; and once for a folder's failures of one day."""
    lasting = [found for found in office.store.unread.all() if found.attempts > 1]
    for (folder, day), group in groupby(lasting, lambda found: (found.folder, found.noticed.date())):
        what = Phrase("servers.unread.news", what=describe_all(list(group)))
        office.report(None, "trouble", what, urgent=True, once=f"unread {day} {folder}")
