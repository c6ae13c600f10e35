"""A rule file in plain words, to hold against the regulation."""

from collections.abc import Iterator

from robot.documents.blocks import Block, Facts, Heading, Item, Page
from robot.documents.context import Context
from robot.documents.report import counted
from robot.language import Phrase
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.parts import Cited, Condition
from robot.regulation.result_rules import Award, Points, Standing

# One statement, and the table that it comes from.
Statements = Iterator[tuple[str, Cited]]


def regulation_page(context: Context) -> Page:
    blocks: list[Block] = []
    for name, statements in (
        ("calendar", _terms),
        ("qso", _qso),
        ("log", _log),
        ("categories", _categories),
        ("scoring", _scoring),
        ("results", _results),
    ):
        blocks.append(Heading(context.say(f"rules.heading.{name}")))
        if name == "calendar":
            blocks.append(calendar_facts(context))
        for text, source in statements(context):
            notes = [context.say("rules.reading", text=source.reading)] if source.reading else []
            blocks.append(Item(context.cited(text, source.clause), notes=notes))
    return Page(context.title, blocks)


def calendar_facts(context: Context) -> Facts:
    say, calendar = context.say, context.rules.calendar
    rows = [
        (say("rules.on_air"), say("words.stretch", first=first, last=last) + " UTC")
        for first, last in calendar.stretches()
    ]
    dates = {
        "deadline": calendar.deadline,
        "checklog_deadline": calendar.checklog_deadline if calendar.checklog_deadline > calendar.deadline else None,
        "preliminary_due": calendar.preliminary_due,
        "final_due": calendar.final_due,
    }
    return Facts(rows + [(say(f"rules.{key}"), context.moment(date)) for key, date in dates.items() if date])


def _terms(context: Context) -> Statements:
    say, rules = context.say, context.rules
    yield say("rules.tours", count=len(rules.calendar.tours), minutes=rules.period.tour_minutes), rules.period
    terms = rules.deadlines
    yield say("rules.terms", receipt=terms.receipt_days, protests=terms.protest_days), terms


def _qso(context: Context) -> Statements:
    say, rules = context.say, context.rules
    qso, checking, repeats = rules.qso, rules.checking, rules.repeats
    parts = [
        say("rules.bands", bands=qso.bands, modes=[f"{name} ({', '.join(modes)})" for name, modes in qso.modes.items()])
    ]
    lists = {
        "frequencies": [f"{low}–{high}" for low, high in qso.frequencies],
        "forbidden": qso.forbidden_suffixes,
        "dropped": qso.dropped_suffixes,
    }
    yield "; ".join(parts + [say(f"rules.{key}", list=items) for key, items in lists.items() if items]), qso
    for number, field in enumerate(rules.exchange, 1):
        text = say("rules.field", number=number, name=field.title or Phrase(f"words.field.{field.kind}"))
        yield text + (say("rules.per_band") if field.per_band else ""), field
    scope = f" {say('words.and')} ".join(say(f"words.per.{scope}") for scope in repeats.per)
    key = "rules.repeats_after" if repeats.after_minutes else "rules.repeats"
    yield say(key, scope=scope or say("rules.whole_contest"), minutes=repeats.after_minutes), repeats
    parts = [
        say("rules.tolerance", minutes=checking.tolerance_minutes),
        say("rules.modes_compared" if checking.compare_modes else "rules.modes_not_compared"),
        say("rules.miscopied_call", who=Phrase(f"rules.costs.{checking.miscopied_call_costs}")),
        say("rules.miscopied_exchange", who=Phrase(f"rules.costs.{checking.miscopied_exchange_costs}")),
        say(f"findings.serial_costs.{checking.repeated_serial_costs}"),
    ]
    if checking.systematic_run:
        parts.append(say("rules.systematic", count=checking.systematic_run))
    yield "; ".join(parts), checking
    for credit in checking.credits:
        text = say(f"rules.credit.{credit.verdict}") + say("rules.credit.points", points=credit.points)
        text += say("rules.credit.seen", count=credit.seen_in_logs) if credit.seen_in_logs else ""
        yield text + (say("rules.credit.known", field=credit.known) if credit.known else ""), credit


def _log(context: Context) -> Statements:
    say, rules = context.say, context.rules
    parts = [say("rules.format", format=Phrase(f"findings.kinds.{rules.log.format}"))]
    if rules.log.file_name:
        parts.append(say("rules.file_name", name=rules.log.file_name.replace("{call}", "CALL")))
    if rules.log.subject:
        parts.append(say("rules.subject", items=[Phrase(f"findings.items.{item}") for item in rules.log.subject]))
    yield "; ".join(parts), rules.log
    for item in rules.log.title:
        name, alphabet = Phrase(f"findings.items.{item.item}"), Phrase(f"findings.alphabets.{item.alphabet}")
        form = f" ({say('rules.name_form', form=Phrase(f'findings.forms.{item.form}'))})" if item.form else ""
        yield say("rules.title_item", item=name, alphabet=alphabet) + form, item
    for severity in ("refuse", "warn", "note", "ignore"):
        if codes := [code for code in rules.findings if rules.severity(code) == severity]:
            names = "; ".join(context.cited(say(f"findings.{code}.name"), rules.clause(code)) for code in codes)
            yield say(f"rules.severity.{severity}", names=names), Cited()
    yield from ((say(f"findings.{code}.name"), rule) for code, rule in rules.findings.items() if rule.reading)


def _categories(context: Context) -> Statements:
    say, rules = context.say, context.rules
    for category in rules.categories:
        limits = [*category.bands, *category.modes, *category.power]
        yield (
            f"{category.id} — {say.show(category.title)}" + (say("rules.counts_only", list=limits) if limits else ""),
            category,
        )
    for region in rules.regions.values():
        yield (
            f"{say.show(region.title)}: {', '.join((*region.districts, *region.call_areas, *region.prefixes))}"
            + (say("rules.outline") if region.outline else ""),
            region,
        )
    for implied in rules.implied_categories:
        yield say("rules.implied", when=_condition(implied.when, context), category=implied.category), implied
    for rule in rules.eligibility:
        target = Phrase("words.for_checking") if rule.category == CHECKLOG else rule.category
        yield say("rules.eligibility", when=_condition(rule.when, context), category=target), rule
    for flag in rules.flags:
        yield say("rules.flag", reason=flag.reason, when=_condition(flag.when, context)), flag


def _scoring(context: Context) -> Statements:
    say, scoring = context.say, context.rules.scoring
    parts = [
        say("rules.formula" + ("_bonus" if scoring.bonuses else "") + ("_multiplier" if scoring.multipliers else ""))
    ]
    if any({"distance", "bracket"} & set(rule.times) for rule in scoring.points):
        parts.append(say(f"rules.distance.{scoring.distance}"))
    if scoring.brackets:
        steps = [
            say("rules.bracket" if step.up_to_km else "rules.last_bracket", km=step.up_to_km, factor=step.factor)
            for step in scoring.brackets
        ]
        parts.append(say("rules.brackets", steps=steps))
    yield "; ".join([*parts, say(f"rules.tie_break.{scoring.tie_break}")]), scoring
    for rule in scoring.points:
        yield _points(rule, context), rule
    for bonus in scoring.bonuses:
        points = say("rules.points", points=bonus.points)
        points += f" × {say('rules.own', what=_field(bonus.times_own, context))}" if bonus.times_own else ""
        yield say("rules.bonus", points=points, what=counted(bonus, context)), bonus
    for multiplier in scoring.multipliers:
        yield say("rules.multiplier", what=counted(multiplier, context)), multiplier
    for penalty in scoring.penalties:
        yield say("rules.penalty", percent=penalty.percent, reason=penalty.reason), penalty


def _points(rule: Points, context: Context) -> str:
    say = context.say
    where = [*rule.bands, *rule.modes, *([say("rules.same", what=_field(rule.same, context))] if rule.same else [])]
    factors = [
        say(f"rules.factor.{name}")
        if name in ("distance", "bracket")
        else say("rules.partners", what=_field(name, context))
        for name in rule.times
    ]
    worth = " × ".join([say("rules.points", points=rule.points), *factors])
    return say("rules.qso_points", where=where or say("rules.any_qso"), worth=worth)


def _results(context: Context) -> Statements:
    say, rules = context.say, context.rules
    for standing in rules.standings:
        yield _standing(standing, context), standing
    for award in rules.awards:
        yield _award(award, context), award
    if rules.norms.standings:
        key = "rules.norms" if rules.norms.top else "rules.norms_unset"
        yield say(key, standings=rules.norms.standings, top=rules.norms.top), rules.norms
    limits = {"voided_limit": rules.removal.voided_percent, "serials_limit": rules.removal.skipped_serials_percent}
    texts = [say(f"protocol.{key}", percent=percent) for key, percent in limits.items() if percent is not None]
    if texts or rules.removal.clause:
        yield (" ".join(texts) or say("protocol.no_removal")).rstrip("."), rules.removal


def _standing(standing: Standing, context: Context) -> str:
    say = context.say
    if teams := standing.teams:
        best = [f"{name} — {count}" for name, count in teams.best.items()]
        return say("rules.teams", standing=standing.id, region=context.rules.regions[teams.region].title, best=best)
    text = say("rules.standing", standing=standing.id, when=_condition(standing.condition, context))
    return text + (
        say("rules.merged", least=standing.min_entries, into=standing.merge_into) if standing.merge_into else ""
    )


def _award(award: Award, context: Context) -> str:
    say = context.say
    name = " / ".join(map(say.show, award.titles)) or say(f"words.award.{award.kind}")
    terms = {
        "places": award.places,
        "standings": award.standings,
        "min_entries": award.min_entries,
        "when": award.when != Condition() and _condition(award.when, context),
        "each_operator": award.each_operator,
        "unless_diploma_in": award.unless_diploma_in,
        "unless_awarded": award.unless_awarded,
        "statuses": not award.places and [Phrase(f"protocol.status.{status}") for status in award.statuses],
    }
    parts = [say(f"rules.award.{key}", value=value) for key, value in terms.items() if value]
    return f"{name[0].upper()}{name[1:]}: {'; '.join(parts)}"


def _condition(condition: Condition, context: Context) -> str:
    say, regions = context.say, context.rules.regions
    terms = {
        "categories": condition.categories,
        "staffing": condition.staffing and Phrase(f"rules.staffing.{condition.staffing}"),
        "power": condition.power,
        **{
            key: (name := getattr(condition, key)) and regions[name].title
            for key in ("inside", "outside", "inside_or_worked")
        },
        "ranks": [context.rank(rank) for rank in condition.ranks],
        "age_under": condition.age_under,
        "operators_over": condition.operators_over,
    }
    return "; ".join(say(f"rules.when.{key}", value=value) for key, value in terms.items() if value) or say(
        "rules.when.always"
    )


def _field(key: str, context: Context) -> str:
    field = context.rules.exchange[context.rules.field_index[key]]
    return context.say.show(field.title or Phrase(f"words.field.{field.kind}"))
