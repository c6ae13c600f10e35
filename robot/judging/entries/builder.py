"""Build a station's entry from its files: operators, location and category, with the judges' decisions applied."""

import re
from collections.abc import Callable, Iterator, Sequence

from msgspec.structs import replace

from robot.judging.decisions import Decision, clock_shift_minutes, latest_decision
from robot.judging.declarations import declaration_of, header_category
from robot.judging.entries.categories import category_findings, choose_category, implied_category, named_category
from robot.judging.entries.file_checks import location_of
from robot.judging.entries.location import CopiedLocations, choose_location, oblast_of_log
from robot.judging.entries.title_page import item_name
from robot.judging.evaluation.regions import regions_of
from robot.judging.evaluation.station_directory import most_often_sent
from robot.judging.model import Entry, Filing
from robot.judging.text_search import edit_distance
from robot.logs.model import Finding, HeaderItem, Log, Operator, Staffing
from robot.radio.bands import band_order
from robot.radio.oblasts import OBLASTS
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG


def build_entry(
    filings: Sequence[Filing], rules: Rules, decisions: Sequence[Decision] = (), copied: CopiedLocations | None = None
) -> Entry:
    """Return the entry that one station's files make, with its category and findings.

    `decisions` are those in force for this call. `copied` is given when the partners' logs are at hand.
    """
    decisions = [decision for decision in decisions if any(decision.number not in filing.lapsed for filing in filings)]
    filings = sorted(filings, key=lambda filing: band_order(filing.log.band))
    claimed = [filing for filing in filings if named_category(filing, rules) != CHECKLOG]
    # If files disagree, the latest email wins, and within it the lowest band.
    main_filing = max(claimed or filings, key=lambda filing: filing.order)
    entry = _base_entry(main_filing, [filing.log for filing in filings], rules, decisions, copied)
    entry.clock_shifts = tuple(clock_shift_minutes(filing.applicable(decisions)) for filing in filings)
    entry.findings += _header_disagreements(main_filing.log, filings, rules)
    entry.late = any(filing.late for filing in filings)

    ruling = latest_decision(decisions, "checklog", "category")
    if claimed:
        entry.check_bands = frozenset({log.band for log in entry.logs} - {filing.log.band for filing in claimed})
        choose_category(entry, main_filing, rules)
    elif ruling:  # a judge has admitted a check log to the standings
        choose_category(entry, replace(main_filing, category=""), rules)
    if ruling and ruling.verb == "checklog" and ruling.value == "yes":
        entry.category = None
    elif (chosen := latest_decision(decisions, "category")) and chosen.value in rules.category_by_id:
        entry.category = rules.category_by_id[chosen.value]
    elif ruling and entry.category is None:
        entry.category = implied_category(entry, rules) or rules.categories[0]
    if entry.category:
        entry.findings += category_findings(entry, entry.category, main_filing.log, rules)
        entry.staffing = entry.category.staffing
    else:
        entry.check_bands = frozenset()
    for decision in decisions:
        if decision.verb == "name":
            entry.operators = _rename_operators(entry.operators or (Operator(),), decision.value)
    return entry


def _base_entry(
    filing: Filing, logs: list[Log], rules: Rules, decisions: Sequence[Decision], copied: CopiedLocations | None
) -> Entry:
    """Return an entry without a category, with the station's details taken from `filing`."""
    main_log = filing.log
    declared = declaration_of(main_log, rules)
    operators = [person for person in main_log.operators if not person.coach] or [Operator()]
    if len(operators) == 1 and not operators[0].name:
        operators = [replace(operators[0], name=main_log.header_value("name"))]
    location = choose_location(main_log, rules, copied)
    territory = oblast_of_log(main_log, location, rules)
    regions = regions_of(main_log.call, territory, rules)
    if region_decision := latest_decision(decisions, "region"):
        if any(region_decision.value in region.districts for region in rules.regions.values()):
            territory, regions = region_decision.value, regions_of("", region_decision.value, rules)
        elif region_decision.value in OBLASTS and region_decision.value not in rules.regions:
            territory, regions = region_decision.value, regions_of(main_log.call, region_decision.value, rules)
        else:
            regions = rules.with_parent_regions([region_decision.value])
    return Entry(
        call=main_log.call,
        submitted_call=main_log.call,
        logs=tuple(logs),
        declared=declared,
        staffing=declared.staffing or ("multi" if len(operators) > 1 else _named_category_staffing(filing, rules)),
        power=declared.power,
        location=location,
        territory=territory,
        regions=regions,
        operators=tuple(person for person in operators if person != Operator()),
        coaches=tuple(person for person in main_log.operators if person.coach),
        age=_age(main_log, operators[0], rules),
        decisions=tuple(decisions),
        findings=[finding for log in logs for finding in log.all_findings],
    )


def _named_category_staffing(filing: Filing, rules: Rules) -> Staffing:
    """Return the staffing of the category that the entrant named, or "single" if none is named."""
    named = rules.category_by_id.get(named_category(filing, rules))
    return named.staffing if named else "single"


def _age(log: Log, operator: Operator, rules: Rules) -> int | None:
    """Return the age that the station sent, or else the age that its operator reaches in the contest's year."""
    index = rules.index_of("age")
    sent = None if index is None else most_often_sent([log], index)
    return sent if isinstance(sent, int) else age_of(operator, rules)


def age_of(person: Operator, rules: Rules) -> int | None:
    """Return the age that the person reaches in the contest's year, or None if the birth year is unknown."""
    return rules.calendar.start.year - person.birth_year if person.birth_year else None


def _rename_operators(people: tuple[Operator, ...], text: str) -> tuple[Operator, ...]:
    """Return the operators with the names from a judge's `name` decision.

    `text` is one name, `2 NAME` for the second operator of a crew, or all the crew's names in order.
    """
    names = [name.strip() for name in re.split("[;,]", text) if name.strip()]
    if numbered := re.fullmatch(r"([1-9])[.)]?\s+(.+)", text):
        changes = {min(int(numbered[1]) - 1, len(people)): numbered[2]}
    elif len(people) == 1:
        changes = {0: " ".join(names)}
    elif len(names) == 1:  # replace the most similar name
        changes = {min(range(len(people)), key=lambda index: edit_distance(people[index].name, text)): names[0]}
    else:
        changes = dict(enumerate(names))
    people += (Operator(),) * (max(changes, default=0) + 1 - len(people))
    return tuple(replace(person, name=changes.get(index, person.name)) for index, person in enumerate(people))


def _header_disagreements(main_log: Log, filings: Sequence[Filing], rules: Rules) -> Iterator[Finding]:
    """Yield a finding for each location, category or name in which a file differs from the main log."""
    readers: dict[HeaderItem, Callable[[Log], str]] = {
        "location": lambda log: location_of(log, rules),
        "category": lambda log: header_category(log, rules),
        "name": lambda log: " ".join(log.header_value("name").title().split()),
    }
    for log in (filing.log for filing in filings if filing.log is not main_log):
        for item, read in readers.items():
            value, other = read(log), read(main_log)
            if value and other and value != other and CHECKLOG not in (value, other):
                what = item_name(item, rules)
                yield log.finding("files_disagree", item, item=what, value=value, other=other, file=main_log.file)
