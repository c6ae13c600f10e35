"""Builds the check report (UBN): how an entry's score is calculated, and each lost QSO next to the partner's line."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import islice

from robot.admission.line_findings import why_not_allowed
from robot.admission.selection import finding_message
from robot.documents.blocks import Block, Facts, Grid, Heading, Item, Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.reports.decisions import decision_items_for
from robot.documents.reports.problems import problem_lines
from robot.documents.reports.score_breakdown import score_steps
from robot.documents.rule_text.describer import RuleDescriber
from robot.files.names import sanitise_line
from robot.judging.decisions import in_force
from robot.judging.entries.location import lacks_locator
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Line, Result, Results
from robot.language import Phrase
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, MISSING, Exchange, format_value
from robot.regulation.findings import UNREADABLE

ReportGetter = Callable[[Result], Page]

_MAX_CANDIDATES = 32  # How many of a partner's unpaired lines are tried. This limits the work on huge logs.


class CheckReporter:
    """Builds the check reports of a judged contest. Create one for each contest, because it caches shared data."""

    def __init__(self, results: Results, context: DocumentContext) -> None:
        self.results = results
        self.context = context
        self.say = context.say
        self._describer = RuleDescriber(context)
        self._no_log_reason = cache(self._describe_missing_log)
        self._no_log_counts_in_full = {
            one.share for one in context.rules.checking.credits if one.verdict == "no_log"
        } == {1}
        self._bands_sent = {result.entry.call: {log.band for log in result.entry.logs} for result in results.entries}
        self._withdrawn = {decision.call for decision in in_force(results.journal) if decision.verb == "withdraw"}
        directory = StationDirectory(results.rules)
        self._without_locator = {one.entry.call for one in results.entries if lacks_locator(one.entry, directory)}
        self._lapsed_notes: dict[str, list[Paragraph]] = {}
        for filing in results.filings:
            for number in filing.lapsed:
                note = Paragraph(self.say("report.lapsed", number=number, file=filing.log.file))
                self._lapsed_notes.setdefault(filing.log.call, []).append(note)
        self._clauses: dict[str, str] = {
            verdict: f" ({context.format_clause(clause)})" for verdict, clause in context.rules.checking.clauses.items()
        }

    def page(self, result: Result) -> Page:
        """Return an entry's check report: summary, score calculation, judges' decisions and lost QSOs."""
        say = self.say
        blocks: list[Block] = [Paragraph(f"{self.context.title}, {self.context.dates}"), self.summary(result)]
        # For a check log, the status in the summary already says why its category was changed.
        shown_codes = ("taken_for_checking", "category_changed") if result.entry.category else ("taken_for_checking",)
        blocks += map(
            Paragraph,
            problem_lines((finding for finding in result.entry.findings if finding.code in shown_codes), self.context),
        )
        blocks += [Heading(say("report.heading.score")), *self._score_blocks(result)]
        if calls := self._calls_without_locator(result):
            blocks.append(Paragraph(say("report.no_locator", calls=calls)))
        if rulings := decision_items_for(result.entry, self.results.journal, self.context):
            blocks += [
                Heading(say("report.heading.decisions")),
                *rulings,
                *self._lapsed_notes.get(result.entry.submitted_call, ()),
            ]
        lost = result.lost
        if unchecked := self._credited_without_log(result):
            lost = [line for line in lost if line not in unchecked]
            blocks.append(Paragraph(say("report.unchecked", count=len(unchecked))))
        blocks.append(Heading(say("report.heading.lost")))
        # Reversed, so that the first finding for each key is the one that stays in the dictionaries.
        faults = [finding for finding in reversed(result.entry.findings) if finding.code in UNREADABLE]
        line_causes = {(finding.file, finding.line): finding for finding in faults}
        file_causes = {finding.file: finding for finding in faults if finding.count > 1}
        band_findings = {
            finding.file: finding for finding in result.entry.findings if finding.code == "band_not_allowed"
        }
        for line in lost:
            if line.verdict != "not_claimed":
                cause = band_findings.get(line.file)
                if line.verdict == "unreadable":
                    cause = line_causes.get((line.file, line.qso.line)) or file_causes.get(line.file)
                blocks.append(
                    self._lost_qso_item(
                        line, say.show(finding_message(cause, self.context.rules)) if cause else "", result
                    )
                )
        if result.claimed and all(line.verdict == "not_claimed" for line in lost):
            blocks.append(Paragraph(say("report.none_lost")))
        if unclaimed := len(result.lines) - result.claimed:
            key = "report.not_claimed" if result.claimed else "report.none_claimed"
            blocks.append(Paragraph(say(key, count=unclaimed)))
        return Page(say("report.title", call=result.entry.call), blocks)

    def summary(self, result: Result) -> Facts:
        """Return a block with an entry's call, category, QSO counts, score, and places or status."""
        say, context = self.say, self.context
        qsos = say("report.confirmed_of", confirmed=result.confirmed, claimed=result.claimed)
        if count := len(self._credited_without_log(result)):
            qsos = say("report.confirmed_and_trusted", confirmed=result.confirmed, claimed=result.claimed, count=count)
        rows = [
            (say("words.call"), result.entry.call),
            (say("words.category"), context.category_text(result.entry)),
            (say("report.qsos"), qsos),
            (say("words.score"), say.cell(result.score.total)),
        ]
        for placing in result.places:
            has_own_score = not placing.table.standing.teams and placing.row.score != result.score.total
            own_score = say("report.own_score", score=say.cell(placing.row.score)) if has_own_score else ""
            rows.append((say("words.place_heading"), context.place_text(placing) + own_score))
        rows += [
            (say("report.norm"), context.rank_name(placing.row.norm)) for placing in result.places if placing.row.norm
        ]
        if result.status != "ranked":
            rows.append((say("words.status"), context.unranked_reason(result)))
        return Facts(rows)

    def _calls_without_locator(self, result: Result) -> list[str]:
        """Return the calls, among the entry's own and its partners', whose missing locator costs it points."""
        if not self._without_locator:
            return []
        return sorted(self._without_locator & {result.entry.call, *(line.qso.call for line in result.contacts)})

    def _credited_without_log(self, result: Result) -> set[Line]:
        """Return the QSOs with stations that sent no log if the rules count them in full, or else an empty set.

        There can be many of them, and they are not listed as lost.
        """
        return {line for line in result.contacts if line.verdict == "no_log"} if self._no_log_counts_in_full else set()

    def _score_blocks(self, result: Result) -> Iterator[Block]:
        """Yield the blocks that explain the score: totals by band, the calculation, and the findings that were
        penalised.
        """
        say, context, score = self.say, self.context, result.score
        header = [say(f"words.{key}") for key in ("band", "claimed", "confirmed", "points")]
        yield Grid(header, [[say.show(row.band), row.claimed, row.confirmed, row.points] for row in score.bands])
        yield Facts(list(score_steps(score, self._describer)))
        penalised = {code for penalty in context.rules.scoring.penalties for code in penalty.findings}
        yield from map(
            Item, problem_lines((finding for finding in result.entry.findings if finding.code in penalised), context)
        )

    def _lost_qso_item(self, line: Line, cause: str, result: Result) -> Item:
        """Return the block for a lost QSO: the reason, the related log lines, and any credit or penalty."""
        quotes = [quote_line(line)]
        if line.earlier and line.verdict in ("dupe", "repeated_serial", "too_soon", "band_change"):
            quotes.append(quote_line(line.earlier))
        if line.partner:
            quotes.append(quote_line(line.partner))
        elif candidate := self._near_match(line):
            quotes.append(quote_line(candidate))
        notes = [cause] if cause else []
        if line.points:
            notes.append(self.say("report.credit", points=line.points))
        for forfeit in result.score.forfeits:
            if line in forfeit.costs:
                key = "report.forfeit" if forfeit.rule.percent is None else "report.forfeit_percent"
                notes.append(self.say(key, points=forfeit.costs[line], percent=forfeit.rule.percent))
        clause = self._clauses.get(line.verdict, "")
        if line.breach and line.breach.rule.clause and not line.decision:
            clause = f" ({self.context.format_clause(line.breach.rule.clause)})"
        return Item(self.loss_reason(line) + clause, quotes, notes, tone="bad")

    def loss_reason(self, line: Line) -> str:
        """Return the text that explains why a QSO was not confirmed."""
        say, mine, other = self.say, line.qso, line.partner
        key = f"report.verdict.{line.verdict}"
        if mine.heard and say.has_message(listener_key := f"report.listener.{line.verdict}"):
            return say(listener_key)
        if line.verdict == "no_log":
            return self._no_log_reason(mine.call)
        params: dict[str, object] = {"call": other.own if other else mine.call}
        match line.verdict:
            case "wrong_tour" | "too_soon" | "band_change" | "over_time" if line.breach:
                params |= {"what": Phrase(f"limits.name.{line.verdict}"), "why": line.breach.why}
            case "dupe" if any("dupe" in penalty.verdicts for penalty in self.context.rules.scoring.penalties):
                key = "report.verdict.costly_dupe"
            case "not_allowed":
                params["why"] = why_not_allowed(line, self.context.rules)
            case "not_in_log" if candidate := self._near_match(line):
                key = "report.verdict.not_alike" if candidate.qso.call == line.own else "report.verdict.partner_unread"
            case "not_in_log" if not self._bands_sent[mine.call] & {None, mine.band}:
                key, params["band"] = "report.verdict.no_band_log", mine.band
            case "busted_exchange" if other and "received" in mine.unread:
                key, params["sent"] = "report.verdict.unread_exchange", self._format_exchange(other.qso.sent)
            case "partner_busted_exchange" if other and "received" in other.qso.unread:
                key, params["sent"] = "report.verdict.partner_unread_exchange", self._format_exchange(mine.sent)
            case "repeated_serial" if line.earlier is None:
                key = "report.verdict.partner_repeated_serial"
            case "voided" if line.decision:
                params["reason"] = line.decision.reason
            case _ if other:
                params |= self._mismatch_params(line, other)
        return say(key, **params)

    def _describe_missing_log(self, call: str) -> str:
        """Return the text that says that a station sent no log, or that its log was withdrawn."""
        return self.say("report.verdict.withdrawn" if call in self._withdrawn else "report.verdict.no_log", call=call)

    def _near_match(self, line: Line) -> Line | None:
        """Return the partner's unpaired line that may be this "not in log" QSO, or None.

        Such a line agrees too little with this one to be paired with it. Of several, the closest in time is returned.
        """
        if line.verdict != "not_in_log":
            return None
        without_call = self._unpaired.get((line.qso.call, ""), [])
        others = self._unpaired.get((line.qso.call, line.own), [])[:_MAX_CANDIDATES]
        if without_call:
            others += islice(
                (
                    other
                    for other in without_call[: _MAX_CANDIDATES * _MAX_CANDIDATES]
                    if self._could_match(other, line)
                ),
                _MAX_CANDIDATES,
            )
        return min(others, key=lambda other: abs(other.minute - line.minute)) if others else None

    def _could_match(self, without_call: Line, line: Line) -> bool:
        """Return True if a line with an unreadable call could be this QSO, by its time, exchange or raw text."""
        is_near = abs(without_call.minute - line.minute) <= self.context.rules.checking.tolerance_minutes
        return is_near or without_call.qso.sent == line.qso.received or line.own in fold(without_call.qso.text)

    @cached_property
    def _unpaired(self) -> dict[tuple[str, str], list[Line]]:
        """Return the unpaired lines by (own call, partner's call). The partner's call is "" if it is unreadable."""
        unpaired: dict[tuple[str, str], list[Line]] = {}
        for line in (line for result in self.results.entries for line in result.irregular if line.partner is None):
            call = "" if "call" in line.qso.unread else line.qso.call
            if not call or call in self._bands_sent:
                unpaired.setdefault((line.own, call), []).append(line)
        return unpaired

    def _mismatch_params(self, line: Line, other: Line) -> dict[str, object]:
        """Return the message parameters `mine` and `theirs`: the values on which this line and the partner's disagree.

        For a time mismatch they are the difference and the tolerance, in minutes.
        """
        mine, theirs = line.qso, other.qso
        pair: tuple[object, object]
        match line.verdict:
            case "busted_call":
                pair = mine.call, other.own
            case "partner_busted_call":
                pair = line.own, theirs.call or MISSING
            case "busted_exchange":
                pair = self._format_exchange(mine.received), self._format_exchange(theirs.sent)
            case "partner_busted_exchange":
                pair = self._format_exchange(mine.sent), self._format_exchange(theirs.received)
            case "band_mismatch":
                pair = mine.band or "?", theirs.band or "?"
            case "mode_mismatch":
                pair = line.mode, other.mode or theirs.mode
            case _:
                pair = abs(line.minute - other.minute), self.context.rules.checking.tolerance_minutes
        return {"mine": pair[0], "theirs": pair[1]}

    def _format_exchange(self, exchange: Exchange) -> str:
        """Format an exchange as its values separated by spaces, leaving out absent fields."""
        fields = self.context.rules.exchange
        return sanitise_line(
            " ".join(
                [format_value(one.kind, value) for one, value in zip(fields, exchange, strict=True) if value != ABSENT]
            )
        )


def quote_line(line: Line) -> tuple[str, str]:
    """Return a QSO's location, as "file:line", and its text made safe for display."""
    return f"{line.file}:{line.qso.line}", sanitise_line(" ".join(line.qso.text.split()))
