"""Judges the contest again with one thing changed, to find what would remove the differences."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.compare.alternatives import Alternative, alternatives
from robot.compare.differences import Gap, Ours, gaps
from robot.compare.published import Published
from robot.judging.decisions import Decision
from robot.judging.export import results_data
from robot.judging.inputs import Inputs
from robot.judging.model import Line, Results
from robot.progress import Progress

_MAX_COMBINED_CHANGES = 6


class Improvement(Struct, frozen=True):
    """A variant of the rules, and the differences that remain when the contest is judged with it."""

    alternative: Alternative
    left: list[Gap]


def as_ours(results: Results) -> Ours:
    """Convert judging results to the form that a comparison uses."""
    return msgspec.convert(results_data(results), Ours)


def distance(differences: Sequence[Gap]) -> tuple[int, Decimal]:
    """Return the number of stations that differ, and the sum of their absolute score differences."""
    return len(differences), sum(
        (abs(difference.points) for difference in differences if difference.ours and difference.theirs), Decimal()
    )


def closer_readings(
    inputs: Inputs, table: Sequence[Published], differences: Sequence[Gap], progress: Progress
) -> tuple[int, list[Improvement]]:
    """Judge with each variant of the rules. Return the number tried, and those that reduce the differences.

    Only the best variant for each key is returned. The list is sorted best first.
    """
    trials = [
        _run_trial(inputs, alternative, table) for alternative in progress(list(alternatives(inputs.rules)), "readings")
    ]
    best: dict[str, Improvement] = {}
    for trial in sorted(trials, key=lambda trial: distance(trial.left)):
        if distance(trial.left) < distance(differences):
            best.setdefault(trial.alternative.key, trial)
    return len(trials), list(best.values())


def closest_together(
    inputs: Inputs, table: Sequence[Published], improvements: Sequence[Improvement]
) -> list[Improvement]:
    """Combine rule changes greedily, starting with the best one, and return the steps taken.

    Each step adds one change to the previous ones. It stops when no further change makes more stations agree.
    """
    steps = list(improvements[:1])
    keys = {trial.alternative.key for trial in improvements[1:_MAX_COMBINED_CHANGES]}
    while keys and steps[-1].left:
        trials = [
            _run_trial(inputs, alternative, table)
            for alternative in alternatives(steps[-1].alternative.rules)
            if alternative.key in keys
        ]
        best = min(trials, key=lambda trial: distance(trial.left), default=None)
        if best is None or len(best.left) >= len(steps[-1].left):
            break
        steps.append(best)
        keys.remove(best.alternative.key)
    return steps


def _run_trial(inputs: Inputs, alternative: Alternative, table: Sequence[Published]) -> Improvement:
    """Judge the contest with a variant of the rules, and compare the results with the published table."""
    return Improvement(alternative, gaps(as_ours(replace(inputs, rules=alternative.rules).judged()), table))


def scores_otherwise(inputs: Inputs, results: Results, differences: Sequence[Gap]) -> dict[tuple[str, str], Decimal]:
    """Return, by (call, verdict), the score a station would get if its QSOs with that verdict were reversed.

    The QSOs are restored if the published score is higher than ours, and voided otherwise. A decision about a QSO
    affects no other log, so one judging run for each verdict covers all the stations.
    """
    points_by_call = {
        difference.call: difference.points
        for difference in differences
        if difference.ours and difference.theirs and difference.theirs.score
    }
    suspects: defaultdict[str, list[Line]] = defaultdict(list)
    for result in results.entries:
        if result.entry.call not in points_by_call:
            continue
        for line in result.lines:
            if line.verdict != "ok" and (line.qso.readable if points_by_call[line.own] > 0 else line.points):
                suspects[line.verdict].append(line)
    last_number = max((decision.number for decision in inputs.journal), default=0)
    base_decision = Decision(verb="void", reason="", author="", time=inputs.rules.calendar.end)
    scores = {}
    for verdict, lines in suspects.items():
        decisions = [
            replace(
                base_decision,
                number=number,
                verb="restore" if points_by_call[line.own] > 0 else "void",
                call=line.own,
                target=line.qso.line,
                value=line.qso.text,
                file=line.file,
            )
            for number, line in enumerate(lines, last_number + 1)
            if line.qso.band in inputs.rules.qso.bands
        ]
        calls = {decision.call for decision in decisions}
        for result in replace(inputs, journal=(*inputs.journal, *decisions)).judged().entries:
            if result.entry.call in calls:
                scores[result.entry.call, verdict] = Decimal(result.score.total)
    return scores
