"""The check report (UBN): the arithmetic of a score, and every lost QSO beside the partner's line."""

from collections.abc import Iterator

from robot.admission.choice import problem_of
from robot.admission.review import why_not_allowed
from robot.documents.blocks import Block, Facts, Grid, Heading, Item, Page, Paragraph
from robot.documents.context import Context
from robot.documents.problems import one_line
from robot.documents.rulings import rulings_about
from robot.files.names import plain
from robot.judging.model import Line, Result, Results
from robot.radio.exchange import Exchange, show_value
from robot.regulation.findings import UNREADABLE
from robot.regulation.result_rules import Bonus, Multiplier


class Reporter:
    """Made once for a judged contest."""

    def __init__(self, results: Results, context: Context) -> None:
        self.results = results
        self.context = context
        self.say = context.say
        self._bands_sent = {result.entry.call: {log.band for log in result.entry.logs} for result in results.entries}
        self._clauses: dict[str, str] = {
            verdict: f" ({context.clause(clause)})" for verdict, clause in context.rules.checking.clauses.items()
        }

    def page(self, result: Result) -> Page:
        say = self.say
        blocks: list[Block] = [Paragraph(f"{self.context.title}, {self.context.dates}"), self.summary(result)]
        spare = [found for found in result.entry.findings if found.code == "taken_for_checking"]
        blocks += [Paragraph(one_line(found, self.context)) for found in spare]
        blocks += [Heading(say("report.heading.score")), *self._arithmetic(result)]
        if rulings := rulings_about(result.entry.call, self.results.journal, self.context):
            blocks += [Heading(say("report.heading.decisions")), *rulings]
        lost = [line for line in result.lines if line.verdict != "ok"]
        blocks.append(Heading(say("report.heading.lost")))
        causes = {(found.file, found.line): found for found in result.entry.findings if found.code in UNREADABLE}
        for line in lost:
            if line.verdict != "not_claimed":
                cause = causes.get((line.file, line.qso.line))
                blocks.append(self._lost(line, say.show(problem_of(cause, self.context.rules)) if cause else ""))
        if result.claimed == result.confirmed:
            blocks.append(Paragraph(say("report.none_lost")))
        if unclaimed := len(result.lines) - result.claimed:
            blocks.append(Paragraph(say("report.not_claimed", count=unclaimed)))
        return Page(say("report.title", call=result.entry.call), blocks)

    def summary(self, result: Result) -> Facts:
        say, context = self.say, self.context
        rows = [
            (say("words.call"), result.entry.call),
            (say("words.category"), context.category(result.entry)),
            (say("report.qsos"), say("report.confirmed_of", confirmed=result.confirmed, claimed=result.claimed)),
            (say("words.score"), say.cell(result.score.total)),
        ]
        rows += [(say("words.place_heading"), context.place(placing)) for placing in result.places]
        rows += [(say("report.norm"), context.rank(placing.row.norm)) for placing in result.places if placing.row.norm]
        if result.status != "ranked":
            rows.append((say("words.status"), context.status(result)))
        return Facts(rows)

    def _arithmetic(self, result: Result) -> Iterator[Block]:
        say, context, score = self.say, self.context, result.score
        header = [say(f"words.{key}") for key in ("band", "claimed", "confirmed", "points")]
        yield Grid(header, [[say.show(row.band), row.claimed, row.confirmed, row.points] for row in score.bands])
        steps = [(say("report.qso_points"), say.cell(score.qso_points))]
        for bonus in score.bonuses:
            name = context.cited(_bonus_name(bonus.rule, context), bonus.rule.clause)
            times = f"{bonus.count} × {say.show(bonus.rule.points)} = " if not bonus.rule.times_own else ""
            steps.append((name, times + say.cell(bonus.points)))
        formula = " + ".join(map(say.cell, [score.qso_points, *(bonus.points for bonus in score.bonuses)]))
        if score.multipliers is not None:
            what = [counted(rule, context) for rule in context.rules.scoring.multipliers]
            steps.append((say("report.multipliers", what=what), str(score.multipliers)))
            formula = f"({formula})" if score.bonuses else formula
            formula += f" × {score.multipliers}"
        for deduction in score.deductions:
            share = (
                say("report.share", percent=deduction.percent, of=say.cell(score.gross)) if deduction.percent else ""
            )
            name = context.cited(say("report.penalty", reason=deduction.reason), deduction.clause)
            steps.append((name, share + say.cell(deduction.points)))
            formula += f" − {say.cell(deduction.points)}"
        total = say.cell(score.total)
        yield Facts([*steps, (say("report.total"), total if formula == total else f"{formula} = {total}")])
        penalised = {code for penalty in context.rules.scoring.penalties for code in penalty.findings}
        yield from (Item(one_line(found, context)) for found in result.entry.findings if found.code in penalised)

    def _lost(self, line: Line, cause: str) -> Item:
        quotes = [quote(line)]
        if line.earlier and line.verdict in ("dupe", "repeated_serial"):
            quotes.append(quote(line.earlier))
        if line.partner:
            quotes.append(quote(line.partner))
        notes = [cause] if cause else []
        if line.points:
            notes.append(self.say("report.credit", points=line.points))
        return Item(self.reason(line) + self._clauses.get(line.verdict, ""), quotes, notes, tone="bad")

    def reason(self, line: Line) -> str:
        """Why a line is lost."""
        say, mine, other = self.say, line.qso, line.partner
        key = f"report.verdict.{line.verdict}"
        if mine.heard and say.knows(listening := f"report.listener.{line.verdict}"):
            return say(listening)
        params: dict[str, object] = {"call": other.own if other else mine.call}
        match line.verdict:
            case "not_allowed":
                params["why"] = why_not_allowed(line, self.context.rules)
            case "not_in_log" if not self._bands_sent[mine.call] & {None, mine.band}:
                key, params["band"] = "report.verdict.no_band_log", mine.band
            case "repeated_serial" if line.earlier is None:
                key = "report.verdict.partner_repeated_serial"
            case "voided" if line.decision:
                params["reason"] = line.decision.reason
            case _ if other:
                params |= self._difference(line, other)
        return say(key, **params)

    def _difference(self, line: Line, other: Line) -> dict[str, object]:
        """What this log has, and what the partner's has."""
        mine, theirs = line.qso, other.qso
        pair: tuple[object, object]
        match line.verdict:
            case "busted_call":
                pair = mine.call, other.own
            case "partner_busted_call":
                pair = line.own, theirs.call
            case "busted_exchange":
                pair = self._exchange(mine.received), self._exchange(theirs.sent)
            case "partner_busted_exchange":
                pair = self._exchange(mine.sent), self._exchange(theirs.received)
            case "band_mismatch":
                pair = mine.band or "?", theirs.band or "?"
            case "mode_mismatch":
                pair = line.mode, other.mode or theirs.mode
            case _:
                pair = abs(line.minute - other.minute), self.context.rules.checking.tolerance_minutes
        return {"mine": pair[0], "theirs": pair[1]}

    def _exchange(self, exchange: Exchange) -> str:
        fields = self.context.rules.exchange
        return plain(" ".join([show_value(field.kind, value) for field, value in zip(fields, exchange, strict=True)]))


def counted(rule: Multiplier, context: Context) -> str:
    """What a bonus or multiplier counts: "each district, once per band"."""
    say = context.say
    field = next((field for field in context.rules.exchange if field.key == rule.each), None)
    what = say.show(field.title) if field and field.title else say(f"words.field.{field.kind if field else rule.each}")
    scope = f" {say('words.and')} ".join(say(f"words.per.{scope}") for scope in rule.per)
    return say("words.counted_per" if scope else "words.counted", what=what, scope=scope)


def _bonus_name(rule: Bonus, context: Context) -> str:
    """A bonus of one's own age is about the age, and not about the bands by which it is counted."""
    say = context.say
    own = next((field for field in context.rules.exchange if field.key == rule.times_own), None)
    if own is None:
        return say("report.bonus", what=counted(rule, context))
    each = say("words.per.band") if rule.each == "band" and not rule.per else counted(rule, context)
    return say("report.bonus_own", own=own.title or say(f"words.field.{own.kind}"), each=each)


def quote(line: Line) -> tuple[str, str]:
    return f"{line.file}:{line.qso.line}", plain(" ".join(line.qso.text.split()))
