"""One person in ERMAK's own order, as most lines have them. The grammar reads them alike, but more slowly."""

import re
from functools import lru_cache

from robot.logs.model import Operator
from robot.logs.people.names import has_given_name_and_patronymic, is_impersonal
from robot.logs.people.tokens import Token, tokens_of
from robot.radio.ranks import parse_rank

_WORD = "[А-ЯЁ][а-яё]{2,30}"
_LINE = re.compile(
    rf"(?P<surname>{_WORD})(?P<gap>, ?| )(?P<given>{_WORD})(?P=gap)(?P<patronymic>{_WORD})"
    r"(?:, ?(?P<year>(?:19|20)[0-9]{2})(?:, ?(?P<rank>[КЗ]?МС|МСМК|I{1,3}|[123]))?)?"
    r"(?:, ?(?P<call>[RU][A-Z]?[0-9][A-Z]{1,3}))?,?"
)


def in_ermak_order(text: str) -> tuple[Operator, str] | None:
    """The person, and their rank as it was typed."""
    if not (found := _LINE.fullmatch(text)):
        return None
    spelt = found.group("surname", "given", "patronymic")
    words = [word for one in spelt if (word := _as_a_plain_word(one))]
    if not has_given_name_and_patronymic(words):
        return None
    rank, year = found["rank"] or "", found["year"]
    return Operator(" ".join(spelt), found["call"] or "", parse_rank(rank), int(year) if year else None), rank


@lru_cache(maxsize=1024)
def _as_a_plain_word(text: str) -> Token | None:
    tokens = tokens_of(text)
    return tokens[0] if [token.kind for token in tokens] == ["word"] and not is_impersonal(tokens) else None
