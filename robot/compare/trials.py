"""Judges the contest again with one thing changed, to find what would remove the differences."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.compare.alternatives import Alternative, alternatives
from robot.compare.differences import Difference, OurResults, find_differences
from robot.compare.published import PublishedRow
from robot.judging.decisions import Decision
from robot.judging.export import results_data
from robot.judging.inputs import JudgingInputs
from robot.judging.model import Line, Results
from robot.progress import Progress

_MAX_COMBINED_CHANGES = 6


class Trial(Struct, frozen=True):
    """A variant of the rules, and the differences that remain when the contest is judged with it."""

    alternative: Alternative
    remaining: list[Difference]


def to_our_results(results: Results) -> OurResults:
    """Convert judging results to the form that a comparison uses."""
    return msgspec.convert(results_data(results), OurResults)


def total_difference(differences: Sequence[Difference]) -> tuple[int, Decimal]:
    """Return the number of stations that differ, and the sum of their absolute score differences."""
    return len(differences), sum(
        (abs(difference.points) for difference in differences if difference.ours and difference.theirs), Decimal()
    )


def find_improvements(
    inputs: JudgingInputs, table: Sequence[PublishedRow], differences: Sequence[Difference], progress: Progress
) -> tuple[int, list[Trial]]:
    """Judge with each variant of the rules. Return the number tried, and those that reduce the differences.

    Only the best variant for each key is returned. The list is sorted best first.
    """
    trials = [
        _run_trial(inputs, alternative, table) for alternative in progress(list(alternatives(inputs.rules)), "readings")
    ]
    best: dict[str, Trial] = {}
    for trial in sorted(trials, key=lambda trial: total_difference(trial.remaining)):
        if total_difference(trial.remaining) < total_difference(differences):
            best.setdefault(trial.alternative.key, trial)
    return len(trials), list(best.values())


def combine_improvements(
    inputs: JudgingInputs, table: Sequence[PublishedRow], improvements: Sequence[Trial]
) -> list[Trial]:
    """Combine rule changes greedily, starting with the best one, and return the steps taken.

    Each step adds one change to the previous ones. It stops when no further change makes more stations agree.
    """
    steps = list(improvements[:1])
    keys = {trial.alternative.key for trial in improvements[1:_MAX_COMBINED_CHANGES]}
    while keys and steps[-1].remaining:
        trials = [
            _run_trial(inputs, alternative, table)
            for alternative in alternatives(steps[-1].alternative.rules)
            if alternative.key in keys
        ]
        best = min(trials, key=lambda trial: total_difference(trial.remaining), default=None)
        if best is None or len(best.remaining) >= len(steps[-1].remaining):
            break
        steps.append(best)
        keys.remove(best.alternative.key)
    return steps


def _run_trial(inputs: JudgingInputs, alternative: Alternative, table: Sequence[PublishedRow]) -> Trial:
    """Judge the contest with a variant of the rules, and compare the results with the published table."""
    return Trial(alternative, find_differences(to_our_results(replace(inputs, rules=alternative.rules).judge()), table))


def scores_with_verdicts_reversed(
    inputs: JudgingInputs, results: Results, differences: Sequence[Difference]
) -> dict[tuple[str, str], Decimal]:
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
        for result in replace(inputs, journal=(*inputs.journal, *decisions)).judge().entries:
            if result.entry.call in calls:
                scores[result.entry.call, verdict] = Decimal(result.score.total)
    return scores
