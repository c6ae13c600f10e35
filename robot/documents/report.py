"""The check report (UBN): the arithmetic of a score, and every lost QSO beside the partner's line."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import islice

from robot.admission.choice import problem_of
from robot.admission.line_findings import why_not_allowed
from robot.documents.arithmetic import score_steps
from robot.documents.blocks import Block, Facts, Grid, Heading, Item, Page, Paragraph
from robot.documents.context import Context
from robot.documents.problems import folded
from robot.documents.rulings import rulings_about
from robot.documents.terms import Terms
from robot.files.names import plain
from robot.judging.decisions import in_force
from robot.judging.model import Line, Result, Results
from robot.language import Phrase
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, MISSING, Exchange, show_value
from robot.regulation.findings import UNREADABLE

ReportOf = Callable[[Result], Page]

_TRIED = 32  # of a partner's unpaired lines, which bounds the work on absurd logs


class Reporter:
    """Made once for a judged contest."""

    def __init__(self, results: Results, context: Context) -> None:
        self.results = results
        self.context = context
        self.say = context.say
        self._terms = Terms(context)
        self._absence = cache(self._absence_anew)
        self._trusts_absent = {one.share for one in context.rules.checking.credits if one.verdict == "no_log"} == {1}
        self._bands_sent = {result.entry.call: {log.band for log in result.entry.logs} for result in results.entries}
        self._withdrawn = {decision.call for decision in in_force(results.journal) if decision.verb == "withdraw"}
        self._clauses: dict[str, str] = {
            verdict: f" ({context.clause(clause)})" for verdict, clause in context.rules.checking.clauses.items()
        }

    def page(self, result: Result) -> Page:
        say = self.say
        blocks: list[Block] = [Paragraph(f"{self.context.title}, {self.context.dates}"), self.summary(result)]
        # A check log's status says why it was moved.
        told = ("taken_for_checking", "category_changed") if result.entry.category else ("taken_for_checking",)
        blocks += map(Paragraph, folded((found for found in result.entry.findings if found.code in told), self.context))
        blocks += [Heading(say("report.heading.score")), *self._arithmetic(result)]
        if rulings := rulings_about(result.entry.call, self.results.journal, self.context):
            blocks += [Heading(say("report.heading.decisions")), *rulings]
        lost = result.lost
        if unchecked := self._unchecked(result):
            lost = [line for line in lost if line not in unchecked]
            blocks.append(Paragraph(say("report.unchecked", count=len(unchecked))))
        blocks.append(Heading(say("report.heading.lost")))
        faults = [found for found in reversed(result.entry.findings) if found.code in UNREADABLE]
        causes = {(found.file, found.line): found for found in faults}
        throughout = {found.file: found for found in faults if found.count > 1}
        headers = {found.file: found for found in result.entry.findings if found.code == "band_not_allowed"}
        for line in lost:
            if line.verdict != "not_claimed":
                cause = headers.get(line.file)
                if line.verdict == "unreadable":
                    cause = causes.get((line.file, line.qso.line)) or throughout.get(line.file)
                blocks.append(
                    self._lost(line, say.show(problem_of(cause, self.context.rules)) if cause else "", result)
                )
        if all(line.verdict == "not_claimed" for line in lost):
            blocks.append(Paragraph(say("report.none_lost")))
        if unclaimed := len(result.lines) - result.claimed:
            blocks.append(Paragraph(say("report.not_claimed", count=unclaimed)))
        return Page(say("report.title", call=result.entry.call), blocks)

    def summary(self, result: Result) -> Facts:
        say, context = self.say, self.context
        qsos = say("report.confirmed_of", confirmed=result.confirmed, claimed=result.claimed)
        if count := len(self._unchecked(result)):
            qsos = say("report.confirmed_and_trusted", confirmed=result.confirmed, claimed=result.claimed, count=count)
        rows = [
            (say("words.call"), result.entry.call),
            (say("words.category"), context.category(result.entry)),
            (say("report.qsos"), qsos),
            (say("words.score"), say.cell(result.score.total)),
        ]
        for placing in result.places:
            apart = not placing.table.standing.teams and placing.row.score != result.score.total
            own_score = say("report.own_score", score=say.cell(placing.row.score)) if apart else ""
            rows.append((say("words.place_heading"), context.place(placing) + own_score))
        rows += [(say("report.norm"), context.rank(placing.row.norm)) for placing in result.places if placing.row.norm]
        if result.status != "ranked":
            rows.append((say("words.status"), context.status(result)))
        return Facts(rows)

    def _unchecked(self, result: Result) -> set[Line]:
        """Where a station that sent no log counts in full, such QSOs are many, and none of them is lost."""
        return {line for line in result.contacts if line.verdict == "no_log"} if self._trusts_absent else set()

    def _arithmetic(self, result: Result) -> Iterator[Block]:
        say, context, score = self.say, self.context, result.score
        header = [say(f"words.{key}") for key in ("band", "claimed", "confirmed", "points")]
        yield Grid(header, [[say.show(row.band), row.claimed, row.confirmed, row.points] for row in score.bands])
        yield Facts(list(score_steps(score, self._terms)))
        penalised = {code for penalty in context.rules.scoring.penalties for code in penalty.findings}
        yield from map(Item, folded((found for found in result.entry.findings if found.code in penalised), context))

    def _lost(self, line: Line, cause: str, result: Result) -> Item:
        quotes = [quote(line)]
        if line.earlier and line.verdict in ("dupe", "repeated_serial", "too_soon", "band_change"):
            quotes.append(quote(line.earlier))
        if line.partner:
            quotes.append(quote(line.partner))
        elif unlike := self._unlike(line):
            quotes.append(quote(unlike))
        notes = [cause] if cause else []
        if line.points:
            notes.append(self.say("report.credit", points=line.points))
        for forfeit in result.score.forfeits:
            if line in forfeit.costs:
                key = "report.forfeit" if forfeit.rule.percent is None else "report.forfeit_percent"
                notes.append(self.say(key, points=forfeit.costs[line], percent=forfeit.rule.percent))
        clause = self._clauses.get(line.verdict, "")
        if line.breach and line.breach.rule.clause and not line.decision:
            clause = f" ({self.context.clause(line.breach.rule.clause)})"
        return Item(self.reason(line) + clause, quotes, notes, tone="bad")

    def reason(self, line: Line) -> str:
        """Why a line is lost."""
        say, mine, other = self.say, line.qso, line.partner
        key = f"report.verdict.{line.verdict}"
        if mine.heard and say.knows(listening := f"report.listener.{line.verdict}"):
            return say(listening)
        if line.verdict == "no_log":
            return self._absence(mine.call)
        params: dict[str, object] = {"call": other.own if other else mine.call}
        match line.verdict:
            case "wrong_tour" | "too_soon" | "band_change" | "over_time" if line.breach:
                params |= {"what": Phrase(f"limits.name.{line.verdict}"), "why": line.breach.why}
            case "dupe" if any("dupe" in penalty.verdicts for penalty in self.context.rules.scoring.penalties):
                key = "report.verdict.costly_dupe"
            case "not_allowed":
                params["why"] = why_not_allowed(line, self.context.rules)
            case "not_in_log" if unlike := self._unlike(line):
                key = "report.verdict.not_alike" if unlike.qso.call == line.own else "report.verdict.partner_unread"
            case "not_in_log" if not self._bands_sent[mine.call] & {None, mine.band}:
                key, params["band"] = "report.verdict.no_band_log", mine.band
            case "busted_exchange" if other and "received" in mine.unread:
                key, params["sent"] = "report.verdict.unread_exchange", self._exchange(other.qso.sent)
            case "partner_busted_exchange" if other and "received" in other.qso.unread:
                key, params["sent"] = "report.verdict.partner_unread_exchange", self._exchange(mine.sent)
            case "repeated_serial" if line.earlier is None:
                key = "report.verdict.partner_repeated_serial"
            case "voided" if line.decision:
                params["reason"] = line.decision.reason
            case _ if other:
                params |= self._difference(line, other)
        return say(key, **params)

    def _absence_anew(self, call: str) -> str:
        return self.say("report.verdict.withdrawn" if call in self._withdrawn else "report.verdict.no_log", call=call)

    def _unlike(self, line: Line) -> Line | None:
        """The partner's line that may tell of this QSO, though too little of it agrees for the two to pair."""
        if line.verdict != "not_in_log":
            return None
        nameless = self._unpaired.get((line.qso.call, ""), [])
        others = self._unpaired.get((line.qso.call, line.own), [])[:_TRIED]
        if nameless:
            others += islice((other for other in nameless[: _TRIED * _TRIED] if self._may_be(other, line)), _TRIED)
        return min(others, key=lambda other: abs(other.minute - line.minute)) if others else None

    def _may_be(self, nameless: Line, line: Line) -> bool:
        """Whether what is left of a line whose call cannot be read points to this QSO."""
        is_near = abs(nameless.minute - line.minute) <= self.context.rules.checking.tolerance_minutes
        return is_near or nameless.qso.sent == line.qso.received or line.own in fold(nameless.qso.text)

    @cached_property
    def _unpaired(self) -> dict[tuple[str, str], list[Line]]:
        found: dict[tuple[str, str], list[Line]] = {}
        for line in (line for result in self.results.entries for line in result.irregular if line.partner is None):
            call = "" if "call" in line.qso.unread else line.qso.call
            if not call or call in self._bands_sent:
                found.setdefault((line.own, call), []).append(line)
        return found

    def _difference(self, line: Line, other: Line) -> dict[str, object]:
        """What this log has, and what the partner's has."""
        mine, theirs = line.qso, other.qso
        pair: tuple[object, object]
        match line.verdict:
            case "busted_call":
                pair = mine.call, other.own
            case "partner_busted_call":
                pair = line.own, theirs.call or MISSING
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
        return plain(
            " ".join(
                [show_value(one.kind, value) for one, value in zip(fields, exchange, strict=True) if value != ABSENT]
            )
        )


def quote(line: Line) -> tuple[str, str]:
    return f"{line.file}:{line.qso.line}", plain(" ".join(line.qso.text.split()))
