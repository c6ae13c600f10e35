"""Describes a rule file in plain words, so that it can be compared with the contest's regulation."""

from itertools import groupby

from robot.documents.blocks import Block, Facts, Grid, Heading, Item, Page
from robot.documents.context import DocumentContext
from robot.documents.rule_text.checking import qso_statements
from robot.documents.rule_text.describer import RuleDescriber, Statements
from robot.documents.rule_text.scoring import scoring_statements
from robot.documents.rule_text.standings import result_statements
from robot.judging.entries.title_page import item_name
from robot.judging.limits.time_limits import duration_phrase
from robot.language import Phrase
from robot.regulation.tables.common import CitedTable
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
            text, source = statement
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
    yield say("rules.terms", receipt=deadlines.receipt_days, protests=deadlines.protest_days), deadlines


def _log_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about the log's format, file name, subject and title page, and the severity of findings."""
    say, rules = describer.say, describer.rules
    parts = [say("rules.format", format=rules.log.format_names)]
    if rules.log.file_name:
        parts.append(say("rules.file_name", name=rules.log.file_name.replace("{call}", "CALL")))
    if rules.log.subject:
        parts.append(say("rules.subject", items=[Phrase(f"findings.items.{item}") for item in rules.log.subject]))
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
    yield from ((say(f"findings.{code}.name"), rule) for code, rule in rules.findings.items() if rule.reading)


def _category_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about categories, regions, eligibility and flags."""
    say, rules = describer.say, describer.rules
    for category in rules.categories:
        limits = [*category.bands, *category.modes]
        limits += [say("values.tour_number", number=tour) for tour in category.tours]
        text = f"{category.id} — {say.show(category.title)}" + (say("rules.counts_only", list=limits) if limits else "")
        text += f"; {say('rules.when.power', value=category.power)}" if category.power else ""
        if count := category.header_bands:
            text += say("rules.header_bands" if count > 1 else "rules.header_band", count=count)
        yield text, category
    for name, region in rules.regions.items():
        members = [*region.districts, *region.call_areas, *region.prefixes, *region.calls]
        members += [describer.describe_choice("country", country) for country in region.countries]
        members += [describer.describe_choice("continent", continent) for continent in region.continents]
        members += [say.show(other.title) for other in rules.regions.values() if other.within == name]
        yield (
            f"{say.show(region.title)}: {', '.join(members)}" + (say("rules.outline") if region.outline else ""),
            region,
        )
    for implied in rules.implied_categories:
        yield say("rules.implied", when=describer.describe_condition(implied.when), category=implied.category), implied
    for rule in rules.eligibility:
        target = Phrase("words.for_checking") if rule.category == CHECKLOG else rule.category
        yield say("rules.eligibility", when=describer.describe_condition(rule.when), category=target), rule
    for flag in rules.flags:
        yield say("rules.flag", reason=flag.reason, when=describer.describe_condition(flag.when)), flag
