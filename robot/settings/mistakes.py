"""A mistake in a file of settings: the key at which it stands, and the words for it."""

from collections.abc import Iterable

from robot.language import Phrase

KeyPath = tuple[str | int, ...]
Mistake = tuple[KeyPath, Phrase]
_FEW = 12


def unknown(value: object, choices: Iterable[object], key: str = "settings.unknown_value") -> Phrase:
    """A value is not one of the choices: offer the nearest, or list them all."""
    from difflib import get_close_matches

    names = {str(choice).lower(): str(choice) for choice in choices}
    if near := get_close_matches(str(value).lower(), names, n=1, cutoff=0.7):
        hint = Phrase("settings.did_you_mean", name=names[near[0]])
        if 1 < len(names) <= _FEW and key == "settings.unknown_value":  # the nearest in spelling may be far in meaning
            hint = Phrase(
                "settings.guess_and_choices", guess=hint, choices=Phrase("settings.choices", names=list(names.values()))
            )
        return Phrase(key, value=str(value), hint=hint)
    hint = Phrase("settings.choices", names=list(names.values())) if names else Phrase("settings.no_choices")
    return Phrase(key, value=str(value), hint=hint)
