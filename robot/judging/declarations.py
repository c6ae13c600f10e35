"""Read what a log's header says about its category: a name, or the operators, band, mode and power."""

from msgspec import Struct

from robot.judging.text_search import bands_in, categories_in, words_of
from robot.logs.model import Log, Staffing
from robot.radio.bands import Band
from robot.radio.modes import MODE_NAMES
from robot.radio.power import power_class, power_in_category
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG

_STAFFING_WORDS: dict[str, Staffing] = {"SINGLE": "single", "SINGLEOP": "single", "MULTI": "multi", "MULTIOP": "multi"}
_STAFFING_ABBREVIATIONS: dict[str, Staffing] = {
    **dict.fromkeys(("SO", "SOAB", "SOMB", "SOSB", "SOSHF"), "single"),
    **dict.fromkeys(("MO", "MOAB", "MOMB", "MOSB", "MOST"), "multi"),
}
_SINGLE_BAND_WORDS = {"SOSB", "MOSB"}


class Declaration(Struct, frozen=True, kw_only=True):
    """What a log's header states about its category. A field that it does not state is empty."""

    category: str = ""  # an id, or CHECKLOG
    staffing: Staffing | None = None
    bands: tuple[Band, ...] = ()
    one_band: bool = False  # the header says "single band", perhaps without naming the band
    modes: tuple[str, ...] = ()  # the rule file's mode groups
    power: str = ""


def declaration_of(log: Log, rules: Rules) -> Declaration:
    """Return what the log's header states about its category.

    Cabrillo 3 has a separate line for each item. Cabrillo 2 and EDI put them all in the category line.
    """
    category, staffing = log.header_value("category"), log.header_value("staffing")
    words = words_of(f"{staffing} {category}")
    emissions = {MODE_NAMES.get(word) for word in words_of(log.header_value("mode")) or words}
    modes = {name for emission, name in rules.qso.mode_of.items() if emission in emissions}
    return Declaration(
        category=header_category(log, rules),
        staffing="listener" if log.listener else _stated_staffing(staffing, category, rules),
        bands=bands_in(log.header_value("band") or f"{staffing} {category}"),
        one_band=not _SINGLE_BAND_WORDS.isdisjoint(words),
        modes=tuple(name for name in rules.qso.modes if name in modes),
        power=power_class(log.header_value("power")) or power_in_category(f"{staffing} {category}"),
    )


def header_category(log: Log, rules: Rules) -> str:
    """Return the id of the category that the header names, or "". CHECKLOG wins over any other."""
    named = [*categories_in(log.header_value("category"), rules), *categories_in(log.header_value("staffing"), rules)]
    return CHECKLOG if CHECKLOG in named else next(iter(named), "")


def names_a_standing(text: str, rules: Rules) -> bool:
    """Return True if the text contains an alias of a standing, such as the juniors.

    An entry joins such a standing by meeting its conditions, but entrants still write its name as their category.
    """
    names = {"".join(words_of(name)) for standing in rules.standings for name in standing.aliases}
    return not names.isdisjoint(words_of(text))


def is_recognised_category(text: str, rules: Rules) -> bool:
    """Return True if the text of a category line names a category, a standing or a kind of staffing."""
    return bool(categories_in(text, rules) or names_a_standing(text, rules) or _stated_staffing(text, "", rules))


def _stated_staffing(staffing: str, category: str, rules: Rules) -> Staffing | None:
    """Return "single" or "multi" as stated in the header's staffing line or else its category line, or None.

    An abbreviation such as `SOAB` is ignored in a category line that names a category, since a name cannot confirm
    itself. The first word decides: in `MULTI-SINGLE` the second word counts transmitters.
    """
    all_words = _STAFFING_WORDS | _STAFFING_ABBREVIATIONS
    for word in words_of(staffing):
        if word in all_words:
            return all_words[word]
    vocabulary = _STAFFING_WORDS if categories_in(category, rules) else all_words
    return next((vocabulary[word] for word in words_of(category) if word in vocabulary), None)
