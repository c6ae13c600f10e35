"""A rule file's QSOs, their limits in time and their checking, in plain words."""

from robot.documents.terms import Statements, Terms
from robot.judging.time_limits import duration
from robot.language import Phrase
from robot.regulation.conditions import ALWAYS
from robot.regulation.contact_rules import Credit, ExchangeField
from robot.regulation.limit_rules import BandChanges, BandLimit, BandStay, Gap, Limit, OperatingTime, TourLimit


def qso_statements(terms: Terms) -> Statements:
    say, rules = terms.say, terms.rules
    qso, repeats = rules.qso, rules.repeats
    modes = [name if group == (name,) else f"{name} ({', '.join(group)})" for name, group in qso.modes.items()]
    parts = [say("rules.bands", bands=qso.bands, modes=modes)]
    lists = {
        "frequencies": [f"{low}–{high}" for low, high in qso.frequencies],
        "forbidden": qso.forbidden_suffixes,
        "dropped": qso.dropped_suffixes,
    }
    yield "; ".join(parts + [say(f"rules.{key}", list=items) for key, items in lists.items() if items]), qso
    for ban in qso.forbidden:
        yield say("rules.ban", when=terms.aside(ban.when), reason=ban.reason), ban
    for number, column in enumerate(rules.columns, 1):
        yield from ((_part(number, rules.exchange[index], terms), rules.exchange[index]) for index in column)
    key = "rules.repeats_after" if repeats.after_minutes else "rules.repeats"
    yield say(key, scope=terms.scope(repeats.per) or say("rules.whole_contest"), minutes=repeats.after_minutes), repeats
    for limit in rules.limits.all:
        whom = f"{terms.condition(limit.when)}: " if limit.when != ALWAYS else ""
        yield f"{whom}{limit_words(limit, terms)}; {say(f'rules.limit.costs.{limit.costs}')}", limit
    yield _checking(terms), rules.checking
    yield from ((_credit(credit, terms), credit) for credit in rules.checking.credits)


def limit_words(limit: Limit, terms: Terms) -> str:
    say = terms.say
    match limit:
        case TourLimit():
            tours = say("rules.limit.in_tours" if limit.tours[1:] else "rules.limit.in_tour", tours=limit.tours)
            parts = [say("rules.limit.tours", tours=tours, allowed=[*limit.modes, *limit.bands])]
        case Gap():
            needs = [
                Phrase(f"rules.limit.gap_{key}", count=count)
                for key in ("minutes", "qsos")
                if (count := getattr(limit, key))
            ]
            scope = "".join(" " + say(f"rules.limit.within.{name}") for name in limit.per)
            parts = [say("rules.limit.gap", scope=scope, needs=terms.either(list(map(say.show, needs))))]
        case BandChanges():
            what = Phrase("limits.changes_of." + ("band_or_mode" if limit.modes_too else "band"))
            parts = [
                say("rules.limit.changes", what=what, most=limit.at_most, period=Phrase(f"limits.period.{limit.per}"))
            ]
        case BandStay():
            parts = [
                say("rules.limit.stay_with_mode" if limit.modes_too else "rules.limit.stay", minutes=limit.minutes)
            ]
            parts += [say("rules.limit.new_multipliers")] if limit.new_multipliers else []
        case OperatingTime():
            parts = [say("rules.limit.time", length=duration(limit.length), pause=limit.break_minutes)]
            parts += [say("rules.limit.spells", count=limit.spells)] if limit.spells else []
    if isinstance(limit, BandLimit) and limit.per_transmitter:
        parts.append(say("rules.limit.per_transmitter"))
    return "; ".join(parts)


def _part(number: int, field: ExchangeField, terms: Terms) -> str:
    say = terms.say
    text = say("rules.field_instead" if field.instead_of else "rules.field", number=number, name=terms.name(field.key))
    text += say("rules.per_band") if field.per_band else ""
    notes = {
        "sent_by": "; ".join(terms.tests(field.sent_by, None)),
        "optional": field.optional,
        "digits": field.digits,
        "unchecked": not field.checked,
        "known": len(terms.rules.known_values.get(terms.rules.field_index[field.key], ())),
    }
    return "; ".join([text, *(say(f"rules.part.{key}", value=value) for key, value in notes.items() if value)])


def _checking(terms: Terms) -> str:
    say, checking = terms.say, terms.rules.checking
    parts = [
        say("rules.tolerance", minutes=checking.tolerance_minutes),
        say("rules.modes_compared" if checking.compare_modes else "rules.modes_not_compared"),
        say("rules.miscopied_call", who=Phrase(f"rules.costs.{checking.miscopied_call_costs}")),
        say("rules.miscopied_exchange", who=Phrase(f"rules.costs.{checking.miscopied_exchange_costs}")),
    ]
    if terms.rules.index_of("serial") is not None:
        parts.append(say(f"findings.serial_costs.{checking.repeated_serial_costs}"))
    if checking.systematic_run:
        parts.append(say("rules.systematic", count=checking.systematic_run))
    return "; ".join(parts)


def _credit(credit: Credit, terms: Terms) -> str:
    say = terms.say
    text = say(f"rules.credit.{credit.verdict}") + terms.aside(credit.when)
    if credit.share is None:
        text += say("rules.credit.points", points=credit.points)
    else:
        text += (
            say("rules.credit.whole") if credit.share == 1 else say("rules.credit.share", percent=credit.share * 100)
        )
    text += say("rules.credit.seen", count=credit.seen_in_logs) if credit.seen_in_logs else ""
    return text + (say("rules.credit.known", field=terms.name(credit.known)) if credit.known else "")
