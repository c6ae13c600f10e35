"""Look up a station's values, such as its country or club, from its call and its log."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial

from robot.judging.evaluation.formulas import Formula, compile_formula
from robot.judging.evaluation.regions import regions_of
from robot.judging.model import Entry
from robot.logs.model import Log
from robot.radio.calls import call_area, fold, home_call, suffix_of
from robot.radio.exchange import BLANKS, Value
from robot.radio.locators import is_locator_of_any_size
from robot.radio.oblasts import oblast_of
from robot.radio.prefixes import prefix_of
from robot.regulation.matching import Fact, normalise_value
from robot.regulation.schema import Rules
from robot.regulation.vocabulary import FROM_CALL

_CALL_PARSERS: dict[str, Callable[[str], str]] = {
    "call": str,
    "home_call": home_call,
    "prefix": prefix_of,
    "suffix": suffix_of,
    "call_area": call_area,
}
_LOCATOR_TAGS = ("GRID-LOCATOR", "PWWLO", "LOCATOR", "LOCATION")


class StationDirectory:
    """The values of every station in a contest. A value is computed only if a rule needs it, and is cached by call."""

    def __init__(self, rules: Rules, entries: Iterable[Entry] = ()) -> None:
        """Index the entries by call. A receipt passes none, because it cannot know who else will send a log."""
        self.rules = rules
        self.entries = {entry.call: entry for entry in entries}
        self.spellings: dict[Fact, str] = {}  # for each normalised header text, its first spelling
        self._readers: dict[str, Callable[[str], Fact]] = {}

    def partner_lookup(self, name: str) -> Callable[[str], Fact]:
        """Return a cached function that maps a partner's call to its value called `name`."""
        if name not in self._readers:
            self._readers[name] = cache(partial(self._of_call if name in FROM_CALL else self._of_partner, name))
        return self._readers[name]

    def entry_value(self, name: str, entry: Entry) -> Fact:
        """Return the entry's value called `name`, or None. A name that is not built in is read as a header tag."""
        match name:
            case _ if name in FROM_CALL:
                return self.partner_lookup(name)(entry.call)
            case "category":
                return entry.category_id
            case "staffing" | "power" | "age":
                return getattr(entry, name) or None
            case "oldest_age" | "youngest_age":
                return (max if name == "oldest_age" else min)(self._operator_ages(entry), default=None)
            case "oblast":
                return entry.territory or None
            case "position":
                return self._position(entry)
            case "sent_log":
                return True
            case "logged":
                return sum(len(log.qsos) for log in entry.logs)
            case "seen_in_logs":
                return self._log_counts[entry.call] if self.entries else None
        text = (
            (self._header_tag(entry, "CLUB") or self._header_tag(entry, "PCLUB"))
            if name == "club"
            else self._header_tag(entry, name)
        )
        if not any(map(str.isalnum, text)):
            return None
        fact = normalise_value("".join(filter(str.isalnum, text)) if name == "club" else text)
        self.spellings.setdefault(fact, text)
        return fact

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        """Return the function for each value that the rule file defines, by name."""
        return {name: compile_formula(name, self.rules) for name in self.rules.values}

    @cached_property
    def regions(self) -> Callable[[str, Fact], frozenset[str]]:
        """Return a cached function that maps a partner's call and oblast to its regions.

        If the partner sent a log, the regions of its entry are used.
        """

        def find(call: str, oblast: Fact) -> frozenset[str]:
            entry = self.entries.get(call)
            return entry.regions if entry else regions_of(call, str(oblast or ""), self.rules)

        return cache(find)

    def _of_call(self, name: str, call: str) -> Fact:
        """Return a value that follows from the call alone, such as the prefix or the country."""
        if name in _CALL_PARSERS:
            return (call and _CALL_PARSERS[name](call)) or None
        place = self.rules.countries.find(call, wae=name != "dxcc")
        fact: Fact = getattr(place, "country" if name == "dxcc" else name, None)
        return fact

    def _of_partner(self, name: str, call: str) -> Fact:
        """Return a partner's value from its entry, or the little that is known if it sent no log."""
        if entry := self.entries.get(call):
            return self.entry_value(name, entry)
        if name == "oblast":
            return oblast_of(call) or None
        return {"sent_log": False, "seen_in_logs": self._log_counts[call]}.get(name) if self.entries else None

    def _operator_ages(self, entry: Entry) -> list[int]:
        """Return the age of each of the entry's operators, or nothing if any of them is unknown."""
        if len(entry.operators) < 2 and entry.staffing != "multi":
            return [entry.age] if entry.age else []
        years = [person.birth_year or 0 for person in entry.operators]
        return [self.rules.calendar.start.year - year for year in years] if all(years) else []

    def _position(self, entry: Entry) -> str | None:
        """Return the locator that the entry's header gives, or None.

        `LOCATION: MO06` is a locator square for a station in the Urals, but an RDA district for one near Moscow.
        """
        oblast = oblast_of(entry.call) if self.rules.oblast_index is None else entry.territory
        for tag in _LOCATOR_TAGS:
            text = fold(self._header_tag(entry, tag)).replace(" ", "")[:6]
            is_district = tag == "LOCATION" and len(text) == 4 and text[:2] == oblast
            if len(text) > 2 and is_locator_of_any_size(text) and not is_district:
                return text
        return None

    @cached_property
    def _log_counts(self) -> Counter[str]:
        """Return, for each call, the number of entries that logged it."""
        entries = self.entries.values()
        return Counter(call for entry in entries for call in {qso.call for log in entry.logs for qso in log.qsos})

    @staticmethod
    def _header_tag(entry: Entry, tag: str) -> str:
        """Return the first non-empty value of this header tag in the entry's logs, with whitespace collapsed."""
        return " ".join(next(filter(None, (log.tags.get(tag) for log in entry.logs)), "").split())


def most_often_sent(logs: Iterable[Log], index: int) -> Value | None:
    """Return the value that the logs send most often in the exchange part at `index`, ignoring blanks."""
    sent = Counter(qso.sent[index] for log in logs for qso in log.qsos if qso.sent).most_common()
    return next((value for value, _ in sent if value not in BLANKS), None)
