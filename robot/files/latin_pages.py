"""Which Latin code page: the one in which all accents belong to one language, and then that of the call."""

import re

_ALPHABETS = {
    "cp1252": "äöüß åäöé æøåé àâæçéèêëîïôœùûü áéíñóúü áâãàçéêíóôõú àèéìòù äöõüšž áðéíóúýþæö",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ",
    "cp1257": "āčēģīķļņšūž ąčęėįšųūž äöõüšž",
}
_CALLS = {
    codec: re.compile(rb"(?:PCall|CALLSIGN) ?[=:] {0,9}(?:" + prefixes + rb")[0-9]", re.IGNORECASE)
    for codec, prefixes in (("cp1250", rb"O[KLM]|S[NOPQ5]|3Z|H[AG]|9A|Y[OPRTU]|E7|4O"), ("cp1257", rb"ES|YL|LY"))
}
HEADER_BYTES = 4000  # as far as a call is looked for


def has_latin_call(data: bytes) -> bool:
    """Whether the log is from a country whose words may be made of nothing but accented letters."""
    return any(call.search(data, 0, HEADER_BYTES) for call in _CALLS.values())


def latin_codec(accents: bytes, data: bytes) -> str:
    """`accents` are the bytes beyond ASCII that stand in the file's words."""

    def doubt(codec: str) -> tuple[int, bool]:
        letters = set(accents.decode(codec, "replace").lower())
        is_local = codec in _CALLS and _CALLS[codec].search(data, 0, HEADER_BYTES) is not None
        return min(len(letters.difference(alphabet)) for alphabet in _ALPHABETS[codec].split()), not is_local

    return min(_ALPHABETS, key=doubt)
