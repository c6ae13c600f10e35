"""What a log's header says of its category: by name, or by its operators, band, mode and power."""

from msgspec import Struct

from robot.judging.words import bands_in, categories_in, words_of
from robot.logs.model import Log, Staffing
from robot.radio.bands import Band
from robot.radio.modes import MODE_NAMES
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.schema import Rules

_PLAIN: dict[str, Staffing] = {"SINGLE": "single", "SINGLEOP": "single", "MULTI": "multi", "MULTIOP": "multi"}
_SHORT: dict[str, Staffing] = {
    **dict.fromkeys(("SO", "SOAB", "SOMB", "SOSB", "SOSHF"), "single"),
    **dict.fromkeys(("MO", "MOAB", "MOMB", "MOSB", "MOST"), "multi"),
}
_ONE_BAND = {"SOSB", "MOSB"}
_POWERS = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}


class Declaration(Struct, frozen=True, kw_only=True):
    """Whatever the header leaves unsaid is empty."""

    category: str = ""  # an id, or CHECKLOG
    staffing: Staffing | None = None
    bands: tuple[Band, ...] = ()
    one_band: bool = False  # said in so many words, perhaps without naming the band
    modes: tuple[str, ...] = ()  # as the rule file groups them
    power: str = ""


def declaration_of(log: Log, rules: Rules) -> Declaration:
    """Cabrillo 3 gives each thing a line of its own; Cabrillo 2 and EDI put them all in the category's."""
    category, staffing = log.stated("category"), log.stated("staffing")
    words = words_of(f"{staffing} {category}")
    emissions = {MODE_NAMES.get(word) for word in words_of(log.stated("mode")) or words}
    modes = {name for emission, name in rules.qso.mode_of.items() if emission in emissions}
    return Declaration(
        category=category_in(log, rules),
        staffing="listener" if log.listener else _staffing(staffing, category, rules),
        bands=bands_in(log.stated("band") or f"{staffing} {category}"),
        one_band=not _ONE_BAND.isdisjoint(words),
        modes=tuple(name for name in rules.qso.modes if name in modes),
        power=next((_POWERS[word] for word in (*words_of(log.stated("power")), *words) if word in _POWERS), ""),
    )


def category_in(log: Log, rules: Rules) -> str:
    named = [*categories_in(log.stated("category"), rules), *categories_in(log.stated("staffing"), rules)]
    return CHECKLOG if CHECKLOG in named else next(iter(named), "")


def names_a_standing(text: str, rules: Rules) -> bool:
    """A subgroup such as the juniors is entered by meeting its conditions, yet people do write its name."""
    names = {"".join(words_of(name)) for standing in rules.standings for name in standing.aliases}
    return not names.isdisjoint(words_of(text))


def is_understood(text: str, rules: Rules) -> bool:
    """Whether a category's line says anything that a category could follow from."""
    return bool(categories_in(text, rules) or names_a_standing(text, rules) or _staffing(text, "", rules))


def _staffing(staffing: str, category: str, rules: Rules) -> Staffing | None:
    """The name of a category is no evidence for itself. In `MULTI-SINGLE` the second word counts transmitters."""
    vocabulary = _PLAIN | _SHORT
    found = [vocabulary.get(word) for word in words_of(staffing)]
    if not any(found):
        found = list(map((_PLAIN if categories_in(category, rules) else vocabulary).get, words_of(category)))
    return next(filter(None, found), None)
