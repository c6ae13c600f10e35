"""What a person wrote, told apart from what they quoted.

Two readings, since the two mistakes cost differently. To show a letter to the judges, no word of
the writer's may be lost: `unquoted`. To act on it, no word of anybody else's may be kept: `opening`.
"""

import re
from itertools import takewhile

from robot.files.decoding import lines_of
from robot.mail.bodies import LONGEST_BODY

# Heads our letters to judges. Whatever follows it in a reply is ours, however the client quoted it.
CUT_MARK = "[logrobot]"

_FOLDED = 3  # lines over which a client may wrap "On …, … wrote:"
_LOOKED_AT = 300  # characters of a line
_MARKED = re.compile(r"[>|]|[^\W\d_]{1,4}>(?:>|\s|$)")  # The Bat! puts the writer's initials first
_ODDLY_MARKED = re.compile(r"[»›│┃¦}\]]|&gt;|[:%]\s|[\w.-]{1,20}\s?>|\[(quote|цитата)|<{2}", re.IGNORECASE)
_RULE = re.compile(
    r"[-_=—*]{2,}.{0,30}(original|forwarded|reply|исходное|пересылаемое|пересланное|перенаправленное|оригинал)"
    r"|[-_]{10,}$|--$|begin forwarded|начало переадресованного",
    re.IGNORECASE,
)
_ANY_RULE = re.compile(r"([-_=—*~]\s?){3,}")
_HEADER = re.compile(
    r"\*?(?:(?P<sender>from|от|от кого|отправитель|від|von|de)|to|cc|sent|date|subject|reply-to"
    r"|кому|копия|получатель|отправлено|дата|тема|надіслано|an|gesendet|betreff|objet)\s?\*?:",
    re.IGNORECASE,
)
_WROTE = re.compile(
    r"(wrote|writes|пишет|писал[аи]?|писал ?\(а\)|@\S{1,80}|^quoting .*|^цитирую .*) ?:$", re.IGNORECASE
)
_DATE = re.compile(r"\b(19|20)[0-9]{2}\b|\b[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2}\b")
_TIME = re.compile(r"[0-9]:[0-9]{2}\b")
_WRITER = re.compile(r"@|писал|пишет|пише\b|wrote|schrieb|écrit", re.IGNORECASE)
_DATED_START = re.compile(r"(on |am |le |[^\W\d]{2,11}\.?, |в? ?[0-9]{1,4}[ ./-]|вы писали)", re.IGNORECASE)


def unquoted(text: str) -> str:
    """The writer's own lines, those between quotations too: no quotations, no history, no signature."""
    lines = _lines(text)
    own = []
    introduced = False  # by "… wrote:", so that what follows is a quotation even if it is not marked
    at = 0
    while at < len(lines):
        line, length = lines[at], 1
        if _MARKED.match(line):
            introduced = False
        elif CUT_MARK in line or _RULE.match(line) or _starts_history(lines, at) or (introduced and line):
            break
        elif attribution := _attribution(lines, at):
            introduced, length = True, attribution
        else:
            own.append(line)
        at += length
    return "\n".join(own).strip()


def opening(text: str) -> str:
    """The lines above the first sign of a quotation. Below it, a wrapped line may have lost its mark."""
    lines = _lines(text)
    return "\n".join(lines[: _first_sign(lines)]).strip()


def signature(text: str) -> str:
    """What stands between the opening and any quotation, if `--` ends the opening."""
    lines = _lines(text)
    mark, *below = lines[_first_sign(lines) :] or [""]
    return "\n".join(below[: _first_sign(below)]).strip() if mark == "--" else ""


def _first_sign(lines: list[str]) -> int:
    signs = (_MARKED, _ODDLY_MARKED, _RULE, _ANY_RULE, _HEADER)
    for at, line in enumerate(lines):
        if CUT_MARK in line or any(sign.match(line) for sign in signs) or _attribution(lines, at):
            return at
    return len(lines)


def _lines(text: str) -> list[str]:
    return [line.strip().strip("\ufeff\u200b").strip() for line in lines_of(text[:LONGEST_BODY])]


def _starts_history(lines: list[str], at: int) -> bool:
    """A client's block of headers, as against a person's «Кому: главному судье»."""
    block = [line[:_LOOKED_AT] for line in takewhile(_HEADER.match, lines[at : at + 6])]
    if any("@" in line and (header := _HEADER.match(line)) and header["sender"] for line in block):
        return True
    return len(block) > 1 and any("@" in line or _TIME.search(line) for line in block)


def _attribution(lines: list[str], at: int) -> int:
    """How many lines "On …, … wrote:" takes, if it starts here."""
    first = lines[at][:_LOOKED_AT]
    is_dated = _DATED_START.match(first) and _DATE.search(first)
    for length in range(1, _FOLDED + 1 if is_dated else 2):
        part = lines[at : at + length]
        if not part[-1]:
            break
        text = " ".join(line[-_LOOKED_AT:] for line in part)
        if text.endswith(":") and (
            _WROTE.search(text) or (_DATE.search(text) and _TIME.search(text) and _WRITER.search(text))
        ):
            return length
    return 0
