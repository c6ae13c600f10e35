"""Repairs unambiguous typing errors in a QSO line: wrong separators, a missing space, or a wrapped line."""

import re

from robot.logs.qso.calls import call_positions
from robot.logs.qso.exchange_formats import ExchangeGrammar
from robot.logs.qso.head import HEAD_WIDTH
from robot.logs.qso.log_layout import MAX_TOKENS
from robot.radio.calls import fold

_SEPARATOR = re.compile(r"[;|]|(?<![0-9]),|,(?![0-9])|(?<=[-./][0-9]{2}),")  # not the comma of `1,2`
_LOST_SPACE = re.compile(
    r"^\s*[0-9]{3,6}(?=(?:PH|CW|RY|FM|DG|SSB)\b)|\b(?:PH|CW|RY|FM|DG|SSB)(?=[0-9]{4}-)"
    r"|[0-9]{4}-[0-9]{2}-[0-9]{2}(?: ?[0-9]{4}(?=[A-Z]{1,2}[0-9])|(?=[0-9]{4}\b))"
)
_JOINED_TIME = re.compile(r"(?<=-[0-9]{2}-[0-9]{2})(?=[0-9]{4} )")


def split_qso_line(columns: str) -> list[str]:
    """Split the text after a `QSO:` tag into normalised tokens, repairing wrong separators and missing spaces."""
    text = _SEPARATOR.sub(" ", fold(columns))
    text = _LOST_SPACE.sub(r"\g<0> ", text)
    text = _JOINED_TIME.sub(" ", text)
    return text.split(maxsplit=MAX_TOKENS)[:MAX_TOKENS]


def is_wrapped(grammar: ExchangeGrammar, line: str, rest: str) -> bool:
    """Return True if a QSO line is complete only together with the next line, `rest`.

    This happens when a mail program wraps long lines.
    """
    alone, together = (split_qso_line(text)[1 + HEAD_WIDTH :] for text in (line, f"{line} {rest}"))
    return not call_positions(grammar, alone) and bool(call_positions(grammar, together))
