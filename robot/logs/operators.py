"""Who operated: ERMAK's `OPERATORS` lines and EDI's `MOpe`, however they are punctuated."""

import re

from msgspec.structs import replace

from robot.logs.model import Operator
from robot.radio.calls import fold, is_listener_call, is_usual_call
from robot.radio.ranks import Rank, parse_rank

_BIRTH = re.compile(
    r"(?:[0-9]{1,2}[./-][0-9]{1,2}[./-])?((?:19|20)[0-9]{2})(?:-[0-9]{2}-[0-9]{2})?\s?(?:г\.?\s?р?\.?)?"
)
_NAME = re.compile(r"[^\W\d_][^\d_@]*")
_FILLER = ("разряд", "разр", "разр.", "р.", "г.", "г.р.", "кат", "кат.", "категория")
_MOST_WORDS = 4  # of a rank such as "кандидат в мастера спорта"


def parse_operators(text: str) -> list[Operator]:
    """The people named in one line.

    The order is surname, name, patronymic, birth year, rank, call, licence class. A name, or a
    second call, after any of the later items begins the next person.
    """
    people: list[Operator] = []
    person = Operator()
    details = False  # whether the current person's name has ended
    words = re.findall(r"[^\s,;]+|;", text)
    while words:
        rank, length = _leading_rank(words)
        word, words = words[0], words[length:]
        call = fold(word).lstrip("@")
        if word.lower().strip("().") in ("тренер", "coach"):
            person = replace(person, coach=True)
        elif rank:
            # A digit after the call is the licence class.
            if person.rank is None and not (person.call and word.isdigit()):
                person = replace(person, rank=rank)
            details = True
        elif birth := _BIRTH.fullmatch(word):
            person, details = replace(person, birth_year=int(birth[1])), True
        elif is_usual_call(call) or is_listener_call(call):
            if word.startswith("@"):  # Cabrillo's mark for the host station
                continue
            if person.call:
                people.append(person)
                person = Operator()
            person, details = replace(person, call=call), bool(person.name)
        elif word == ";":
            details = details or len(person.name.split()) >= 3 or bool(person.call)
        elif _NAME.fullmatch(word) and word.lower() not in _FILLER:
            if details:
                people.append(person)
                person, details = Operator(), False
            person = replace(person, name=f"{person.name} {word}".strip())
    people.append(person)
    return [person for person in people if person.name or person.call or person.rank]


def _leading_rank(words: list[str]) -> tuple[Rank | None, int]:
    """The rank that the words begin with, and how many words it takes: one if there is none."""
    for length in range(min(_MOST_WORDS, len(words)), 0, -1):
        phrase = words[:length]
        is_initials = re.fullmatch(r"(\w\. ?)+|\w \w", " ".join(phrase)) and not phrase[0][0].isdigit()
        whole_words = all(word[0].isalnum() for word in phrase)
        if whole_words and not is_initials and (rank := parse_rank(" ".join(phrase))):
            return rank, length
    return None, 1
