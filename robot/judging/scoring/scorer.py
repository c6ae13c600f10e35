"""Score an entry's lines after the cross-check: repeats, partial credits, points and penalties for bad QSOs."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import compress
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.crosscheck.listeners import as_contacts
from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import BandTotal, Entry, Line, QsoPenalty, Result
from robot.judging.scoring.points import qso_points
from robot.judging.scoring.totals import total_score
from robot.logs.model import HeardStation
from robot.radio.bands import Band, band_order
from robot.regulation.tables.common import Number, normalise_number
from robot.regulation.tables.qsos import Credit
from robot.regulation.tables.scoring import Penalty, scope_value_names


class Scorer:
    """Computes an entry's result from its lines and their verdicts."""

    def __init__(self, directory: StationDirectory, seen_in_logs: Mapping[str, int]) -> None:
        """`seen_in_logs` counts, for each call that sent no log, the logs that name it."""
        self.directory = directory
        self.rules = directory.rules
        self.seen_in_logs = seen_in_logs

    def result(self, entry: Entry, lines: list[Line], heard: Mapping[Line, Sequence[HeardStation]]) -> Result:
        """Mark the repeats, set each line's points, and return the entry's totalled result.

        For a listener, `heard` gives the stations that each line copied correctly.
        """
        if entry.listener:
            return build_result(self._score_listener(entry, lines, heard), lines, ())
        contacts = self._score_lines(entry, lines)
        return build_result(contacts, lines, tuple(self._forfeits(contacts, lines)))

    def _score_lines(self, entry: Entry, lines: list[Line]) -> RuleEvaluator:
        """Set the lines' points, credits included, and mark the repeats. Return an evaluator over the scoring lines.

        Among the lines that could score and share a repeat key, the earliest one scores.
        """
        credits = self._credits(entry, lines)
        candidates = [line for line in lines if line.verdict == "ok" or (credits and line in credits)]
        candidates.sort(key=attrgetter("minute"))
        evaluator = RuleEvaluator(self.directory, entry, candidates)
        repeats = self._find_repeats(evaluator)
        for line in repeats:
            line.verdict = "dupe" if line.verdict in ("ok", "no_log") else line.verdict
        for line, points in zip(candidates, qso_points(evaluator), strict=True):
            line.points = points
        for line, credit in credits.items():
            line.points = _apply_share(line.points, credit)
        for line in repeats:
            line.points = 0
        return evaluator.filter_rows([line not in repeats for line in candidates]) if repeats else evaluator

    def _find_repeats(self, evaluator: RuleEvaluator) -> set[Line]:
        """Return the lines that repeat an earlier QSO, and set `earlier` on each."""
        keys, wait_minutes = list(repeat_keys(evaluator)), self.rules.repeats.after_minutes
        last: dict[Hashable, Line] = {}
        repeats: set[Line] = set()
        if len(set(keys)) == len(keys):
            return repeats
        for key, line in zip(keys, evaluator.lines, strict=True):
            earlier = last.setdefault(key, line)
            if earlier is line or line.decision or (wait_minutes and line.minute - earlier.minute >= wait_minutes):
                last[key] = line
            else:
                line.earlier = earlier
                repeats.add(line)
        return repeats

    def _score_listener(
        self, entry: Entry, lines: list[Line], heard: Mapping[Line, Sequence[HeardStation]]
    ) -> RuleEvaluator:
        """Score a listener's lines, and return one scoring line for each station that counts."""
        contacts_by_line = {
            line: as_contacts(line, heard.get(line, line.qso.heard), entry, self.rules)
            for line in lines
            if line.verdict == "ok"
        }
        scoring = self._score_lines(entry, [contact for contacts in contacts_by_line.values() for contact in contacts])
        for line, contacts in contacts_by_line.items():
            line.points = sum(contact.points for contact in contacts)
            if all(contact.verdict == "dupe" for contact in contacts):
                line.verdict, line.earlier = "dupe", contacts[0].earlier
        return scoring

    def _credits(self, entry: Entry, lines: list[Line]) -> dict[Line, Credit]:
        """Return the first credit rule that applies to each unconfirmed line.

        If that rule gives nothing, the line is left out, and later rules do not apply to it.
        """
        credits: dict[Line, Credit] = {}
        for credit in reversed(self.rules.checking.credits):
            fitting = [line for line in lines if line.verdict == credit.verdict]
            if credit.seen_in_logs:
                fitting = [line for line in fitting if self.seen_in_logs.get(line.qso.call, 0) >= credit.seen_in_logs]
            if (index := self.rules.field_index.get(credit.known)) is not None:
                received = RuleEvaluator(self.directory, entry, fitting).exchange_column(index, "partner")
                fitting = list(compress(fitting, map(self.rules.known_tests[index], received)))
            credits |= dict.fromkeys(RuleEvaluator(self.directory, entry, fitting).select(credit.when), credit)
        return {line: credit for line, credit in credits.items() if credit.points or credit.share}

    def _forfeits(self, contacts: RuleEvaluator, lines: list[Line]) -> Iterator[QsoPenalty]:
        """Yield, for each penalty rule on verdicts, what the entry's bad QSOs cost."""
        for rule in self.rules.scoring.penalties:
            if not rule.verdicts:
                continue
            bad_lines = [line for line in lines if line.verdict in rule.verdicts]
            if not bad_lines:
                continue
            evaluator = RuleEvaluator(self.directory, contacts.entry, bad_lines)
            calls = {line.qso.call for line in bad_lines}
            # Reversed, so that the dict keeps the earliest scoring line for each repeat key.
            same_calls = [line for line in reversed(contacts.lines) if line.qso.call in calls]
            first = dict(
                zip(repeat_keys(RuleEvaluator(self.directory, contacts.entry, same_calls)), same_calls, strict=True)
            )
            rows = zip(
                bad_lines, evaluator.where(rule.when), repeat_keys(evaluator), qso_points(evaluator), strict=True
            )
            costs = {
                line: _apply_share(points, rule)
                for line, applies, key, points in rows
                if applies and not self._is_mere_repeat(line, first.get(key, line))
            }
            if costs:
                yield QsoPenalty(rule, costs)

    def _is_mere_repeat(self, line: Line, counted: Line) -> bool:
        """Return True if a bad line only repeats the scoring line `counted`, and so is not penalised.

        Such a line claims nothing, and the partner need not have logged it. Only a penalty for `dupe` applies to
        repeats.
        """
        waited = line.minute - counted.minute
        wait = self.rules.repeats.after_minutes or waited + 1
        return line.verdict != "dupe" and counted is not line and 0 <= waited < wait


def repeat_keys(evaluator: RuleEvaluator) -> Iterator[Hashable]:
    """Return a key for each line. Lines with equal keys are repeats of one QSO under the rules."""
    return evaluator.keys(["qso.call", *scope_value_names(evaluator.rules.repeats.per)])


def build_result(contacts: RuleEvaluator, lines: list[Line], forfeits: tuple[QsoPenalty, ...]) -> Result:
    """Return the result of an entry whose lines already have their verdicts and points."""
    logged = Counter([line.qso.band for line in lines])
    irregular = [line for line in lines if not line.agreed or line.verdict != "ok"]
    faults = [line for line in irregular if line.verdict != "ok"]
    confirmed = logged - Counter([line.qso.band for line in faults])
    claimed = logged - Counter([line.qso.band for line in faults if line.verdict == "not_claimed"])
    points: dict[Band | None, Number] = dict.fromkeys(logged, 0)
    for line in contacts.lines:
        points[line.qso.band] += line.points
    bands = tuple(
        BandTotal(band, claimed[band], confirmed[band], normalise_number(points[band]))
        for band in sorted(filter(None, claimed), key=band_order)
    )
    score = replace(total_score(contacts, normalise_number(sum(points.values())), forfeits), bands=bands)
    counts = claimed.total(), confirmed.total()
    return Result(contacts.entry, lines, score, *counts, contacts=contacts.lines, irregular=irregular)


def scored_lines(result: Result) -> list[Line]:
    """Return the entry's lines. A listener's scoring line is replaced by a copy for each station that it scores for."""
    if not result.entry.listener:
        return result.lines
    copies: defaultdict[int, list[Line]] = defaultdict(list)
    for contact in result.contacts:
        copies[contact.qso.line].append(contact)
    return [copy for line in result.lines for copy in copies.get(line.qso.line, [line])]


def rescore_subset(result: Result, lines: list[Line], directory: StationDirectory) -> Result:
    """Return the result rescored on only these of its `scored_lines`, with the whole entry's places and awards."""
    kept = set(lines)
    if result.entry.listener:  # a listener's contacts are copies of its lines, with the same line numbers
        numbers = {line.qso.line for line in lines}
        lines = [line for line in result.lines if line.qso.line in numbers]
    contacts = [line for line in result.contacts if line in kept]
    forfeits = tuple(
        QsoPenalty(forfeit.rule, costs)
        for forfeit in result.score.forfeits
        if (costs := {line: cost for line, cost in forfeit.costs.items() if line in kept})
    )
    part = build_result(RuleEvaluator(directory, result.entry, contacts), lines, forfeits)
    return replace(part, status="ranked", places=result.places, awards=result.awards)


def _apply_share(points: Number, rule: Credit | Penalty) -> Number:
    """Return the rule's share of a QSO's points, or the rule's fixed points if it has no share."""
    if rule.share is None:
        return normalise_number(rule.points or 0)
    return points if rule.share == 1 else normalise_number(points * rule.share)
