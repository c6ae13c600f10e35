"""Describes a rule file's QSO rules, time limits and cross-checking in plain words."""

from robot.documents.rule_text.describer import RuleDescriber, Statements
from robot.judging.limits.time_limits import duration_phrase
from robot.language import Phrase
from robot.regulation.matching import is_pattern
from robot.regulation.tables.common import CitedTable
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.limits import (
    BandChanges,
    BandLimit,
    BandStay,
    Gap,
    Limit,
    OperatingTime,
    RepeatLimit,
    TourLimit,
)
from robot.regulation.tables.qsos import Credit, ExchangeField


def qso_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about bands, modes, the exchange, repeats, time limits and cross-checking."""
    say, rules = describer.say, describer.rules
    qso, repeats = rules.qso, rules.repeats
    modes = [name if group == (name,) else f"{name} ({', '.join(group)})" for name, group in qso.modes.items()]
    parts = [say("rules.bands", bands=qso.bands, modes=modes)]
    lists = {
        "frequencies": [f"{low}–{high}" for low, high in qso.frequencies],
        "whole_bands": [band for band in qso.bands if qso.frequencies and not qso.segments_on(band)],
        "forbidden": qso.forbidden_suffixes,
        "dropped": qso.dropped_suffixes,
    }
    yield "; ".join(parts + [say(f"rules.{key}", list=items) for key, items in lists.items() if items]), qso
    for ban in qso.forbidden:
        yield (
            say("rules.ban", when=describer.condition_suffix(ban.when), reason=ban.reason) + describer.listeners_note(),
            ban,
        )
    for number, column in enumerate(rules.columns, 1):
        yield from (
            (_describe_field(number, rules.exchange[index], describer), rules.exchange[index]) for index in column
        )
    key = "rules.repeats_after" if repeats.after_minutes else "rules.repeats"
    yield (
        say(
            key,
            scope=describer.describe_scope(repeats.per) or say("rules.whole_contest"),
            minutes=repeats.after_minutes,
        ),
        repeats,
    )
    for limit in rules.limits.all:
        whom = say("rules.limit.whom", when=describer.describe_condition(limit.when)) if limit.when != ALWAYS else ""
        text = f"{whom}{describe_limit(limit, describer)}; {say(f'rules.limit.costs.{limit.costs}')}"
        yield text + ("" if isinstance(limit, RepeatLimit) else describer.listeners_note()), limit
    yield _describe_checking(describer), rules.checking
    verdicts = [credit.verdict for credit in rules.checking.credits]
    if len(set(verdicts)) < len(verdicts):
        yield say("rules.first_credit"), CitedTable()
    yield from ((_describe_credit(credit, describer), credit) for credit in rules.checking.credits)


def describe_limit(limit: Limit, describer: RuleDescriber) -> str:
    """Describe one limit in words: a tour's bands and modes, a gap, band changes, time on a band or operating time."""
    say = describer.say
    match limit:
        case TourLimit():
            tours = say("rules.limit.in_tours" if len(limit.tours) > 1 else "rules.limit.in_tour", tours=limit.tours)
            parts = [say("rules.limit.tours", tours=tours, allowed=[*limit.modes, *limit.bands])]
        case Gap():
            needs = [
                Phrase(f"rules.limit.gap_{key}", count=count)
                for key in ("minutes", "qsos")
                if (count := getattr(limit, key))
            ]
            scope = "".join(" " + say(f"rules.limit.within.{name}") for name in limit.per)
            parts = [say("rules.limit.gap", scope=scope, needs=describer.join_with_or(list(map(say.show, needs))))]
        case RepeatLimit():
            scope = describer.describe_scope(limit.per) or say("rules.whole_contest")
            parts = [say("rules.limit.repeats", most=limit.at_most, scope=scope)]
        case BandChanges():
            what = Phrase("limits.changes_of." + ("band_or_mode" if limit.modes_too else "band"))
            parts = [
                say("rules.limit.changes", what=what, most=limit.at_most, period=Phrase(f"limits.period.{limit.per}"))
            ]
        case BandStay():
            parts = [
                say("rules.limit.stay_with_mode" if limit.modes_too else "rules.limit.stay", minutes=limit.minutes)
            ]
            if limit.new_multipliers:
                parts.append(say("rules.limit.new_multipliers"))
        case OperatingTime():
            parts = [say("rules.limit.time", length=duration_phrase(limit.total_minutes), pause=limit.break_minutes)]
            if limit.spells:
                parts.append(say("rules.limit.spells", count=limit.spells))
    if isinstance(limit, BandLimit) and limit.per_transmitter:
        parts.append(say("rules.limit.per_transmitter"))
    return "; ".join(parts)


def _describe_field(number: int, field: ExchangeField, describer: RuleDescriber) -> str:
    """Describe the field at position `number` of the exchange."""
    say = describer.say
    text = say(
        "rules.field_instead" if field.instead_of else "rules.field",
        number=number,
        name=describer.value_name(field.key),
    )
    text += say("rules.per_band") if field.per_band else ""
    notes = {
        "sent_by": describer.join_with_and(list(describer.describe_tests(field.sent_by, None))),
        "optional": field.optional,
        "digits": field.digits,
        "unchecked": not field.checked,
        "known": [describer.describe_choice(field.key, item) if is_pattern(item) else item for item in field.known],
    }
    return "; ".join([text, *(say(f"rules.part.{key}", value=value) for key, value in notes.items() if value)])


def _describe_checking(describer: RuleDescriber) -> str:
    """Describe how logs are cross-checked: the time tolerance, and who loses a QSO for each kind of error."""
    say, checking = describer.say, describer.rules.checking
    parts = [
        say("rules.tolerance", minutes=checking.tolerance_minutes),
        say("rules.modes_compared" if checking.compare_modes else "rules.modes_not_compared"),
        say("rules.miscopied_call", who=Phrase(f"rules.costs.{checking.miscopied_call_costs}")),
        say("rules.miscopied_exchange", who=Phrase(f"rules.costs.{checking.miscopied_exchange_costs}")),
    ]
    if describer.rules.index_of("serial") is not None:
        parts.append(say(f"findings.serial_costs.{checking.repeated_serial_costs}"))
    if checking.systematic_run:
        parts.append(say("rules.systematic", count=checking.systematic_run))
    return "; ".join(parts)


def _describe_credit(credit: Credit, describer: RuleDescriber) -> str:
    """Describe a rule that gives points for an unconfirmed QSO."""
    say = describer.say
    text = say(f"rules.credit.{credit.verdict}") + describer.condition_suffix(credit.when)
    if credit.share is None:
        text += say("rules.credit.points", points=credit.points)
    elif credit.share == 1:
        text += say("rules.credit.whole")
    else:
        text += say("rules.credit.share", percent=credit.share * 100)
    text += say("rules.credit.seen", count=credit.seen_in_logs) if credit.seen_in_logs else ""
    return text + (say("rules.credit.known", field=describer.value_name(credit.known)) if credit.known else "")
