"""Merges the header lines about people into one list, in which each person appears once."""

import re
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from robot.logs.model import Finding, HeaderItem, HeaderValue, Operator
from robot.logs.people.names import same_name
from robot.logs.people.parser import ParsedPeople, parse_people
from robot.logs.people.tokens import tokens_of
from robot.radio.calls import fold, home_call
from robot.radio.ranks import parse_rank

_MAX_TOTAL_CHARS = 3000  # enough for about fifty people
_MULTI_OPERATOR = re.compile(r"\b(?:MULTI|MO(?:[AMS][BT])?\b)")
_UNAMBIGUOUS_RANK = re.compile(r"(?i)разр|спорта|юн|^(?:б\W?р|к\W?м\W?с|мс|мсмк|змс|[123]ю)$")


class OperatorCollector:
    """Collects the operators of one log. Call `read` for the header lines, and then `merge`.

    It also stores the first operator's name and rank in `header`, whichever line they came from.
    """

    def __init__(self, file: str, call: str, header: dict[HeaderItem, HeaderValue]) -> None:
        self.file = file
        self.call = call
        self.header = header
        self.findings: list[Finding] = []
        self._length = 0

    def read(self, lines: Iterable[HeaderValue]) -> list[Operator]:
        """Parse header lines and return the people in them. Text that is not understood is added to `findings`."""
        people: list[Operator] = []
        heading = ""  # «Тренер:», with the name on the next line
        for line in lines:
            self._length += len(line.value)
            if self._length > _MAX_TOTAL_CHARS:
                self.findings.append(Finding("stray_line", self.file, line.line, line.text))
                continue
            parsed = parse_people(heading + line.value, is_first=not any(person.name for person in people))
            heading = f"{line.value} " if _is_coach_heading(line.value) else ""
            if not self._is_multi_operator() and _is_surplus_rank(parsed.people, people):
                parsed = ParsedPeople(leftovers=[line.value])
            people += parsed.people
            if parsed.rank:
                self.header.setdefault("rank", replace(line, value=parsed.rank))
            if parsed.leftovers:
                params = {"value": "; ".join(parsed.leftovers)[:200]}
                self.findings.append(Finding("people_leftover", self.file, line.line, line.text, params))
            if named := next((person for person in parsed.people if person.name and not person.coach), None):
                name_line = self.header.setdefault("name", line)
                if name_line is line:
                    self.header["name"] = replace(line, value=named.name)
        return people

    def merge(self, listed: Sequence[Operator], *others: Sequence[Operator]) -> tuple[Operator, ...]:
        """Return the final list of people, with duplicates merged.

        `listed` are the operators. `others`, such as the person in `NAME`, add details to them, and become the
        operators if none is listed.
        """
        people = self._attach_bare_calls(_merge_duplicates(listed))
        for more in map(_merge_duplicates, others):
            people = _add_details(people, more)
        if len(people) == 1 and people[0].call == self.call:  # a coach who worked alone is the operator
            return (replace(people[0], coach=False),)
        return tuple(people)

    def fill_missing_rank(self, people: Sequence[Operator], lines: Iterable[HeaderValue]) -> tuple[Operator, ...]:
        """Return the people, giving the first operator a rank from other lines if the header has none.

        Only text that cannot be anything but a rank is used.
        """
        first = next((person for person in people if not person.coach), None)
        if first is None or "rank" in self.header:
            return tuple(people)
        for line in lines:
            for token in tokens_of(line.value[:200]):
                is_labelled = "разряд" in line.text.lower() and token.kind in ("rank", "digit")
                if is_labelled or (token.kind == "rank" and _UNAMBIGUOUS_RANK.search(token.text)):
                    if not (rank := parse_rank(token.text)):
                        continue
                    self.header["rank"] = replace(line, value=token.text)
                    return tuple(replace(person, rank=rank) if person is first else person for person in people)
        return tuple(people)

    def _is_multi_operator(self) -> bool:
        """Return True if the header states a multi-operator category."""
        stated = " ".join(line.value for item, line in self.header.items() if item in ("staffing", "category"))
        return _MULTI_OPERATOR.search(fold(stated)) is not None

    def _attach_bare_calls(self, people: list[Operator]) -> list[Operator]:
        """Merge people who have only a call with those who have only a name, in order.

        Logging programs list the calls on one line, and users add the names on the next. If the two lists do not match,
        only a nameless entry for the station's own call is dropped.
        """
        bare = [person for person in people if person.call and not person.name and not person.coach]
        named = [person for person in people if person.name and not person.coach]
        if not (bare and named):
            return people
        without_call = [person for person in named if not person.call]
        own = [person for person in bare if home_call(person.call) == home_call(self.call)]
        if len(bare) == len(without_call) and (
            len(bare) > 1 or (len(named) == 1 and (own or not self._is_multi_operator()))
        ):
            calls = dict(zip(without_call, bare, strict=True))
            return [_combine(person, calls.get(person, person)) for person in people if person not in bare]
        return [person for person in people if person not in own]


def _is_coach_heading(text: str) -> bool:
    """Return True if the line is only a word for "coach" and a colon."""
    return text.endswith(":") and [token.kind for token in tokens_of(text)] == ["coach"]


def _is_surplus_rank(added: Sequence[Operator], before: Sequence[Operator]) -> bool:
    """Return True if `added` holds only ranks, although the previous person already has one.

    An example is «нет» ("none") in the slot of a second operator.
    """
    return bool(added and before and before[-1].rank) and all(
        person.rank and _is_only_details(person) for person in added
    )


def _merge_duplicates(people: Sequence[Operator]) -> list[Operator]:
    """Merge repeated people, and attach details that have no name or call to the adjacent person."""
    merged: list[Operator] = []
    for person in people:
        index = _index_of(person, merged)
        if index is None and merged and _is_only_details(person) != _is_only_details(merged[-1]):
            index = None if person.rank and merged[-1].rank else len(merged) - 1
        if index is None:
            merged.append(person)
        else:
            merged[index] = _combine(merged[index], person)
    return merged


def _add_details(people: list[Operator], more: list[Operator]) -> list[Operator]:
    """Return `people`, completed with the details that `more` gives about the same persons.

    A new person is added only if they are a coach, or if `people` has no operator.
    """
    people = list(people)
    operators = [index for index, person in enumerate(people) if not person.coach]
    unmatched = []
    for person in more:
        index = _index_of(person, people)
        if index is not None:
            people[index] = _combine(people[index], person)
        elif person.coach or not operators:
            people.append(person)
        else:
            unmatched.append(person)
    if len(unmatched) == len(operators):
        for index, person in zip(operators, unmatched, strict=True):
            if not (people[index].name and person.name):
                people[index] = _combine(people[index], person)
    return people


def _index_of(person: Operator, people: Sequence[Operator]) -> int | None:
    """Return the index of the same person in the list, matched by name or else by call, or None."""
    for index, other in enumerate(people):
        if person.name and other.name:  # all the operators may give the club's call
            years = {person.birth_year, other.birth_year} - {None}
            calls = {person.call, other.call} - {""}
            if same_name(person.name, other.name) and len(years) < 2 and len(calls) < 2:
                return index
        elif person.call and person.call == other.call:
            return index
    return None


def _is_only_details(person: Operator) -> bool:
    """Return True if the person has neither a name nor a call."""
    return not (person.name or person.call)


def _combine(first: Operator, second: Operator) -> Operator:
    """Merge two records of one person. Someone who is both operator and coach counts as an operator."""
    return Operator(
        name=max(first.name, second.name, key=len),
        call=first.call or second.call,
        rank=first.rank or second.rank,
        birth_year=first.birth_year or second.birth_year,
        coach=all(person.coach for person in (first, second) if person.name) and (first.coach or second.coach),
    )
