"""The columns that begin a QSO line: frequency, mode, date, time and own call."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from robot.logs import fields
from robot.radio.calls import is_usual_call

WIDTH = 5
_DATE = re.compile(r".*[-./].*[-./].*|[0-9]{8}")
_OWN_CALL = re.compile("[A-Z0-9]?[A-Z]+[0-9]+[A-Z]")


class Head(NamedTuple):
    frequency: str = ""
    mode: str = ""
    date: str = ""
    time: str = ""
    own: str = ""


def split_head(tokens: Sequence[str], own_call: str) -> tuple[Head, Sequence[str]]:
    """The head, and the tokens after it. Where a column is missing or doubled, the others are known by their shapes."""
    date = next((at for at, token in enumerate(tokens[:4]) if _DATE.fullmatch(token) and len(token) > 5), None)
    own = next((at for at, token in enumerate(tokens[: WIDTH + 2]) if token == own_call), None)
    if own is None and date != 2:
        own = next((at for at, token in enumerate(tokens[:WIDTH]) if at and is_usual_call(token)), None)
    if own is None and date is not None:
        own = date + 1 + (len(tokens) > date + 1 and not _OWN_CALL.match(tokens[date + 1]))
    if own is None or own == WIDTH - 1:
        return Head(*tokens[:WIDTH]), tokens[WIDTH:]
    before = tokens[:own]
    if date is None or date > own:  # the time is the last, if anything follows the mode
        date = max(len(before) - 1, 0) if len(before) > 2 else len(before)
        before = [*before[:date], "", *before[date:]]
    frequency = next((token for token in before[:date] if token[0].isdigit()), "")
    modes = [token for token in before[:date] if token is not frequency]
    mode = next((token for token in modes if fields.MODES[token]), "".join(modes))
    time = "".join(before[date + 1 :])
    return Head(frequency, mode, before[date], time, *tokens[own : own + 1]), tokens[own + 1 :]
