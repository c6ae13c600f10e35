"""How a score comes about, step by step."""

from collections.abc import Iterator

from robot.documents.terms import Terms
from robot.judging.model import BonusTotal, Score
from robot.language import Phrase
from robot.regulation.parts import number_in

Step = tuple[str, str]


def score_steps(score: Score, terms: Terms) -> Iterator[Step]:
    say, cited, scoring = terms.say, terms.context.cited, terms.rules.scoring
    yield say("report.qso_points"), say.cell(score.qso_points)
    yield from (_bonus(bonus, terms) for bonus in score.bonuses if not bonus.rule.after_multipliers)
    for forfeit in score.forfeits:
        if forfeit.rule.is_early:
            name = say("report.qso_penalty", reason=forfeit.rule.reason, count=len(forfeit.costs))
            yield cited(name, forfeit.rule.clause), say.cell(forfeit.points)
    for product in score.products:
        part = [Phrase("values.tour_number", number=one) if isinstance(one, int) else one for one in product.part]
        points = max(0, product.points - product.forfeited)
        figures = f"{say.cell(points)} × {say.cell(product.multipliers)} = {say.cell(points * product.multipliers)}"
        yield say("report.product", part=part), figures
    for rule, count in zip(scoring.multipliers, score.multiplier_counts, strict=True) if not score.products else ():
        yield cited(say("report.multipliers", what=terms.counted(rule)), rule.clause), say.cell(count)
    yield from (_bonus(bonus, terms) for bonus in score.bonuses if bonus.rule.after_multipliers)
    for source, factor in score.factors:
        yield cited(say("report.factor", reason=source.reason), source.clause), say.cell(factor)
    for deduction in score.deductions:
        share = say("report.share", percent=deduction.percent, of=say.cell(score.gross)) if deduction.percent else ""
        name = cited(say("report.penalty", reason=deduction.reason), deduction.clause)
        yield name, share + say.cell(deduction.points)
    formula, total = _formula(score, terms), say.cell(score.total)
    how = scoring.rounding and Phrase(f"rules.rounding.{scoring.rounding}")
    yield (
        say("report.rounded_total", how=how) if how else say("report.total"),
        total if formula == total else f"{formula} = {total}",
    )


def _formula(score: Score, terms: Terms) -> str:
    cell = terms.say.cell
    if score.products:
        text = " + ".join(cell(max(0, one.points - one.forfeited) * one.multipliers) for one in score.products)
    else:
        text = cell(score.qso_points)
        text += "".join(f" + {cell(one.points)}" for one in score.bonuses if not one.rule.after_multipliers)
        text += "".join(f" − {cell(one.points)}" for one in score.forfeits if one.rule.is_early)
        if score.multipliers is not None:
            counts = list(map(cell, score.multiplier_counts))
            if terms.rules.scoring.least_multiplier == score.multipliers:
                counts = [cell(score.multipliers)]
            added = terms.rules.scoring.combine == "sum"
            text = f"{_bracketed(text)} × {_bracketed(' + '.join(counts)) if added else ' × '.join(counts)}"
    late = "".join(f" + {cell(one.points)}" for one in score.bonuses if one.rule.after_multipliers)
    text += late
    if score.factors:
        text = _bracketed(text) if late or score.products or score.multipliers is None else text
        text += "".join(f" × {cell(factor)}" for _, factor in score.factors)
    return text + "".join(f" − {cell(deduction.points)}" for deduction in score.deductions)


def _bracketed(text: str) -> str:
    return f"({text})" if " + " in text or " − " in text else text


def _bonus(bonus: BonusTotal, terms: Terms) -> Step:
    say, rule = terms.say, bonus.rule
    each = number_in(rule.points)
    if rule.times_own:  # a bonus of one's own age is about the age, and not about the bands by which it is counted
        scope = say("words.per.band") if rule.each == "band" and not rule.per else terms.counted(rule)
        name, times = say("report.bonus_own", own=terms.name(rule.times_own), each=scope), ""
    else:
        name = say("report.bonus", what=terms.counted(rule))
        times = "" if each is None else f"{bonus.count} × {say.show(each)} = "
    return terms.context.cited(name, rule.clause), times + say.cell(bonus.points)
