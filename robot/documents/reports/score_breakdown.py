"""Explains step by step how a score is calculated."""

from collections.abc import Iterator

from robot.documents.rule_text.describer import RuleDescriber
from robot.judging.model import BonusTotal, Score
from robot.language import Phrase
from robot.regulation.tables.common import parse_number

Step = tuple[str, str]  # a label and its figure


def score_steps(score: Score, describer: RuleDescriber) -> Iterator[Step]:
    """Yield a (label, figure) pair for each step of the score: points, bonuses, multipliers, penalties and total."""
    say, cited, scoring = describer.say, describer.context.with_clause, describer.rules.scoring
    yield say("report.qso_points"), say.cell(score.qso_points)
    yield from (_bonus_step(bonus, describer) for bonus in score.bonuses if not bonus.rule.after_multipliers)
    for forfeit in score.forfeits:
        if forfeit.rule.is_before_multipliers:
            name = say("report.qso_penalty", reason=forfeit.rule.reason, count=len(forfeit.costs))
            yield cited(name, forfeit.rule.clause), say.cell(forfeit.points)
    for product in score.products:
        part = [Phrase("values.tour_number", number=one) if isinstance(one, int) else one for one in product.part]
        points = max(0, product.points - product.forfeited)
        total = say.cell(points * product.multipliers)
        figures = f"{say.cell(points)} × {say.cell(product.multipliers)} = {total}"
        yield say("report.product", part=part), figures
    if not score.products:
        for rule, count in zip(scoring.multipliers, score.multiplier_counts, strict=True):
            cap = say("rules.multiplier_cap", value=rule.at_most) if rule.at_most else ""
            yield (
                cited(say("report.multipliers", what=describer.describe_counted(rule) + cap), rule.clause),
                say.cell(count),
            )
        if score.multipliers and score.multipliers == scoring.greatest_multiplier:
            yield say("rules.greatest_multiplier"), say.cell(score.multipliers)
    yield from (_bonus_step(bonus, describer) for bonus in score.bonuses if bonus.rule.after_multipliers)
    for source, factor in score.factors:
        yield cited(say("report.factor", reason=source.reason), source.clause), say.cell(factor)
    for deduction in score.deductions:
        share = say("report.share", percent=deduction.percent, of=say.cell(score.gross)) if deduction.percent else ""
        name = cited(say("report.penalty", reason=deduction.reason), deduction.clause)
        yield name, share + say.cell(deduction.points)
    formula, total = _formula(score, describer), say.cell(score.total)
    if scoring.rounding:
        label = say("report.rounded_total", how=Phrase(f"rules.rounding.{scoring.rounding}"))
    else:
        label = say("report.total")
    yield label, total if formula == total else f"{formula} = {total}"


def _formula(score: Score, describer: RuleDescriber) -> str:
    """Return the calculation of the score as one expression, such as "(120 + 30) × 5 − 10"."""
    cell = describer.say.cell
    if score.products:
        text = " + ".join(cell(max(0, one.points - one.forfeited) * one.multipliers) for one in score.products)
    else:
        text = cell(score.qso_points)
        text += "".join(f" + {cell(one.points)}" for one in score.bonuses if not one.rule.after_multipliers)
        text += "".join(f" − {cell(one.points)}" for one in score.forfeits if one.rule.is_before_multipliers)
        if score.multipliers is not None:
            counts = list(map(cell, score.multiplier_counts))
            scoring = describer.rules.scoring
            if score.multipliers in (scoring.least_multiplier, scoring.greatest_multiplier):
                counts = [cell(score.multipliers)]
            multiplier = _parenthesize_sum(" + ".join(counts)) if scoring.combine == "sum" else " × ".join(counts)
            text = f"{_parenthesize_sum(text)} × {multiplier}"
    late_bonuses = "".join(f" + {cell(one.points)}" for one in score.bonuses if one.rule.after_multipliers)
    text += late_bonuses
    if score.factors:
        if late_bonuses or score.products or score.multipliers is None:
            text = _parenthesize_sum(text)
        text += "".join(f" × {cell(factor)}" for _, factor in score.factors)
    return text + "".join(f" − {cell(deduction.points)}" for deduction in score.deductions)


def _parenthesize_sum(text: str) -> str:
    """Return the expression in parentheses if it is a sum or a difference, and otherwise unchanged."""
    return f"({text})" if " + " in text or " − " in text else text


def _bonus_step(bonus: BonusTotal, describer: RuleDescriber) -> Step:
    """Return the (label, figure) pair that explains one bonus."""
    say, rule = describer.say, bonus.rule
    each = parse_number(rule.points)
    if rule.times_own:  # The label names the entrant's own value, such as their age, rather than what is counted.
        scope = say("words.per.band") if rule.each == "band" and not rule.per else describer.describe_counted(rule)
        name, times = say("report.bonus_own", own=describer.value_name(rule.times_own), each=scope), ""
    else:
        name = say("report.bonus", what=describer.describe_counted(rule))
        times = "" if each is None else f"{bonus.count} × {say.show(each)} = "
    return describer.context.with_clause(name, rule.clause), times + say.cell(bonus.points)
