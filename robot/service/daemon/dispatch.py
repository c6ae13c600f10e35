"""Pass an incoming email to its handlers. One transaction records the outcome and queues the reply."""

import logging
from collections.abc import Callable

from robot.files.names import plain
from robot.mail.incoming import Letter
from robot.service.app.core import Office
from robot.service.commands import intake
from robot.service.entrants import confirmation, correspondence
from robot.service.entrants.checking import check_logs
from robot.service.entrants.replies import Reply
from robot.service.entrants.submitting import take_logs
from robot.service.store.emails import StoredLetter

Handler = Callable[[Reply, StoredLetter], bool]
log = logging.getLogger("logrobot")


def _is_own_email(reply: Reply, stored: StoredLetter) -> bool:
    """Return True if the email is one of the robot's own, which needs no handling.

    The headers alone do not prove it. Anybody can copy them, and a mail client does so on "edit as new".
    """
    email = reply.letter
    return email.ours and (email.sender == reply.office.config.address or not email.logs)


def _handle_commands(reply: Reply, stored: StoredLetter) -> bool:
    """Handle the judge's commands in the email, and return True if it was handled as a command email."""
    reply.words_taken = intake.take_commands(reply.office, reply.letter, stored)
    return reply.words_taken


# The intake policy, as (name, handler, is_final). The handlers are called in order, and each returns True if it handled
# the email. After a final handler returns True, no other is called. Logs are accepted whatever else an email says, and
# anything left unhandled becomes a ticket for the judges.
_HANDLERS: tuple[tuple[str, Handler, bool], ...] = (
    ("our own", _is_own_email, True),
    ("bounce", correspondence.take_bounce, True),
    ("commands", _handle_commands, False),
    ("confirmation", confirmation.take_confirmation, False),
    ("logs", take_logs, False),
    ("matter", correspondence.take_words, True),
)


def take(office: Office, email: Letter, stored: StoredLetter) -> None:
    """Check an email's logs, run the handlers, queue the reply, and mark the email as done."""
    reply = Reply(office, email, list(check_logs(office, email, stored)))
    handled_as = []
    with office.store.transaction():
        for name, handler, is_final in _HANDLERS:
            if handler(reply, stored):
                handled_as.append(name)
                if is_final:
                    break
        reply.send()
        outcome = ", ".join(handled_as)
        office.store.letters.settle(stored.id, "done", outcome)
    log.info("Email %d from %s: %s", stored.id, plain(email.sender) or "nobody", outcome)
