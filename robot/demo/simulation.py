"""An invented running of any contest, with the mistakes that real operators make. Seeded."""

import random
from collections import Counter
from string import ascii_uppercase

from msgspec import Struct

from robot.radio.bands import Band
from robot.radio.exchange import Exchange, Value
from robot.radio.modes import Mode
from robot.regulation.entry_rules import Category
from robot.regulation.schema import Rules

_SURNAMES = ("Образцов", "Примеров", "Макетов", "Эскизов", "Пробин", "Чертёжников", "Моделин")
_NAMES = ("Иван", "Олег", "Пётр", "Фёдор", "Юрий", "Яков", "Глеб")
_PATRONYMICS = ("Ильич", "Юрьевич", "Олегович", "Глебович")
_FAULTS = ("call", "exchange", "time", "missing")


class Contact(Struct, gc=False):
    minute: int
    band: Band
    mode: Mode
    call: str
    sent: Exchange
    received: Exchange


class Station(Struct, eq=False):
    call: str
    category: Category
    operators: list[tuple[str, int, str]]  # name, birth year, rank
    fixed: dict[str, Value]  # the parts of its exchange that never change, by kind
    serials: Counter[object]
    contacts: list[Contact] = []


class Simulation:
    def __init__(self, rules: Rules, seed: int = 1, fault_rate: float = 0.06) -> None:
        self.rules = rules
        self.random = random.Random(seed)
        self.fault_rate = fault_rate
        self._calls: set[str] = set()

    def run(self, stations: int, qsos_each: int) -> list[Station]:
        """The stations that send logs. A few more were on the air, and send none."""
        everyone = [self._station(index) for index in range(stations + max(1, stations // 25))]
        minutes = list(self.rules.calendar.tour_by_minute)
        channels = [
            (band, modes[0]) for band in self.rules.qso.bands[:5] for modes in list(self.rules.qso.modes.values())[:3]
        ]
        total, pick = len(everyone) * qsos_each // 2, self.random.randrange
        for number in range(total):
            at = pick(len(everyone))
            first, second = everyone[at], everyone[(at + pick(1, len(everyone))) % len(everyone)]
            minute, (band, mode) = minutes[number * len(minutes) // total], channels[pick(len(channels))]
            sent, received = self._exchange(first, band, mode), self._exchange(second, band, mode)
            second.contacts.append(Contact(minute, band, mode, first.call, received, sent))
            contact = Contact(minute, band, mode, second.call, sent, received)
            if self.random.random() >= self.fault_rate or self._spoil(contact):
                first.contacts.append(contact)
        return [station for station in everyone[:stations] if station.contacts]

    def _station(self, index: int) -> Station:
        choice, rules = self.random.choice, self.rules
        categories = [category for category in rules.categories if category.staffing != "listener"]
        category = categories[0] if index % 2 else categories[index // 2 % len(categories)]
        districts = [region.districts[:4] for region in rules.regions.values() if region.districts] or [("AA",)]
        codes = [sorted(known) for at, known in rules.known_values.items() if rules.exchange[at].kind == "code"]
        fixed: dict[str, Value] = {
            "district": f"{choice(districts[-1 if index % 7 == 6 else 0])}{self.random.randint(1, 20):02}",
            "locator": f"LO{self.random.randint(3, 5)}{self.random.randint(2, 4)}{self._letters(2, 24)}",
            "age": 16 if index % 8 == 5 else self.random.randint(20, 75),
            "code": choice(codes[0]) if codes else self._letters(2),
        }
        operators = [
            (
                f"{choice(_SURNAMES)} {choice(_NAMES)} {choice(_PATRONYMICS)}",
                rules.calendar.start.year - int(fixed["age"]),
                "б/р" if index % 9 == 8 else choice(("МС", "КМС", "I", "II")),
            )
            for _ in range(2 if category.staffing == "multi" else 1)
        ]
        return Station(self._call(index), category, operators, fixed, Counter())

    def _call(self, index: int) -> str:
        areas = [area for region in self.rules.regions.values() for area in region.call_areas]
        is_guest = not areas or index % 5 == 4 or index > 1000
        digits = "0" if index < 1000 else "123456789"
        while True:
            area = self.random.choice(digits) + self._letters(1) if is_guest else self.random.choice(areas)
            call = f"{self.random.choice(('RV', 'RW', 'RZ', 'UB'))}{area}{self._letters(2)}"
            if call not in self._calls:
                self._calls.add(call)
                return call

    def _letters(self, count: int, among: int = 26) -> str:
        return "".join(self.random.choices(ascii_uppercase[:among], k=count))

    def _exchange(self, station: Station, band: Band, mode: Mode) -> Exchange:
        values: list[Value] = []
        for field in self.rules.exchange:
            if field.kind in station.fixed:
                values.append(station.fixed[field.kind])
            elif field.kind == "serial":
                station.serials[key := field.per_band and band] += 1
                values.append(station.serials[key])
            elif field.kind == "number":
                values.append(self.random.randrange(300))
            else:
                values.append("599" if mode == "CW" else "59")
        return tuple(values)

    def _spoil(self, contact: Contact) -> bool:
        """Returns whether the contact is still logged."""
        fault = self.random.choice(_FAULTS)
        if fault == "call":
            contact.call = contact.call[:-1] + ("X" if contact.call[-1] != "X" else "Y")
        elif fault == "exchange":
            contact.received = tuple(value + 1 if isinstance(value, int) else value for value in contact.received)
        elif fault == "time":
            contact.minute += self.rules.checking.tolerance_minutes + self.random.randint(1, 5)
        return fault != "missing"
