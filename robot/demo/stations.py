"""Invented stations for any contest: their categories, their people, and what they send."""

import random
from collections import Counter
from string import ascii_uppercase

from msgspec import Struct

from robot.demo.places import Gazetteer, Home
from robot.judging.directory import Directory
from robot.judging.model import Entry
from robot.judging.regions import regions_of
from robot.judging.senders import expected_parts
from robot.judging.sheet import Sheet
from robot.language import Language
from robot.logs.model import Log
from robot.radio.bands import Band
from robot.radio.exchange import Exchange, Value, parse_value
from robot.radio.locators import locator_at
from robot.radio.modes import Mode
from robot.regulation.conditions import Test, choices_of, has_wildcard
from robot.regulation.entry_rules import Category
from robot.regulation.parts import listed
from robot.regulation.schema import Rules
from robot.regulation.usage import conditions, needs_header_locator, used

_SURNAMES = ("Образцов", "Примеров", "Макетов", "Эскизов", "Пробин", "Чертёжников", "Моделин")
_NAMES = ("Иван", "Олег", "Пётр", "Фёдор", "Юрий", "Яков", "Глеб")
_PATRONYMICS = ("Ильич", "Юрьевич", "Олегович", "Глебович")
_FOREIGN = ("Alex Sample", "Kim Example", "Robin Mockup", "Sam Placeholder", "Chris Specimen")
_CLUBS = ("Example Contest Club", "Sample DX Group", "Specimen Radio Club")


class Contact(Struct, gc=False):
    minute: int
    band: Band
    khz: int
    mode: Mode
    call: str
    sent: Exchange
    received: Exchange


class Station(Struct, eq=False):
    call: str
    category: Category
    operators: list[tuple[str, int, str]]  # name, birth year, rank
    parts: dict[int, Value | None]  # what it sends, by index; None for a report or a serial, which change
    locator: str
    bands: tuple[Band, ...]  # those of its category; none for all
    tags: dict[str, str]  # more lines for its header
    entry: Entry  # as the rule file's conditions see it
    international: bool  # it writes plain Cabrillo, and not ERMAK
    serials: Counter[object]
    contacts: list[Contact] = []


class Cast:
    def __init__(self, rules: Rules, chance: random.Random) -> None:
        self.rules, self.random = rules, chance
        self.directory = Directory(rules)
        self._places = Gazetteer(rules, chance)
        self._categories = [category for category in rules.categories if category.staffing != "listener"]
        self._tests = [
            (name, test) for _, one, _ in conditions(rules) for name, test in (*one.partner.items(), *one.me.items())
        ]
        named = [call for name, test in self._tests if name in ("call", "home_call") for call in _examples(test)]
        self._special = list(
            dict.fromkeys([*named, *(call for one in rules.regions.values() for call in one.calls[:2])])
        )[:4]
        self._has_clubs = any(ref.name in ("club", "CLUB") for ref in used(rules))
        self._needs_locator = needs_header_locator(rules)

    def station(self, index: int) -> Station:
        choice, rules = self.random.choice, self.rules
        category = self._categories[0 if index % 2 else index // 2 % len(self._categories)]
        home = self._places.home(index, self._special[index - 7] if 0 <= index - 7 < len(self._special) else "")
        age = 16 if index % 8 == 5 else self.random.randint(20, 75)
        operators = [
            (
                f"{choice(_SURNAMES)} {choice(_NAMES)} {choice(_PATRONYMICS)}"
                if home.oblast or not self._places.worldwide
                else choice(_FOREIGN),
                rules.calendar.start.year - age,
                "б/р" if index % 9 == 8 else choice(("МС", "КМС", "I", "II")),
            )
            for _ in range(category.operators[0] if category.operators else 2 if category.staffing == "multi" else 1)
        ]
        locator = locator_at(home.latitude, home.longitude)
        tags = self._tags(index, category, locator)
        entry = Entry(
            call=home.call,
            logs=(Log(file="", format=rules.log.format, call=home.call, header={}, tags=tags, qsos=()),),
            category=category,
            staffing=category.staffing,
            power=category.power[0] if category.power else "HIGH",
            location="",
            territory=home.oblast,
            regions=regions_of(home.call, home.oblast, rules),
            operators=(),
            age=age,
        )
        parts = {part: self._value(part, home, locator, age) for part in self._parts(index, entry)}
        bands = category.bands or ((choice(rules.qso.bands),) if category.header_bands else ())
        return Station(
            home.call, category, operators, parts, locator, bands, tags, entry, self._places.worldwide, Counter()
        )

    def _parts(self, index: int, entry: Entry) -> list[int]:
        fields, parts = self.rules.exchange, []
        for column in self.rules.columns:
            if any(fields[part].sent_by for part in column):
                parts += expected_parts(column, Sheet(self.directory, entry, None), mine=True)
            elif not fields[column[0]].optional or index % 3 == 0:
                parts.append(self.random.choice(column[1:]) if column[1:] and index % 6 == 3 else column[0])
        return [part for part in parts if part is not None]

    def _value(self, index: int, home: Home, locator: str, age: int) -> Value | None:
        field, known = self.rules.exchange[index], self._choices(index)
        north, east = round(home.latitude), round(home.longitude)
        match field.kind:
            case "rst" | "rs" | "serial":
                return None
            case "locator" | "square" | "field":
                return parse_value(field.kind, locator)
            case "coordinates":
                return f"{abs(north)}{'NS'[north < 0]}{abs(east)}{'OW'[east < 0]}"
            case "oblast" | "district":
                local = [value for value in known if str(value)[:2] == home.oblast]
                plain = (home.oblast or "MA") + ("" if field.kind == "oblast" else f"{self.random.randint(1, 9):02}")
                return self.random.choice(local or [plain])
            case "zone" if self._places.worldwide or not known or len(known) >= 40:
                by_cq = len(known) == 40 or "CQ" in (field.key + Language("en").show(field.title)).upper()
                place = self.rules.countries.find(home.call)
                return (place.cq_zone if by_cq else place.itu_zone) if place else 16
            case "age":
                return age
            case "call":
                return "UA1" + "".join(self.random.choices(ascii_uppercase, k=2))
        if known:
            return self.random.choice(known)
        if field.kind == "number":
            return self.random.randint(1, min(300, 10 ** (field.digits or 3) - 1))
        is_society = field.kind == "word" and self._places.worldwide
        return home.society if is_society else "".join(self.random.choices(ascii_uppercase, k=3))

    def _choices(self, index: int) -> list[Value]:
        """The values that the rule file knows, or else those that its tables and tests speak of."""
        field = self.rules.exchange[index]
        if index in self.rules.known_values:
            return sorted(self.rules.known_values[index], key=str)
        texts = [text for name, test in self._tests if name == field.key for text in _examples(test)]
        for named in self.rules.values.values():
            if any(name.rpartition(".")[2] == field.key for name in listed(named.of)):
                texts += named.table
        return [value for text in texts if (value := parse_value(field.kind, text.upper())) is not None]

    def _tags(self, index: int, category: Category, locator: str) -> dict[str, str]:
        rules = self.rules
        wishes = [rule.when for rule in rules.implied_categories if rule.category == category.id]
        wishes += [one.condition for one in rules.standings if index % 4 == 1]
        tests = {name: _examples(test) for wish in wishes for name, test in wish.me.items() if name.isupper()}
        tags = {name: examples[0] for name, examples in tests.items() if examples}
        if self._has_clubs and index % 3 != 2:
            tags["CLUB"] = self.random.choice(_CLUBS)
        return tags | ({"GRID-LOCATOR": locator} if self._needs_locator else {})


def _examples(test: Test) -> list[str]:
    return [str(one) for one in choices_of(test) if type(one) in (str, int) and not has_wildcard(str(one))]
