"""From the lines that score to a score: bonuses, multipliers, factors and penalties."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from msgspec.structs import replace

from robot.judging.formulas import rounded
from robot.judging.model import BonusTotal, Deduction, Forfeit, Line, Product, Score
from robot.judging.sheet import Sheet, holds
from robot.regulation.conditions import ALWAYS
from robot.regulation.parts import Amount, Number, exact, number_in
from robot.regulation.score_rules import Bonus, Counting, Scoring, scopes


def total_score(contacts: Sheet, qso_points: Number, forfeits: tuple[Forfeit, ...]) -> Score:
    scoring, entry, directory = contacts.rules.scoring, contacts.entry, contacts.directory
    bonuses = tuple(_bonus(rule, contacts) for rule in scoring.bonuses)
    counts = tuple(exact(_count(rule, contacts, rule.weight)[1]) for rule in scoring.multipliers)
    multipliers = _combined(counts, scoring) if counts else None
    itself = Sheet(directory, entry, None, contacts.lines)
    factors = tuple((rule, _factor(rule.factor, itself)) for rule in scoring.factors if itself.where(rule.when)[0])

    early = [forfeit for forfeit in forfeits if forfeit.rule.is_early]
    points = qso_points + sum(bonus.points for bonus in bonuses if not bonus.rule.after_multipliers)
    products = tuple(_products(contacts, early)) if scoring.multiply_per and counts else ()
    parts = products or (
        Product((), points, sum(one.points for one in early), 1 if multipliers is None else multipliers),
    )
    late = sum(bonus.points for bonus in bonuses if bonus.rule.after_multipliers)
    gross = sum(max(0, part.points - part.forfeited) * part.multipliers for part in parts) + late
    spotless = sum(part.points * part.multipliers for part in parts) + late
    for _, factor in factors:
        gross, spotless = gross * factor, spotless * factor

    deductions = (*_penalties(contacts, forfeits, gross), *_judges_penalties(contacts, gross))
    total = max(0, gross - sum(deduction.points for deduction in deductions))
    if scoring.rounding:
        total, spotless = rounded(total, scoring.rounding), rounded(spotless, scoring.rounding)
    return Score(
        bands=(),
        qso_points=qso_points,
        bonuses=bonuses,
        multipliers=multipliers,
        gross=exact(gross),
        deductions=deductions,
        total=exact(total),
        multiplier_counts=counts,
        forfeits=forfeits,
        products=products,
        factors=factors,
        lost_to_penalties=exact(max(0, spotless - total)),
    )


def _factor(amount: Amount, itself: Sheet) -> Number:
    """One that the entry has no value for changes nothing."""
    (found,) = itself.values(amount, "me")
    return found if isinstance(found, int | Decimal) else 1


def _products(contacts: Sheet, forfeits: list[Forfeit]) -> Iterator[Product]:
    scoring, entry, directory = contacts.rules.scoring, contacts.entry, contacts.directory
    costs = [cost for forfeit in forfeits for cost in forfeit.costs.items()]
    lost: defaultdict[object, Number] = defaultdict(int)
    bad = Sheet(directory, entry, [line for line, _ in costs])
    for key, (_, cost) in zip(bad.keys(scopes(scoring.multiply_per)), costs, strict=True):
        lost[key] += cost
    groups: defaultdict[tuple[object, ...], list[Line]] = defaultdict(list)
    for key, line in zip(contacts.keys(scopes(scoring.multiply_per)), contacts.lines, strict=True):
        groups[key].append(line)
    for part, lines in groups.items():
        sheet = Sheet(directory, entry, lines)
        points = sum(line.points for line in lines)
        points += sum(_bonus(rule, sheet).points for rule in scoring.bonuses if not rule.after_multipliers)
        counts = [_count(rule, sheet, rule.weight)[1] for rule in scoring.multipliers]
        yield Product(part, exact(points), lost[part], _combined(counts, scoring))


def _combined(counts: Iterable[Number], scoring: Scoring) -> Number:
    return max(sum(counts) if scoring.combine == "sum" else math.prod(counts), scoring.least_multiplier)


def _bonus(rule: Bonus, contacts: Sheet) -> BonusTotal:
    count, points = _count(rule, contacts, rule.points, rule.times_own)
    return BonusTotal(rule, count, exact(points))


def _count(rule: Counting, contacts: Sheet, worth: Amount, times_own: str = "") -> tuple[int, Number]:
    """How many different things the rule finds, and what the first QSOs with them are worth."""
    keys = counted_keys(rule, contacts)
    if rule.min_qsos > 1:
        qsos = Counter(found := list(keys))
        keys = (key if qsos[key] >= rule.min_qsos else (None,) for key in found)
    if (each := number_in(worth)) is not None and not times_own:
        count = len([key for key in set(keys) if key[0] is not None])
        return count, count * each
    firsts = {key: row for row, key in reversed(list(enumerate(keys))) if key[0] is not None}.values()
    amounts, own = contacts.numbers(worth), contacts.numbers(times_own or 1, "me")
    return len(firsts), sum(amounts[row] * own[row] for row in firsts)


def counted_keys(rule: Counting, sheet: Sheet) -> Iterator[tuple[object, ...]]:
    """For each line, what it counts as: a key that begins with None if it counts as nothing."""
    things = sheet.values(rule.counted)
    if rule.when != ALWAYS:
        things = [thing if applies else None for thing, applies in zip(things, sheet.where(rule.when), strict=True)]
    if any(credit.verdict != "no_log" for credit in sheet.rules.checking.credits):
        # A line on partial credit counts only if this very thing was copied right.
        doubted = {row: line for row, line in enumerate(sheet.lines) if line.partner and line.verdict != "ok"}
        truths = Sheet(sheet.directory, sheet.entry, list(map(_as_sent, doubted.values()))).values(rule.counted)
        things = list(things)
        for row, truth in zip(doubted, truths, strict=True):
            if truth != things[row] and rule.each != "qso":
                things[row] = None
    return zip(things, *(sheet.values(name) for name in scopes(rule.per)), strict=True)


def _as_sent(line: Line) -> Line:
    partner = line.partner or line
    return replace(line, qso=replace(line.qso, call=partner.own, received=partner.qso.sent))


def _penalties(contacts: Sheet, forfeits: tuple[Forfeit, ...], gross: Number) -> Iterator[Deduction]:
    codes = {finding.code for finding in contacts.entry.findings}
    for rule in contacts.rules.scoring.penalties:
        if rule.verdicts:
            forfeit = next((forfeit for forfeit in forfeits if forfeit.rule is rule and not rule.is_early), None)
            times, points = (len(forfeit.costs), forfeit.points) if forfeit else (0, 0)
        else:
            found = not rule.findings or not codes.isdisjoint(rule.findings)
            times = found and holds(rule.when, contacts.entry, contacts.directory, contacts.lines)
            points = rule.points or 0
        if times and rule.percent is not None:
            yield Deduction(rule.reason, rule.clause, exact(rule.percent * times), _share(gross, rule.percent * times))
        elif times:
            yield Deduction(rule.reason, rule.clause, None, exact(points))


def _judges_penalties(contacts: Sheet, gross: Number) -> Iterator[Deduction]:
    for decision in contacts.entry.decisions:
        if decision.verb == "penalty":
            amount = Decimal(decision.value.removesuffix("%"))
            if decision.value.endswith("%"):
                yield Deduction(decision.reason, "", exact(amount), _share(gross, amount))
            else:
                yield Deduction(decision.reason, "", None, exact(amount))


def _share(total: Number, percent: Decimal) -> Number:
    return exact(total * percent / 100)
