"""Judging again with one thing changed, to see what would close the gaps."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.comparison.gaps import Gap, Ours, gaps
from robot.comparison.published import Published
from robot.comparison.readings import Alternative, alternatives
from robot.judging.decisions import Decision
from robot.judging.export import results_data
from robot.judging.inputs import Inputs
from robot.judging.model import Line, Results
from robot.progress import Progress

_MOST_COMBINED = 6


class Improvement(Struct, frozen=True):
    alternative: Alternative
    left: list[Gap]


def as_ours(results: Results) -> Ours:
    return msgspec.convert(results_data(results), Ours)


def distance(found: Sequence[Gap]) -> tuple[int, Decimal]:
    """How far a table is: the stations that differ, and then their points."""
    return len(found), sum((abs(gap.points) for gap in found if gap.ours and gap.theirs), Decimal())


def closer_readings(
    inputs: Inputs, table: Sequence[Published], found: Sequence[Gap], progress: Progress
) -> tuple[int, list[Improvement]]:
    """How many settings were tried, and for each key the best of those that bring the table closer, best first."""
    tried = [_tried(inputs, other, table) for other in progress(list(alternatives(inputs.rules)), "readings")]
    best: dict[str, Improvement] = {}
    for one in sorted(tried, key=lambda one: distance(one.left)):
        if distance(one.left) < distance(found):
            best.setdefault(one.alternative.key, one)
    return len(tried), list(best.values())


def closest_together(inputs: Inputs, table: Sequence[Published], closer: Sequence[Improvement]) -> list[Improvement]:
    """The best setting and then, each on top of those before it, the others for as long as more stations agree."""
    steps = list(closer[:1])
    keys = {one.alternative.key for one in closer[1:_MOST_COMBINED]}
    while keys and steps[-1].left:
        tried = [
            _tried(inputs, other, table) for other in alternatives(steps[-1].alternative.rules) if other.key in keys
        ]
        best = min(tried, key=lambda one: distance(one.left), default=None)
        if best is None or len(best.left) >= len(steps[-1].left):
            break
        steps.append(best)
        keys.remove(best.alternative.key)
    return steps


def _tried(inputs: Inputs, other: Alternative, table: Sequence[Published]) -> Improvement:
    return Improvement(other, gaps(as_ours(replace(inputs, rules=other.rules).judged()), table))


def scores_otherwise(inputs: Inputs, results: Results, found: Sequence[Gap]) -> dict[tuple[str, str], Decimal]:
    """By call and verdict: the score if those lines were counted, or not counted where the table gives less.

    A ruling on a line touches no other log, so one judging serves every station for one verdict.
    """
    wanted = {gap.call: gap.points for gap in found if gap.ours and gap.theirs and gap.theirs.score}
    suspects: defaultdict[str, list[Line]] = defaultdict(list)
    for result in (result for result in results.entries if result.entry.call in wanted):
        for line in result.lines:
            if line.verdict != "ok" and (line.qso.readable if wanted[line.own] > 0 else line.points):
                suspects[line.verdict].append(line)
    last = max((decision.number for decision in inputs.journal), default=0)
    blank = Decision(verb="void", reason="", author="", time=inputs.rules.calendar.end)
    scores = {}
    for verdict, lines in suspects.items():
        rulings = [
            replace(
                blank,
                number=number,
                verb="restore" if wanted[line.own] > 0 else "void",
                call=line.own,
                target=line.qso.line,
                value=line.qso.text,
                file=line.file,
            )
            for number, line in enumerate(lines, last + 1)
            if line.qso.band in inputs.rules.qso.bands
        ]
        calls = {ruling.call for ruling in rulings}
        for result in replace(inputs, journal=(*inputs.journal, *rulings)).judged().entries:
            if result.entry.call in calls:
                scores[result.entry.call, verdict] = Decimal(result.score.total)
    return scores
