"""Guesses the code page of a file that is not Unicode.

Trying each code page until one works is not enough, because cp1251 accepts almost any bytes. A "run" here is a sequence
of consecutive non-ASCII bytes.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice, pairwise

from robot.files.latin_pages import has_latin_call, latin_codec

_RUSSIAN_CODECS = ("cp1251", "koi8-r", "cp866")
_LETTERS_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_LETTER_WEIGHTS = {letter: 3 - rank / 12 for rank, letter in enumerate(_LETTERS_BY_FREQUENCY)}
_CONSONANT = "[бвгджзклмнпрстфхцчшщ]"
_UNPRONOUNCEABLE = re.compile(f"(?={_CONSONANT}(?:й|{_CONSONANT}{{2}})|(?:^|[аеиоуыэюяй])[ыьъ]|[жцчшщ][юя]|^й)")
_PUNCTUATION = "\xa0«»–—№“”„’…°"
_BYTE_CLASSES = bytes(
    ord("*" if byte > 127 else "0" if text.isdigit() else "A" if text.isupper() else "a" if text.islower() else " ")
    for byte, text in enumerate(map(chr, range(256)))
)
_RUN = re.compile(rb"\*+([0Aa]{0,6})")
_CODE_CHARACTERS = "АВЕКМНОРСТУХ\xa0"  # the Cyrillic letters that look Latin, and the no-break space
_MAX_SAMPLE_RUNS = 500
_FIRST_RUNS = 24
_DECISIVE_LEAD_POINTS = 30  # about three words


def likeliest_codec(data: bytes) -> str:
    """Return the name of the most likely encoding of bytes that are not valid UTF-8."""
    runs = _non_ascii_runs(data)
    first = list(islice(runs, _FIRST_RUNS))
    as_utf8 = b" ".join({run for run, _ in first}).decode("utf-8", "replace").replace(" ", "")
    if as_utf8.count("\ufffd") * 4 < len(as_utf8):  # only a few damaged bytes
        return "utf-8"
    scores = [1.0, 0.0, 0.0]  # cp1251 is by far the most common, so it wins when the scores are close
    seen: set[tuple[bytes, bytes]] = set()
    latin_runs: list[bytes] = []
    word_count = 0
    for run, neighbours in chain(first, islice(runs, _MAX_SAMPLE_RUNS)):
        if (run, neighbours) not in seen:
            seen.add((run, neighbours))
            is_latin, is_word, points = _score_run(run, neighbours)
            if is_latin:
                latin_runs.append(run)
            word_count += is_word
            scores = [score + gain for score, gain in zip(scores, points, strict=True)]
            if not latin_runs and max(scores) - sorted(scores)[1] > _DECISIVE_LEAD_POINTS:
                break
    if len(latin_runs) > word_count or (latin_runs and len(latin_runs) == word_count and has_latin_call(data)):
        return latin_codec(b"".join(latin_runs), data)
    return _RUSSIAN_CODECS[scores.index(max(scores))]


@lru_cache(maxsize=4096)
def _score_run(run: bytes, neighbours: bytes) -> tuple[bool, bool, list[float]]:
    """Classify a run of non-ASCII bytes, given the classes of the characters next to it.

    Return whether it is accented letters in a Latin word, whether it is a word of its own instead, and its score in
    each Russian code page.
    """
    readings = [run.decode(codec, "replace") for codec in _RUSSIAN_CODECS]
    code_scores = [_code_score(text, neighbours) for text in readings]
    # Accented letters occur inside Latin words. Cyrillic letters form whole words.
    in_small_letters = b"a" in neighbours and run != b"\xa0"
    max_length = 3 if in_small_letters else 2
    is_latin = len(run) <= max_length and neighbours.isalpha() and (in_small_letters or not any(code_scores))
    points = code_scores if any(code_scores) else list(map(_russian_score, readings, _RUSSIAN_CODECS))
    return is_latin, not is_latin and readings[0].isalpha(), points


def _non_ascii_runs(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Yield each run of non-ASCII bytes with the classes of the characters next to it.

    The classes are `A` for a capital letter, `a` for a small letter and `0` for a digit.
    """
    classes, end = data.translate(_BYTE_CLASSES), 0
    while (start := classes.find(b"*", end)) >= 0:
        run = _RUN.match(classes, start)
        assert run
        end = run.start(1)
        before = classes[max(0, start - 6) : start].rpartition(b" ")[2].rpartition(b"*")[2]
        yield data[start : min(end, start + 100)], bytes(sorted({*before, *run[1]}))


def _code_score(text: str, neighbours: bytes) -> float:
    """Score how much the text looks like spacing, or like part of a code typed in Cyrillic look-alikes.

    A code is a call, a district or a tag. The score is 0 if the text looks like neither.
    """
    if not text.strip("\xa0") and (neighbours or len(text) > 1):
        return 4 * len(text)
    if neighbours and not text.strip(_CODE_CHARACTERS) and not (neighbours.isalpha() and not neighbours.isupper()):
        return 3 * len(text)
    return 2 * len(text) if neighbours and not neighbours.isalpha() and not text.upper().strip(_CODE_CHARACTERS) else 0


def _russian_score(word: str, codec: str) -> float:
    """Score how much a word decoded with this codec looks like Russian. Higher is more likely."""
    score = sum(_LETTER_WEIGHTS.get(letter, 1 if letter in _PUNCTUATION else -4) for letter in word.lower())
    # Confusing cp1251 with KOI8-R swaps capital and small letters: "иВАНОВ".
    score -= 5 * sum(left.islower() and right.isupper() for left, right in pairwise(word))
    # A short word in capitals is probably an abbreviation or a code, not small letters in the wrong code page.
    if 1 < len(word) <= 4 and word.isupper() and codec == "cp1251":
        score += len(word)
    score -= 2 * len(_UNPRONOUNCEABLE.findall(word.lower()))
    return score
