"""A look into the mailbox that writes nothing, for when a slow letter has the store to itself."""

from contextlib import suppress

from robot.mail.account import MailError
from robot.mail.imap import FolderError, Position, open_mailbox
from robot.office.office import Office


def has_new_letters(office: Office) -> bool:
    """A fault is left for the next poll to meet and report."""
    since = office.reads_since()
    with suppress(MailError, FolderError), open_mailbox(office.config.login("imap")) as mailbox:
        for folder in mailbox.folders(office.config.mailbox.folders):
            stored = office.store.letters.position(office.config.account, folder.name, since)
            with suppress(FolderError):
                if mailbox.open(folder).new_uids(Position(*stored) if stored else None):
                    return True
    return False
