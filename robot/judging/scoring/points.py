"""Compute the points of QSOs."""

from operator import add, mul

from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.regulation.tables.common import Number
from robot.regulation.tables.scoring import Points


def qso_points(evaluator: RuleEvaluator) -> list[Number]:
    """Return each line's points: those of the first matching rule, plus those of every matching extra rule."""
    scoring = evaluator.rules.scoring
    points: list[Number] = [0] * evaluator.size
    for rule in reversed(scoring.points):
        if all(mask := evaluator.where(rule.condition)):
            points = _rule_points(rule, evaluator)
        elif any(mask):
            rows = zip(mask, _rule_points(rule, evaluator), points, strict=True)
            points = [worth if matches else other for matches, worth, other in rows]
    for rule in scoring.extra_points:
        if any(mask := evaluator.where(rule.condition)):
            points = list(map(add, points, map(mul, mask, _rule_points(rule, evaluator))))
    return points


def _rule_points(rule: Points, evaluator: RuleEvaluator) -> list[Number]:
    """Return the points that the rule would give each line, ignoring the rule's condition."""
    first, *factors = [amount for amount in (rule.points, *rule.factors) if amount != 1] or [1]
    points = evaluator.numbers(first)
    for factor in factors:
        points = list(map(mul, points, evaluator.numbers(factor)))
    for term in rule.plus:
        points = list(map(add, points, evaluator.numbers(term)))
    return points
