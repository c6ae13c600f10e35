"""Lists of words as patterns, for telling what kind of thing a judge has written."""

import re


def any_of(*groups: str) -> re.Pattern[str]:
    """In the groups, `*` stands for any ending, and `~` for a space."""
    words = "|".join(" ".join(groups).split()).replace("*", r"\w*").replace("~", " ")
    return re.compile(rf"(?<![\w-])(?:{words})(?![\w-])")


def after(start: str, words: str) -> str:
    return f"{start}(?:{'|'.join(words.split())})"


def lowered(text: str) -> str:
    """As the lists spell it."""
    return " ".join(text.lower().replace("ё", "е").replace("’", "'").split())


def first_of(words: re.Pattern[str], text: str) -> str:
    found = words.search(text)
    return found[0] if found else ""


def opening_of(words: re.Pattern[str], text: str) -> str:
    found = words.match(text.rstrip(".!"))
    return found[0] if found else ""
