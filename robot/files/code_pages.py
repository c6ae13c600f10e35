"""Which code page a file that is not Unicode was saved in. Trying each would not do: cp1251 takes any bytes."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

_RUSSIAN_CODECS = ("cp1251", "koi8-r", "cp866")
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_WEIGHT = {letter: 3 - rank / 12 for rank, letter in enumerate(_BY_FREQUENCY)}
_CONSONANT = "[бвгджзклмнпрстфхцчшщ]"
_UNPRONOUNCEABLE = re.compile(f"(?={_CONSONANT}(?:й|{_CONSONANT}{{2}})|(?:^|[аеиоуыэюяй])[ыьъ]|[жцчшщ][юя]|^й)")
_PUNCTUATION = "\xa0«»–—№“”„’…°"
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_ASCII = bytes(range(128))
_WORD_END, _WORD_START = re.compile(rb"[0-9A-Za-z]*$"), re.compile(rb"[0-9A-Za-z]*")
_CODE_CHARACTERS = "АВЕКМНОРСТУХ\xa0"  # the letters that look Latin, and the no-break space
_SAMPLE = 500


def likeliest_codec(data: bytes) -> str:
    runs = set(islice(_runs(data), _SAMPLE))
    as_utf8 = b" ".join(run for run, _ in runs).decode("utf-8", "replace").replace(" ", "")
    if as_utf8.count("\ufffd") * 4 < len(as_utf8):  # only a few damaged bytes
        return "utf-8"
    scores = dict.fromkeys(_RUSSIAN_CODECS, 0.0) | {"cp1251": 1.0}  # by far the commonest, so it wins a close call
    latin_words = others = 0
    for run, beside in runs:
        readings = {codec: run.decode(codec, "replace") for codec in _RUSSIAN_CODECS}
        fits = {codec: _as_code(text, beside) for codec, text in readings.items()}
        is_code = any(fits.values())
        # Accented letters stand inside Latin words; Cyrillic ones make words of their own.
        is_latin = len(run) <= 2 and beside.isalpha() and not is_code
        latin_words += is_latin
        others += not is_latin and readings["cp1251"].isalpha()
        for codec, text in readings.items():
            scores[codec] += fits[codec] if is_code else _as_russian(text, codec)
    return "cp1252" if latin_words > others else max(scores, key=scores.__getitem__)


def _runs(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Each run of bytes beyond ASCII, with the Latin letters and digits that touch it."""
    unseen = len(data.translate(None, _ASCII))  # they are mostly in the header, so the search can stop early
    for match in _HIGH_RUN.finditer(data):
        start, end = match.span()
        before, after = _WORD_END.findall(data[max(0, start - 6) : start]), _WORD_START.findall(data[end : end + 6])
        yield match[0][:100], before[0] + after[0]
        unseen -= end - start
        if not unseen:
            return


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
