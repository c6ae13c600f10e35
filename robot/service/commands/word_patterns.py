"""Build and search the word patterns that classify what a judge has written."""

import re


def any_of(*groups: str) -> re.Pattern[str]:
    """Return a pattern that matches any of the space-separated words in the groups, as a whole word.

    In a word, `*` stands for any ending and `~` for a space.
    """
    words = "|".join(" ".join(groups).split()).replace("*", r"\w*").replace("~", " ")
    return re.compile(rf"(?<![\w-])(?:{words})(?![\w-])")


def after(start: str, words: str) -> str:
    """Return the source of a pattern that matches `start` followed by one of the space-separated words."""
    return f"{start}(?:{'|'.join(words.split())})"


def lowered(text: str) -> str:
    """Return the text as the word lists spell it: lower case, е for ё, plain apostrophes and single spaces."""
    return " ".join(text.lower().replace("ё", "е").replace("’", "'").split())


def first_of(words: re.Pattern[str], text: str) -> str:
    """Return the first match of the pattern in the text, or ""."""
    match = words.search(text)
    return match[0] if match else ""


def opening_of(words: re.Pattern[str], text: str) -> str:
    """Return the match of the pattern at the start of the text, or "". Final "." and "!" are ignored."""
    match = words.match(text.rstrip(".!"))
    return match[0] if match else ""
