"""What is known of a station by its call and by its log. Each thing is worked out once, and only if a rule asks."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial

from robot.judging.formulas import Formula, formula
from robot.judging.matching import Fact, normal
from robot.judging.model import Entry
from robot.judging.regions import regions_of
from robot.logs.model import Log
from robot.radio.calls import call_area, fold, home_call, suffix_of
from robot.radio.exchange import BLANKS, Value
from robot.radio.locators import has_centre
from robot.radio.oblasts import oblast_of
from robot.radio.prefixes import prefix_of
from robot.regulation.schema import Rules
from robot.regulation.vocabulary import FROM_CALL

_BY_SHAPE: dict[str, Callable[[str], str]] = {
    "call": str,
    "home_call": home_call,
    "prefix": prefix_of,
    "suffix": suffix_of,
    "call_area": call_area,
}
_LOCATOR_TAGS = ("GRID-LOCATOR", "PWWLO", "LOCATOR", "LOCATION")


class Directory:
    def __init__(self, rules: Rules, entries: Iterable[Entry] = ()) -> None:
        """A receipt is made with no `entries`, since it cannot know who else will send a log."""
        self.rules = rules
        self.entries = {entry.call: entry for entry in entries}
        self.spellings: dict[Fact, str] = {}  # how each text from a header was first typed
        self._readers: dict[str, Callable[[str], Fact]] = {}

    def reader(self, name: str) -> Callable[[str], Fact]:
        """From a partner's call to its value of this name."""
        if name not in self._readers:
            self._readers[name] = cache(partial(self._of_call if name in FROM_CALL else self._of_partner, name))
        return self._readers[name]

    def of_entry(self, name: str, entry: Entry) -> Fact:
        match name:
            case _ if name in FROM_CALL:
                return self.reader(name)(entry.call)
            case "category":
                return entry.category_id
            case "staffing" | "power" | "age":
                return getattr(entry, name) or None
            case "oblast":
                return entry.territory or None
            case "position":
                return self._position(entry)
            case "sent_log":
                return True
            case "logged":
                return sum(len(log.qsos) for log in entry.logs)
            case "seen_in_logs":
                return self._seen[entry.call] if self.entries else None
        text = (self._tag(entry, "CLUB") or self._tag(entry, "PCLUB")) if name == "club" else self._tag(entry, name)
        if not any(map(str.isalnum, text)):
            return None
        fact = normal("".join(filter(str.isalnum, text)) if name == "club" else text)
        self.spellings.setdefault(fact, text)
        return fact

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        return {name: formula(value) for name, value in self.rules.values.items()}

    @cached_property
    def regions(self) -> Callable[[str, Fact], frozenset[str]]:
        """Of a partner: by its log, or else by its call and its oblast."""

        def find(call: str, oblast: Fact) -> frozenset[str]:
            entry = self.entries.get(call)
            return entry.regions if entry else regions_of(call, str(oblast or ""), self.rules)

        return cache(find)

    def _of_call(self, name: str, call: str) -> Fact:
        if name in _BY_SHAPE:
            return (call and _BY_SHAPE[name](call)) or None
        place = self.rules.countries.find(call, wae=name != "dxcc")
        found: Fact = getattr(place, "country" if name == "dxcc" else name, None)
        return found

    def _of_partner(self, name: str, call: str) -> Fact:
        if entry := self.entries.get(call):
            return self.of_entry(name, entry)
        if name == "oblast":
            return oblast_of(call) or None
        return {"sent_log": False, "seen_in_logs": self._seen[call]}.get(name) if self.entries else None

    def _position(self, entry: Entry) -> str | None:
        """`LOCATION: MO06` is a square if it comes from the Urals, and an RDA district if from near Moscow."""
        oblast = oblast_of(entry.call) if self.rules.oblast_index is None else entry.territory
        for tag in _LOCATOR_TAGS:
            text = fold(self._tag(entry, tag)).replace(" ", "")[:6]
            is_district = tag == "LOCATION" and len(text) == 4 and text[:2] == oblast
            if len(text) > 2 and has_centre(text) and not is_district:
                return text
        return None

    @cached_property
    def _seen(self) -> Counter[str]:
        logs = self.entries.values()
        return Counter(call for entry in logs for call in {qso.call for log in entry.logs for qso in log.qsos})

    @staticmethod
    def _tag(entry: Entry, tag: str) -> str:
        return " ".join(next(filter(None, (log.tags.get(tag) for log in entry.logs)), "").split())


def most_sent(logs: Iterable[Log], index: int) -> Value | None:
    """A part of the exchange as a station sent it most often."""
    sent = Counter(qso.sent[index] for log in logs for qso in log.qsos if qso.sent).most_common()
    return next((value for value, _ in sent if value not in BLANKS), None)
