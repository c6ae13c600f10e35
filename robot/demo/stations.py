"""Invents stations for any contest, with their categories, operators and exchange values."""

import random
import re
from collections import Counter
from string import ascii_uppercase

from msgspec import Struct

from robot.demo.locations import LocationGenerator, StationLocation
from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.judging.evaluation.exchange_alternatives import expected_parts
from robot.judging.evaluation.regions import regions_of
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry
from robot.language import Language
from robot.logs.model import Log
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.radio.exchange import Exchange, Value, parse_value
from robot.radio.locators import locator_at
from robot.radio.modes import Mode
from robot.regulation.schema import Rules
from robot.regulation.tables.conditions import Test, choices_of, has_wildcard
from robot.regulation.tables.entries import Category
from robot.regulation.tables.ranges import expand_range
from robot.regulation.usage import all_conditions, needs_header_locator, used_values
from robot.regulation.validation.choices import literals_of

_SURNAMES = ("Образцов", "Примеров", "Макетов", "Эскизов", "Пробин", "Чертёжников", "Моделин")
_GIVEN_NAMES = ("Иван", "Олег", "Пётр", "Фёдор", "Юрий", "Яков", "Глеб")
_PATRONYMICS = ("Ильич", "Юрьевич", "Олегович", "Глебович")
_FOREIGN_NAMES = ("Alex Sample", "Kim Example", "Robin Mockup", "Sam Placeholder", "Chris Specimen")
_FIRST_SPECIAL_STATION = 7  # the index of the first station that gets a call named in the rule file
_UNLISTED_SHARE = 0.2  # of stations send a value that no rule mentions, unless the field lists its known values
_CLUBS = ("Example Contest Club", "Sample DX Group", "Specimen Radio Club")


class Contact(Struct, gc=False):
    """One QSO as a simulated station logs it."""

    minute: int
    band: Band
    khz: int
    mode: Mode
    call: str
    sent: Exchange
    received: Exchange


class Station(Struct, eq=False):
    """A simulated station, with everything needed to write its log."""

    call: str
    category: Category
    operators: list[tuple[str, int, str]]  # name, birth year, rank
    parts: dict[int, Value | None]  # its exchange, by field index; None for a report or serial, which vary
    locator: str
    bands: tuple[Band, ...]  # the bands of its category; empty means all bands
    tags: dict[str, str]  # extra header lines
    entry: Entry  # the station as an entry, for evaluating the rule file's conditions
    international: bool  # True if it writes standard Cabrillo rather than ERMAK
    serials: Counter[object]  # the last serial sent, by field index and band
    contacts: list[Contact] = []


class StationGenerator:
    """Invents stations that fit a rule file and cover its categories and special cases."""

    def __init__(self, rules: Rules, rng: random.Random) -> None:
        self.rules, self.random = rules, rng
        self.directory = StationDirectory(rules)
        self._locations = LocationGenerator(rules, rng)
        self._categories = [category for category in rules.categories if category.staffing != "listener"]
        self._tests = [
            (name, test)
            for _, condition, _ in all_conditions(rules)
            for name, test in (*condition.partner.items(), *condition.me.items())
        ]
        self._tests += [
            (term.rpartition(".")[2], choices)
            for value in rules.values.values()
            for _, term, choices in value.key_tests
        ]
        # The header lines that decide who may work whom, such as LOCATION in a QSO party.
        self._tags_in_bans = sorted({ref.name for ref in used_values(rules, ("qso",)) if ref.name.isupper()})
        named = [call for name, test in self._tests if name in ("call", "home_call") for call in _literal_choices(test)]
        named += [call for region in rules.regions.values() for call in region.calls[:2]]
        # A few stations get calls that the rule file names, so that its rules about them are exercised.
        self._special_calls = list(dict.fromkeys(named))[:4]
        self._has_clubs = any(ref.name in ("club", "CLUB") for ref in used_values(rules))
        self._needs_locator = needs_header_locator(rules)

    def new_station(self, index: int) -> Station:
        """Return a new random station with no QSOs yet. `index` selects its category and any special traits."""
        choice, rules = self.random.choice, self.rules
        category = self._categories[0 if index % 2 else index // 2 % len(self._categories)]
        special_index = index - _FIRST_SPECIAL_STATION
        special_call = self._special_calls[special_index] if 0 <= special_index < len(self._special_calls) else ""
        home = self._locations.new_location(index, special_call)
        age = 16 if index % 8 == 5 else self.random.randint(20, 75)
        default_count = 2 if category.staffing == "multi" else 1
        operators = []
        for _ in range(category.operators[0] if category.operators else default_count):
            if home.oblast or not self._locations.worldwide:
                name = f"{choice(_SURNAMES)} {choice(_GIVEN_NAMES)} {choice(_PATRONYMICS)}"
            else:
                name = choice(_FOREIGN_NAMES)
            rank = "б/р" if index % 9 == 8 else choice(("МС", "КМС", "I", "II"))
            operators.append((name, rules.calendar.start.year - age, rank))
        locator = locator_at(home.latitude, home.longitude)
        tags = self._header_tags(index, category, locator)
        entry = Entry(
            call=home.call,
            logs=(Log(file="", format=rules.log.formats[0], call=home.call, header={}, tags=tags, qsos=()),),
            category=category,
            staffing=category.staffing,
            power=category.power[0] if category.power else "HIGH",
            location="",
            territory=home.oblast,
            regions=regions_of(home.call, home.oblast, rules),
            operators=(),
            age=age,
        )
        self.directory.entries[entry.call] = entry
        parts = {part: self._field_value(part, home, locator, age) for part in self._sent_fields(index, entry)}
        bands = category.bands or ((choice(rules.qso.bands),) if category.header_bands else ())
        return Station(
            home.call, category, operators, parts, locator, bands, tags, entry, self._locations.worldwide, Counter()
        )

    def _sent_fields(self, index: int, entry: Entry) -> list[int]:
        """Return the indexes of the exchange fields that station number `index` sends."""
        fields, parts = self.rules.exchange, []
        for column in self.rules.columns:
            if any(fields[part].sent_by for part in column):
                parts += expected_parts(column, RuleEvaluator(self.directory, entry, None), mine=True)
            elif not fields[column[0]].optional or index % 3 == 0:
                parts.append(self.random.choice(column[1:]) if len(column) > 1 and index % 6 == 3 else column[0])
        return [part for part in parts if part is not None]

    def _field_value(self, index: int, home: StationLocation, locator: str, age: int) -> Value | None:
        """Return the value that a station sends in exchange field `index`, or None if it varies between QSOs."""
        field, known = self.rules.exchange[index], self._known_values(index)
        north, east = round(home.latitude), round(home.longitude)
        match field.kind:
            case "rst" | "rs" | "serial":
                return None
            case "locator" | "square" | "field":
                return parse_value(field.kind, locator)
            case "coordinates":
                return f"{abs(north)}{'S' if north < 0 else 'N'}{abs(east)}{'W' if east < 0 else 'O'}"
            case "oblast" | "district":
                local = [value for value in known if str(value)[:2] == home.oblast]
                fallback = (home.oblast or "MA") + ("" if field.kind == "oblast" else f"{self.random.randint(1, 9):02}")
                return self.random.choice(local or [fallback])
            case "zone" if self._locations.worldwide or not known or len(known) >= 40:
                by_cq = len(known) == 40 or "CQ" in (field.key + Language("en").show(field.title)).upper()
                place = self.rules.countries.find(home.call)
                return (place.cq_zone if by_cq else place.itu_zone) if place else 16
            case "age":
                return age
            case "call":
                return "UA1" + "".join(self.random.choices(ascii_uppercase, k=2))
        if known and (field.known or self.random.random() > _UNLISTED_SHARE):
            return self.random.choice(known)
        if field.kind == "number":
            return self.random.randint(1, min(300, 10 ** (field.digits or 3) - 1))
        is_society = field.kind == "word" and self._locations.worldwide
        return home.society if is_society else "".join(self.random.choices(ascii_uppercase, k=3))

    def _known_values(self, index: int) -> list[Value]:
        """Return the rule file's known values for exchange field `index`, or else those in its tables and tests."""
        field = self.rules.exchange[index]
        if listed := field.listed_values:
            return sorted(set(listed), key=str)
        texts = [*self._mentioned_values(field.key), *map(self._fill_pattern, map(str, field.known))]
        return [value for text in texts if (value := parse_value(field.kind, text)) is not None]

    def _mentioned_values(self, name: str) -> list[str]:
        """Return a value for each text, range or wildcard that the rule file compares the named value with."""
        tests = [test for tested, test in self._tests if tested == name]
        return [self._fill_pattern(text) for test in tests for text in literals_of(test)]

    def _fill_pattern(self, text: str) -> str:
        """Return a random value that matches a range or a wildcard, or the text itself if it is neither."""
        values = expand_range(fold(text))
        value = self.random.choice(values) if len(values) > 1 else values[0]
        return re.sub("[*?]", lambda _: self.random.choice(ascii_uppercase), value)

    def _header_tags(self, index: int, category: Category, locator: str) -> dict[str, str]:
        """Return a station's extra header tags: those that its category or standings test, a club and a locator."""
        rules = self.rules
        to_meet = [rule.when for rule in rules.implied_categories if rule.category == category.id]
        if index % 4 == 1:
            to_meet += [standing.condition for standing in rules.standings]
        tests = {
            name: _literal_choices(test)
            for condition in to_meet
            for name, test in condition.me.items()
            if name.isupper()
        }
        tags = {name: examples[0] for name, examples in tests.items() if examples}
        tags |= {name: self.random.choice([*self._mentioned_values(name), "DX"]) for name in self._tags_in_bans}
        if self._has_clubs and index % 3 != 2:
            tags["CLUB"] = self.random.choice(_CLUBS)
        return tags | ({"GRID-LOCATOR": locator} if self._needs_locator else {})


def _literal_choices(test: Test) -> list[str]:
    """Return the literal values that a test accepts, as strings, leaving out wildcards and ranges."""
    return [str(one) for one in choices_of(test) if type(one) in (str, int) and not has_wildcard(str(one))]
