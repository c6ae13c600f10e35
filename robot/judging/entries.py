"""One station's files to its entry: who it is, where it is, and what the judges have ruled about that."""

import re
from collections.abc import Callable, Iterator, Sequence

from msgspec.structs import replace

from robot.judging.categories import category_findings, choose_category, implied_category, named_category
from robot.judging.decisions import Decision, latest
from robot.judging.declarations import category_in, declaration_of
from robot.judging.directory import most_sent
from robot.judging.file_checks import location_of
from robot.judging.model import Entry, Filing
from robot.judging.regions import regions_of, with_parents
from robot.judging.words import edits_between
from robot.language import Phrase
from robot.logs.model import Finding, HeaderItem, Log, Operator, Staffing
from robot.radio.bands import band_order
from robot.radio.oblasts import OBLASTS, oblast_of
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.schema import Rules


def build_entry(filings: Sequence[Filing], rules: Rules, decisions: Sequence[Decision] = ()) -> Entry:
    """`decisions` are those in force for this call."""
    filings = sorted(filings, key=lambda filing: band_order(filing.log.band))
    claimed = [filing for filing in filings if named_category(filing, rules) != CHECKLOG]
    # Where files disagree, the latest letter speaks, and within it the lowest band.
    leading = max(claimed or filings, key=lambda filing: filing.order)
    entry = _describe(leading, [filing.log for filing in filings], rules, decisions)
    entry.findings += _contradictions(leading.log, filings, rules)
    entry.late = any(filing.late for filing in filings)

    ruling = latest(decisions, "checklog", "category")
    if claimed:
        entry.check_bands = frozenset({log.band for log in entry.logs} - {filing.log.band for filing in claimed})
        choose_category(entry, leading, rules)
    elif ruling:  # a judge takes a check log into the ranking
        choose_category(entry, replace(leading, category=""), rules)
    if ruling and ruling.verb == "checklog" and ruling.value == "yes":
        entry.category = None
    elif (chosen := latest(decisions, "category")) and chosen.value in rules.category_by_id:
        entry.category = rules.category_by_id[chosen.value]
    elif ruling and entry.category is None:
        entry.category = implied_category(entry, rules) or rules.categories[0]
    if entry.category:
        entry.findings += category_findings(entry, entry.category, leading.log)
        entry.staffing = entry.category.staffing
    else:
        entry.check_bands = frozenset()
    for decision in decisions:
        if decision.verb == "name":
            entry.operators = _renamed(entry.operators or (Operator(),), decision.value)
    return entry


def _describe(filing: Filing, logs: list[Log], rules: Rules, decisions: Sequence[Decision]) -> Entry:
    leading = filing.log
    declared = declaration_of(leading, rules)
    operators = [person for person in leading.operators if not person.coach] or [Operator()]
    if len(operators) == 1 and not operators[0].name:
        operators = [replace(operators[0], name=leading.stated("name"))]
    location = location_of(leading, rules)
    territory = _territory(leading, location, rules)
    regions = regions_of(leading.call, territory, rules)
    if moved := latest(decisions, "region"):
        if any(moved.value in region.districts for region in rules.regions.values()):
            territory, regions = moved.value, regions_of("", moved.value, rules)
        elif moved.value in OBLASTS and moved.value not in rules.regions:
            territory, regions = moved.value, regions_of(leading.call, moved.value, rules)
        else:
            regions = with_parents([moved.value], rules)
    return Entry(
        call=leading.call,
        logs=tuple(logs),
        declared=declared,
        staffing=declared.staffing or ("multi" if len(operators) > 1 else _staffing_named(filing, rules)),
        power=declared.power,
        location=location,
        territory=territory,
        regions=regions,
        operators=tuple(person for person in operators if person != Operator()),
        coaches=tuple(person for person in leading.operators if person.coach),
        age=_age(leading, operators[0], rules),
        decisions=tuple(decisions),
        findings=[finding for log in logs for finding in log.all_findings],
    )


def _staffing_named(filing: Filing, rules: Rules) -> Staffing:
    named = rules.category_by_id.get(named_category(filing, rules))
    return named.staffing if named else "single"


def _territory(log: Log, location: str, rules: Rules) -> str:
    """The station's oblast: the one it sends, or where the exchange has none, the one of its call."""
    index = rules.oblast_index
    if index is None:
        return oblast_of(log.call)
    sent = location if rules.exchange[index].key == rules.log.location else most_sent([log], index)
    return str(sent or "")[:2]


def _age(log: Log, operator: Operator, rules: Rules) -> int | None:
    """The age that the station sent, or else the one its operator reaches in the contest's year."""
    index = rules.index_of("age")
    sent = None if index is None else most_sent([log], index)
    return sent if isinstance(sent, int) else age_of(operator, rules)


def age_of(person: Operator, rules: Rules) -> int | None:
    return rules.calendar.start.year - person.birth_year if person.birth_year else None


def _renamed(people: tuple[Operator, ...], text: str) -> tuple[Operator, ...]:
    """A judge gives one name, `2 NAME` for a crew's second operator, or all of a crew's names in order."""
    names = [name.strip() for name in re.split("[;,]", text) if name.strip()]
    if numbered := re.fullmatch(r"([1-9])[.)]?\s+(.+)", text):
        changes = {min(int(numbered[1]) - 1, len(people)): numbered[2]}
    elif len(people) == 1:
        changes = {0: " ".join(names)}
    elif len(names) == 1:  # a correction resembles what it corrects
        changes = {min(range(len(people)), key=lambda index: edits_between(people[index].name, text)): names[0]}
    else:
        changes = dict(enumerate(names))
    people += (Operator(),) * (max(changes, default=0) + 1 - len(people))
    return tuple(replace(person, name=changes.get(index, person.name)) for index, person in enumerate(people))


def _contradictions(leading: Log, filings: Sequence[Filing], rules: Rules) -> Iterator[Finding]:
    readers: dict[HeaderItem, Callable[[Log], str]] = {
        "location": lambda log: location_of(log, rules),
        "category": lambda log: category_in(log, rules),
        "name": lambda log: " ".join(log.stated("name").title().split()),
    }
    for log in (filing.log for filing in filings if filing.log is not leading):
        for item, read in readers.items():
            value, other = read(log), read(leading)
            if value and other and value != other and CHECKLOG not in (value, other):
                what = Phrase(f"findings.items.{item}")
                yield log.finding("files_disagree", item, item=what, value=value, other=other, file=leading.file)
