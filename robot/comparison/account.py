"""A comparison in words: the figures, the readings that would help, and each station that differs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from robot.comparison.gaps import EntryRow, Gap, Ours, QsoRow, gaps
from robot.comparison.published import Published
from robot.comparison.trials import Improvement, as_ours, closer_readings, closest_together, distance, scores_otherwise
from robot.documents.blocks import Block, Heading, Item, Paragraph
from robot.documents.context import Context
from robot.files.names import plain
from robot.judging.inputs import FILE_NAME, MOST_LINES, Inputs
from robot.language import Language, first_few
from robot.progress import Progress

_LINES_NAMED = 8
_READINGS_NAMED = 3


def account(
    ours: Ours, table: Sequence[Published], inputs: Inputs | None, say: Language, progress: Progress
) -> tuple[list[Block], bool]:
    """The blocks, and whether any station differs."""
    found = gaps(ours, table)
    columns = list(dict.fromkeys(plain(row.column, 60) for row in table if row.score is not None))
    stations = len({row.call for row in table})
    blocks: list[Block] = [Paragraph(say("compare.read", count=stations, ours=len(ours.entries), columns=columns))]
    if not found:
        return [*blocks, Paragraph(say("compare.same"))], False
    blocks.append(Paragraph(say("compare.differ", count=len(found))))
    if missing := [gap.call for gap in found if gap.ours is None]:
        blocks.append(Paragraph(say("compare.missing", calls=first_few(missing, _LINES_NAMED))))
    blocks.append(Heading(say("compare.heading.readings")))
    otherwise: Mapping[tuple[str, str], Decimal] = {}
    closer: list[Improvement] = []
    results = inputs.judged() if inputs else None
    if inputs and results and _scores(as_ours(results)) == _scores(ours):
        otherwise = scores_otherwise(inputs, results, found)
        tried, closer = closer_readings(inputs, table, found, progress)
        together = closest_together(inputs, table, closer)
        closer = [one for one in closer[:_READINGS_NAMED] if one is closer[0] or closer[0].left or not one.left]
        blocks += [_reading(one, found, Context(inputs.rules, say)) for one in closer]
        if together[1:]:
            changes = "; ".join(_change(one, say) for one in together)
            blocks.append(Paragraph(say("compare.together", changes=changes, count=len(together[-1].left))))
        if not closer:
            blocks.append(Paragraph(say("compare.none_closer" if tried else "compare.none_marked", count=tried)))
    else:
        key = "compare.other_inputs" if inputs else "compare.no_inputs"
        blocks.append(Paragraph(say(key, file=FILE_NAME, most=MOST_LINES)))
    blocks.append(Heading(say("compare.heading.stations")))
    exact = Counter(verdict for gap in found for verdict in _exact(gap, otherwise))
    if len(found) > 1 and exact:
        counts = [f"{_name(verdict, say)} — {count}" for verdict, count in exact.most_common()]
        blocks.append(Paragraph(say("compare.exact_for", counts="; ".join(counts))))
    left = {gap.call for gap in closer[0].left} if closer else None
    for gap in found:
        notes = list(_causes(gap, otherwise, say))
        if left is not None and gap.call not in left:
            notes.insert(0, say("compare.agrees_then", key=closer[0].alternative.key))
        blocks.append(Item(_title(gap, say), notes=notes))
    return blocks, True


def _scores(ours: Ours) -> dict[str, Decimal]:
    return {entry.call: entry.score for entry in ours.entries}


def _exact(gap: Gap, otherwise: Mapping[tuple[str, str], Decimal]) -> list[str]:
    """The verdicts that would each close the gap alone."""
    verdicts = dict.fromkeys(row.verdict for row in gap.ours.qsos) if gap.ours else {}
    return [one for one in verdicts if gap.theirs and otherwise.get((gap.call, one), "") == gap.theirs.score]


def _name(verdict: str, say: Language) -> str:
    return f"{say(key)} ({verdict})" if say.knows(key := f"compare.verdict.{verdict}") else verdict


def _change(better: Improvement, say: Language) -> str:
    other = better.alternative
    return f"{other.key} = {other.value}" if other.value else say("compare.without", key=other.key)


def _reading(better: Improvement, found: Sequence[Gap], context: Context) -> Item:
    say, other = context.say, better.alternative
    (before, was), (after, now) = distance(found), distance(better.left)
    notes = [
        say("compare.closer", before=before, after=after, was=was, now=now),
        say("compare.reading", text=other.table.reading),
    ]
    return Item(context.cited(_change(better, say), other.table.clause), notes=notes)


def _title(gap: Gap, say: Language) -> str:
    ours, theirs = gap.ours, gap.theirs
    if theirs is None:
        return say("compare.not_listed", call=gap.call, ours=ours.score if ours else 0)
    where = say("compare.sheet_row" if theirs.sheet else "compare.row", sheet=plain(theirs.sheet), row=theirs.row)
    listed = theirs.score if theirs.score is not None else say("compare.no_score", text=plain(theirs.text))
    if ours is None:
        return say("compare.not_judged", call=gap.call, theirs=listed, where=where)
    difference = ("+" if gap.points > 0 else "−") + say.show(abs(gap.points))
    return say("compare.gap", call=gap.call, ours=ours.score, theirs=listed, gap=difference, where=where)


def _causes(gap: Gap, otherwise: Mapping[tuple[str, str], Decimal], say: Language) -> Iterator[str]:
    entry, theirs = gap.ours, gap.theirs.score if gap.theirs else None
    if entry is None or theirs is None:
        return
    if entry.status != "ranked":
        yield say("compare.status", status=say(f"protocol.status.{entry.status}"))
    if abs(gap.points) < 1:
        yield say("compare.rounding")
    elif not (percent := 100 * abs(gap.points) / max(entry.score, theirs)) % 5 and percent <= 25:
        yield say("compare.percent", percent=percent)
    suspects = _suspects(entry, more=gap.points > 0)
    scores = {verdict: otherwise.get((gap.call, verdict)) for verdict in suspects}
    for verdict, rows in sorted(suspects.items(), key=lambda pair: (scores[pair[0]] != theirs, -len(pair[1]))):
        text = say("compare.lines", name=_name(verdict, say), count=len(rows), places=_places(rows))
        if (score := scores[verdict]) is not None:
            key = "compare.if_counted" if gap.points > 0 else "compare.if_voided"
            text = say(key, lines=text, score=score) + (say("compare.exactly") if score == theirs else "")
        yield text
    if theirs not in scores.values() and (gap.points < 0 or not suspects):
        confirmed = sum(row.verdict == "ok" for row in entry.qsos)
        yield say("compare.fewer", count=confirmed) if gap.points < 0 else say("compare.nothing_lost")


def _suspects(entry: EntryRow, more: bool) -> dict[str, list[QsoRow]]:
    """A table that gives more may have counted what we did not; one that gives less, denied our partial credit."""
    rows: defaultdict[str, list[QsoRow]] = defaultdict(list)
    for row in entry.qsos:
        if row.verdict != "ok" and (more or row.points):
            rows[row.verdict].append(row)
    return rows


def _places(rows: Sequence[QsoRow]) -> str:
    lines: defaultdict[str, list[str]] = defaultdict(list)
    for row in rows[:_LINES_NAMED]:
        lines[plain(row.file)].append(str(row.line))
    return "; ".join(f"{file}:{', '.join(numbers)}" for file, numbers in lines.items()) + "…" * bool(
        rows[_LINES_NAMED:]
    )
