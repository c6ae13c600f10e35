"""Separate the text that a person wrote from the text that they quoted.

There are two methods, because the two possible mistakes have different costs. Text that is shown to the judges must
lose none of the writer's words: use `strip_quotations`. Text that is acted on must contain nobody else's words: use
`text_above_quotation`.
"""

import re
from itertools import takewhile

from robot.files.decoding import split_lines
from robot.mail.body_text import MAX_BODY_CHARS

# Starts every email to a judge. In a reply, everything after it is our text, however the client quoted it.
CUT_MARK = "[logrobot]"

_MAX_ATTRIBUTION_LINES = 3  # a client may wrap "On …, … wrote:" over this many lines
_MAX_LINE_CHARS = 300  # only this much of a line is examined
_QUOTE_PREFIX = re.compile(r"[>|]|[^\W\d_]{1,4}>(?:>|\s|$)")  # The Bat! puts the writer's initials first
_UNUSUAL_QUOTE_PREFIX = re.compile(r"[»›│┃¦}\]]|&gt;|[:%]\s|[\w.-]{1,20}\s?>|\[(quote|цитата)|<{2}", re.IGNORECASE)
_HISTORY_SEPARATOR = re.compile(
    r"[-_=—*]{2,}.{0,30}(original|forwarded|reply|исходное|пересылаемое|пересланное|перенаправленное|оригинал)"
    r"|[-_]{10,}$|--$|begin forwarded|начало переадресованного",
    re.IGNORECASE,
)
_ANY_SEPARATOR = re.compile(r"([-_=—*~]\s?){3,}")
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


def strip_quotations(text: str) -> str:
    """Return the writer's own lines, including those between quotations.

    Quotations, the history of earlier emails and the signature are removed.
    """
    lines = _stripped_lines(text)
    own_lines = []
    after_attribution = False  # after "… wrote:", the next text is a quotation even if it is not marked
    index = 0
    while index < len(lines):
        line, length = lines[index], 1
        if _QUOTE_PREFIX.match(line):
            after_attribution = False
        elif (
            CUT_MARK in line
            or _HISTORY_SEPARATOR.match(line)
            or _starts_history(lines, index)
            or (after_attribution and line)
        ):
            break
        elif attribution := _attribution_length(lines, index):
            after_attribution, length = True, attribution
        else:
            own_lines.append(line)
        index += length
    return "\n".join(own_lines).strip()


def text_above_quotation(text: str) -> str:
    """Return the lines above the first sign of a quotation.

    Nothing below is kept, because a wrapped line of the quotation may have lost its `>`.
    """
    lines = _stripped_lines(text)
    return "\n".join(lines[: _quotation_start(lines)]).strip()


def signature_text(text: str) -> str:
    """Return the text between a `--` line and the first quotation, or "" if no such line ends the opening text."""
    lines = _stripped_lines(text)
    mark, *below = lines[_quotation_start(lines) :] or [""]
    return "\n".join(below[: _quotation_start(below)]).strip() if mark == "--" else ""


def _quotation_start(lines: list[str]) -> int:
    """Return the index of the first line that may start a quotation or signature, or the number of lines."""
    patterns = (_QUOTE_PREFIX, _UNUSUAL_QUOTE_PREFIX, _HISTORY_SEPARATOR, _ANY_SEPARATOR, _HEADER)
    for index, line in enumerate(lines):
        if CUT_MARK in line or any(pattern.match(line) for pattern in patterns) or _attribution_length(lines, index):
            return index
    return len(lines)


def _stripped_lines(text: str) -> list[str]:
    """Split the text into lines, stripped of surrounding spaces and zero-width characters."""
    return [line.strip().strip("\ufeff\u200b").strip() for line in split_lines(text[:MAX_BODY_CHARS])]


def _starts_history(lines: list[str], index: int) -> bool:
    """Return True if the headers of a quoted email start at this line.

    A person's own heading, such as «Кому: главному судье», does not count.
    """
    block = [line[:_MAX_LINE_CHARS] for line in takewhile(_HEADER.match, lines[index : index + 6])]
    if any("@" in line and (header := _HEADER.match(line)) and header["sender"] for line in block):
        return True
    return len(block) > 1 and any("@" in line or _TIME.search(line) for line in block)


def _attribution_length(lines: list[str], index: int) -> int:
    """Return the number of lines in an "On …, … wrote:" attribution that starts at `index`, or 0 if there is none."""
    first = lines[index][:_MAX_LINE_CHARS]
    is_dated = _DATED_START.match(first) and _DATE.search(first)
    for length in range(1, _MAX_ATTRIBUTION_LINES + 1 if is_dated else 2):
        part = lines[index : index + length]
        if not part[-1]:
            break
        text = " ".join(line[-_MAX_LINE_CHARS:] for line in part)
        if text.endswith(":") and (
            _WROTE.search(text) or (_DATE.search(text) and _TIME.search(text) and _WRITER.search(text))
        ):
            return length
    return 0
