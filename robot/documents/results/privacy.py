"""Keeps personal details off the public site. Entrants type them anywhere: in a name, a file name or a QSO line."""

import re
from collections.abc import Collection
from itertools import takewhile
from typing import Any

from msgspec.structs import astuple, replace

from robot.documents.blocks import Block, Item, Page
from robot.logs.model import Operator

_EMAIL_ADDRESS = re.compile(r"(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+")
# An international or Russian long-distance prefix, and ten digits. The first character is matched before the
# lookbehind, because that makes the search many times faster.
_PHONE_NUMBER = re.compile(
    r"[+8](?<![\w.+-].)(?:(?<=\+)\d{1,3}|(?<=8))[ (-]{0,2}\d{3}[ )-]{0,2}\d{3}[ -]?\d\d[ -]?\d\d\b"
)
_NAME_WORD = re.compile(r"(?:[^\W\d_]|[.'’-])+")
_MAX_NAME_WORDS = 4
_SAFE_NAME_WORDS = 2


def public_name(person: Operator) -> str:
    """Return an operator's name for the site, or their call if there is no name.

    If the name is more than a few plain words, it may go on with an address or a date. Only its start is returned then.
    """
    words = person.name.split()
    plain_words = list(takewhile(_NAME_WORD.fullmatch, words))
    is_only_a_name = plain_words == words and len(words) <= _MAX_NAME_WORDS
    return " ".join(words if is_only_a_name else plain_words[:_SAFE_NAME_WORDS]) or person.call


def without_quotes(block: Block, places: Collection[str]) -> Block:
    """Return the block without the text of the log lines at these places. An unreadable line may hold anything."""
    if not isinstance(block, Item) or not any(place in places for place, _ in block.quotes):
        return block
    return replace(block, quotes=[(place, "" if place in places else text) for place, text in block.quotes], notes=())


def mask_contacts(value: Any) -> Any:
    """Return a copy of a page, block or list with each email address and phone number replaced by an ellipsis."""
    if isinstance(value, str):
        return _PHONE_NUMBER.sub("…", _EMAIL_ADDRESS.sub("…", value) if "@" in value else value)
    if isinstance(value, list | tuple):
        return type(value)(map(mask_contacts, value))
    if isinstance(value, Page | Block):
        return type(value)(*map(mask_contacts, astuple(value)))
    return value
