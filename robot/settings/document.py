"""Reads one TOML file, and reports mistakes in it with their line numbers."""

import re
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from robot.files.decoding import decode, split_lines
from robot.language import Phrase, UsageError
from robot.settings.mistakes import KeyPath, Mistake

T = TypeVar("T")

_TABLE_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.\"-]+)\s*\]")
_KEY_ASSIGNMENT = re.compile(r"\s*([\w.\"-]+)\s*=")
# Common syntax errors other than wrong quotes. Each name is a message key under `settings.slip`.
_COMMON_SYNTAX_ERRORS = {
    "comma": r"[^\"'\[#]*=\s*[0-9]+,[0-9]",
    "cyrillic": r"(?i)[\s\[]*[\w.-]*[а-яё][\w.-]*\s*[=\]]",
    "colon": r"\s*[\w.]+\s*:",
    "fence": r"\s*```",
}
_QUOTED_TEXT = re.compile(r"\"[^\"]*\"|'[^']*'|#.*")
_DATE_OR_TIME = re.compile(r"=\s*([0-9]+(?:[-./ ]\w+[-./ ]|:)[0-9][^,}\]]*)")


class TomlFile:
    """A parsed TOML file. The constructor raises UsageError if the file is unreadable or is not valid TOML."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            # Text copied from a web page may contain no-break spaces. They are invisible, and TOML forbids them.
            self.lines = split_lines(decode(path.read_bytes()).replace("\xa0", " "))
        except OSError as error:
            raise UsageError(Phrase("settings.unreadable", file=path, reason=error.strerror)) from error
        try:
            self.values: dict[str, Any] = tomllib.loads("\n".join(self.lines), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            raise UsageError(self._syntax_error(str(error))) from error

    def convert(self, schema: type[T]) -> T:
        """Return the file's values as an instance of `schema`, or raise a UsageError that lists every mismatch."""
        try:
            return msgspec.convert(self.values, schema)
        except msgspec.ValidationError as error:
            from robot.settings.diagnosis import (
                find_schema_mistakes,  # imported late: it is slow to import and rarely needed
            )

            mistakes = list(find_schema_mistakes(self.values, schema))
            raise self.make_error(mistakes or [((), Phrase("settings.invalid", reason=str(error)))]) from error

    def raise_if_any(self, mistakes: Iterable[Mistake]) -> None:
        """Raise one UsageError that lists all the mistakes. Do nothing if there are none."""
        if all_mistakes := list(mistakes):
            raise self.make_error(all_mistakes)

    def make_error(self, mistakes: Iterable[Mistake]) -> UsageError:
        """Return a UsageError that gives the file, line, key and message of each mistake."""
        return UsageError(*self.locate(mistakes))

    def locate(self, mistakes: Iterable[Mistake], message: str = "settings.at") -> list[Phrase]:
        """Return the catalogue's `message` for each mistake, filled with its file, line, key and problem."""
        line_numbers = self._line_numbers()
        phrases = []
        for path, problem in mistakes:
            line = next((line_numbers[path[:n]] for n in range(len(path), 0, -1) if path[:n] in line_numbers), 0)
            key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
            place = f"{self.path}:{line}" if line else str(self.path)
            phrases.append(Phrase(message, place=place, key=key.lstrip("."), problem=problem))
        return phrases

    def _syntax_error(self, reason: str) -> Phrase:
        """Turn tomllib's error text into a message with the line number and, for a common error, the fix."""
        match = re.search(r"at line (\d+)", reason)
        line = int(match[1]) if match else len(self.lines)
        # The message never quotes the line, because it could contain a password.
        place = f"{self.path}:{line}"
        if re.search("overwrite|twice|Duplicate|immutable", reason):
            return Phrase("settings.slip.doubled", place=place)
        text = "".join(self.lines[line - 1 : line])
        if not all(map(_is_toml_value, _DATE_OR_TIME.findall(_QUOTED_TEXT.sub("", text)))):
            return Phrase("settings.slip.date", place=place)
        for name, pattern in _COMMON_SYNTAX_ERRORS.items():
            if re.match(pattern, text):
                return Phrase(f"settings.slip.{name}", place=place)
        return Phrase("settings.syntax", place=place, reason=reason.partition(" (at ")[0])

    def _line_numbers(self) -> dict[KeyPath, int]:
        """Return the line number of each key, which tomllib does not keep.

        Keys inside an inline table are not listed, so errors about them use the line of that table.
        """
        line_numbers: dict[KeyPath, int] = {}
        last_array_index: dict[KeyPath, int] = {}
        table: KeyPath = ()
        in_string = False
        for number, line in enumerate(self.lines, 1):
            if not in_string and (header := _TABLE_HEADER.match(line)):
                table = ()
                parts = header[2].replace('"', "").split(".")
                for depth, part in enumerate(parts, 1):
                    table += (part,)
                    line_numbers.setdefault(table, number)
                    if header[1] == "[[" and depth == len(parts):
                        last_array_index[table] = last_array_index.get(table, -1) + 1
                    if table in last_array_index:
                        table += (last_array_index[table],)
                line_numbers[table] = number
            elif not in_string and (key := _KEY_ASSIGNMENT.match(line)):
                parts = key[1].replace('"', "").split(".")
                for depth in range(len(parts)):
                    line_numbers.setdefault((*table, *parts[: depth + 1]), number)
            if (line.count("'''") + line.count('"""')) % 2 == 1:
                in_string = not in_string
        return line_numbers


def _is_toml_value(text: str) -> bool:
    """Return True if TOML accepts the text as the value of a key."""
    try:
        tomllib.loads(f"key = {text}")
    except tomllib.TOMLDecodeError:
        return False
    return True
