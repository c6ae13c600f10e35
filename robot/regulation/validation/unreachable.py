"""Warnings about rules and listed values that can never match, or that something earlier always shadows."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from robot.language import Phrase
from robot.radio.calls import fold
from robot.radio.exchange import SAMPLE_VALUES, FieldKind, parse_value
from robot.radio.oblasts import OBLASTS
from robot.regulation.matching import compile_test, is_pattern, lookup_order
from robot.regulation.schema import Rules
from robot.regulation.tables.common import as_tuple, parse_number
from robot.regulation.tables.conditions import ALWAYS, Condition, Test, bounds_in, has_wildcard
from robot.regulation.tables.entries import CHECKLOG
from robot.regulation.tables.ranges import expand_range
from robot.regulation.usage import all_conditions, top_level_conditions
from robot.regulation.validation.choices import call_problem, literals_of, shape_problem
from robot.regulation.validation.common import Mistakes, abridged
from robot.regulation.validation.domains import possible_values
from robot.regulation.validation.logic import can_hold
from robot.regulation.vocabulary import AGES, REGION_TESTS, ValueRef, format_of, is_number, parse_ref, source_of
from robot.settings.mistakes import KeyPath

# The shape of each value that is cut from a call, and a sample of it.
_CALL_PARTS = {"call_area": ("[0-9][A-Z]", "4H"), "prefix": ("[A-Z0-9]+[0-9]", "RA3"), "suffix": ("[A-Z]+", "ABC")}
_FIXED_SHAPES: tuple[FieldKind, ...] = ("locator", "square", "field", "district", "oblast", "code")
_EARLIEST_BIRTH_YEAR = 1900
_LISTENER = Condition(staffing="listener")
LISTENING_PARTNER = Condition(partner={"staffing": "listener"})


def unreachable_warnings(rules: Rules) -> Mistakes:
    """Yield a warning for each choice, condition, rule and table key that can never have an effect."""
    impossible = [*_impossible_choices(rules), *_impossible_region_members(rules)]
    yield from impossible
    for path, condition, _ in top_level_conditions(rules):
        is_explained = any(other[: len(path)] == path for other, _ in impossible)
        if condition != ALWAYS and not is_explained:
            if not can_hold([condition], [], rules):
                yield path, Phrase("settings.never_matches")
            elif problem := _context_problem(path, condition, rules):
                yield path, problem
    for ordered in _ordered_lists(rules):
        for index, (path, condition) in enumerate(ordered):
            earlier = [other for _, other in ordered[:index]]
            if earlier and not can_hold([condition], earlier, rules) and can_hold([condition], [], rules):
                yield path, Phrase("settings.never_reached")


def _context_problem(path: KeyPath, condition: Condition, rules: Rules) -> Phrase | None:
    """Return a message if the condition can hold only for stations or lines that its table is never applied to."""
    if path[0] == "implied_categories" and not can_hold([condition, Condition(me={"category": CHECKLOG})], [], rules):
        return Phrase("settings.no_category_yet")
    is_qso_penalty = path[:2] == ("scoring", "penalties") and rules.scoring.penalties[int(path[2])].verdicts
    skips_listeners = is_qso_penalty or path[0] in ("qso", "checking") or (path[0] == "limits" and path[1] != "repeats")
    if skips_listeners and not can_hold([condition], [_LISTENER], rules):
        return Phrase("settings.not_for_listeners")
    if path[0] == "values":  # a named value may be computed for either station, and for any line
        return None
    if not can_hold([condition], [LISTENING_PARTNER], rules):
        return Phrase("settings.partner_is_no_listener")
    verdicts = _verdicts_seen_by(path, rules)
    if verdicts and not can_hold([condition, Condition(qso={"qso.verdict": verdicts})], [], rules):
        return Phrase("settings.other_verdicts", names=verdicts)
    return None


def _verdicts_seen_by(path: KeyPath, rules: Rules) -> tuple[str, ...]:
    """Return the verdicts of the lines that the condition at `path` is tested on, or () if they may have any."""
    scoring_verdicts = ["ok", *(credit.verdict for credit in rules.checking.credits)]
    penalties = rules.scoring.penalties
    match path:
        case ("checking", "credits", int(index), *_):
            return (rules.checking.credits[index].verdict,)
        case ("scoring", "penalties", int(index), *_):
            return penalties[index].verdicts
        case ("scoring", "points" | "extra_points", *_):  # a penalty's `share` is of the points of a lost QSO
            shared = [verdict for penalty in penalties if penalty.share for verdict in penalty.verdicts]
            return tuple(dict.fromkeys([*scoring_verdicts, *shared]))
        case ("scoring", "bonuses" | "multipliers", *_):
            return tuple(dict.fromkeys(scoring_verdicts))
    return ()


def _ordered_lists(rules: Rules) -> Iterator[Sequence[tuple[KeyPath, Condition]]]:
    """Yield each list in which the first match wins, as the key path and the condition of each of its items."""
    # A last rule with no condition is required, so it is no mistake if nothing is left for it.
    points = enumerate(rules.scoring.points)
    yield [(("scoring", "points", index), rule.condition) for index, rule in points if rule.condition != ALWAYS]
    for table in ("implied_categories", "eligibility"):
        yield [((table, index), rule.when) for index, rule in enumerate(getattr(rules, table))]
    credits = rules.checking.credits
    for index, credit in enumerate(credits):
        wider = [
            (("checking", "credits", index), other.when)
            for other in credits[:index]
            if other.verdict == credit.verdict and other.seen_in_logs <= credit.seen_in_logs
            if other.known in ("", credit.known)
        ]
        if wider:
            path = wider[0][0]
            yield [(path, Condition(any_of=tuple(when for _, when in wider))), (path, credit.when)]
    for column in rules.columns:
        senders = [(index, rules.exchange[index].sent_by) for index in column]
        # Fields with equal `sent_by` are alternatives for the same stations, so only the first of them is listed.
        first_index = {str(tests): index for index, tests in reversed(senders)}
        yield [
            (("exchange", index, "sent_by"), Condition(me=tests))
            for index, tests in senders
            if tests and first_index[str(tests)] == index
        ]
    for name, value in rules.values.items():
        yield [(("values", name, "cases", index), case.when) for index, case in enumerate(value.cases)]
        yield [
            (("values", name, "groups", group), Condition(qso={as_tuple(value.of)[0]: members}))
            for group, members in value.groups.items()
        ]
        for key, term, keys in value.key_tests if value.table else ():
            value_format = format_of(parse_ref(term, "partner", rules), rules)
            ordered_keys = [keys[index] for index in lookup_order(keys, value_format)]
            yield [(("values", name, key, str(one)), Condition(qso={term: one})) for one in ordered_keys]


def tests_in(rules: Rules) -> Iterator[tuple[KeyPath, ValueRef, Test]]:
    """Yield every test in the conditions and named values, with its key path and the value that it tests."""
    for path, condition, _ in all_conditions(rules):
        for side, tests in (("me", condition.me), ("partner", condition.partner), ("qso", condition.qso)):
            for name, test in tests.items():
                if name not in REGION_TESTS:
                    ref = parse_ref(name if side == "qso" else f"{side}.{name}", "partner", rules)
                    yield (*path, side, name), ref, test
    for name, value in rules.values.items():
        for key, term, choices in value.key_tests:
            yield ("values", name, key), parse_ref(term, "partner", rules), choices


def _impossible_choices(rules: Rules) -> Mistakes:
    """Yield a warning for each value, range or wildcard that the tested value can never match."""
    for path, ref, test in tests_in(rules):
        yield from ((path, problem) for text in literals_of(test) if (problem := _choice_problem(text, ref, rules)))
        if ref.name in AGES:
            numbers = [edge for bounds in bounds_in(test) for edge in (bounds.at_least, bounds.at_most)]
            numbers += [Decimal(number) for text in literals_of(test) if (number := parse_number(text))]
            if years := [number for number in numbers if number and number >= _EARLIEST_BIRTH_YEAR]:
                age = rules.calendar.start.year - years[0]
                yield path, Phrase("settings.year_for_age", value=str(years[0]), name=ref.name, age=age)
    for index, field in enumerate(rules.exchange):
        for text in map(str, field.known):
            if not has_wildcard(text) and parse_value(field.kind, expand_range(fold(text))[0]) is None:
                problem = shape_problem("settings.other_shape", text, name=field.key, example=SAMPLE_VALUES[field.kind])
                yield ("exchange", index, "known"), problem


def _choice_problem(text: str, ref: ValueRef, rules: Rules) -> Phrase | None:
    """Return a message if no value of `ref` can match the text."""
    source, passes = source_of(ref, rules), compile_test(text, format_of(ref, rules))
    values = [value for value in possible_values(ref, rules) if value is not None]
    kind = format_of(ref, rules).kind
    if kind in _FIXED_SHAPES and has_wildcard(text) and not _can_have_shape(fold(text), kind):
        return shape_problem("settings.other_shape", text, name=ref.name, example=SAMPLE_VALUES[kind])
    if source == "part" and ref.side != "difference":
        field = rules.exchange[rules.field_index[ref.name]]
        if field.known and not any(has_wildcard(str(item)) for item in field.known):
            return None if any(map(passes, field.listed_values)) else Phrase("settings.not_known", value=text)
    elif source == "station" and ref.name in ("country", "dxcc"):
        values = list(rules.countries.names)
    elif source == "station" and ref.name in _CALL_PARTS and not has_wildcard(text):
        (shape, sample), first = _CALL_PARTS[ref.name], expand_range(fold(text))[0]
        if not re.fullmatch(shape, first):
            return shape_problem("settings.other_shape", text, name=ref.name, example=sample)
        if ref.name == "prefix" and not _is_issued(first, rules):
            return shape_problem("settings.no_such_prefix", text)
    elif source == "named" and not values and not is_pattern(text) and parse_number(text) is None:
        value = rules.values[ref.name]
        if is_number(ref, rules) and not (value.first or value.last):
            return Phrase("settings.not_a_figure", value=text)
    if values and not any(map(passes, values)):
        return Phrase("settings.matches_nothing", value=text, name=ref.name, names=abridged(values))
    return None


def _can_have_shape(pattern: str, kind: FieldKind) -> bool:
    """Return True if the pattern, up to its first star, can be the start of a value of this kind."""
    start, star, _ = re.sub("[ -]", "", pattern).partition("*")
    sample = SAMPLE_VALUES[kind].ljust(len(start), "A")
    text = "".join(usual if char == "?" else char for char, usual in zip(start, sample, strict=False))
    text += sample[len(start) :] if star else ""
    return parse_value(kind, text) == text


def _impossible_region_members(rules: Rules) -> Mistakes:
    """Yield a warning for each item in a region's lists that no station can match, and for a region with no items."""
    for name, region in rules.regions.items():
        path = ("regions", name)
        if districts := [text for text in region.districts if parse_value("district", expand_range(text)[0])]:
            yield (*path, "districts"), Phrase("settings.district_in_region", name=name, names=districts)
        for text in region.districts:
            if text not in districts and not is_oblast(text, rules):
                yield (*path, "districts"), shape_problem("settings.other_shape", text, name="oblast", example="MA")
        for key, value_name in (("call_areas", "call_area"), ("countries", "country"), ("continents", "continent")):
            for text in getattr(region, key) if value_name not in rules.field_index else ():
                if problem := _choice_problem(text, ValueRef("partner", value_name), rules):
                    yield (*path, key), problem
        for text in region.prefixes:
            if not has_wildcard(text) and not _is_issued(expand_range(text)[0], rules):
                yield (*path, "prefixes"), shape_problem("settings.no_such_prefix", text)
        for text in region.calls:
            if not has_wildcard(text) and (problem := call_problem(text)):
                yield (*path, "calls"), problem
        lists = (region.districts, region.call_areas, region.call_patterns, region.countries, region.continents)
        if not any(lists) and all(other.within != name for other in rules.regions.values()):
            keys = ["districts", "call_areas", "prefixes", "calls", "countries", "continents"]
            yield path, Phrase("settings.any_of", keys=keys)


def is_oblast(text: str, rules: Rules) -> bool:
    """Return True if the text matches an oblast of the RDA list, or one that the exchange lists as known."""
    listed = [] if rules.oblast_index is None else rules.exchange[rules.oblast_index].listed_values
    return any(map(compile_test(text), [*OBLASTS, *(str(value)[:2] for value in listed)]))


def _is_issued(prefix: str, rules: Rules) -> bool:
    """Return True if the country file knows some call that starts with this text."""
    endings = ("AA", "1AA", "A1AA", "M1AA", "Z1AA")
    is_well_formed = re.fullmatch("[A-Z0-9/]+", prefix) is not None
    return is_well_formed and any(rules.countries.find(prefix + ending) for ending in endings)
