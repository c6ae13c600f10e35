"""Chooses between the Latin code pages cp1250, cp1252 and cp1257."""

import re

_ALPHABETS = {
    "cp1252": "äöüß åäöé æøåé àâæçéèêëîïôœùûü áéíñóúü áâãàçéêíóôõú àèéìòù äöõüšž áðéíóúýþæö",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ",
    "cp1257": "āčēģīķļņšūž ąčęėįšųūž äöõüšž",
}
_CALL_PATTERNS = {
    codec: re.compile(rb"(?:PCall|CALLSIGN) ?[=:] {0,9}(?:" + prefixes + rb")[0-9]", re.IGNORECASE)
    for codec, prefixes in (("cp1250", rb"O[KLM]|S[NOPQ5]|3Z|H[AG]|9A|Y[OPRTU]|E7|4O"), ("cp1257", rb"ES|YL|LY"))
}
HEADER_BYTES = 4000  # the call is searched for in this many bytes at the start of a file


def has_latin_call(data: bytes) -> bool:
    """Return True if the log's own call is from a country that uses cp1250 or cp1257.

    Words in those languages may consist of accented letters only.
    """
    return any(call.search(data, 0, HEADER_BYTES) for call in _CALL_PATTERNS.values())


def latin_codec(accents: bytes, data: bytes) -> str:
    """Return the Latin code page in which the accented letters best fit the alphabet of one language.

    The country of the log's call breaks a tie. `accents` are the non-ASCII bytes in the words of the file `data`.
    """

    def penalty(codec: str) -> tuple[int, bool]:
        letters = set(accents.decode(codec, "replace").lower())
        is_local = codec in _CALL_PATTERNS and _CALL_PATTERNS[codec].search(data, 0, HEADER_BYTES) is not None
        return min(len(letters.difference(alphabet)) for alphabet in _ALPHABETS[codec].split()), not is_local

    return min(_ALPHABETS, key=penalty)
