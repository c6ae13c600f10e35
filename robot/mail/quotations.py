"""What a person wrote, told apart from what they quoted."""

import re

from robot.files.decoding import lines_of
from robot.mail.bodies import LONGEST_BODY

# Heads our letters to judges. Whatever follows it in a reply is ours, however the client quoted it.
CUT_MARK = "[logrobot]"

_HISTORY = re.compile(
    r"[-_=]{2,}.{0,30}(original|forwarded|исходное|пересылаемое|пересланное|перенаправленное)"
    r"|(from|от|от кого):\s.*@|[-_]{10,}$|-- ?$",
    re.IGNORECASE,
)
_ATTRIBUTION = re.compile(r"(wrote|пишет|писал\(а\)|написала?|@\S+>?):$", re.IGNORECASE)


def unquoted(text: str) -> str:
    """The writer's own lines: no quotations, no history, no signature."""
    lines = [line.strip() for line in lines_of(text[:LONGEST_BODY])]
    own = []
    introduced = False  # by "… wrote:", so that what follows is a quotation even if it is not marked
    for line in lines:
        if line.startswith((">", "|")):
            introduced = False
        elif CUT_MARK in line or _HISTORY.match(line) or (introduced and line):
            break
        elif _ATTRIBUTION.search(line[-200:]):
            introduced = True
        else:
            own.append(line)
    return "\n".join(own).strip()
