"""Describes a mistake in a settings file as the path of a key and a message."""

from collections.abc import Iterable

from robot.language import Phrase

KeyPath = tuple[str | int, ...]
Mistake = tuple[KeyPath, Phrase]
_MAX_CHOICES_WITH_GUESS = 12
# Words that users often write, mapped to the words that the settings use.
_SYNONYMS = {
    "ph": "ssb", "phone": "ssb", "ry": "rtty", "dg": "digital", "digi": "digital", "psk": "digital", "ft8": "digital",
    "ermak": "cabrillo", "ермак": "cabrillo", "rda": "district", "grid": "square", "round": "tour", "medal": "prize",
    "tolerance": "tolerance_minutes", "lp": "low", "hp": "high",
}  # fmt: skip


def unknown_choice_message(
    value: object, choices: Iterable[object], key: str = "settings.unknown_value", hint: Phrase | None = None
) -> Phrase:
    """Return a message saying that `value` is not one of `choices`.

    The message suggests the closest choice. If none is close, it gives `hint`, or else lists all the choices.
    """
    from difflib import get_close_matches

    names = {str(choice).lower(): str(choice) for choice in choices}
    all_choices = Phrase("settings.choices", names=list(names.values()))
    word = str(value).lower()
    if _SYNONYMS.get(word) in names:
        word = _SYNONYMS[word]
    if closest := get_close_matches(word, names, n=1, cutoff=0.7):
        hint = Phrase("settings.did_you_mean", name=names[closest[0]])
        # The closest spelling may have a different meaning, so a short list of choices is shown too.
        if 1 < len(names) <= _MAX_CHOICES_WITH_GUESS and key == "settings.unknown_value":
            hint = Phrase("settings.guess_and_choices", guess=hint, choices=all_choices)
    elif hint is None:
        hint = all_choices if names else Phrase("settings.no_choices")
    return Phrase(key, value=str(value), hint=hint)
