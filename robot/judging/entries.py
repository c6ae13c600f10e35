"""One station's files to its entry: who it is, where it is, and its category after eligibility."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from msgspec.structs import replace

from robot.judging.conditions import holds, regions_of, with_parents
from robot.judging.decisions import Decision, latest
from robot.judging.file_checks import file_findings, location_of
from robot.judging.model import Entry, Filing
from robot.judging.words import categories_in, words_of
from robot.language import Phrase
from robot.logs.model import Finding, HeaderItem, Log, Operator, Staffing
from robot.radio.bands import band_order
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.schema import Rules

_MULTI = {"MULTI", "MO", "MOAB", "MOMB", "MOSB", "MOST", "MULTIOP"}
_SINGLE = {"SINGLE", "SO", "SOAB", "SOMB", "SOSB", "SOSHF", "SINGLEOP"}
_POWERS = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}


def build_entry(filings: Sequence[Filing], rules: Rules, decisions: Sequence[Decision] = ()) -> Entry:
    """`decisions` are those in force for this call."""
    filings = sorted(filings, key=lambda filing: band_order(filing.log.band))
    checks = [filing for filing in filings if _declared(filing, rules) == CHECKLOG]
    claimed = [filing for filing in filings if _declared(filing, rules) != CHECKLOG]
    # Where files disagree, the latest letter speaks, and within it the lowest band.
    leading = max(claimed or filings, key=lambda filing: filing.order)
    entry = _describe(leading.log, [filing.log for filing in filings], rules, decisions)
    entry.findings += _contradictions(leading.log, filings, rules)

    ruling = latest(decisions, "checklog", "category")
    if claimed:
        entry.check_bands = frozenset(filing.log.band for filing in checks)
        _choose_category(entry, leading, rules)
    elif ruling:  # a judge takes a check log into the ranking
        _choose_category(entry, replace(leading, category=""), rules)
    if ruling and ruling.verb == "checklog" and ruling.value == "yes":
        entry.category, entry.check_bands = None, frozenset()
    elif (chosen := latest(decisions, "category")) and chosen.value in rules.category_by_id:
        entry.category = rules.category_by_id[chosen.value]
    elif ruling and entry.category is None:
        entry.category = rules.category_by_id.get(_implied(entry, rules), rules.categories[0])
    if entry.category:
        entry.findings += _category_findings(entry, leading.log)
        entry.staffing = entry.category.staffing
    else:
        entry.check_bands = frozenset()
    return entry


def _describe(leading: Log, logs: list[Log], rules: Rules, decisions: Sequence[Decision]) -> Entry:
    words = words_of(f"{leading.stated('staffing')} {leading.stated('power')} {leading.stated('category')}")
    operators = [person for person in leading.operators if not person.coach] or [Operator()]
    if len(operators) == 1 and not operators[0].name:
        operators = [replace(operators[0], name=leading.stated("name"))]
    location = location_of(leading, rules)
    territory = location[:2] if rules.index_of("district") is not None else ""
    regions = regions_of(leading.call, territory, rules)
    if moved := latest(decisions, "region"):
        if any(moved.value in region.districts for region in rules.regions.values()):
            territory, regions = moved.value, regions_of("", moved.value, rules)
        else:
            regions = with_parents([moved.value], rules)
    return Entry(
        call=leading.call,
        logs=tuple(logs),
        staffing=_staffing(leading, words, len(operators)),
        power=next((_POWERS[word] for word in words if word in _POWERS), ""),
        location=location,
        territory=territory,
        regions=regions,
        operators=tuple(person for person in operators if person != Operator()),
        age=_age(leading, operators[0], rules),
        decisions=tuple(decisions),
        findings=[finding for log in logs for finding in file_findings(log, rules)],
    )


def _staffing(log: Log, words: list[str], operators: int) -> Staffing:
    if log.listener:
        return "listener"
    if _MULTI.intersection(words) and not _SINGLE.intersection(words):
        return "multi"
    return "multi" if operators > 1 and not _SINGLE.intersection(words) else "single"


def _age(log: Log, operator: Operator, rules: Rules) -> int | None:
    """The age that the station sent, or else the one its operator reaches in the contest's year."""
    index = rules.index_of("age")
    if index is not None:
        sent = Counter(qso.sent[index] for qso in log.qsos if qso.sent).most_common(1)
        if sent and isinstance(sent[0][0], int):
            return sent[0][0]
    return rules.calendar.start.year - operator.birth_year if operator.birth_year else None


def _declared(filing: Filing, rules: Rules) -> str:
    """The category as the entrant gave it: in the subject, or else in the header."""
    category = rules.category_by_id.get(filing.category)
    if filing.category == CHECKLOG or (category and (category.staffing == "listener") == filing.log.listener):
        return filing.category
    return _in_header(filing.log, rules)


def _in_header(log: Log, rules: Rules) -> str:
    named = categories_in(log.stated("category"), rules)
    if CHECKLOG in named or CHECKLOG in categories_in(log.stated("staffing"), rules):
        return CHECKLOG
    return next(iter(named or categories_in(log.stated("staffing"), rules)), "")


def _implied(entry: Entry, rules: Rules) -> str:
    fitting = (rule.category for rule in rules.implied_categories if holds(rule.when, entry))
    return next(fitting, rules.categories[0].id)


def _choose_category(entry: Entry, filing: Filing, rules: Rules) -> None:
    log = filing.log
    category, in_header = _declared(filing, rules), _in_header(log, rules)
    if category in ("", CHECKLOG):
        category = _implied(entry, rules)
        # Cabrillo's own words in CATEGORY are no mistake: they are what the category follows from.
        unknown = log.stated("category") and not (_SINGLE | _MULTI).intersection(words_of(log.stated("category")))
        code = "category_unknown" if unknown or log.format == "edi" else "category_assumed"
        entry.findings.append(log.finding(code, "category", category=category, categories=list(rules.category_by_id)))
    elif in_header not in ("", category):
        at: HeaderItem = "category" if "category" in log.header else "staffing"
        entry.findings.append(log.finding("category_differs", at, category=category, other=in_header))
    entry.category = rules.category_by_id.get(category)
    rule = next((rule for rule in rules.eligibility if holds(rule.when, entry)), None)
    if rule and rule.category != category:
        entry.category = rules.category_by_id.get(rule.category)
        target = rule.category if entry.category else Phrase("words.for_checking")
        params = {"old": category, "category": target, "reason": rule.reason, "clause": rule.clause}
        entry.findings.append(Finding("category_changed", params=params))


def _category_findings(entry: Entry, leading: Log) -> Iterator[Finding]:
    category = entry.category
    assert category
    least, most = category.operators or ((1, 1) if category.staffing != "multi" else (0, 1000))
    if not least <= max(len(entry.operators), 1) <= most:
        allowed = str(least) if least == most else f"{least}–{most}"
        yield leading.finding("operator_count", count=len(entry.operators), allowed=allowed, category=category.id)
    for log in entry.logs:
        if log.band and category.bands and log.band not in (*category.bands, *entry.check_bands):
            yield log.finding("band_outside_category", "category", band=log.band, category=category.id)


def _contradictions(leading: Log, filings: Sequence[Filing], rules: Rules) -> Iterator[Finding]:
    readers: dict[HeaderItem, Callable[[Log], str]] = {
        "location": lambda log: location_of(log, rules),
        "category": lambda log: _in_header(log, rules),
        "name": lambda log: " ".join(log.stated("name").title().split()),
    }
    for log in (filing.log for filing in filings if filing.log is not leading):
        for item, read in readers.items():
            value, other = read(log), read(leading)
            if value and other and value != other and CHECKLOG not in (value, other):
                what = Phrase(f"findings.items.{item}")
                yield log.finding("files_disagree", item, item=what, value=value, other=other, file=leading.file)
