"""Which code page a file that is not Unicode was saved in. Trying each would not do: cp1251 takes any bytes."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice, pairwise
from operator import add

from robot.files.latin_pages import has_latin_call, latin_codec

_RUSSIAN_CODECS = ("cp1251", "koi8-r", "cp866")
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_WEIGHT = {letter: 3 - rank / 12 for rank, letter in enumerate(_BY_FREQUENCY)}
_CONSONANT = "[бвгджзклмнпрстфхцчшщ]"
_UNPRONOUNCEABLE = re.compile(f"(?={_CONSONANT}(?:й|{_CONSONANT}{{2}})|(?:^|[аеиоуыэюяй])[ыьъ]|[жцчшщ][юя]|^й)")
_PUNCTUATION = "\xa0«»–—№“”„’…°"
_KINDS = bytes(
    ord("*" if byte > 127 else "0" if text.isdigit() else "A" if text.isupper() else "a" if text.islower() else " ")
    for byte, text in enumerate(map(chr, range(256)))
)
_RUN = re.compile(rb"\*+([0Aa]{0,6})")
_CODE_CHARACTERS = "АВЕКМНОРСТУХ\xa0"  # the letters that look Latin, and the no-break space
_SAMPLE = 500  # runs
_FIRST_RUNS = 24
_DECISIVE = 30  # a lead in points: some three words


def likeliest_codec(data: bytes) -> str:
    runs = _runs(data)
    first = list(islice(runs, _FIRST_RUNS))
    as_utf8 = b" ".join({run for run, _ in first}).decode("utf-8", "replace").replace(" ", "")
    if as_utf8.count("\ufffd") * 4 < len(as_utf8):  # only a few damaged bytes
        return "utf-8"
    scores = [1.0, 0.0, 0.0]  # cp1251 is by far the commonest, so it wins a close call
    seen: set[tuple[bytes, bytes]] = set()
    latin: list[bytes] = []
    others = 0
    for found in chain(first, islice(runs, _SAMPLE)):
        if found not in seen:
            seen.add(found)
            is_latin, is_word, points = _weigh(*found)
            latin += [found[0]] * is_latin
            others += is_word
            scores = list(map(add, scores, points))
            if not latin and max(scores) - sorted(scores)[1] > _DECISIVE:
                break
    if len(latin) > others or (latin and len(latin) == others and has_latin_call(data)):
        return latin_codec(b"".join(latin), data)
    return _RUSSIAN_CODECS[scores.index(max(scores))]


@lru_cache(maxsize=4096)
def _weigh(run: bytes, beside: bytes) -> tuple[bool, bool, list[float]]:
    """Whether it is accents in a Latin word, or else a word; and its points in each Russian code page."""
    readings = [run.decode(codec, "replace") for codec in _RUSSIAN_CODECS]
    fits = [_as_code(text, beside) for text in readings]
    # Accented letters stand inside Latin words; Cyrillic ones make words of their own.
    in_small_letters = b"a" in beside and run != b"\xa0"
    is_latin = len(run) <= 2 + in_small_letters and beside.isalpha() and (in_small_letters or not any(fits))
    points = fits if any(fits) else list(map(_as_russian, readings, _RUSSIAN_CODECS))
    return is_latin, not is_latin and readings[0].isalpha(), points


def _runs(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Each run of bytes beyond ASCII, with the kinds of character that touch it: `A`, `a` and `0`."""
    kinds, end = data.translate(_KINDS), 0
    while (start := kinds.find(b"*", end)) >= 0:
        run = _RUN.match(kinds, start)
        assert run
        end = run.start(1)
        before = kinds[max(0, start - 6) : start].rpartition(b" ")[2].rpartition(b"*")[2]
        yield data[start : min(end, start + 100)], bytes(sorted({*before, *run[1]}))


def _as_code(text: str, beside: bytes) -> float:
    """How much like spacing, or like a part of a call, a district or a tag typed in look-alike letters."""
    if not text.strip("\xa0") and (beside or len(text) > 1):
        return 4 * len(text)
    if beside and not text.strip(_CODE_CHARACTERS) and not (beside.isalpha() and not beside.isupper()):
        return 3 * len(text)
    return 2 * len(text) if beside and not beside.isalpha() and not text.upper().strip(_CODE_CHARACTERS) else 0


def _as_russian(word: str, codec: str) -> float:
    score = sum(_WEIGHT.get(letter, 1 if letter in _PUNCTUATION else -4) for letter in word.lower())
    # cp1251 and KOI8-R read each other's capitals as small letters: "иВАНОВ".
    score -= 5 * sum(left.islower() and right.isupper() for left, right in pairwise(word))
    # A few capitals are likelier an abbreviation or a look-alike code than the other way round.
    if 1 < len(word) <= 4 and word.isupper() and codec == "cp1251":
        score += len(word)
    score -= 2 * len(_UNPRONOUNCEABLE.findall(word.lower()))
    return score
