"""One TOML file: its values, and the line on which each key stands."""

import re
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from robot.files.decoding import decode, lines_of
from robot.language import Phrase, UsageError
from robot.settings.mistakes import KeyPath, Mistake
from robot.settings.table import Table as Table

T = TypeVar("T")

_TABLE = re.compile(r"\s*(\[\[?)\s*([\w.\"-]+)\s*\]")
_KEY = re.compile(r"\s*([\w.\"-]+)\s*=")
# Lines that are not TOML for another reason than their quotes.
_SLIPS = {
    "comma": r"[^\"'\[#]*=\s*[0-9]+,[0-9]",
    "cyrillic": r"(?i)[\s\[]*[\w.-]*[а-яё][\w.-]*\s*[=\]]",
    "colon": r"\s*[\w.]+\s*:",
    "fence": r"\s*```",
    "date": r"[^\"'#]*=\s*[0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2}",
}


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            # Text copied from a web page has no-break spaces, which nobody can see and TOML forbids.
            self.lines = lines_of(decode(path.read_bytes()).replace("\xa0", " "))
        except OSError as error:
            raise UsageError(Phrase("settings.unreadable", file=path, reason=error.strerror)) from error
        try:
            self.values: dict[str, Any] = tomllib.loads("\n".join(self.lines), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            raise UsageError(self._syntax_error(str(error))) from error

    def convert(self, schema: type[T]) -> T:
        try:
            return msgspec.convert(self.values, schema)
        except msgspec.ValidationError as error:
            from robot.settings.diagnosis import diagnose  # slow to import, and seldom needed

            mistakes = list(diagnose(self.values, schema))
            raise self.error(mistakes or [((), Phrase("settings.invalid", reason=str(error)))]) from error

    def reject(self, mistakes: Iterable[Mistake]) -> None:
        """Raise, if there are any mistakes, one error that lists them all."""
        if found := list(mistakes):
            raise self.error(found)

    def error(self, mistakes: Iterable[Mistake]) -> UsageError:
        places = self._places()
        phrases = []
        for path, problem in mistakes:
            line = next((places[path[:n]] for n in range(len(path), 0, -1) if path[:n] in places), 0)
            key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
            place = f"{self.path}:{line}" if line else str(self.path)
            phrases.append(Phrase("settings.at", place=place, key=key.lstrip("."), problem=problem))
        return UsageError(*phrases)

    def _syntax_error(self, reason: str) -> Phrase:
        found = re.search(r"at line (\d+)", reason)
        line = int(found[1]) if found else len(self.lines)
        # The line's text is left out: it could be a password.
        place, text = f"{self.path}:{line}", "".join(self.lines[line - 1 : line])
        slip = next((name for name, pattern in _SLIPS.items() if re.match(pattern, text)), "")
        if slip := "doubled" if re.search("overwrite|twice|Duplicate|immutable", reason) else slip:
            return Phrase(f"settings.slip.{slip}", place=place)
        return Phrase("settings.syntax", place=place, reason=reason.partition(" (at ")[0])

    def _places(self) -> dict[KeyPath, int]:
        """Line numbers by key, since tomllib keeps none. Keys of inline tables get their table's line."""
        places: dict[KeyPath, int] = {}
        latest: dict[KeyPath, int] = {}
        table: KeyPath = ()
        in_string = False
        for number, line in enumerate(self.lines, 1):
            if not in_string and (header := _TABLE.match(line)):
                table = ()
                parts = header[2].replace('"', "").split(".")
                for depth, part in enumerate(parts, 1):
                    table += (part,)
                    places.setdefault(table, number)
                    if header[1] == "[[" and depth == len(parts):
                        latest[table] = latest.get(table, -1) + 1
                    if table in latest:
                        table += (latest[table],)
                places[table] = number
            elif not in_string and (key := _KEY.match(line)):
                parts = key[1].replace('"', "").split(".")
                for depth in range(len(parts)):
                    places.setdefault((*table, *parts[: depth + 1]), number)
            in_string ^= (line.count("'''") + line.count('"""')) % 2 == 1
        return places
