"""A header's lines about people, joined into one list in which each person stands once."""

import re
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from robot.logs.model import Finding, HeaderItem, HeaderValue, Operator
from robot.logs.people.grammar import Reading, read_people
from robot.logs.people.names import same_name
from robot.logs.people.tokens import tokens_of
from robot.radio.calls import fold, home_call
from robot.radio.ranks import parse_rank

_LONGEST = 3000  # characters in all: some fifty people
_SEVERAL = re.compile(r"\b(?:MULTI|MO(?:[AMS][BT])?\b)")
_BEYOND_DOUBT = re.compile(r"(?i)разр|спорта|юн|^(?:б\W?р|к\W?м\W?с|мс|мсмк|змс|[123]ю)$")


class Crew:
    """Give it the lines, then `settle` it. It notes in `header` the name and the rank, wherever they stood."""

    def __init__(self, file: str, call: str, header: dict[HeaderItem, HeaderValue]) -> None:
        self.file = file
        self.call = call
        self.header = header
        self.findings: list[Finding] = []
        self._length = 0

    def read(self, lines: Iterable[HeaderValue]) -> list[Operator]:
        people: list[Operator] = []
        heading = ""  # «Тренер:», with the name on the next line
        for line in lines:
            self._length += len(line.value)
            if self._length > _LONGEST:
                self.findings.append(Finding("stray_line", self.file, line.line, line.text))
                continue
            reading = read_people(heading + line.value, is_first=not any(person.name for person in people))
            heading = f"{line.value} " if _is_coach_heading(line.value) else ""
            if not self._is_crew() and _is_a_spare_rank(reading.people, people):
                reading = Reading(leftovers=[line.value])
            people += reading.people
            if reading.rank:
                self.header.setdefault("rank", replace(line, value=reading.rank))
            if reading.leftovers:
                params = {"value": "; ".join(reading.leftovers)[:200]}
                self.findings.append(Finding("people_leftover", self.file, line.line, line.text, params))
            if named := next((person for person in reading.people if person.name and not person.coach), None):
                is_the_name = self.header.setdefault("name", line) is line
                self.header["name"] = replace(line, value=named.name) if is_the_name else self.header["name"]
        return people

    def settle(self, listed: Sequence[Operator], *others: Sequence[Operator]) -> tuple[Operator, ...]:
        """`listed` are the operators. `others` tell more of them, as `NAME` does, and stand in if none is listed."""
        people = self._without_bare_calls(_distinct(listed))
        for more in map(_distinct, others):
            people = _enriched(people, more)
        if len(people) == 1 and people[0].call == self.call:  # a coach who worked alone is the operator
            return (replace(people[0], coach=False),)
        return tuple(people)

    def find_rank(self, people: Sequence[Operator], lines: Iterable[HeaderValue]) -> tuple[Operator, ...]:
        """Gives the first operator a rank that stands elsewhere on the page, if it can be nothing else."""
        first = next((person for person in people if not person.coach), None)
        for line in lines if first and "rank" not in self.header else ():
            for token in tokens_of(line.value[:200]):
                is_labelled = "разряд" in line.text.lower() and token.kind in ("rank", "digit")
                if is_labelled or (token.kind == "rank" and _BEYOND_DOUBT.search(token.text)):
                    if not (rank := parse_rank(token.text)):
                        continue
                    self.header["rank"] = replace(line, value=token.text)
                    return tuple(replace(person, rank=rank) if person is first else person for person in people)
        return tuple(people)

    def _is_crew(self) -> bool:
        stated = " ".join(found.value for item, found in self.header.items() if item in ("staffing", "category"))
        return _SEVERAL.search(fold(stated)) is not None

    def _without_bare_calls(self, people: list[Operator]) -> list[Operator]:
        """Loggers list the calls on one line, and their owners add the names on the next."""
        bare = [person for person in people if person.call and not person.name and not person.coach]
        named = [person for person in people if person.name and not person.coach]
        if not (bare and named):
            return people
        uncalled = [person for person in named if not person.call]
        own = [person for person in bare if home_call(person.call) == home_call(self.call)]
        if len(bare) == len(uncalled) and (len(bare) > 1 or (len(named) == 1 and (own or not self._is_crew()))):
            calls = dict(zip(uncalled, bare, strict=True))
            return [_joined(one, calls.get(one, one)) for one in people if one not in bare]
        return [person for person in people if person not in own]


def _is_coach_heading(text: str) -> bool:
    return text.endswith(":") and [token.kind for token in tokens_of(text)] == ["coach"]


def _is_a_spare_rank(found: Sequence[Operator], before: Sequence[Operator]) -> bool:
    """A second rank with nobody to it, such as the «нет» in the place of a second operator."""
    return bool(found and before and before[-1].rank) and all(one.rank and _is_only_details(one) for one in found)


def _distinct(people: Sequence[Operator]) -> list[Operator]:
    found: list[Operator] = []
    for person in people:
        at = _index_of(person, found)
        if at is None and found and _is_only_details(person) != _is_only_details(found[-1]):
            at = None if person.rank and found[-1].rank else len(found) - 1
        if at is None:
            found.append(person)
        else:
            found[at] = _joined(found[at], person)
    return found


def _enriched(people: list[Operator], more: list[Operator]) -> list[Operator]:
    people = list(people)
    operators = [at for at, person in enumerate(people) if not person.coach]
    strangers = []
    for person in more:
        at = _index_of(person, people)
        if at is not None:
            people[at] = _joined(people[at], person)
        elif person.coach or not operators:
            people.append(person)
        else:
            strangers.append(person)
    if len(strangers) == len(operators):
        for at, person in zip(operators, strangers, strict=True):
            if not (people[at].name and person.name):
                people[at] = _joined(people[at], person)
    return people


def _index_of(person: Operator, people: Sequence[Operator]) -> int | None:
    for at, other in enumerate(people):
        if person.name and other.name:  # a crew may all give the club's call
            years = {person.birth_year, other.birth_year} - {None}
            calls = {person.call, other.call} - {""}
            if same_name(person.name, other.name) and len(years) < 2 and len(calls) < 2:
                return at
        elif person.call and person.call == other.call:
            return at
    return None


def _is_only_details(person: Operator) -> bool:
    return not (person.name or person.call)


def _joined(first: Operator, second: Operator) -> Operator:
    """One who is both operator and coach is an operator."""
    return Operator(
        name=max(first.name, second.name, key=len),
        call=first.call or second.call,
        rank=first.rank or second.rank,
        birth_year=first.birth_year or second.birth_year,
        coach=all(person.coach for person in (first, second) if person.name) and (first.coach or second.coach),
    )
