"""Builds the comparison report: a summary, the rule changes that would help, and each station that differs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from robot.compare.differences import Difference, EntryRow, OurResults, QsoRow, find_differences
from robot.compare.published import PublishedRow
from robot.compare.trials import (
    Trial,
    combine_improvements,
    find_improvements,
    scores_with_verdicts_reversed,
    to_our_results,
    total_difference,
)
from robot.documents.blocks import Block, Heading, Item, Paragraph
from robot.documents.context import DocumentContext
from robot.files.names import sanitise_line
from robot.judging.inputs import FILE_NAME, MAX_STORED_LINES, JudgingInputs
from robot.language import Language, truncate_list
from robot.progress import Progress

_MAX_LISTED_ITEMS = 8
_MAX_LISTED_CHANGES = 3


def build_report(
    ours: OurResults, table: Sequence[PublishedRow], inputs: JudgingInputs | None, say: Language, progress: Progress
) -> tuple[list[Block], bool]:
    """Compare our results with a published table. Return the report's blocks, and True if any station differs.

    If `inputs` reproduce our results, the contest is judged again with changes, to explain the differences.
    """
    differences = find_differences(ours, table)
    columns = list(dict.fromkeys(sanitise_line(row.column, 60) for row in table if row.score is not None))
    stations = len({row.call for row in table})
    blocks: list[Block] = [Paragraph(say("compare.read", count=stations, ours=len(ours.entries), columns=columns))]
    if not differences:
        return [*blocks, Paragraph(say("compare.same"))], False
    blocks.append(Paragraph(say("compare.differ", count=len(differences))))
    if missing := [difference.call for difference in differences if difference.ours is None]:
        blocks.append(Paragraph(say("compare.missing", calls=truncate_list(missing, _MAX_LISTED_ITEMS))))

    blocks.append(Heading(say("compare.heading.readings")))
    reversed_scores: Mapping[tuple[str, str], Decimal] = {}
    improvements: list[Trial] = []
    results = inputs.judge() if inputs else None
    if inputs and results and _scores_by_call(to_our_results(results)) == _scores_by_call(ours):
        reversed_scores = scores_with_verdicts_reversed(inputs, results, differences)
        tried_count, improvements = find_improvements(inputs, table, differences, progress)
        combined = combine_improvements(inputs, table, improvements)
        improvements = improvements[:_MAX_LISTED_CHANGES]
        if improvements and not improvements[0].remaining:
            # The best change removes every difference, so show only the changes that do the same.
            improvements = [trial for trial in improvements if not trial.remaining]
        blocks += [_change_item(trial, differences, DocumentContext(inputs.rules, say)) for trial in improvements]
        if len(combined) > 1:
            changes = "; ".join(_describe_change(trial, say) for trial in combined)
            blocks.append(Paragraph(say("compare.together", changes=changes, count=len(combined[-1].remaining))))
        if not improvements:
            blocks.append(
                Paragraph(say("compare.none_closer" if tried_count else "compare.none_marked", count=tried_count))
            )
    else:
        key = "compare.other_inputs" if inputs else "compare.no_inputs"
        blocks.append(Paragraph(say(key, file=FILE_NAME, most=MAX_STORED_LINES)))

    blocks.append(Heading(say("compare.heading.stations")))
    verdict_counts = Counter(
        verdict for difference in differences for verdict in _verdicts_that_explain(difference, reversed_scores)
    )
    if len(differences) > 1 and verdict_counts:
        counts = [f"{_verdict_name(verdict, say)} — {count}" for verdict, count in verdict_counts.most_common()]
        blocks.append(Paragraph(say("compare.exact_for", counts="; ".join(counts))))
    still_different = {difference.call for difference in improvements[0].remaining} if improvements else None
    for difference in differences:
        notes = list(_possible_causes(difference, reversed_scores, say))
        if still_different is not None and difference.call not in still_different:
            notes.insert(0, say("compare.agrees_then", key=improvements[0].alternative.key))
        blocks.append(Item(_headline(difference, say), notes=notes))
    return blocks, True


def _scores_by_call(ours: OurResults) -> dict[str, Decimal]:
    return {entry.call: entry.score for entry in ours.entries}


def _verdicts_that_explain(difference: Difference, reversed_scores: Mapping[tuple[str, str], Decimal]) -> list[str]:
    """Return each verdict whose reversal alone would give the station exactly its published score."""
    verdicts = dict.fromkeys(row.verdict for row in difference.ours.qsos) if difference.ours else {}
    return [
        verdict
        for verdict in verdicts
        if difference.theirs and reversed_scores.get((difference.call, verdict), "") == difference.theirs.score
    ]


def _verdict_name(verdict: str, say: Language) -> str:
    """Return the verdict's translated name followed by its code, or only the code if there is no translation."""
    return f"{say(key)} ({verdict})" if say.has_message(key := f"compare.verdict.{verdict}") else verdict


def _describe_change(trial: Trial, say: Language) -> str:
    """Describe a trial's rule change, as `key = value` or as the removal of a key."""
    alternative = trial.alternative
    return (
        f"{alternative.key} = {alternative.value}" if alternative.value else say("compare.without", key=alternative.key)
    )


def _change_item(trial: Trial, differences: Sequence[Difference], context: DocumentContext) -> Item:
    """Return the report item for one rule change: how much it reduces the differences, and the current reading."""
    say, alternative = context.say, trial.alternative
    (stations_before, points_before), (stations_after, points_after) = (
        total_difference(differences),
        total_difference(trial.remaining),
    )
    notes = [
        say("compare.closer", before=stations_before, after=stations_after, was=points_before, now=points_after),
        say("compare.reading", text=alternative.table.reading),
    ]
    return Item(context.with_clause(_describe_change(trial, say), alternative.table.clause), notes=notes)


def _headline(difference: Difference, say: Language) -> str:
    """Return the headline for one station: our score, the published score and its row in the table."""
    ours, theirs = difference.ours, difference.theirs
    if theirs is None:
        return say("compare.not_listed", call=difference.call, ours=ours.score if ours else 0)
    where = say(
        "compare.sheet_row" if theirs.sheet else "compare.row", sheet=sanitise_line(theirs.sheet), row=theirs.row
    )
    published_score = (
        theirs.score if theirs.score is not None else say("compare.no_score", text=sanitise_line(theirs.text))
    )
    if ours is None:
        return say("compare.not_judged", call=difference.call, theirs=published_score, where=where)
    signed_points = ("+" if difference.points > 0 else "−") + say.show(abs(difference.points))
    return say(
        "compare.gap", call=difference.call, ours=ours.score, theirs=published_score, gap=signed_points, where=where
    )


def _possible_causes(
    difference: Difference, reversed_scores: Mapping[tuple[str, str], Decimal], say: Language
) -> Iterator[str]:
    """Yield notes on what could explain a station's score difference, such as rounding, a penalty or a verdict."""
    entry, theirs = difference.ours, difference.theirs.score if difference.theirs else None
    if entry is None or theirs is None:
        return
    if entry.status != "ranked":
        yield say("compare.status", status=say(f"protocol.status.{entry.status}"))
    if abs(difference.points) < 1:
        yield say("compare.rounding")
    elif not (percent := 100 * abs(difference.points) / max(entry.score, theirs)) % 5 and percent <= 25:
        yield say("compare.percent", percent=percent)
    suspects = _suspect_qsos(entry, published_is_higher=difference.points > 0)
    scores = {verdict: reversed_scores.get((difference.call, verdict)) for verdict in suspects}
    for verdict, rows in sorted(suspects.items(), key=lambda pair: (scores[pair[0]] != theirs, -len(pair[1]))):
        text = say("compare.lines", name=_verdict_name(verdict, say), count=len(rows), places=_format_locations(rows))
        if (score := scores[verdict]) is not None:
            key = "compare.if_counted" if difference.points > 0 else "compare.if_voided"
            text = say(key, lines=text, score=score) + (say("compare.exactly") if score == theirs else "")
        yield text
    if theirs not in scores.values() and (difference.points < 0 or not suspects):
        confirmed = sum(row.verdict == "ok" for row in entry.qsos)
        yield say("compare.fewer", count=confirmed) if difference.points < 0 else say("compare.nothing_lost")


def _suspect_qsos(entry: EntryRow, published_is_higher: bool) -> dict[str, list[QsoRow]]:
    """Group by verdict the QSOs that the judges may have scored differently.

    If the published score is higher, these are all the QSOs that are not `ok`. Otherwise they are only those to which
    we gave partial credit.
    """
    rows: defaultdict[str, list[QsoRow]] = defaultdict(list)
    for row in entry.qsos:
        if row.verdict != "ok" and (published_is_higher or row.points):
            rows[row.verdict].append(row)
    return rows


def _format_locations(rows: Sequence[QsoRow]) -> str:
    """Format the file names and line numbers of the first few QSOs, with "…" if there are more."""
    lines: defaultdict[str, list[str]] = defaultdict(list)
    for row in rows[:_MAX_LISTED_ITEMS]:
        lines[sanitise_line(row.file)].append(str(row.line))
    text = "; ".join(f"{file}:{', '.join(numbers)}" for file, numbers in lines.items())
    return text + "…" if len(rows) > _MAX_LISTED_ITEMS else text
