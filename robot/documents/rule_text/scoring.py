"""Describes a rule file's scoring in plain words."""

from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.documents.rule_text.describer import RuleDescriber, Statements
from robot.language import Phrase
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Amount, CitedTable, as_tuple, parse_number
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.scoring import Bonus, Penalty, Points
from robot.regulation.tables.values import Cell, NamedValue
from robot.regulation.usage import needs_countries, needs_header_locator, used_values
from robot.regulation.vocabulary import is_value_name, stations_in


def scoring_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about the score formula, named values, points, bonuses, multipliers, factors and penalties."""
    say, rules, scoring = describer.say, describer.rules, describer.rules.scoring
    yield _describe_formula(describer), scoring
    if needs_countries(rules):
        yield say("rules.countries", file=describe_country_file(describer.context)), CitedTable()
    if needs_header_locator(rules):
        yield say("rules.header_locator"), CitedTable()
    for name, value in rules.values.items():
        yield from _named_value_statements(name, value, describer)
    if rules.has_listeners:
        yield say("rules.listeners"), CitedTable()
    for index, rule in enumerate(scoring.points):
        if rule.condition == ALWAYS:
            where = say("rules.other_qso" if index else "rules.any_qso")
        else:
            where = say("rules.qso_if", when=describer.describe_condition(rule.condition))
        yield say("rules.qso_points", where=where, worth=_describe_qso_worth(rule, describer)), rule
    for rule in scoring.extra_points:
        yield (
            say(
                "rules.extra_points",
                when=describer.condition_suffix(rule.condition),
                worth=_describe_qso_worth(rule, describer),
            ),
            rule,
        )
    yield from ((_describe_bonus(bonus, describer), bonus) for bonus in scoring.bonuses if not bonus.after_multipliers)
    for multiplier in scoring.multipliers:
        text = say("rules.multiplier", what=describer.describe_earning(multiplier))
        if multiplier.weight != 1:
            text += say("rules.weight", weight=describer.describe_amount(multiplier.weight))
        if multiplier.at_most:
            scope = describer.describe_scope(scoring.multiply_per)
            text += say(
                "rules.multiplier_cap_per" if scope else "rules.multiplier_cap", value=multiplier.at_most, scope=scope
            )
        yield text, multiplier
    yield from ((_describe_bonus(bonus, describer), bonus) for bonus in scoring.bonuses if bonus.after_multipliers)
    for factor in scoring.factors:
        key = "rules.times_value" if parse_number(factor.factor) is None else "rules.times_factor"
        amount = describer.describe_amount(factor.factor, "me") + describer.condition_suffix(factor.when)
        yield say(key, factor=amount, reason=factor.reason), factor
    for penalty in scoring.penalties:
        text = _describe_penalty(penalty, describer) + describer.condition_suffix(penalty.when)
        if penalty.findings:
            text += say("rules.penalty_findings", names=[Phrase(f"findings.{code}.name") for code in penalty.findings])
        yield text, penalty


def describe_country_file(context: DocumentContext) -> str:
    """Return the words that identify the cty.dat country file in use, with its date if known."""
    day = context.rules.countries.date
    return context.say("rules.country_file" if day else "rules.undated_country_file", day=day)


def _describe_formula(describer: RuleDescriber) -> str:
    """Describe the overall score formula, how distances are measured, and the tie-break."""
    say, scoring = describer.say, describer.rules.scoring
    early = any(not bonus.after_multipliers for bonus in scoring.bonuses)
    parts = [say("rules.formula" + ("_bonus" if early else "") + ("_multiplier" if scoring.multipliers else ""))]
    scope = describer.describe_scope(scoring.multiply_per)
    optional = {
        f"combine_{scoring.combine}": len(scoring.multipliers) > 1,
        "multiply_per": scope,
        "least_multiplier": scoring.least_multiplier and f"{scoring.least_multiplier} {scope}".strip(),
        "greatest_multiplier": scoring.greatest_multiplier and f"{scoring.greatest_multiplier} {scope}".strip(),
        "first_rule": len(scoring.points) > 1,
        "rounded": scoring.rounding and Phrase(f"rules.rounding.{scoring.rounding}"),
    }
    parts += [say(f"rules.score.{key}", value=value) for key, value in optional.items() if value]
    if any(ref.name in ("distance", "bracket") for ref in used_values(describer.rules)):
        parts.append(say(f"rules.distance.{scoring.distance}"))
    if scoring.brackets:
        steps = [
            say("rules.bracket" if step.up_to_km else "rules.last_bracket", km=step.up_to_km, factor=step.factor)
            for step in scoring.brackets
        ]
        parts.append(say("rules.brackets", steps=steps))
    first, *others = scoring.tie_breaks or ["none"]
    parts += [say(f"rules.tie_break.{first}"), *(say(f"rules.next_tie_break.{method}") for method in others)]
    return "; ".join(parts)


def _describe_points(amount: Amount, describer: RuleDescriber) -> str:
    """Describe an amount of points, which is either a number or the name of a value."""
    if (number := parse_number(amount)) is None:
        return describer.say("rules.points_of_value", what=describer.describe_amount(amount))
    return describer.say("rules.points", points=number)


def _describe_qso_worth(rule: Points, describer: RuleDescriber) -> str:
    """Describe what a QSO scores under a points rule, as "points × factors + additions"."""
    rest = "".join(f" × {describer.describe_amount(factor)}" for factor in rule.factors)
    rest += "".join(f" + {describer.describe_amount(term)}" for term in rule.plus)
    if rest and parse_number(rule.points) is None:
        return describer.say("rules.points_of_formula", what=describer.describe_amount(rule.points) + rest)
    return _describe_points(rule.points, describer) + rest


def _describe_bonus(bonus: Bonus, describer: RuleDescriber) -> str:
    """Describe a bonus: its points and what earns them."""
    say, points = describer.say, _describe_points(bonus.points, describer)
    if bonus.times_own:
        own = say("rules.own", what=describer.describe_amount(bonus.times_own, "me"))
        points = say("rules.as_many_points", what=own) if bonus.points == 1 else f"{points} × {own}"
    return say(
        "rules.late_bonus" if bonus.after_multipliers else "rules.bonus",
        points=points,
        what=describer.describe_earning(bonus),
    )


def _describe_penalty(penalty: Penalty, describer: RuleDescriber) -> str:
    """Describe a penalty: its size and what incurs it."""
    say = describer.say
    if penalty.percent is not None and not penalty.verdicts:
        return say("rules.penalty", percent=penalty.percent, reason=penalty.reason)
    key = next(key for key in ("percent", "points", "share") if getattr(penalty, key) is not None)
    size = say(f"rules.size.{key}", value=getattr(penalty, key))
    if not penalty.verdicts:
        return say("rules.flat_penalty", size=size, reason=penalty.reason)
    stage = say("rules.from_points" if penalty.is_before_multipliers else "rules.from_score")
    faults = describer.join_with_or([say(f"rules.fault.{verdict}") for verdict in penalty.verdicts])
    return say("rules.qso_penalty", size=size, faults=faults, stage=stage)


def _named_value_statements(name: str, value: NamedValue, describer: RuleDescriber) -> Statements:
    """Yield a statement of how a named value is calculated, followed by its table if that has two dimensions."""
    say, of, method = describer.say, as_tuple(value.of), value.operations[0]
    names = [
        describer.value_name(term) if isinstance(term, str) else describer.describe_amount(term) for term in value.terms
    ]
    rows = {key: row for key, row in value.table.items() if isinstance(row, tuple)}
    params: dict[str, object] = {"of": names}
    match method:
        case "table" if rows:
            method, params = "grid", {"rows": names[0], "columns": names[1]}
        case "table":
            cells = {key: cell for key, cell in value.table.items() if not isinstance(cell, tuple)}
            params["items"] = "; ".join(
                f"{describer.describe_choice(of[0], key)} — {_cell_text(cells[key], describer)}" for key in cells
            )
        case "groups":
            params["items"] = "; ".join(
                f"{describer.describe_test(of[0], group)} — {key}" for key, group in value.groups.items()
            )
        case "steps":
            edges = [
                say("rules.named.up_to" if step.up_to is not None else "rules.named.beyond", edge=step.up_to)
                for step in value.steps
            ]
            params["items"] = "; ".join(
                f"{edge} — {_cell_text(step.value, describer)}" for edge, step in zip(edges, value.steps, strict=True)
            )
        case "cases":
            params["items"] = "; ".join(
                say(
                    "rules.named.case",
                    when=describer.describe_condition(case.when),
                    value=_cell_text(case.value, describer),
                )
                for case in value.cases
            )
        case "unit":
            params |= {"unit": value.unit, "rounding": Phrase(f"rules.rounding.{value.rounding or 'up'}")}
        case "first" | "last":
            params["count"] = getattr(value, method)
            method += "_character" if params["count"] == 1 else ""
        case "sum" | "product" | "difference":
            params["of"] = {"sum": " + ", "product": " × ", "difference": " − "}[method].join(names)
    extras = {"skip": value.skip or None, "around": value.around, "at_least": value.at_least, "at_most": value.at_most}
    parts = [say(f"rules.named.{method}", **params)]
    parts += [say(f"rules.named.{key}", value=setting) for key, setting in extras.items() if setting is not None]
    if value.rounding and method != "unit":
        parts.append(say("rules.named.rounded", value=Phrase(f"rules.rounding.{value.rounding}")))
    parts += _describe_default(value, describer)
    if _serves_either_station(name, describer.rules):
        parts.append(say("rules.named.either_station"))
    yield say("rules.named.definition", name=describer.value_name(name), text="; ".join(parts)), value
    if rows:
        header = ["", *(describer.describe_choice(of[1], key) for key in value.headings)]
        yield Grid(
            header,
            [
                [describer.describe_choice(of[0], key), *(_cell_value(cell, describer) for cell in row)]
                for key, row in rows.items()
            ],
        )


def _describe_default(value: NamedValue, describer: RuleDescriber) -> list[str]:
    """Describe what a named value is when an input is missing or nothing fits. Return [] if that needs no words."""
    say = describer.say
    if value.sum or value.product:
        return [say("rules.named.missing_term")]
    if value.otherwise is not None:
        return [say("rules.named.otherwise", value=_cell_text(value.otherwise, describer))]
    if value.difference:
        return [say("rules.named.missing_side")]
    has_gaps = value.table or value.groups or value.cases or (value.steps and value.steps[-1].up_to is not None)
    return [say("rules.named.no_default")] if has_gaps else []


def _serves_either_station(name: str, rules: Rules) -> bool:
    """Return True if the named value's cases speak of one station, although it can be taken for either."""
    return bool(rules.values[name].cases) and len(stations_in(name, rules)) == 1


def _cell_value(cell: Cell, describer: RuleDescriber) -> object:
    """Return a cell of a rule file's table as a number, a text, or the description of the value that it names."""
    if is_value_name(cell, describer.rules):
        return describer.describe_amount(cell)
    return cell if isinstance(cell, str) else parse_number(cell)


def _cell_text(cell: Cell, describer: RuleDescriber) -> str:
    """Format a cell of a rule file's table in the document's language."""
    return describer.say.show(_cell_value(cell, describer))
