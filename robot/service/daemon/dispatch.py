"""Pass an incoming email to its handlers. One transaction records the outcome and queues the reply."""

import logging
from collections.abc import Callable

from robot.files.names import sanitise_line
from robot.service.app.core import App
from robot.service.commands import intake
from robot.service.daemon.parsing import ParsedEmail
from robot.service.entrants import confirmation, correspondence
from robot.service.entrants.replies import Reply
from robot.service.entrants.submitting import handle_logs
from robot.service.store.emails import StoredEmail

Handler = Callable[[Reply, StoredEmail], bool]
log = logging.getLogger("logrobot")


def _is_own_email(reply: Reply, stored: StoredEmail) -> bool:
    """Return True if the email is one of the robot's own, which needs no handling.

    The headers alone do not prove it. Anybody can copy them, and a mail client does so on "edit as new".
    """
    email = reply.email
    return email.has_robot_headers and (email.sender == reply.app.config.address or not email.logs)


def _handle_commands(reply: Reply, stored: StoredEmail) -> bool:
    """Handle the judge's commands in the email, and return True if it was handled as a command email."""
    reply.text_handled = intake.handle_commands(reply.app, reply.email, stored)
    return reply.text_handled


# The intake policy, as (name, handler, is_final). The handlers are called in order, and each returns True if it handled
# the email. After a final handler returns True, no other is called. Logs are accepted whatever else an email says, and
# anything left unhandled becomes a ticket for the judges.
_HANDLERS: tuple[tuple[str, Handler, bool], ...] = (
    ("our own", _is_own_email, True),
    ("bounce", correspondence.handle_bounce, True),
    ("commands", _handle_commands, False),
    ("confirmation", confirmation.handle_confirmation, False),
    ("logs", handle_logs, False),
    ("matter", correspondence.handle_text, True),
)


def handle_email(app: App, parsed: ParsedEmail, stored: StoredEmail) -> None:
    """Run the handlers on a parsed email, queue the reply, and mark the email as done."""
    email = parsed.email
    reply = Reply(app, email, parsed.checked)
    handled_as = []
    with app.store.transaction():
        for name, handler, is_final in _HANDLERS:
            if handler(reply, stored):
                handled_as.append(name)
                if is_final:
                    break
        reply.send(stored)
        outcome = ", ".join(handled_as)
        app.store.emails.set_state(stored.id, "done", outcome)
    log.info("Email %d from %s: %s", stored.id, sanitise_line(email.sender) or "nobody", outcome)
