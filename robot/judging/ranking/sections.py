"""Split a standing of the rule file into its tables: one for each band, tour, oblast or other value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.limits.time_limits import overtime
from robot.judging.model import Line, Result
from robot.judging.scoring.scorer import rescore_subset, scored_lines
from robot.language import LANGUAGES, Language, Phrase, Translated
from robot.radio.bands import Band, band_order
from robot.radio.oblasts import OBLASTS
from robot.regulation.matching import Fact
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Scope, as_tuple
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.results import Standing
from robot.regulation.vocabulary import base_values

Key = tuple[Fact, ...]


def split_standing(
    standing: Standing, members: Sequence[Result], directory: StationDirectory
) -> Iterator[tuple[Standing, list[Result]]]:
    """Yield each table that the standing splits into, as its own standing with its members' results.

    Each result is scored on only the lines that count in that table.
    """
    results_by_key: defaultdict[Key, list[Result]] = defaultdict(list)
    for result in members:
        for key, part in _split_result(standing, result, directory):
            if None not in key:
                results_by_key[key].append(part)
    languages = [Language(code) for code in LANGUAGES]
    for key in sorted(results_by_key, key=lambda key: [_sort_key(fact, directory.rules) for fact in key]):
        yield _section_standing(standing, key, directory, languages) if key else standing, results_by_key[key]


def _split_result(standing: Standing, result: Result, directory: StationDirectory) -> Iterator[tuple[Key, Result]]:
    """Yield the key of each table that the entry is in, with its result on the lines that count there."""
    entry, names = result.entry, as_tuple(standing.each)
    by_qso = any(ref.side != "me" for name in names for ref in base_values(name, "me", directory.rules))
    all_lines_count = not by_qso and standing.counts == ALWAYS and not standing.operating_time and not standing.best
    lines = [] if all_lines_count else [line for line in scored_lines(result) if line.verdict != "not_claimed"]
    if limit := standing.operating_time:
        on_air = sorted((line for line in lines if line.tour), key=attrgetter("minute"))
        end = next((line.minute for line, _ in overtime(on_air, limit)), None)
        lines = [line for line in lines if end is None or line.minute < end]
    if standing.counts != ALWAYS:
        lines = RuleEvaluator(directory, entry, lines).select(standing.counts)
    for scope, count in standing.best.items():
        lines = _best_scoring_lines(result, lines, scope, count, directory)
    if not by_qso:
        entry_values = RuleEvaluator(directory, entry, None, result.contacts)
        if all_lines_count or lines:
            key = tuple(entry_values.values(name, "me")[0] for name in names)
            yield key, result if all_lines_count else rescore_subset(result, lines, directory)
        return
    evaluator = RuleEvaluator(directory, entry, [line for line in lines if line.tour and line.verdict != "not_allowed"])
    groups = defaultdict(list)
    for line, *facts in zip(evaluator.lines, *(evaluator.values(name, "me") for name in names), strict=True):
        groups[tuple(facts)].append(line)
    yield from ((key, rescore_subset(result, group, directory)) for key, group in groups.items())


def _best_scoring_lines(
    result: Result, lines: list[Line], scope: Scope, count: int, directory: StationDirectory
) -> list[Line]:
    """Return the lines of the `count` tours, bands or modes that score most, each scored separately.

    Among equal scores, the one that was logged first wins.
    """
    groups: defaultdict[Fact, list[Line]] = defaultdict(list)
    for line, fact in zip(lines, RuleEvaluator(directory, result.entry, lines).values(f"qso.{scope}"), strict=True):
        if line.tour and line.verdict != "not_allowed":
            groups[fact].append(line)
    ranked = sorted(groups.values(), key=lambda group: -rescore_subset(result, group, directory).score.total)
    kept = {line for group in ranked[:count] for line in group}
    return [line for line in lines if line in kept]


def _sort_key(fact: Fact, rules: Rules) -> tuple[float, str]:
    """Return a sort key for a table: bands by frequency, categories and modes in the rule file's order."""
    if isinstance(fact, Band):
        return band_order(fact), ""
    if fact in (declared := [*rules.category_by_id, *rules.qso.modes]):
        return declared.index(str(fact)) - len(declared), ""
    return (0, fact) if isinstance(fact, str) else (float(fact or 0), "")


def _section_standing(standing: Standing, key: Key, directory: StationDirectory, languages: list[Language]) -> Standing:
    """Return a copy of the standing with the id and title of the table that has this key."""
    title = directory.rules.standing_title(standing)
    labels = [value_label(name, fact, directory) for name, fact in zip(as_tuple(standing.each), key, strict=True)]
    titles = (language.show([title, *labels] if title else labels) for language in languages)
    id_suffix = "-".join(directory.spellings.get(fact, "").upper() or str(fact) for fact in key)
    return replace(standing, id=f"{standing.id}-{id_suffix}", title=Translated(*titles))


def value_label(name: str, fact: Fact, directory: StationDirectory) -> object:
    """Return the text or phrase to display for a value, such as an oblast's name for its code."""
    rules = directory.rules
    if name == "tour":
        return Phrase("values.tour_number", number=fact)
    if name == "oblast" and fact in OBLASTS:
        return rules.territories.get(str(fact)) or Phrase(f"oblasts.{fact}")
    if name not in rules.field_index:
        if name in ("country", "dxcc"):
            return rules.countries.names.get(str(fact), fact)
        if name in ("continent", "federal_district", "power"):
            return Phrase(f"values.{name}.{fact}")
        if name == "staffing":
            return Phrase(f"rules.staffing.{fact}")
        if name == "category" and fact in rules.category_by_id:
            return rules.category_by_id[str(fact)].title
    return directory.spellings.get(fact, fact)
