"""A rule file's scoring in plain words."""

from robot.documents.blocks import Grid
from robot.documents.context import Context
from robot.documents.terms import Statements, Terms
from robot.language import Phrase
from robot.regulation.conditions import ALWAYS
from robot.regulation.parts import Amount, Cited, listed, number_in
from robot.regulation.score_rules import Bonus, Penalty, Points
from robot.regulation.usage import needs_countries, needs_header_locator, used
from robot.regulation.value_rules import Cell, NamedValue


def scoring_statements(terms: Terms) -> Statements:
    say, rules, scoring = terms.say, terms.rules, terms.rules.scoring
    yield _formula(terms), scoring
    if needs_countries(rules):
        yield say("rules.countries", file=country_file_name(terms.context)), Cited()
    if needs_header_locator(rules):
        yield say("rules.header_locator"), Cited()
    for name, value in rules.values.items():
        yield from _named(name, value, terms)
    for index, rule in enumerate(scoring.points):
        where = terms.condition(rule.condition)
        if rule.condition == ALWAYS:
            where = say("rules.other_qso" if index else "rules.any_qso")
        yield say("rules.qso_points", where=where, worth=_worth(rule, terms)), rule
    for rule in scoring.extra_points:
        yield say("rules.extra_points", when=terms.aside(rule.condition), worth=_worth(rule, terms)), rule
    yield from ((_bonus(bonus, terms), bonus) for bonus in scoring.bonuses if not bonus.after_multipliers)
    for multiplier in scoring.multipliers:
        weight = say("rules.weight", weight=terms.value(multiplier.weight)) if multiplier.weight != 1 else ""
        yield say("rules.multiplier", what=terms.counted(multiplier)) + weight, multiplier
    yield from ((_bonus(bonus, terms), bonus) for bonus in scoring.bonuses if bonus.after_multipliers)
    for factor in scoring.factors:
        text = say("rules.times_factor", factor=terms.value(factor.factor, "me"), reason=factor.reason)
        yield text + terms.aside(factor.when), factor
    for penalty in scoring.penalties:
        yield _penalty(penalty, terms) + terms.aside(penalty.when), penalty


def country_file_name(context: Context) -> str:
    day = context.rules.countries.date
    return context.say("rules.country_file" if day else "rules.undated_country_file", day=day)


def _formula(terms: Terms) -> str:
    say, scoring = terms.say, terms.rules.scoring
    early = any(not bonus.after_multipliers for bonus in scoring.bonuses)
    parts = [say("rules.formula" + ("_bonus" if early else "") + ("_multiplier" if scoring.multipliers else ""))]
    optional = {
        f"combine_{scoring.combine}": len(scoring.multipliers) > 1,
        "least_multiplier": scoring.least_multiplier,
        "multiply_per": terms.scope(scoring.multiply_per),
        "first_rule": any(rule.when != ALWAYS for rule in scoring.points),
        "rounded": scoring.rounding and Phrase(f"rules.rounding.{scoring.rounding}"),
    }
    parts += [say(f"rules.score.{key}", value=value) for key, value in optional.items() if value]
    if any(ref.name in ("distance", "bracket") for ref in used(terms.rules)):
        parts.append(say(f"rules.distance.{scoring.distance}"))
    if scoring.brackets:
        steps = [
            say("rules.bracket" if step.up_to_km else "rules.last_bracket", km=step.up_to_km, factor=step.factor)
            for step in scoring.brackets
        ]
        parts.append(say("rules.brackets", steps=steps))
    return "; ".join([*parts, say(f"rules.tie_break.{scoring.tie_break}")])


def _points(amount: Amount, terms: Terms) -> str:
    number = number_in(amount)
    return terms.value(amount) if number is None else terms.say("rules.points", points=number)


def _worth(rule: Points, terms: Terms) -> str:
    product = " × ".join([_points(rule.points, terms), *map(terms.value, rule.factors)])
    return " + ".join([product, *map(terms.value, rule.plus)])


def _bonus(bonus: Bonus, terms: Terms) -> str:
    say, points = terms.say, _points(bonus.points, terms)
    points += f" × {say('rules.own', what=terms.name(bonus.times_own))}" if bonus.times_own else ""
    return say(
        "rules.late_bonus" if bonus.after_multipliers else "rules.bonus", points=points, what=terms.counted(bonus)
    )


def _penalty(penalty: Penalty, terms: Terms) -> str:
    say = terms.say
    if penalty.percent is not None and not penalty.verdicts:
        return say("rules.penalty", percent=penalty.percent, reason=penalty.reason)
    key = next(key for key in ("percent", "points", "share") if getattr(penalty, key) is not None)
    size = say(f"rules.size.{key}", value=getattr(penalty, key))
    if not penalty.verdicts:
        return say("rules.flat_penalty", size=size, reason=penalty.reason)
    stage = say("rules.from_points" if penalty.is_early else "rules.from_score")
    faults = terms.either([say(f"rules.fault.{verdict}") for verdict in penalty.verdicts])
    return say("rules.qso_penalty", size=size, faults=faults, stage=stage)


def _named(name: str, value: NamedValue, terms: Terms) -> Statements:
    say, of, way = terms.say, listed(value.of), value.ways[0]
    names = [terms.name(term) if isinstance(term, str) else terms.value(term) for term in value.terms]
    rows = {key: row for key, row in value.table.items() if isinstance(row, tuple)}
    params: dict[str, object] = {"of": names}
    match way:
        case "table" if rows:
            way, params = "grid", {"rows": names[0], "columns": names[1]}
        case "table":
            cells = {key: cell for key, cell in value.table.items() if not isinstance(cell, tuple)}
            params["items"] = "; ".join(f"{terms.choice(of[0], key)} — {_cell(cells[key], terms)}" for key in cells)
        case "groups":
            params["items"] = "; ".join(f"{terms.test(of[0], group)} — {key}" for key, group in value.groups.items())
        case "steps":
            edges = [
                say("rules.named.up_to" if step.up_to is not None else "rules.named.beyond", edge=step.up_to)
                for step in value.steps
            ]
            params["items"] = "; ".join(
                f"{edge} — {_cell(step.value, terms)}" for edge, step in zip(edges, value.steps, strict=True)
            )
        case "cases":
            params["items"] = "; ".join(_cell(case.value, terms) + terms.aside(case.when) for case in value.cases)
        case "unit":
            params |= {"unit": value.unit, "rounding": Phrase(f"rules.rounding.{value.rounding}")}
        case "first" | "last":
            params["count"] = getattr(value, way)
        case "sum" | "product" | "difference":
            params["of"] = {"sum": " + ", "product": " × ", "difference": " − "}[way].join(names)
    extras = {"skip": value.skip or None, "around": value.around, "at_least": value.at_least, "at_most": value.at_most}
    parts = [say(f"rules.named.{way}", **params)]
    parts += [say(f"rules.named.{key}", value=found) for key, found in extras.items() if found is not None]
    parts += [] if value.otherwise is None else [say("rules.named.otherwise", value=_cell(value.otherwise, terms))]
    yield f"{terms.name(name)} — {'; '.join(parts)}", value
    if rows:
        header = ["", *(terms.choice(of[1], key) for key in value.headings)]
        yield Grid(header, [[terms.choice(of[0], key), *map(_figure, row)] for key, row in rows.items()])


def _figure(cell: Cell) -> object:
    return cell if isinstance(cell, str) else number_in(cell)


def _cell(cell: Cell, terms: Terms) -> str:
    return terms.say.show(_figure(cell))
