"""Load the lists of words that the robot may pass over in an email, such as greetings, thanks and signatures."""

import tomllib
from functools import cache
from typing import Any

from robot.files.folders import shipped_folder


@cache
def allowed_words(*groups: str) -> frozenset[str]:
    """Return the words of these groups in `templates/allowed_words.toml`. They are in lower case, with е for ё."""
    return frozenset(word for group in groups for word in _groups()[group].split())


def allowed_phrases(group: str) -> tuple[str, ...]:
    """Return the phrases of a group that the same file gives as a list. A missing group has none."""
    return tuple(_groups().get(group, ()))


def as_listed(text: str) -> str:
    """Return the text as the lists spell it: in lower case, with е for ё."""
    return text.lower().replace("ё", "е")


@cache
def _groups() -> dict[str, Any]:
    return tomllib.loads((shipped_folder("templates") / "allowed_words.toml").read_text("utf-8"))
