"""The genitive of a federal subject's name, for «сборная команда Хабаровского края»."""

_NOUNS = {
    "область": "области", "край": "края", "округ": "округа", "Республика": "Республики", "Москва": "Москвы",
    "Санкт-Петербург": "Санкт-Петербурга", "Севастополь": "Севастополя",
}  # fmt: skip
_ENDINGS = {"ая": "ой", "ий": "ого", "ый": "ого"}


def genitive(name: str) -> str:
    """Adjectives and their noun decline, and what follows does not. Any other name is put in quotes, as it is."""
    words = name.split()
    for index, word in enumerate(words):
        if word in _NOUNS:
            adjectives = [before[:-2] + _ENDINGS[before[-2:]] for before in words[:index]]
            return " ".join([*adjectives, _NOUNS[word], *words[index + 1 :]])
        if word[-2:] not in _ENDINGS:
            break
    return name if "«" in name else f"«{name}»"
