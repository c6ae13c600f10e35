"""One standing of the rule file as the tables it stands for: one for each band, tour, oblast or the like."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.directory import Directory
from robot.judging.matching import Fact
from robot.judging.model import Line, Result
from robot.judging.scoring import narrowed
from robot.judging.sheet import Sheet
from robot.judging.time_limits import overtime
from robot.language import LANGUAGES, Language, Phrase, Translated
from robot.radio.bands import Band, band_order
from robot.radio.oblasts import OBLASTS
from robot.regulation.conditions import ALWAYS
from robot.regulation.parts import Scope, listed
from robot.regulation.result_rules import Standing
from robot.regulation.schema import Rules
from robot.regulation.vocabulary import basics

Key = tuple[Fact, ...]


def sections(
    standing: Standing, members: Sequence[Result], directory: Directory
) -> Iterator[tuple[Standing, list[Result]]]:
    """Each table's own standing, and its members' results on the lines that count in it."""
    found: defaultdict[Key, list[Result]] = defaultdict(list)
    for result in members:
        for key, part in _parts(standing, result, directory):
            if None not in key:
                found[key].append(part)
    languages = [Language(code) for code in LANGUAGES]
    for key in sorted(found, key=lambda key: [_order(fact, directory.rules) for fact in key]):
        yield _named(standing, key, directory, languages) if key else standing, found[key]


def _parts(standing: Standing, result: Result, directory: Directory) -> Iterator[tuple[Key, Result]]:
    entry, names = result.entry, listed(standing.each)
    by_qso = any(ref.side != "me" for name in names for ref in basics(name, "me", directory.rules))
    whole = not by_qso and standing.counts == ALWAYS and not standing.operating_time and not standing.best
    lines = [] if whole else [line for line in result.lines if line.verdict != "not_claimed"]
    if limit := standing.operating_time:
        on_air = sorted((line for line in lines if line.tour), key=attrgetter("minute"))
        end = next((line.minute for line, _ in overtime(on_air, limit)), None)
        lines = [line for line in lines if end is None or line.minute < end]
    if standing.counts != ALWAYS:
        lines = Sheet(directory, entry, lines).select(standing.counts)
    for scope, count in standing.best.items():
        lines = _best(result, lines, scope, count, directory)
    if not by_qso:
        itself = Sheet(directory, entry, None, result.contacts)
        if whole or lines:
            key = tuple(itself.values(name, "me")[0] for name in names)
            yield key, result if whole else narrowed(result, lines, directory)
        return
    sheet = Sheet(directory, entry, [line for line in lines if line.tour and line.verdict != "not_allowed"])
    groups = defaultdict(list)
    for line, *facts in zip(sheet.lines, *(sheet.values(name, "me") for name in names), strict=True):
        groups[tuple(facts)].append(line)
    yield from ((key, narrowed(result, group, directory)) for key, group in groups.items())


def _best(result: Result, lines: list[Line], scope: Scope, count: int, directory: Directory) -> list[Line]:
    """The lines of so many tours, bands or modes as score most, each taken alone. Of equals, the one logged first."""
    groups: defaultdict[Fact, list[Line]] = defaultdict(list)
    for line, fact in zip(lines, Sheet(directory, result.entry, lines).values(f"qso.{scope}"), strict=True):
        if line.tour and line.verdict != "not_allowed":
            groups[fact].append(line)
    ranked = sorted(groups.values(), key=lambda group: -narrowed(result, group, directory).score.total)
    kept = {line for group in ranked[:count] for line in group}
    return [line for line in lines if line in kept]


def _order(fact: Fact, rules: Rules) -> tuple[float, str]:
    if isinstance(fact, Band):
        return band_order(fact), ""
    if fact in (own := [*rules.category_by_id, *rules.qso.modes]):
        return own.index(str(fact)) - len(own), ""
    return (0, fact) if isinstance(fact, str) else (float(fact or 0), "")


def _named(standing: Standing, key: Key, directory: Directory, languages: list[Language]) -> Standing:
    title = directory.rules.standing_title(standing)
    labels = [label(name, fact, directory) for name, fact in zip(listed(standing.each), key, strict=True)]
    titles = (say.show([title, *labels] if title else labels) for say in languages)
    ending = "-".join(directory.spellings.get(fact, "").upper() or str(fact) for fact in key)
    return replace(standing, id=f"{standing.id}-{ending}", title=Translated(*titles))


def label(name: str, fact: Fact, directory: Directory) -> object:
    """A value as people call it."""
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
