"""An entry's category: the one it names or implies, then what its own header and eligibility make of that."""

from collections.abc import Iterator
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.declarations import Declaration, category_in, is_understood
from robot.judging.directory import Directory
from robot.judging.model import Entry, Filing
from robot.judging.sheet import holds
from robot.language import Phrase, Wording
from robot.logs.model import Finding, HeaderItem, Log
from robot.regulation.entry_rules import CHECKLOG, Category, Eligibility
from robot.regulation.schema import Rules


def named_category(filing: Filing, rules: Rules) -> str:
    """The category as the entrant gave it: in the subject, or else in the header."""
    category = rules.category_by_id.get(filing.category)
    if filing.category == CHECKLOG or (category and (category.staffing == "listener") == filing.log.listener):
        return filing.category
    return category_in(filing.log, rules)


def choose_category(entry: Entry, filing: Filing, rules: Rules) -> None:
    """Every step that the entrant did not ask for leaves a finding, which the receipt shows."""
    entry.category = _declared(entry, filing, rules)
    if objection := _objection(entry, entry.category):
        fitting = implied_category(entry, rules)
        if fitting and not _objection(entry, fitting):
            _move(entry, fitting, objection, entry.category.clause)
    rule = _eligibility(entry, rules)
    if rule and rule.category != entry.category_id:
        _move(entry, rules.category_by_id.get(rule.category), rule.reason, rule.clause)
    elif lower := _for_its_power(entry, entry.category, rules):
        entry.findings.append(filing.log.finding("category_open", "power", category=entry.category_id, other=lower.id))


def implied_category(entry: Entry, rules: Rules) -> Category | None:
    """By the rule file's list, and then narrowed to the band, mode and power that the header states."""
    unnamed, directory = replace(entry, category=None), Directory(rules)
    listed = next((rule.category for rule in rules.implied_categories if holds(rule.when, unnamed, directory)), None)
    if listed == CHECKLOG:
        return None
    alike = [category for category in rules.categories if category.staffing == entry.staffing]
    general = rules.category_by_id[listed] if listed else (alike or rules.categories)[0]
    declared = entry.declared
    if declared.one_band and not declared.bands:  # then the files tell which
        bands = {log.band for log in entry.logs if log.band} - entry.check_bands
        declared = replace(declared, bands=tuple(band for band in rules.qso.bands if band in bands))
    fitting = [one for one in (general, *alike) if _limits(one) and _is_within(declared, one)]
    return max(fitting, key=_limits, default=general)


def category_findings(entry: Entry, category: Category, leading: Log) -> Iterator[Finding]:
    """What does not fit the category, and is left to the entrant or the judges."""
    least, most = category.operators or ((1, 1) if category.staffing != "multi" else (0, 1000))
    if not least <= max(len(entry.operators), 1) <= most:
        allowed = str(least) if least == most else f"{least}–{most}"
        yield leading.finding("operator_count", count=len(entry.operators), allowed=allowed, category=category.id)
    for log in entry.logs:
        if log.band and category.bands and log.band not in (*category.bands, *entry.check_bands):
            yield log.finding("band_outside_category", "category", band=log.band, category=category.id)


def _declared(entry: Entry, filing: Filing, rules: Rules) -> Category:
    log, in_header = filing.log, entry.declared.category
    at: HeaderItem = "category" if "category" in log.header else "staffing"
    named = rules.category_by_id.get(named_category(filing, rules))
    if named and (named.id == filing.category or at == "category"):
        if in_header not in ("", named.id):
            entry.findings.append(log.finding("category_differs", at, category=named.id, other=in_header))
        return named
    if named:  # in CATEGORY-OPERATOR, which is only a part of a group's name
        chosen = _for_its_power(entry, named, rules) or named
    else:
        chosen = implied_category(entry, rules) or rules.categories[0]
    if chosen is not named:
        code = "category_assumed" if named or _accounts_for(log, entry.declared, chosen, rules) else "category_unknown"
        entry.findings.append(log.finding(code, at, category=chosen.id, categories=list(rules.category_by_id)))
    return chosen


def _accounts_for(log: Log, declared: Declaration, chosen: Category, rules: Rules) -> bool:
    """False if the header asks for a group that the contest does not have, or EDI's line for it is blank."""
    text = log.stated("category")
    if not text:
        return log.format != "edi"
    return is_understood(text, rules) and not (declared.one_band and not (chosen.bands or chosen.header_bands))


def _eligibility(entry: Entry, rules: Rules) -> Eligibility | None:
    directory = Directory(rules)
    return next((rule for rule in rules.eligibility if holds(rule.when, entry, directory)), None)


def _objection(entry: Entry, category: Category) -> Phrase | None:
    """What the entry's own header has against the category. Operators named and `SINGLE-OP` may disagree: a doubt."""
    several = len(entry.operators) > 1
    if entry.staffing != category.staffing and not (entry.staffing == "single" and several):
        return Phrase(f"findings.objections.{entry.staffing}")
    if entry.power and category.power and entry.power not in category.power:
        return Phrase("findings.objections.power", power=entry.power)
    return None


def _for_its_power(entry: Entry, category: Category | None, rules: Rules) -> Category | None:
    """The same category for the entry's own power, if this one takes any power and there is such."""
    if category is None or category.power:
        return None
    shape = attrgetter("staffing", "bands", "modes", "tours", "header_bands")
    for other in rules.categories:
        if entry.power in other.power and shape(other) == shape(category):
            rule = _eligibility(replace(entry, category=other), rules)
            return None if rule and rule.category != other.id else other
    return None


def _move(entry: Entry, category: Category | None, reason: Wording | Phrase, clause: Wording) -> None:
    target = category.id if category else Phrase("words.for_checking")
    params = {"old": entry.category_id, "category": target, "reason": reason, "clause": clause}
    entry.findings.append(Finding("category_changed", params=params))
    entry.category = category


def _limits(category: Category) -> int:
    """How narrow it is. A header that names its band asks for a single-band category above all."""
    return sum(map(bool, (category.bands, category.modes, category.power))) + 4 * bool(category.header_bands)


def _is_within(declared: Declaration, category: Category) -> bool:
    if category.header_bands and not (declared.bands or declared.one_band):
        return False
    stated = (declared.bands, declared.modes, (declared.power,))
    limits = (category.bands, category.modes, category.power)
    return all(not limit or (mine and set(mine) <= set(limit)) for mine, limit in zip(stated, limits, strict=True))
