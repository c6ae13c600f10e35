"""Choose an entry's category: the one that it names or implies, corrected by its header and the eligibility rules."""

from collections.abc import Iterator
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.decisions import latest_decision
from robot.judging.declarations import Declaration, header_category, is_recognised_category
from robot.judging.entries.file_checks import lacks_location
from robot.judging.evaluation.evaluator import condition_holds
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry, Filing
from robot.language import Phrase, Wording
from robot.logs.model import Finding, HeaderItem, Log, Operator
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG, Category, Eligibility


def named_category(filing: Filing, rules: Rules) -> str:
    """Return the id of the category that the entrant named in the subject, or else in the header, or ""."""
    category = rules.category_by_id.get(filing.category)
    if filing.category == CHECKLOG or (category and (category.staffing == "listener") == filing.log.listener):
        return filing.category
    return header_category(filing.log, rules)


def choose_category(entry: Entry, filing: Filing, rules: Rules) -> None:
    """Set the entry's category.

    Each change that the entrant did not ask for adds a finding, which the receipt shows.
    """
    if not named_category(filing, rules) and implied_category(entry, rules) is None:
        entry.category = rules.categories[0]  # the category that it would have been given
        _change_category(entry, None, Phrase("rules.no_category_named"), "")
        return
    entry.category = _initial_category(entry, filing, rules)
    if conflict := _header_conflict(entry, entry.category):
        fitting = implied_category(entry, rules)
        if fitting and not _header_conflict(entry, fitting):
            _change_category(entry, fitting, conflict, entry.category.clause)
    rule = _eligibility_rule(entry, rules)
    if rule and rule.category != entry.category_id:
        is_place_unknown = rule.when.outside and not entry.regions and lacks_location(filing.log, rules)
        reason = Phrase("findings.objections.no_location") if is_place_unknown else rule.reason
        _change_category(entry, rules.category_by_id.get(rule.category), reason, rule.clause)
    elif own_power_category := _variant_for_power(entry, entry.category, rules):
        entry.findings.append(
            filing.log.finding("category_open", "power", category=entry.category_id, other=own_power_category.id)
        )


def implied_category(entry: Entry, rules: Rules) -> Category | None:
    """Return the category for an entry that names none, or None if it is a check log.

    The rule file's list of implied categories gives a general one. It is then narrowed to the band, mode and power that
    the header states.
    """
    unnamed, directory = replace(entry, category=None), StationDirectory(rules)
    listed = next(
        (rule.category for rule in rules.implied_categories if condition_holds(rule.when, unnamed, directory)), None
    )
    if listed == CHECKLOG:
        return None
    same_staffing = [category for category in rules.categories if category.staffing == entry.staffing]
    general = rules.category_by_id[listed] if listed else (same_staffing or rules.categories)[0]
    declared = entry.declared
    if declared.one_band and not declared.bands:  # the bands of its files then say which band
        bands = {log.band for log in entry.logs if log.band} - entry.check_bands
        declared = replace(declared, bands=tuple(band for band in rules.qso.bands if band in bands))
    fitting = [
        option for option in (general, *same_staffing) if _specificity(option) and _fits_category(declared, option)
    ]
    return max(fitting, key=_specificity, default=general)


def category_without_rank(entry: Entry, rules: Rules) -> str:
    """Return the id of the category that the entry would be in if its operators who state no rank had none."""
    people = entry.operators or (Operator(),)
    if all(person.rank for person in people):
        return entry.category_id
    unranked = replace(entry, operators=tuple(replace(person, rank=person.rank or "б/р") for person in people))
    rule = _eligibility_rule(unranked, rules)
    return rule.category if rule and rule != _eligibility_rule(entry, rules) else entry.category_id


def category_findings(entry: Entry, category: Category, main_log: Log, rules: Rules) -> Iterator[Finding]:
    """Yield findings for a missing rank, and for an operator count or a band that does not fit the category.

    Nothing is changed: the entrant or the judges must resolve these. `main_log` supplies the entry's header.
    """
    min_operators, max_operators = category.operators or ((1, 1) if category.staffing != "multi" else (0, 1000))
    if not min_operators <= max(len(entry.operators), 1) <= max_operators:
        allowed = str(min_operators) if min_operators == max_operators else f"{min_operators}–{max_operators}"
        yield main_log.finding("operator_count", count=len(entry.operators), allowed=allowed, category=category.id)
    has_ruling = latest_decision(entry.decisions, "category", "checklog")
    if not has_ruling and category_without_rank(entry, rules) != category.id:
        yield main_log.finding("rank_missing", category=category.id)
    for log in entry.logs:
        if log.band and category.bands and log.band not in (*category.bands, *entry.check_bands):
            yield log.finding("band_outside_category", "category", band=log.band, category=category.id)


def _initial_category(entry: Entry, filing: Filing, rules: Rules) -> Category:
    """Return the category that the entrant named or implied, and add a finding if it is ambiguous or assumed."""
    log, in_header = filing.log, entry.declared.category
    header_item: HeaderItem = "category" if "category" in log.header else "staffing"
    named = rules.category_by_id.get(named_category(filing, rules))
    if named and (named.id == filing.category or header_item == "category"):
        if in_header not in ("", named.id):
            entry.findings.append(log.finding("category_differs", header_item, category=named.id, other=in_header))
        return named
    if named:  # it is named in CATEGORY-OPERATOR, which gives only a part of a category's name
        chosen = _variant_for_power(entry, named, rules) or named
    else:
        chosen = implied_category(entry, rules) or rules.categories[0]
    if chosen is not named:
        code = (
            "category_assumed" if named or _explains_header(log, entry.declared, chosen, rules) else "category_unknown"
        )
        entry.findings.append(log.finding(code, header_item, category=chosen.id, categories=list(rules.category_by_id)))
    return chosen


def _explains_header(log: Log, declared: Declaration, chosen: Category, rules: Rules) -> bool:
    """Return True if the chosen category is a fair reading of the header.

    Return False if the header asks for a category that the contest does not have, or if an EDI log leaves the category
    blank.
    """
    text = log.header_value("category")
    if not text:
        return log.format != "edi"
    return is_recognised_category(text, rules) and not (declared.one_band and not (chosen.bands or chosen.header_bands))


def _eligibility_rule(entry: Entry, rules: Rules) -> Eligibility | None:
    """Return the first eligibility rule that applies to the entry, or None."""
    directory = StationDirectory(rules)
    return next((rule for rule in rules.eligibility if condition_holds(rule.when, entry, directory)), None)


def _header_conflict(entry: Entry, category: Category) -> Phrase | None:
    """Return how the header's staffing or power contradicts the category, or None.

    `SINGLE-OP` in a header that lists several operators is ambiguous, so it is not treated as a contradiction.
    """
    has_several_operators = len(entry.operators) > 1
    if entry.staffing != category.staffing and not (entry.staffing == "single" and has_several_operators):
        return Phrase(f"findings.objections.{entry.staffing}")
    if entry.power and category.power and entry.power not in category.power:
        return Phrase("findings.objections.power", power=entry.power)
    return None


def _variant_for_power(entry: Entry, category: Category | None, rules: Rules) -> Category | None:
    """Return the variant of an any-power category that is limited to the entry's power, or None.

    Return None also if the eligibility rules would move the entry out of that variant.
    """
    if category is None or category.power:
        return None
    shape = attrgetter("staffing", "bands", "modes", "tours", "header_bands")
    for other in rules.categories:
        if entry.power in other.power and shape(other) == shape(category):
            rule = _eligibility_rule(replace(entry, category=other), rules)
            return None if rule and rule.category != other.id else other
    return None


def _change_category(entry: Entry, category: Category | None, reason: Wording | Phrase, clause: Wording) -> None:
    """Move the entry to the category, or to the check logs if it is None, and add a finding with the reason."""
    target = category.id if category else Phrase("words.for_checking")
    params = {"old": entry.category_id, "category": target, "reason": reason, "clause": clause}
    entry.findings.append(Finding("category_changed", params=params))
    entry.category = category


def _specificity(category: Category) -> int:
    """Return how specific the category is. A higher number is more specific.

    A single-band category outweighs all other limits, because a header that names a band asks for one.
    """
    return sum(map(bool, (category.bands, category.modes, category.power))) + 4 * bool(category.header_bands)


def _fits_category(declared: Declaration, category: Category) -> bool:
    """Return True if the bands, modes and power declared in the header fit the category."""
    if category.header_bands and not (declared.bands or declared.one_band):
        return False
    stated = (declared.bands, declared.modes, (declared.power,))
    limits = (category.bands, category.modes, category.power)
    return all(not limit or (mine and set(mine) <= set(limit)) for mine, limit in zip(stated, limits, strict=True))
