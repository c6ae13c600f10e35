"""Finding the other station's call among the exchanges, which may look like calls themselves."""

import re
from collections.abc import Iterator, Sequence

from robot.logs.qso.sides import whole
from robot.logs.qso.spellings import Grammar
from robot.radio.calls import is_possible_call, is_usual_call
from robot.radio.exchange import parse_value

_LONGEST_TOKEN = 24
# No country's prefix is one of these letters alone, so a digit before it belongs to the call: `9A1AA`.
_NO_PREFIX = re.compile("[ACDEHJLOPQSTVXYZ][0-9]")


def whole_positions(grammar: Grammar, tokens: Sequence[str]) -> list[int]:
    """The tokens with a whole exchange on either side."""
    return [
        at
        for at in range(1, len(tokens) - 1)
        if is_possible_call(tokens[at]) and whole(grammar, tokens[:at]) and whole(grammar, tokens[at + 1 :], at)
    ]


def is_part(grammar: Grammar, token: str) -> bool:
    """Whether the token is an exchange, or a part of one that no call could be."""
    kinds = {part.kind for part in grammar.layout.parts} - {"word", "call"}
    if is_usual_call(token):
        return "locator" in kinds and parse_value("locator", token) is not None
    return grammar.spelling_of(token) is not None or any(parse_value(kind, token) is not None for kind in kinds)


def pulled_apart(grammar: Grammar, own: str, tokens: Sequence[str]) -> list[str] | None:
    """The own call and the tokens, with a call that ran into an exchange split from it, if the line is then whole."""
    if len(tokens) > 2 * len(grammar.columns) + 4:  # too many for two of them to have joined
        return None
    repairs = sorted(_repairs(grammar, [own, *tokens]))
    return repairs[0][1] if len(repairs) == 1 or (repairs and repairs[0][0] < repairs[1][0]) else None


def _repairs(grammar: Grammar, tokens: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Each with how unlikely its call is: `001R0JBB` does not end in `1R0JBB`."""
    for index, token in enumerate(tokens):
        # A whole call stays whole: `R0JBB` must not become `R0J` and the district `BB`.
        if len(token) > _LONGEST_TOKEN or is_usual_call(token):
            continue
        for cut in range(1, len(token)):
            for call_at, call in ((index, token[:cut]), (index + 1, token[cut:])):
                if is_usual_call(call):
                    repaired = [*tokens[:index], token[:cut], token[cut:], *tokens[index + 1 :]]
                    positions = whole_positions(grammar, repaired[1:])
                    if len(positions) == 1 and call_at in (0, positions[0] + 1):
                        yield 2 if _NO_PREFIX.match(call) else call[0].isdigit(), repaired
