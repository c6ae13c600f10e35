"""Warnings about text that is valid in a rule file, but is probably read in another way than its author meant."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from robot.language import Phrase
from robot.regulation.schema import Rules
from robot.regulation.tables.common import as_tuple
from robot.regulation.tables.conditions import choices_of
from robot.regulation.usage import all_conditions, value_uses
from robot.regulation.validation.choices import literals_of
from robot.regulation.validation.common import Mistakes
from robot.regulation.validation.unreachable import tests_in
from robot.regulation.vocabulary import AGES, ValueRef, all_value_names, is_value_name, parse_ref, source_of
from robot.settings.mistakes import KeyPath

# The header tags that hold a keyword, and not any text.
_KEYWORD_TAG = re.compile("CATEGORY.*|LOCATION|PSECT|PBAND")
# The header tags that the log formats define.
_STANDARD_TAGS = (
    "CATEGORY", "CATEGORY-ASSISTED", "CATEGORY-BAND", "CATEGORY-MODE", "CATEGORY-OPERATOR", "CATEGORY-OVERLAY",
    "CATEGORY-POWER", "CATEGORY-STATION", "CATEGORY-TIME", "CATEGORY-TRANSMITTER", "LOCATION", "PSECT", "PBAND",
    "CALLSIGN", "CONTEST", "CERTIFICATE", "CLAIMED-SCORE", "CLUB", "CREATED-BY", "EMAIL", "GRID-LOCATOR", "LOCATOR",
    "NAME", "ADDRESS", "ADDRESS-CITY", "ADDRESS-STATE-PROVINCE", "ADDRESS-POSTALCODE", "ADDRESS-COUNTRY", "OPERATOR",
    "OPERATORS", "OFFTIME", "SOAPBOX", "PCALL", "PCLUB", "PEXCH", "PWWLO", "RCALL", "RNAME", "SPOWE", "SANTE", "SANTH",
)  # fmt: skip
# Values that are measured, so that a rule is hardly ever about exactly two of them.
_MEASURED_VALUES = ("frequency", "distance", "latitude", "longitude", "logged", "seen_in_logs", *AGES)


def misreading_warnings(rules: Rules) -> Mistakes:
    """Yield a warning for each result, header tag and list that probably means something else to its author."""
    for check in (_misspelt_results, _misspelt_tags, _lists_in_one_text, _pairs_meant_as_bounds):
        yield from check(rules)


def _misspelt_results(rules: Rules) -> Mistakes:
    """Yield a warning for each result of a named value that is taken as text, but is nearly the name of a value."""
    for name, value in rules.values.items():
        others = [other for other in all_value_names(rules) if other != name]
        for cell in dict.fromkeys(value.cells):
            if isinstance(cell, str) and not is_value_name(cell, rules):
                cutoff = 1 if cell.isupper() else 0.8
                for closest in get_close_matches(cell.lower(), others, n=1, cutoff=cutoff):
                    key = "settings.name_in_capitals" if cell.isupper() else "settings.taken_as_text"
                    yield ("values", name), Phrase(key, value=cell, name=closest)


def _misspelt_tags(rules: Rules) -> Mistakes:
    """Yield a warning for each header tag that is not standard, but is nearly so or is the name of a value."""
    for path, ref in _references(rules):
        if source_of(ref, rules) == "tag" and ref.name not in _STANDARD_TAGS and not ref.name.startswith("X-"):
            if ref.name.lower() in all_value_names(rules):
                meant = [ref.name.lower()]
            else:
                meant = get_close_matches(ref.name, _STANDARD_TAGS, n=1, cutoff=0.86)
            yield from ((path, Phrase("settings.unusual_tag", value=ref.name, name=name)) for name in meant)


def _references(rules: Rules) -> Iterator[tuple[KeyPath, ValueRef]]:
    """Yield each value that the rule file names, with the key path of that place."""
    yield from ((use.path, parse_ref(str(use.amount), use.side, rules)) for use in value_uses(rules))
    for path, condition, _ in all_conditions(rules):
        for key in ("me", "partner", "qso"):
            yield from (((*path, key, name), parse_ref(name, "partner", rules)) for name in getattr(condition, key))
        for key in ("same", "different"):
            yield from (((*path, key), ValueRef("me", name)) for name in as_tuple(getattr(condition, key)))


def _lists_in_one_text(rules: Rules) -> Mistakes:
    """Yield a warning where a header tag that holds a keyword is compared with several keywords in one text."""
    for path, ref, test in tests_in(rules):
        if source_of(ref, rules) == "tag" and _KEYWORD_TAG.fullmatch(ref.name):
            for text in literals_of(test):
                if len(items := re.split(r"\s*(?:[;|]|,(?![0-9]))\s*", text)) > 1:
                    yield path, Phrase("settings.list_in_text", value=text, names=[f'"{item}"' for item in items])


def _pairs_meant_as_bounds(rules: Rules) -> Mistakes:
    """Yield a warning where a condition lists two numbers for a measured value, as if they were bounds."""
    for path, ref, test in tests_in(rules):
        if ref.name in _MEASURED_VALUES and path[-1] == ref.name:
            match choices_of(test):
                case (int(low), int(high)) if high - low > 1:
                    yield path, Phrase("settings.pair_not_bounds", low=str(low), high=str(high))
