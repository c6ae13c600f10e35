"""Splits off the head of a QSO line: frequency, mode, date, time and own call."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from robot.logs import fields
from robot.radio.calls import is_usual_call

HEAD_WIDTH = 5
_DATE = re.compile(r".*[-./].*[-./].*|[0-9]{8}")
_OWN_CALL = re.compile("[A-Z0-9]?[A-Z]+[0-9]+[A-Z]")


class QsoHead(NamedTuple):
    """The first five tokens of a QSO line. A missing one is empty."""

    frequency: str = ""
    mode: str = ""
    date: str = ""
    time: str = ""
    own: str = ""


def split_head(tokens: Sequence[str], own_call: str) -> tuple[QsoHead, Sequence[str]]:
    """Return the head of a QSO line and the tokens after it.

    If a column is missing or doubled, the others are recognised by their shapes.
    """
    date_index = next(
        (index for index, token in enumerate(tokens[:4]) if _DATE.fullmatch(token) and len(token) > 5), None
    )
    own_index = next((index for index, token in enumerate(tokens[: HEAD_WIDTH + 2]) if token == own_call), None)
    if own_index is None and date_index != 2:
        own_index = next(
            (index for index, token in enumerate(tokens[:HEAD_WIDTH]) if index and is_usual_call(token)), None
        )
    if own_index is None and date_index is not None:
        has_time = len(tokens) > date_index + 1 and not _OWN_CALL.match(tokens[date_index + 1])
        own_index = date_index + (2 if has_time else 1)
    if own_index is None or own_index == HEAD_WIDTH - 1:
        return QsoHead(*tokens[:HEAD_WIDTH]), tokens[HEAD_WIDTH:]
    before = tokens[:own_index]
    if date_index is None or date_index > own_index:  # no date: the last token is the time, if any follows the mode
        date_index = max(len(before) - 1, 0) if len(before) > 2 else len(before)
        before = [*before[:date_index], "", *before[date_index:]]
    numbers = [token for token in before[:date_index] if token[0].isdigit()]
    band, _ = fields.FREQUENCIES["".join(numbers)] or (None, None)
    frequency = "".join(numbers if band else numbers[:1])  # it may have a space after the thousands
    modes = [token for token in before[:date_index] if token not in numbers[:1]]
    mode = next((token for token in modes if fields.MODES[token]), "".join(modes))
    time = "".join(before[date_index + 1 :])
    return QsoHead(frequency, mode, before[date_index], time, *tokens[own_index : own_index + 1]), tokens[
        own_index + 1 :
    ]
