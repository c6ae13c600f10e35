"""Finds tests in conditions that no value can pass. A rule with such a test would silently never apply."""

from collections.abc import Collection, Iterable
from itertools import filterfalse
from typing import get_args

from robot.language import Phrase
from robot.radio.calls import fold, is_possible_call, is_station_call
from robot.radio.countries import CONTINENTS
from robot.radio.exchange import REPORT_KINDS, SAMPLE_VALUES, parse_value
from robot.radio.oblasts import FEDERAL_DISTRICT, OBLASTS
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Power, Verdict, parse_number
from robot.regulation.tables.conditions import Bounds, Test, bounds_in, has_wildcard
from robot.regulation.tables.entries import CHECKLOG
from robot.regulation.tables.ranges import expand_range
from robot.regulation.validation.common import Mistakes
from robot.regulation.vocabulary import ValueRef, format_of, is_number, parse_ref, source_of
from robot.settings.mistakes import KeyPath, unknown_choice_message


def choice_mistakes(test: Test, ref: ValueRef, path: KeyPath, rules: Rules) -> Mistakes:
    """Yield a mistake for each choice or bound in `test` that the value `ref` can never match."""
    texts = [text for text in literals_of(test) if not has_wildcard(text)]
    is_built_in = source_of(ref, rules) in ("station", "qso")
    yield from ((path, problem) for problem in _bounds_problems(test, ref, rules))
    if is_number(ref, rules) and not format_of(ref, rules).digits:
        padded = [text for text in literals_of(test) if has_wildcard(text) and text.startswith("0")]
        yield from ((path, Phrase("settings.zeros_dropped", value=text, name=ref.name)) for text in padded)
    if references := [text for text in texts if _is_reference(text, rules)]:
        yield path, Phrase("settings.compared_with_value", value=references[0], name=references[0].partition(".")[2])
    elif test == ():
        yield path, Phrase("settings.empty")
    elif ref.name == "sent_log" and not isinstance(test, bool):
        yield path, Phrase("settings.expected.flag")
    elif is_built_in and ref.name in ("country", "dxcc"):
        yield from country_mistakes(texts, path, rules)
    elif is_built_in and (choices := fixed_choices(ref.name, rules)):
        allowed = set(map(fold, choices))
        yield from ((path, unknown_choice_message(text, choices)) for text in texts if fold(text) not in allowed)
    else:
        yield from ((path, problem) for text in texts if (problem := _format_problem(text, ref, rules)))


def _is_reference(text: str, rules: Rules) -> bool:
    """Return True if the text names a station's value, as `me.club` does."""
    return text.startswith(("me.", "partner.")) and source_of(parse_ref(text, "me", rules), rules) is not None


def country_mistakes(codes: Iterable[str], path: KeyPath, rules: Rules) -> Mistakes:
    """Yield a mistake, with suggestions, for each code that is not a main prefix in the country file.

    Users often write the country's name, or one of its other prefixes.
    """
    for code in filterfalse(has_wildcard, codes):
        names = rules.countries.names
        if fold(code) in names:
            continue
        sample_call = f"{fold(code)}AA" if code[-1:].isdigit() else f"{fold(code)}1AA"
        place = rules.countries.find(sample_call)
        prefixes = [prefix for prefix, name in names.items() if len(code) > 3 and code.lower() in name.lower()]
        if not prefixes:
            prefixes = [place.country] if place and len(code) < 5 else ["UA", "UA9", "DL"]
        suggestions = [f"{prefix} ({names.get(prefix)})" for prefix in prefixes[:5]]
        yield path, Phrase("settings.no_country", value=code, names=suggestions)


def _bounds_problems(test: Test, ref: ValueRef, rules: Rules) -> Iterable[Phrase]:
    """Yield a message for bounds that are in the wrong order, or that apply to a non-numeric value."""
    for choice in bounds_in(test):
        if choice == Bounds():
            yield Phrase("settings.any_of", keys=["at_least", "at_most", "not"])
        if choice.at_least is None and choice.at_most is None:
            continue
        if choice.at_least is not None and choice.at_most is not None and choice.at_least > choice.at_most:
            yield Phrase("settings.crossed_bounds")
        elif (
            source_of(ref, rules) not in ("named", "tag")
            and not is_number(ref, rules)
            and format_of(ref, rules).kind not in REPORT_KINDS
        ):
            yield Phrase("settings.bounds_of_text", name=ref.name)


def _format_problem(text: str, ref: ValueRef, rules: Rules) -> Phrase | None:
    """Return a message if `text` does not have the format of the value `ref`, or None if it does."""
    source, first = source_of(ref, rules), expand_range(fold(text))[0]
    if source in ("named", "tag"):
        return None
    if is_number(ref, rules):
        return shape_problem("settings.not_a_figure", text) if parse_number(first) is None else None
    kind = format_of(ref, rules).kind
    if kind == "call" or (not kind and ref.name in ("call", "home_call")):
        return call_problem(text)
    if not kind or kind == "club":
        return None
    is_too_long = kind in ("locator", "square", "field") and len(first) > len(SAMPLE_VALUES[kind])
    if is_too_long or parse_value(kind, first) is None:
        return shape_problem("settings.other_shape", text, name=ref.name, example=SAMPLE_VALUES[kind])
    return None


def call_problem(text: str) -> Phrase | None:
    """Return a message unless the text is a call, a listener's number, or a range of calls."""
    first = expand_range(fold(text))[0]
    is_call = is_station_call(first) if "-" in first else is_possible_call(first)
    return None if is_call else shape_problem("settings.not_a_call", text)


def shape_problem(key: str, text: str, **params: object) -> Phrase:
    """Return the message `key` about a malformed value, and say how to write a range if it may be meant as one."""
    problem = Phrase(key, value=text, **params)
    is_failed_range = "-" in fold(text)[1:] and len(expand_range(fold(text))) == 1
    if not is_failed_range:
        return problem
    if key == "settings.not_a_figure":
        return Phrase("settings.bad_number_range", value=text)
    return Phrase("settings.bad_range", problem=problem)


def literals_of(test: Test) -> list[str]:
    """Return all the literal values that a test mentions, as strings."""
    if isinstance(test, tuple):
        return [text for choice in test for text in literals_of(choice)]
    if isinstance(test, Bounds):
        return literals_of(test.other_than)
    return [] if isinstance(test, bool) else [str(test)]


def fixed_choices(name: str, rules: Rules) -> Collection[str]:
    """Return the possible values of a built-in value, or nothing if it has no fixed list."""
    choices: dict[str, Collection[str]] = {
        "continent": CONTINENTS,
        "oblast": OBLASTS,
        "federal_district": sorted(filter(None, set(FEDERAL_DISTRICT.values()))),
        "category": [*rules.category_by_id, CHECKLOG],
        "staffing": ("single", "multi", "listener"),
        "power": get_args(Power),
        "band": rules.qso.bands,
        "mode": rules.qso.modes,
        "verdict": get_args(Verdict),
    }
    return choices.get(name, ())
