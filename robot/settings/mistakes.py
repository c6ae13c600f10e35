"""A mistake in a file of settings: the key at which it stands, and the words for it."""

from collections.abc import Iterable

from robot.language import Phrase

KeyPath = tuple[str | int, ...]
Mistake = tuple[KeyPath, Phrase]
_FEW = 12
# What people call things that go by another name here.
_OTHER_WORDS = {
    "ph": "ssb", "phone": "ssb", "ry": "rtty", "dg": "digital", "digi": "digital", "psk": "digital", "ft8": "digital",
    "ermak": "cabrillo", "ермак": "cabrillo", "rda": "district", "grid": "square", "round": "tour", "medal": "prize",
    "tolerance": "tolerance_minutes", "lp": "low", "hp": "high",
}  # fmt: skip


def unknown(
    value: object, choices: Iterable[object], key: str = "settings.unknown_value", hint: Phrase | None = None
) -> Phrase:
    """A value is not one of the choices: offer the nearest, or else give the hint, or list them all."""
    from difflib import get_close_matches

    names = {str(choice).lower(): str(choice) for choice in choices}
    word = str(value).lower()
    word = _OTHER_WORDS[word] if _OTHER_WORDS.get(word) in names else word
    if near := get_close_matches(word, names, n=1, cutoff=0.7):
        hint = Phrase("settings.did_you_mean", name=names[near[0]])
        if 1 < len(names) <= _FEW and key == "settings.unknown_value":  # the nearest in spelling may be far in meaning
            hint = Phrase(
                "settings.guess_and_choices", guess=hint, choices=Phrase("settings.choices", names=list(names.values()))
            )
        return Phrase(key, value=str(value), hint=hint)
    if hint is None:
        hint = Phrase("settings.choices", names=list(names.values())) if names else Phrase("settings.no_choices")
    return Phrase(key, value=str(value), hint=hint)
