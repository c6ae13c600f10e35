"""Decide whose log it is when a judge sends it. A forwarded log belongs to its entrant."""

import re
from collections.abc import Sequence

from msgspec import Struct

from robot.judging.text_search import find_call
from robot.logs.model import Log
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest

_FORWARD_PREFIX = re.compile(r"\s*(fwd?|пересл\w*|пер)(\[[0-9]+\])?\s*:", re.IGNORECASE)


class LogOrigin(Struct, frozen=True):
    """The sender to record for a log, and how certain that is."""

    sender: str  # empty if a judge forwarded the log and the entrant's address is unknown
    relayed: bool = False  # True leaves the call tied to nobody, so the entrant's own email is not held
    remark_key: str = ""  # the end of the key of the message that tells the judge of this guess


def origin_of(app: App, contest: Contest, email: IncomingEmail, call: str, logs: Sequence[Log]) -> LogOrigin:
    """Return who to record as the sender of these logs.

    This is the email's sender, unless a judge has forwarded an entrant's log. If the judge's address is not verified,
    the judge stays the sender, and so is the one who is asked to confirm the log.
    """
    if email.sender not in contest.judges or email.forged:
        return LogOrigin(email.sender)
    entrants = {
        address for address in email.forwarded_senders if address not in (*contest.judges, app.config.address, "")
    }
    if len(entrants) == 1 and not email.unverified:
        return LogOrigin(entrants.pop(), remark_key="entrant")
    addresses_in_logs = " ".join(log.tags.get(tag, "") for log in logs for tag in ("EMAIL", "E-MAIL", "RHBBS")).lower()
    if email.sender in addresses_in_logs or find_call(email.sender.partition("@")[0], call) is not None:
        return LogOrigin(email.sender)
    is_forward = entrants or email.forwarded_subjects or _FORWARD_PREFIX.match(email.subject)
    if is_forward and not email.unverified:
        return LogOrigin("", relayed=True, remark_key="unknown")
    return LogOrigin(email.sender, relayed=True, remark_key="unsure")
