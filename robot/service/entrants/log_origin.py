"""Decide whose log it is when a judge sends it. A forwarded log belongs to its entrant."""

import re
from collections.abc import Sequence

from msgspec import Struct

from robot.judging.text_search import find_call
from robot.logs.model import Log
from robot.mail.incoming import Letter
from robot.service.app.core import Contest, Office

_FORWARD_PREFIX = re.compile(r"\s*(fwd?|пересл\w*|пер)(\[[0-9]+\])?\s*:", re.IGNORECASE)


class Origin(Struct, frozen=True):
    """The sender to record for a log, and how certain that is."""

    sender: str  # empty if a judge forwarded the log and the entrant's address is unknown
    relayed: bool = False  # True leaves the call tied to nobody, so the entrant's own email is not held
    remark: str = ""  # the end of the key of the message that tells the judge of this guess


def origin_of(office: Office, contest: Contest, email: Letter, call: str, logs: Sequence[Log]) -> Origin:
    """Return who to record as the sender of these logs.

    This is the email's sender, unless a judge has forwarded an entrant's log.
    """
    if email.sender not in contest.judges or email.forged:
        return Origin(email.sender)
    entrants = {
        address for address in email.forwarded_senders if address not in (*contest.judges, office.config.address, "")
    }
    if len(entrants) == 1:
        return Origin(entrants.pop(), remark="entrant")
    addresses_in_logs = " ".join(log.tags.get(tag, "") for log in logs for tag in ("EMAIL", "E-MAIL", "RHBBS")).lower()
    if email.sender in addresses_in_logs or find_call(email.sender.partition("@")[0], call) is not None:
        return Origin(email.sender)
    if entrants or email.forwarded_subjects or _FORWARD_PREFIX.match(email.subject):
        return Origin("", relayed=True, remark="unknown")
    return Origin(email.sender, relayed=True, remark="unsure")
