"""Whose log it is, when a judge mails it. One that is passed on belongs to its entrant."""

import re
from collections.abc import Sequence

from msgspec import Struct

from robot.judging.words import find_call
from robot.logs.model import Log
from robot.mail.incoming import Letter
from robot.office.office import Contest, Office

_FORWARDED = re.compile(r"\s*(fwd?|пересл\w*|пер)(\[[0-9]+\])?\s*:", re.IGNORECASE)


class Origin(Struct, frozen=True):
    sender: str  # empty if it is not the judge's, and nothing says whose
    relayed: bool = False  # the call is tied to nobody yet, so the entrant's own letter is not held
    remark: str = ""  # the key of what the judge is told of this guess


def origin_of(office: Office, contest: Contest, letter: Letter, call: str, logs: Sequence[Log]) -> Origin:
    if letter.sender not in contest.judges or letter.forged:
        return Origin(letter.sender)
    entrants = {
        found for found in letter.forwarded_senders if found not in (*contest.judges, office.config.address, "")
    }
    if len(entrants) == 1:
        return Origin(entrants.pop(), remark="entrant")
    stated = " ".join(log.tags.get(tag, "") for log in logs for tag in ("EMAIL", "E-MAIL", "RHBBS")).lower()
    if letter.sender in stated or find_call(letter.sender.partition("@")[0], call) is not None:
        return Origin(letter.sender)
    if entrants or letter.forwarded_subjects or _FORWARDED.match(letter.subject):
        return Origin("", relayed=True, remark="unknown")
    return Origin(letter.sender, relayed=True, remark="unsure")
