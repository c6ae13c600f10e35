"""Bytes of an unknown encoding to text."""

import codecs
import re
from itertools import pairwise

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_RUSSIAN_CODECS = ("cp1251", "koi8-r", "cp866")
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_WEIGHT = {letter: 3 - rank / 12 for rank, letter in enumerate(_BY_FREQUENCY)}
_CONSONANT = "[бвгджзклмнпрстфхцчшщ]"
_UNPRONOUNCEABLE = re.compile(f"(?={_CONSONANT}(?:й|{_CONSONANT}{{2}})|(?:^|[аеиоуыэюяй])[ыьъ]|[жцчшщ][юя]|^й)")
_PUNCTUATION = "\xa0«»–—№“”„’…°"
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_INVISIBLE = "\x00\x1a\ufeff\u200b\u200c\u200d\u200e\u200f\xad"
_SAMPLE = 2000
_ASCII = bytes(range(128))


def decode(data: bytes) -> str:
    """Decode by BOM, else as UTF-8, else by whichever legacy code page reads most like a language."""
    if codec := wide_codec(data):
        return data.decode(codec, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(_likeliest_codec(data), "replace")


def wide_codec(data: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec that a BOM, or a zero in every other byte, gives away."""
    for bom, codec in _BOMS:
        if data.startswith(bom):
            return codec
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(head) >= 16 and max(even, odd) > len(head) / 4 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def lines_of(text: str) -> list[str]:
    """Split as an editor numbers lines: at CR and LF only, unlike `str.splitlines`."""
    for character in _INVISIBLE:
        if character in text:
            text = text.replace(character, "")
    if "\r" not in text:
        return text.split("\n")
    if text.count("\r") == text.count("\r\n"):
        return text.replace("\r", "").split("\n")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _likeliest_codec(data: bytes) -> str:
    runs: list[bytes] = []
    inside_latin_words = 0
    unseen = len(data.translate(None, _ASCII))  # they are mostly in the header, so the search can stop early
    for match in _HIGH_RUN.finditer(data):
        runs.append(match[0][:100])
        before, after = data[match.start() - 1 : match.start()], data[match.end() : match.end() + 1]
        inside_latin_words += len(match[0]) <= 2 and (before.islower() or after.islower())
        unseen -= len(match[0])
        if not unseen or len(runs) == _SAMPLE:
            break
    as_utf8 = b" ".join(runs).decode("utf-8", "replace").replace(" ", "")
    if as_utf8.count("\ufffd") * 4 < len(as_utf8):  # only a few damaged bytes
        return "utf-8"
    # Accented letters stand inside Latin words; Cyrillic ones make words of their own.
    if inside_latin_words > len(runs) / 2:
        return "cp1252"
    # Trying codecs in turn would not do: cp1251 takes any bytes.
    scores = {codec: sum(_russian(run, codec) for run in runs) for codec in _RUSSIAN_CODECS}
    scores["cp1251"] += 1  # by far the commonest, so it wins a close call
    return max(scores, key=scores.__getitem__)


def _russian(run: bytes, codec: str) -> float:
    """How much like a Russian word these bytes look."""
    word = run.decode(codec, "replace")
    score = sum(_WEIGHT.get(letter, 1 if letter in _PUNCTUATION else -4) for letter in word.lower())
    # cp1251 and KOI8-R read each other's capitals as small letters: "иВАНОВ".
    score -= 5 * sum(left.islower() and right.isupper() for left, right in pairwise(word))
    # A few capitals are likelier an abbreviation or a look-alike code than the other way round.
    if 1 < len(word) <= 4 and word.isupper() and codec == "cp1251":
        score += len(word)
    score -= 2 * len(_UNPRONOUNCEABLE.findall(word.lower()))
    return score
