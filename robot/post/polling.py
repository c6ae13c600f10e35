"""From the mailbox to the store. A letter's bytes are committed before anything looks at them."""

import logging
from datetime import timedelta

from robot.language import Phrase
from robot.mail.account import MailError
from robot.mail.imap import Folder, Mailbox, Position, open_mailbox
from robot.office.office import Office

LAST_GOOD_POLL = "last good poll"
POLL_ERROR = "poll error"
_FIRST_FAILURE = "first failed poll"
_PATIENCE = timedelta(hours=1)
log = logging.getLogger("logrobot")


def poll(office: Office) -> None:
    """Fetch what is new. Raises MailError unless every folder was read to its end."""
    began = office.now()
    try:
        _fetch_all(office)
    except MailError as error:
        _record_failure(office, error)
        raise
    with office.store.transaction():
        if office.store.fact(POLL_ERROR):
            log.info("The mailbox can be read again")
            office.store.set_fact(POLL_ERROR, "")
        # The time at which it began: a letter that came while it ran may have been missed.
        office.store.set_fact(LAST_GOOD_POLL, began)


def _fetch_all(office: Office) -> None:
    failures = []
    with open_mailbox(office.config.login("imap")) as mailbox:
        for folder in mailbox.folders(office.config.mailbox.folders):
            try:
                _fetch(office, mailbox, folder)
            except MailError as error:  # one bad folder must not hide the others
                failures.append(error)
    if failures:
        raise failures[0]


def _fetch(office: Office, mailbox: Mailbox, folder: Folder) -> None:
    letters, account = office.store.letters, office.config.address
    since = min(contest.calendar.start for contest in office.contests)
    stored = letters.position(account, folder.name, since)
    for batch, position in mailbox.read(folder, Position(*stored) if stored else None, since):
        with office.store.transaction():
            new = sum(
                letters.add(found.raw, found.received, folder.name, folder.spam, found.oversized) for found in batch
            )
            letters.advance(account, folder.name, since, position.validity, position.uid)
        if new:
            log.info("Fetched %d from %s", new, folder.name)
        office.pulse()


def _record_failure(office: Office, error: MailError) -> None:
    store, now = office.store, office.now()
    problem = f"{error.trouble}: {error.detail}"
    if store.fact(POLL_ERROR) != problem:  # once, not every half minute
        log.error("The mailbox cannot be read (%s)", problem)
    with store.transaction():
        store.set_fact(POLL_ERROR, problem)
        since = store.moment(LAST_GOOD_POLL) or store.moment(_FIRST_FAILURE)
        if since is None:
            store.set_fact(_FIRST_FAILURE, now)
        elif now - since >= _PATIENCE:
            what = Phrase(
                "news.polling_fails", since=since, why=Phrase(f"service.trouble.{error.trouble}"), detail=error.detail
            )
            office.report(None, "trouble", what, urgent=True, once=f"poll {since} {(now - since).days}")
