"""Words for people. Code names a phrase; the catalogue in `templates/messages` holds its wordings."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from string import Formatter
from typing import Any, Literal

from msgspec import Struct

from robot.files.decoding import decode
from robot.files.folders import shipped
from robot.radio.bands import Band

LanguageCode = Literal["ru", "en"]
LANGUAGES: tuple[LanguageCode, ...] = ("ru", "en")
_NUMBERS = (int, Decimal)
_GROUPED_FROM = 10_000


class Translated(Struct, frozen=True, forbid_unknown_fields=True):
    """Text in a rule file or config that is given in both languages."""

    ru: str
    en: str


Wording = str | Translated


class Figure(Decimal):
    """A score. Its digits are grouped once there are five, which a year, a line or a frequency must be spared."""


class Phrase:
    """Something to say, before its language is known."""

    __slots__ = ("key", "params")

    def __init__(self, key: str, /, **params: object) -> None:
        self.key = key
        self.params = params


class RobotError(Exception):
    """A failure that its reader can mend, so it is shown as words and not as a traceback."""

    def __init__(self, *phrases: Phrase) -> None:
        super().__init__()
        self.phrases = phrases

    def __str__(self) -> str:
        return Language("en").explain(self)


class UsageError(RobotError):
    """A mistake in the arguments, the config or a rule file."""


class Language:
    """`say("section.key", count=3)` gives the wording. An organiser's catalogue overrides key by key."""

    def __init__(self, code: LanguageCode, overrides: Path | None = None) -> None:
        self.code = code
        self.overrides = overrides
        self._sections: set[str] = set()
        self._wordings: dict[str, str] = {}
        self._bands: dict[Band, str] = {}

    def __call__(self, key: str, /, **params: object) -> str:
        if key not in self._wordings:
            self._load(key)
        for name, value in params.items():
            if type(value) is not str:
                params[name] = _Amount(value, self) if isinstance(value, _NUMBERS) else self.show(value)
        return self._wordings[key].format_map(params)

    def knows(self, key: str) -> bool:
        self._load(key)
        return key in self._wordings

    def show(self, value: object) -> str:
        """Any value as this language writes it."""
        match value:
            case Band():
                return self._bands.get(value) or self._band(value)
            case str():
                return value
            case Phrase():
                return self(value.key, **value.params)
            case Translated():
                return value.ru if self.code == "ru" else value.en
            case Figure() if abs(value) >= _GROUPED_FROM:
                text = f"{value.normalize():,f}"
                return text.replace(",", "\xa0").replace(".", ",") if self.code == "ru" else text
            case Decimal():
                text = f"{value.normalize():f}"
                return text.replace(".", ",") if self.code == "ru" else text
            case datetime():
                return f"{self._day(value)} {value.hour:02}:{value.minute:02}"
            case date():
                return self._day(value)
            case list() | tuple():
                return ", ".join(map(self.show, value))
        return "" if value is None else str(value)

    def cell(self, value: object) -> str:
        """A table's cell, where every number is a figure."""
        if type(value) is int and abs(value) < _GROUPED_FROM:
            return str(value)
        return self.show(Figure(value) if isinstance(value, _NUMBERS) else value)

    def explain(self, error: RobotError) -> str:
        return "\n".join(map(self.show, error.phrases))

    def _band(self, band: Band) -> str:
        number, unit = re.split("(?=[mMG])", band)
        return self._bands.setdefault(band, f"{self.show(Decimal(number))} {self('words.unit.' + unit)}")

    def _day(self, day: date) -> str:
        return f"{day.day:02}.{day.month:02}.{day.year}" if self.code == "ru" else date.isoformat(day)

    def _load(self, key: str) -> None:
        section = key.partition(".")[0]
        if section not in self._sections:
            ours = self._catalogue(shipped("templates"), section)
            theirs = self._catalogue(self.overrides, section) if self.overrides else {}
            # One that does not fit, as may happen after an upgrade, must not cost anybody a letter.
            fitting = {name: text for name, text in theirs.items() if name in ours and fits(text, ours[name])}
            self._wordings |= ours | fitting
            self._sections.add(section)

    def _catalogue(self, folder: Path, section: str) -> dict[str, str]:
        path = folder / "messages" / f"{section}.toml"
        found = read_catalogue(path) if path.is_file() else ()
        return {name: wordings[self.code] for name, wordings in found if self.code in wordings}


def first_few(items: Sequence[object], most: int) -> list[object]:
    """For a list in a wording: so many of them, and a mark if there are more."""
    return [*items[:most], *(["…"] if items[most:] else [])]


def fits(wording: str, ours: str) -> bool:
    """Whether an organiser's wording fills in nothing that ours does not."""
    try:
        given, known = ({part[1] for part in Formatter().parse(text)} for text in (wording, ours))
    except ValueError:
        return False
    return given <= known | {None}


def read_catalogue(path: Path) -> Iterator[tuple[str, Mapping[str, str]]]:
    """Each key of one catalogue file, with its wording by language."""

    def walk(name: str, table: dict[str, Any]) -> Iterator[tuple[str, Mapping[str, str]]]:
        if wordings := {str(code): table[code] for code in LANGUAGES if code in table}:
            yield name, wordings
        for key, value in table.items():
            if isinstance(value, dict):
                yield from walk(f"{name}.{key}", value)

    return walk(path.stem, tomllib.loads(decode(path.read_bytes())))


class _Amount:
    """A number in a wording: `{count}` is the number, `{count:очко|очка|очков}` the word that follows it."""

    __slots__ = ("language", "value")

    def __init__(self, value: int | Decimal, language: Language) -> None:
        self.value = value
        self.language = language

    def __format__(self, forms: str) -> str:
        if not forms:
            return str(self.value) if isinstance(self.value, int) else self.language.show(self.value)
        choices = forms.split("|")
        amount = abs(Decimal(self.value))
        if len(choices) == 2:
            return choices[amount != 1]
        if amount % 1 or (2 <= amount % 10 <= 4 and not 12 <= amount % 100 <= 14):
            return choices[1]
        return choices[0] if amount % 10 == 1 and amount % 100 != 11 else choices[2]
