"""Describes a rule file in plain words, so that it can be compared with the contest's regulation."""

from itertools import groupby

from robot.documents.blocks import Block, Facts, Grid, Heading, Item, Page
from robot.documents.context import DocumentContext
from robot.documents.rule_text.checking import qso_statements
from robot.documents.rule_text.describer import RuleDescriber, Statements, nest_quotes
from robot.documents.rule_text.scoring import scoring_statements
from robot.documents.rule_text.standings import result_statements
from robot.judging.entries.title_page import item_name
from robot.judging.limits.time_limits import duration_phrase
from robot.language import Phrase
from robot.regulation.matching import is_pattern
from robot.regulation.tables.common import CitedTable
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.entries import CHECKLOG


def rules_page(context: DocumentContext) -> Page:
    """Return a document that describes every rule of the contest in words, with the clause that it comes from."""
    blocks: list[Block] = []
    describer, event = RuleDescriber(context), context.rules.event
    facts = {
        "contest": event.title,
        **{key: getattr(event, key) for key in ("organisers", "host", "venue", "ekp", "vrvs")},
    }
    if rows := [(context.say(f"protocol.{key}"), context.say.show(value)) for key, value in facts.items() if value]:
        blocks.append(Facts(rows))
    for name, statements in (
        ("calendar", _calendar_statements),
        ("qso", qso_statements),
        ("log", _log_statements),
        ("categories", _category_statements),
        ("scoring", scoring_statements),
        ("results", result_statements),
    ):
        blocks.append(Heading(context.say(f"rules.heading.{name}")))
        if name == "calendar":
            blocks.append(calendar_facts(context))
        for statement in statements(describer):
            if isinstance(statement, Grid):
                blocks.append(statement)
                continue
            text, source = nest_quotes(statement[0]), statement[1]
            notes = [context.say("rules.reading", text=source.reading)] if source.reading else []
            blocks.append(Item(context.with_clause(text[:1].upper() + text[1:], source.clause), notes=notes))
    return Page(context.title, blocks)


def calendar_facts(context: DocumentContext) -> Facts:
    """Return a block with the contest's on-air periods, log deadlines and due dates for results."""
    say, calendar = context.say, context.rules.calendar
    rows = [
        (say("rules.on_air"), say("words.stretch", first=first, last=last) + " UTC")
        for first, last in calendar.continuous_periods()
    ]
    dates = {
        "deadline": calendar.deadline,
        "checklog_deadline": calendar.checklog_deadline if calendar.checklog_deadline > calendar.deadline else None,
        "preliminary_due": calendar.preliminary_due,
        "final_due": calendar.final_due,
    }
    return Facts(rows + [(say(f"rules.{key}"), context.format_time(date)) for key, date in dates.items() if date])


def _calendar_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about the tours, the time allowed for a receipt, and the protest period."""
    say, rules = describer.say, describer.rules
    runs = [(len(list(tours)), length) for length, tours in groupby(map(len, rules.calendar.tours))]
    tours = [say("rules.tours", count=count, minutes=length) for count, length in runs]
    whole = say("rules.one_tour", length=duration_phrase(runs[0][1]))
    yield say.show(tours) if len(rules.calendar.tours) > 1 else whole, rules.period
    deadlines = rules.deadlines
    terms = say("rules.terms", receipt=deadlines.receipt_days, protests=deadlines.protest_days)
    if deadlines.protests_to_end_of_day:
        terms = f"{terms}; {say('rules.protests_to_end_of_day')}"
    yield terms, deadlines


def _log_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about the log's format, file name, subject and title page, and the severity of findings."""
    say, rules = describer.say, describer.rules
    parts = [say("rules.format", format=rules.log.format_names)]
    if rules.log.file_name:
        parts.append(say("rules.file_name", name=rules.log.file_name.replace("{call}", "CALL")))
    if rules.log.subject:
        parts.append(say("rules.subject", items=[Phrase(f"findings.items.{item}") for item in rules.log.subject]))
    if rules.log.location:
        parts.append(say("rules.location", what=describer.value_name(rules.log.location)))
    yield "; ".join(parts), rules.log
    for item in rules.log.title:
        name, alphabet = item_name(item.item, rules), Phrase(f"findings.alphabets.{item.alphabet}")
        form = f" ({say('rules.name_form', form=Phrase(f'findings.forms.{item.form}'))})" if item.form else ""
        yield say("rules.title_item", item=name, alphabet=alphabet) + form, item
    for severity in ("refuse", "warn", "note", "ignore"):
        if codes := [code for code in rules.findings if rules.severity(code) == severity]:
            names = "; ".join(
                describer.context.with_clause(say(f"findings.{code}.name"), rules.clause(code)) for code in codes
            )
            yield say(f"rules.severity.{severity}", names=names), CitedTable()
    yield from (
        (say("rules.about_finding", name=Phrase(f"findings.{code}.name")), rule)
        for code, rule in rules.findings.items()
        if rule.reading
    )


def _category_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about categories, regions, eligibility and flags."""
    say, rules = describer.say, describer.rules
    for category in rules.categories:
        limits = [*category.bands, *category.modes]
        limits += [say("values.tour_number", number=tour) for tour in category.tours]
        text = f"{category.id} — {say.show(category.title)}" + (say("rules.counts_only", list=limits) if limits else "")
        if category.power:
            text += say("rules.category_power", value=describer.join_with_or(list(category.power)))
        if category.operators:
            text += say("rules.category_operators", least=category.operators[0], most=category.operators[1])
        if count := category.header_bands:
            text += say("rules.header_bands" if count > 1 else "rules.header_band", count=count)
        yield text, category
    yield from ((_describe_region(name, describer), region) for name, region in rules.regions.items())
    if len(rules.implied_categories) > 1:
        yield say("rules.first_implied"), CitedTable()
    for index, implied in enumerate(rules.implied_categories):
        target = _describe_target(implied.category)
        if implied.when == ALWAYS:
            yield say("rules.implied_otherwise" if index else "rules.implied_always", category=target), implied
        else:
            yield say("rules.implied", when=describer.describe_condition(implied.when), category=target), implied
    if len(rules.eligibility) > 1:
        yield say("rules.first_eligibility"), CitedTable()
    for rule in rules.eligibility:
        when = describer.describe_condition(rule.when)
        yield say("rules.eligibility", when=when, category=_describe_target(rule.category), reason=rule.reason), rule
    for flag in rules.flags:
        yield say("rules.flag", reason=flag.reason, when=describer.describe_condition(flag.when)), flag


def _describe_target(category: str) -> Phrase:
    """Describe where a rule puts an entry: in a category, or among the check logs."""
    return Phrase("rules.as_checklog") if category == CHECKLOG else Phrase("rules.as_category", category=category)


def _describe_region(name: str, describer: RuleDescriber) -> str:
    """Describe which stations a region holds."""
    say, regions = describer.say, describer.rules.regions
    region = regions[name]
    lists = {
        "districts": [describer.describe_choice("oblast", oblast) for oblast in region.districts],
        "call_areas": [describer.describe_choice("call_area", area) for area in region.call_areas],
        "prefixes": [describer.describe_choice("prefix", prefix) for prefix in region.prefixes],
        "calls": [describer.describe_choice("call", call) for call in region.calls],
        "countries": [describer.describe_choice("country", country) for country in region.countries],
        "continents": [describer.describe_choice("continent", continent) for continent in region.continents],
        "regions": [say("rules.quoted", name=other.title) for other in regions.values() if other.within == name],
    }
    members = []
    for key, items in lists.items():
        if items:
            is_plural = len(items) > 1 or any(map(is_pattern, getattr(region, key, ())))
            members.append(
                say(f"rules.members.{key}", value=describer.join_with_and(items), count=2 if is_plural else 1)
            )
    text = say("rules.region", title=region.title, members=say("rules.and_also").join(members) or "—")
    return text + (say("rules.outline") if region.outline else "")
