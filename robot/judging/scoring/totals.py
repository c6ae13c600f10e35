"""Compute an entry's total score from its scoring lines: bonuses, multipliers, factors and penalties."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from msgspec.structs import replace

from robot.judging.evaluation.evaluator import RuleEvaluator, condition_holds
from robot.judging.evaluation.formulas import round_number
from robot.judging.model import BonusTotal, Deduction, Line, QsoPenalty, Score, ScorePart
from robot.regulation.tables.common import Amount, Number, normalise_number, parse_number
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.scoring import Bonus, CountingRule, Multiplier, Scoring, scope_value_names


def total_score(contacts: RuleEvaluator, qso_points: Number, forfeits: tuple[QsoPenalty, ...]) -> Score:
    """Return the entry's score, given its scoring lines, their points and its penalties for bad QSOs.

    The totals for each band are left empty.
    """
    scoring, entry, directory = contacts.rules.scoring, contacts.entry, contacts.directory
    bonuses = tuple(_bonus(rule, contacts) for rule in scoring.bonuses)
    counts = tuple(_multiplier(rule, contacts) for rule in scoring.multipliers)
    multipliers = _combine_multipliers(counts, scoring) if counts else None
    entry_values = RuleEvaluator(directory, entry, None, contacts.lines)
    factors = tuple(
        (rule, _factor(rule.factor, entry_values)) for rule in scoring.factors if entry_values.where(rule.when)[0]
    )

    early_forfeits = [forfeit for forfeit in forfeits if forfeit.rule.is_before_multipliers]
    points = qso_points + sum(bonus.points for bonus in bonuses if not bonus.rule.after_multipliers)
    products = tuple(_products(contacts, early_forfeits)) if scoring.multiply_per and counts else ()
    parts = products or (
        ScorePart(
            (), points, sum(forfeit.points for forfeit in early_forfeits), 1 if multipliers is None else multipliers
        ),
    )
    late_bonuses = sum(bonus.points for bonus in bonuses if bonus.rule.after_multipliers)
    gross = sum(max(0, part.points - part.forfeited) * part.multipliers for part in parts) + late_bonuses
    unpenalised = sum(part.points * part.multipliers for part in parts) + late_bonuses
    for _, factor in factors:
        gross, unpenalised = gross * factor, unpenalised * factor

    deductions = (*_rule_penalties(contacts, forfeits, gross), *_judges_penalties(contacts, gross))
    total = max(0, gross - sum(deduction.points for deduction in deductions))
    if scoring.rounding:
        total, unpenalised = round_number(total, scoring.rounding), round_number(unpenalised, scoring.rounding)
    return Score(
        bands=(),
        qso_points=qso_points,
        bonuses=bonuses,
        multipliers=multipliers,
        gross=normalise_number(gross),
        deductions=deductions,
        total=normalise_number(total),
        multiplier_counts=counts,
        forfeits=forfeits,
        products=products,
        factors=factors,
        lost_to_penalties=normalise_number(max(0, unpenalised - total)),
    )


def _factor(amount: Amount, entry_values: RuleEvaluator) -> Number:
    """Return the entry's value of a score factor, or 1 if it has none."""
    (value,) = entry_values.values(amount, "me")
    return value if isinstance(value, int | Decimal) else 1


def _products(contacts: RuleEvaluator, forfeits: list[QsoPenalty]) -> Iterator[ScorePart]:
    """Yield the points, forfeits and multipliers of each band, mode or tour that is multiplied separately."""
    scoring, entry, directory = contacts.rules.scoring, contacts.entry, contacts.directory
    costs = [cost for forfeit in forfeits for cost in forfeit.costs.items()]
    lost: defaultdict[object, Number] = defaultdict(int)
    bad_lines = RuleEvaluator(directory, entry, [line for line, _ in costs])
    for key, (_, cost) in zip(bad_lines.keys(scope_value_names(scoring.multiply_per)), costs, strict=True):
        lost[key] += cost
    groups: defaultdict[tuple[object, ...], list[Line]] = defaultdict(list)
    for key, line in zip(contacts.keys(scope_value_names(scoring.multiply_per)), contacts.lines, strict=True):
        groups[key].append(line)
    for part, lines in groups.items():
        evaluator = RuleEvaluator(directory, entry, lines)
        points = sum(line.points for line in lines)
        points += sum(_bonus(rule, evaluator).points for rule in scoring.bonuses if not rule.after_multipliers)
        counts = [_multiplier(rule, evaluator) for rule in scoring.multipliers]
        yield ScorePart(part, normalise_number(points), lost[part], _combine_multipliers(counts, scoring))


def _multiplier(rule: Multiplier, contacts: RuleEvaluator) -> Number:
    """Return what one multiplier rule gives for these scoring lines, up to its cap."""
    _, total = _count_distinct(rule, contacts, rule.weight)
    return normalise_number(min(total, rule.at_most or total))


def _combine_multipliers(counts: Iterable[Number], scoring: Scoring) -> Number:
    """Return the sum or product of the multiplier counts, within the rule file's minimum and cap."""
    total = max(sum(counts) if scoring.combine == "sum" else math.prod(counts), scoring.least_multiplier)
    return min(total, scoring.greatest_multiplier or total)


def _bonus(rule: Bonus, contacts: RuleEvaluator) -> BonusTotal:
    """Return how many times the scoring lines earn this bonus, and its points."""
    count, points = _count_distinct(rule, contacts, rule.points, rule.times_own)
    return BonusTotal(rule, count, normalise_number(points))


def _count_distinct(
    rule: CountingRule, contacts: RuleEvaluator, worth: Amount, times_own: str = ""
) -> tuple[int, Number]:
    """Return how many different values the rule counts, and the total worth of the first QSO with each."""
    keys = counted_keys(rule, contacts)
    if rule.min_qsos > 1:
        all_keys = list(keys)
        qso_counts = Counter(all_keys)
        keys = (key if qso_counts[key] >= rule.min_qsos else (None,) for key in all_keys)
    if (fixed_worth := parse_number(worth)) is not None and not times_own:
        count = len([key for key in set(keys) if key[0] is not None])
        return count, count * fixed_worth
    first_rows = {key: row for row, key in reversed(list(enumerate(keys))) if key[0] is not None}.values()
    amounts, own = contacts.numbers(worth), contacts.numbers(times_own or 1, "me")
    return len(first_rows), sum(amounts[row] * own[row] for row in first_rows)


def counted_keys(rule: CountingRule, evaluator: RuleEvaluator) -> Iterator[tuple[object, ...]]:
    """Return, for each line, the key under which a bonus or multiplier counts it.

    The key is the counted value followed by the scope, such as the band. It starts with None if the line does not
    count.
    """
    values = evaluator.values(rule.counted_value)
    if rule.when != ALWAYS:
        values = [value if applies else None for value, applies in zip(values, evaluator.where(rule.when), strict=True)]
    if any(credit.verdict != "no_log" for credit in evaluator.rules.checking.credits):
        # A line with partial credit counts only if the counted value itself was copied correctly.
        unconfirmed = {row: line for row, line in enumerate(evaluator.lines) if line.partner and line.verdict != "ok"}
        sent_values = RuleEvaluator(
            evaluator.directory, evaluator.entry, list(map(_as_sent, unconfirmed.values()))
        ).values(rule.counted_value)
        values = list(values)
        for row, sent_value in zip(unconfirmed, sent_values, strict=True):
            if sent_value != values[row] and rule.each != "qso":
                values[row] = None
    return zip(values, *(evaluator.values(name) for name in scope_value_names(rule.per)), strict=True)


def _as_sent(line: Line) -> Line:
    """Return a copy of the line with the call and exchange that its partner really sent."""
    partner = line.partner or line
    return replace(line, qso=replace(line.qso, call=partner.own, received=partner.qso.sent))


def _rule_penalties(contacts: RuleEvaluator, forfeits: tuple[QsoPenalty, ...], gross: Number) -> Iterator[Deduction]:
    """Yield the rule file's penalties that are deducted from the gross score."""
    codes = {finding.code for finding in contacts.entry.findings}
    for rule in contacts.rules.scoring.penalties:
        if rule.verdicts:
            forfeit = next(
                (forfeit for forfeit in forfeits if forfeit.rule is rule and not rule.is_before_multipliers), None
            )
            times, points = (len(forfeit.costs), forfeit.points) if forfeit else (0, 0)
        else:
            findings_match = not rule.findings or not codes.isdisjoint(rule.findings)
            times = findings_match and condition_holds(rule.when, contacts.entry, contacts.directory, contacts.lines)
            points = rule.points or 0
        if times and rule.percent is not None:
            yield Deduction(
                rule.reason,
                rule.clause,
                normalise_number(rule.percent * times),
                _percent_of(gross, rule.percent * times),
            )
        elif times:
            yield Deduction(rule.reason, rule.clause, None, normalise_number(points))


def _judges_penalties(contacts: RuleEvaluator, gross: Number) -> Iterator[Deduction]:
    """Yield a deduction for each `penalty` decision on the entry, in points or as a percentage."""
    for decision in contacts.entry.decisions:
        if decision.verb == "penalty":
            amount = Decimal(decision.value.removesuffix("%"))
            if decision.value.endswith("%"):
                yield Deduction(decision.reason, "", normalise_number(amount), _percent_of(gross, amount))
            else:
                yield Deduction(decision.reason, "", None, normalise_number(amount))


def _percent_of(total: Number, percent: Decimal) -> Number:
    """Return `percent` per cent of the total."""
    return normalise_number(total * percent / 100)
