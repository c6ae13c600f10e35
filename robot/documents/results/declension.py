"""Puts the name of a federal subject in the Russian genitive case, as in «сборная команда Хабаровского края»."""

_GENITIVE_NOUNS = {
    "область": "области", "край": "края", "округ": "округа", "Республика": "Республики", "Москва": "Москвы",
    "Санкт-Петербург": "Санкт-Петербурга", "Севастополь": "Севастополя",
}  # fmt: skip
_GENITIVE_ENDINGS = {"ая": "ой", "ий": "ого", "ый": "ого"}


def genitive(name: str) -> str:
    """Return a federal subject's name in the Russian genitive case.

    The noun and the adjectives before it are declined, and later words are not. Any other name is returned in quotation
    marks, undeclined.
    """
    words = name.split()
    for index, word in enumerate(words):
        if word in _GENITIVE_NOUNS:
            adjectives = [before[:-2] + _GENITIVE_ENDINGS[before[-2:]] for before in words[:index]]
            return " ".join([*adjectives, _GENITIVE_NOUNS[word], *words[index + 1 :]])
        if word[-2:] not in _GENITIVE_ENDINGS:
            break
    return name if "«" in name else f"«{name}»"
