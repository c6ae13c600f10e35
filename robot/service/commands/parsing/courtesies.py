"""Recognise greetings, farewells, signatures and footers, which may surround commands in an email."""

import re

from robot.service.app.allowed_words import allowed_phrases, allowed_words, as_listed
from robot.service.app.morphology import Word, tag_words

_MAX_LINE_CHARS = 120
_WORD = re.compile(r"[^\W_]+")
_CONTACT = re.compile(r"\S+@\S+|(?:https?://|www\.)\S+")
_POSTSCRIPT = re.compile(r"\W*(?:p\.? ?s|п\.? ?с|з\.? ?ы)(?!\w)", re.IGNORECASE)
_ABBREVIATION = re.compile(r"(?<=[A-ZА-Я] )([a-zа-я]{2,6})\.")
_CAPITAL = "[A-ZА-ЯЁ]"
_PHRASE_START = re.compile(rf"[,.!;] | (?={_CAPITAL}|73!)")
_PROPER_NAME_TAGS = ("Name", "Surn", "Patr", "Geox", "Orgn", "UNKN")
_LABEL_PARTS_OF_SPEECH = ("NOUN", "ADJF", "PRTF", "PREP", "NUMB", "NUMR", "INFN", "LATN", "UNKN")


def is_greeting(line: str) -> bool:
    """Return True if the line is a greeting, optionally followed by a name or title."""
    return _opens_with(line, 1, "greeting", "introduction") and _is_name_or_title(line, "greeting", "introduction")


def is_farewell(line: str) -> bool:
    """Return True if the line is a farewell or thanks, optionally followed by a name or title."""
    line = _ABBREVIATION.sub(_full_farewell, line[: _MAX_LINE_CHARS + 1])
    first_word = _WORD.findall(as_listed(line[:_MAX_LINE_CHARS]))[:1]
    return (
        allowed_words("farewell", "polite").issuperset(first_word)
        and _opens_with(line, 2, "farewell")
        and _is_name_or_title(line, "farewell", "polite")
    )


def is_footer(line: str) -> bool:
    """Return True if the line is the footer of a mail client, such as "Sent from ..."."""
    return as_listed(line).startswith(allowed_phrases("footer"))


def is_disclaimer(line: str) -> bool:
    """Return True if the line is part of a confidentiality or antivirus notice."""
    return any(phrase in as_listed(line) for phrase in allowed_phrases("disclaimer"))


def is_signature(line: str, expected: bool) -> bool:
    """Return True if the line can be part of a signature.

    Normally it may hold only names, titles and contacts. Where a signature is `expected`, as under a farewell, it may
    be anything but a sentence.
    """
    is_wish = line[0].isupper() and line.endswith("!") and _is_name_or_title(line, "polite")  # «До встречи!»
    return is_wish or _is_name_or_title(line) or (expected and len(line) <= _MAX_LINE_CHARS and not is_sentence(line))


def is_postscript(line: str) -> bool:
    """Return True if the line starts with "P.S."."""
    return _POSTSCRIPT.match(line) is not None


def is_sentence(line: str) -> bool:
    """Return True if the line says or asks something, unlike a name, a job title or an address."""
    text = _CONTACT.sub("", line[: 3 * _MAX_LINE_CHARS])
    return "?" in text or is_postscript(text) or not all(map(_is_label_word, tag_words(text)))


def split_sign_off(line: str, keeps_farewell: bool) -> list[str]:
    """Split a line into the command and any farewell and footer that follow it on the same line.

    Phones append their footer directly to the last word. With `keeps_farewell`, a farewell stays in the command.
    """
    start = max(1, len(line) - _MAX_LINE_CHARS)
    for capital in re.compile(_CAPITAL).finditer(line, start):
        rest = line[capital.start() :]
        if is_footer(rest) and re.search(f"{_CAPITAL}|[a-z]", rest[1:]):  # a footer names a product
            return [*split_sign_off(line[: capital.start()].rstrip(), keeps_farewell), rest]
    for gap in () if keeps_farewell else _PHRASE_START.finditer(line, start):
        if is_farewell(line[gap.end() :]):
            return [line[: gap.start()], line[gap.end() :]]
    return [line]


def _full_farewell(abbreviation: re.Match[str]) -> str:
    """Return the farewell word that is abbreviated, as in «С ув.», or else the text unchanged."""
    return min(
        (word for word in allowed_words("farewell") if word.startswith(abbreviation[1])), default=abbreviation[0]
    )


def _opens_with(line: str, among_first: int, *groups: str) -> bool:
    """Return True if one of the line's first words is in these groups of allowed words."""
    return not allowed_words(*groups).isdisjoint(_WORD.findall(as_listed(line[:_MAX_LINE_CHARS]))[:among_first])


def _is_name_or_title(line: str, *groups: str) -> bool:
    """Return True if the line holds only names, calls, titles, contact details and the words of these groups."""
    if len(line) > _MAX_LINE_CHARS or "?" in line or is_postscript(line):
        return False
    allowed = allowed_words("signature", *groups)
    words = [word for word in _WORD.findall(_CONTACT.sub("", line)) if word.isalpha()]
    others = [word for word in words if as_listed(word) not in allowed and not (len(word) == 1 and word.isupper())]
    if any(word.islower() for word in others):
        return False
    tagged = tag_words(" ".join(others))
    # A surname may be an ordinary noun, so one proper name or title in the line is enough.
    has_name = len(others) < len(words) or not others or any(map(_is_proper_name, tagged))
    return has_name and all(map(_is_label_word, tagged))


def _is_proper_name(word: Word) -> bool:
    return word.part_of_speech == "LATN" or any(map(word.can_be, _PROPER_NAME_TAGS))


def _is_label_word(word: Word) -> bool:
    """Return True if the word can be part of a name, a title or an address."""
    is_name = word.text[0].isupper() and (len(word.text) == 1 or "." in word.text or _is_proper_name(word))
    return (
        is_name or word.part_of_speech in _LABEL_PARTS_OF_SPEECH or as_listed(word.text) in allowed_words("signature")
    )
