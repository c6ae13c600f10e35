"""Localisation. Code refers to a message by its key, and the catalogue in `templates/messages` holds the texts."""

import errno
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from string import Formatter
from typing import Any, Literal

import tomli  # `tomllib` compiled, and over twice as fast; every command reads several catalogue files
from msgspec import Struct

from robot.files.decoding import decode
from robot.files.folders import shipped_folder
from robot.platforms import may_be_open_elsewhere
from robot.radio.bands import Band

LanguageCode = Literal["ru", "en"]
LANGUAGES: tuple[LanguageCode, ...] = ("ru", "en")
_NUMBER_TYPES = (int, Decimal)
_MIN_GROUPED_NUMBER = 10_000


class Translated(Struct, frozen=True, forbid_unknown_fields=True):
    """Text in a rule file or config that is given in both languages."""

    ru: str
    en: str


Wording = str | Translated


class Figure(Decimal):
    """A score or similar quantity, formatted with thousands separators if it has five digits or more.

    It is a separate type because years, line numbers and frequencies must not get separators.
    """


class Phrase:
    """A message key with its parameters, to be translated later when the language is known."""

    __slots__ = ("key", "params")

    def __init__(self, key: str, /, **params: object) -> None:
        self.key = key
        self.params = params


class RobotError(Exception):
    """An error that the user can fix. It is shown as a message, without a traceback."""

    def __init__(self, *phrases: Phrase) -> None:
        super().__init__()
        self.phrases = phrases

    def __str__(self) -> str:
        return Language("en").format_error(self)


class UsageError(RobotError):
    """An error in the command-line arguments, the config or a rule file."""


def describe_file_error(error: Exception, default_path: Path | None = None) -> str | Phrase:
    """Describe an error of the system or the database, with the path that it names or else `default_path`."""
    path, reason = default_path, str(error)
    if isinstance(error, OSError):
        path, reason = error.filename2 or error.filename or default_path, error.strerror or reason
    if path is None:
        return reason
    if isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename:
        return Phrase("worker.bad_file_name", path=path)
    return Phrase(
        "worker.file_in_use" if may_be_open_elsewhere(error) else "worker.file_error", path=path, reason=reason
    )


class Language:
    """A translator into one language. By convention an instance is named `say`.

    `say("section.key", count=3)` returns the message text. `overrides` is the organiser's templates folder, whose
    messages replace the shipped ones key by key. `band_names` has a regulation's own names, such as "430MHz".
    """

    def __init__(
        self, code: LanguageCode, overrides: Path | None = None, band_names: Mapping[Band, str] | None = None
    ) -> None:
        self.code = code
        self.overrides = overrides
        self._own_band_names = band_names or {}
        self._loaded_sections: set[str] = set()
        self._texts: dict[str, str] = {}
        self._shipped_texts: dict[str, str] = {}
        self._band_names: dict[Band, str] = {}

    def __call__(self, key: str, /, **params: object) -> str:
        """Return the text of the message `key`, with its placeholders filled from `params`."""
        if key not in self._texts:
            self._load_section(key)
        for name, value in params.items():
            if type(value) is not str:
                params[name] = _PluralNumber(value, self) if isinstance(value, _NUMBER_TYPES) else self.show(value)
        try:
            return self._texts[key].format_map(params)
        except (LookupError, ValueError, TypeError):  # an override may ask for a format that the value does not have
            return self._shipped_texts[key].format_map(params)

    def has_message(self, key: str) -> bool:
        """Return True if the catalogue has a message with this key."""
        self._load_section(key)
        return key in self._texts

    def show(self, value: object) -> str:
        """Format any value (a phrase, band, number, date or list) as text in this language."""
        match value:
            case Band():
                return self._band_names.get(value) or self._format_band(value)
            case str():
                return value
            case Phrase():
                return self(value.key, **value.params)
            case Translated():
                return value.ru if self.code == "ru" else value.en
            case Figure() if abs(value) >= _MIN_GROUPED_NUMBER:
                text = f"{value.normalize():,f}"
                return text.replace(",", "\xa0").replace(".", ",") if self.code == "ru" else text
            case Decimal():
                text = f"{value.normalize():f}"
                return text.replace(".", ",") if self.code == "ru" else text
            case datetime():
                return f"{self._format_date(value)} {value.hour:02}:{value.minute:02}"
            case date():
                return self._format_date(value)
            case list() | tuple():
                return ", ".join(map(self.show, value))
        return "" if value is None else str(value)

    def cell(self, value: object) -> str:
        """Format a value for a table cell. Numbers of five digits or more get thousands separators."""
        if type(value) is int and abs(value) < _MIN_GROUPED_NUMBER:
            return str(value)
        return self.show(Figure(value) if isinstance(value, _NUMBER_TYPES) else value)

    def format_error(self, error: RobotError) -> str:
        """Return the error's messages in this language, one per line."""
        return "\n".join(map(self.show, error.phrases))

    def _format_band(self, band: Band) -> str:
        """Format a band as a number and a translated unit, and cache the result."""
        number, unit = re.split("(?=[mMG])", self._own_band_names.get(band, band))
        return self._band_names.setdefault(band, f"{self.show(Decimal(number))} {self('words.unit.' + unit)}")

    def _format_date(self, day: date) -> str:
        """Format a date as DD.MM.YYYY in Russian, or as YYYY-MM-DD in English."""
        return f"{day.day:02}.{day.month:02}.{day.year}" if self.code == "ru" else date.isoformat(day)

    def _load_section(self, key: str) -> None:
        """Load the catalogue file that contains `key`, and the organiser's overrides, unless already loaded."""
        section = key.partition(".")[0]
        if section not in self._loaded_sections:
            defaults = self._read_section(shipped_folder("templates"), section)
            # A broken file or message of the organiser's must not stop an email. `status` and `doctor` name it.
            try:
                overrides = self._read_section(self.overrides, section) if self.overrides else {}
            except (OSError, ValueError):
                overrides = {}
            usable = {
                name: text
                for name, text in overrides.items()
                if name in defaults and is_valid_override(text, defaults[name])
            }
            self._shipped_texts |= defaults
            self._texts |= defaults | usable
            self._loaded_sections.add(section)

    def _read_section(self, folder: Path, section: str) -> dict[str, str]:
        """Return this language's texts from one catalogue file, by key. A missing file gives an empty dict."""
        path = folder / "messages" / f"{section}.toml"
        if not path.is_file():
            return {}
        return {key: texts[self.code] for key, texts in read_catalogue(path) if self.code in texts}


def truncate_list(items: Sequence[object], max_count: int) -> list[object]:
    """Return the first items of a list, up to the given count, followed by "…" if any were left out."""
    if len(items) > max_count:
        return [*items[:max_count], "…"]
    return list(items)


def is_valid_override(override: object, shipped_text: str) -> bool:
    """Return True if an organiser's message is well formed and uses only the shipped message's placeholders."""
    if not isinstance(override, str):
        return False
    try:
        used, allowed = ({part[1] for part in Formatter().parse(text)} for text in (override, shipped_text))
    except ValueError:
        return False
    return used <= allowed | {None}


def read_catalogue(path: Path) -> Iterator[tuple[str, Mapping[str, str]]]:
    """Yield (message key, {language code: text}) for each message in one catalogue file."""

    def walk(name: str, table: dict[str, Any]) -> Iterator[tuple[str, Mapping[str, str]]]:
        if texts := {str(code): table[code] for code in LANGUAGES if code in table}:
            yield name, texts
        for key, value in table.items():
            if isinstance(value, dict):
                yield from walk(f"{name}.{key}", value)

    return walk(path.stem, tomli.loads(decode(path.read_bytes())))


class _PluralNumber:
    """A number in a message, which can select a plural form.

    `{count}` gives the number itself. `{count:очко|очка|очков}` gives the word form that follows that number.
    """

    __slots__ = ("language", "value")

    def __init__(self, value: int | Decimal, language: Language) -> None:
        self.value = value
        self.language = language

    def __format__(self, forms: str) -> str:
        """Return the number, or the matching one of the `|`-separated forms (two in English, three in Russian)."""
        if not forms:
            return str(self.value) if isinstance(self.value, int) else self.language.show(self.value)
        choices = forms.split("|")
        amount = abs(Decimal(self.value))
        if len(choices) == 2:
            return choices[0] if amount == 1 else choices[1]
        if amount % 1 or (2 <= amount % 10 <= 4 and not 12 <= amount % 100 <= 14):
            return choices[1]
        return choices[0] if amount % 10 == 1 and amount % 100 != 11 else choices[2]
