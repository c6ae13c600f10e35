"""What QSOs are worth."""

from operator import add, mul

from robot.judging.sheet import Sheet
from robot.regulation.parts import Number
from robot.regulation.score_rules import Points


def qso_points(sheet: Sheet) -> list[Number]:
    """For each line: by the first rule that matches, and by every rule for extra points that does."""
    scoring = sheet.rules.scoring
    points: list[Number] = [0] * sheet.size
    for rule in reversed(scoring.points):
        if all(mask := sheet.where(rule.condition)):
            points = _worth(rule, sheet)
        elif any(mask):
            rows = zip(mask, _worth(rule, sheet), points, strict=True)
            points = [worth if matches else other for matches, worth, other in rows]
    for rule in scoring.extra_points:
        if any(mask := sheet.where(rule.condition)):
            points = list(map(add, points, map(mul, mask, _worth(rule, sheet))))
    return points


def _worth(rule: Points, sheet: Sheet) -> list[Number]:
    first, *factors = [one for one in (rule.points, *rule.factors) if one != 1] or [1]
    worth = sheet.numbers(first)
    for factor in factors:
        worth = list(map(mul, worth, sheet.numbers(factor)))
    for term in rule.plus:
        worth = list(map(add, worth, sheet.numbers(term)))
    return worth
