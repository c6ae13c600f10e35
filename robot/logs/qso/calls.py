"""Finds the other station's call among the exchanges, which may also look like calls."""

import re
from collections.abc import Iterator, Sequence

from robot.logs.qso.exchange_formats import ExchangeGrammar
from robot.logs.qso.sides import match_exchange
from robot.radio.calls import is_possible_call, is_usual_call, join_call
from robot.radio.exchange import parse_value

_MAX_TOKEN_CHARS = 24
# None of these letters alone is a country prefix, so a digit before it belongs to the call: `9A1AA`.
_IMPOSSIBLE_PREFIX = re.compile("[ACDEHJLOPQSTVXYZ][0-9]")


def call_positions(grammar: ExchangeGrammar, tokens: Sequence[str]) -> list[int]:
    """Return the indexes of the tokens that could be a call and have a complete exchange on both sides."""
    return [
        position
        for position in range(1, len(tokens) - 1)
        if is_possible_call(tokens[position])
        and match_exchange(grammar, tokens[:position])
        and match_exchange(grammar, tokens[position + 1 :], position)
    ]


def is_exchange_part(grammar: ExchangeGrammar, token: str) -> bool:
    """Return True if the token is an exchange or a part of one, and so should not be taken for a call."""
    kinds = {part.kind for part in grammar.layout.parts} - {"word", "call"}
    if is_usual_call(token):
        return "locator" in kinds and parse_value("locator", token) is not None
    return grammar.match_format(token) is not None or any(parse_value(kind, token) is not None for kind in kinds)


def join_split_call(grammar: ExchangeGrammar, tokens: Sequence[str]) -> tuple[list[str], int] | None:
    """Repair a space inside the other call, and return the tokens and the call's index.

    Return None unless exactly one way of joining two or three tokens makes the line complete.
    """
    for count in (2, 3):
        repairs = []
        for start in range(1, len(tokens) - count):
            if call := join_call(tokens[start : start + count]):
                repaired = [*tokens[:start], call, *tokens[start + count :]]
                if start in call_positions(grammar, repaired):
                    repairs.append((repaired, start))
        if len(repairs) == 1:
            return repairs[0]
    return None


def split_joined_calls(grammar: ExchangeGrammar, own: str, tokens: Sequence[str], header_call: str) -> list[str] | None:
    """Repair missing spaces between the calls and the exchanges, and return the own call followed by the tokens.

    Return None unless there is a single best split that makes the line complete. The header says where the own call
    ends, so both calls may be joined to their exchanges.
    """
    if len(tokens) > 2 * len(grammar.columns) + 4:  # too many tokens for a missing space to be the problem
        return None
    repairs = sorted(_repairs(grammar, [own, *tokens]))
    if not repairs and header_call and own.startswith(header_call) and own != header_call:
        repairs = sorted(_repairs(grammar, [header_call, own.removeprefix(header_call), *tokens]))
    return repairs[0][1] if len(repairs) == 1 or (repairs and repairs[0][0] < repairs[1][0]) else None


def _repairs(grammar: ExchangeGrammar, tokens: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield (penalty, tokens) for each split of one token that makes the line complete.

    The penalty is higher for a less likely call: `001R0JBB` probably does not end in `1R0JBB`.
    """
    for index, token in enumerate(tokens):
        # Never split a valid call: `R0JBB` must not become `R0J` and the district `BB`.
        if len(token) > _MAX_TOKEN_CHARS or is_usual_call(token):
            continue
        for cut in range(1, len(token)):
            for call_index, call in ((index, token[:cut]), (index + 1, token[cut:])):
                if is_usual_call(call):
                    repaired = [*tokens[:index], token[:cut], token[cut:], *tokens[index + 1 :]]
                    positions = call_positions(grammar, repaired[1:])
                    if len(positions) == 1 and call_index in (0, positions[0] + 1):
                        yield 2 if _IMPOSSIBLE_PREFIX.match(call) else int(call[0].isdigit()), repaired
