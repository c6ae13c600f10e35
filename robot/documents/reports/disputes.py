"""Shows a QSO next to the partner's log line, with command buttons for a judge.

Used for protests and the judges' site.
"""

import re
from collections.abc import Iterator
from typing import Protocol

from robot.documents.blocks import Action, Block, Item, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.reports.check_report import CheckReporter, quote_line
from robot.judging.decisions import Verb
from robot.judging.model import Line, Result, Results
from robot.judging.text_search import calls_in
from robot.radio.calls import home_call
from robot.regulation.calendar import from_minute

_MAX_LINES_SHOWN = 30
_NEAREST_LINE_COUNT = 2  # how many of the partner's lines are shown for a QSO that is not in their log
_LINE_NUMBERS = re.compile(
    r"(?:строк\w{0,3}|стр\.|lines?|\.[a-z]{3}:)\s?№?\s?((?:[0-9]{1,7}(?:\s?[,–-]\s?| и | and )?){1,50})", re.IGNORECASE
)
_NUMBER_RANGE = re.compile(r"([0-9]+)(?:\s?[–-]\s?([0-9]+))?")
_TIME = re.compile(r"(?<![\w.:-])([0-2][0-9])[:.]?([0-5][0-9])(?!\w|[.-][0-9])")


class ActionFactory(Protocol):
    """A function that returns the button for a judge's command. `words` are the command's arguments and reason."""

    def __call__(self, label: str, verb: Verb, /, *words: object) -> Action: ...


class QsoEvidence:
    """Gives the verdict, the partner's lines and the command buttons for any QSO.

    Create one for each judged contest.
    """

    def __init__(self, results: Results, context: DocumentContext, link: ActionFactory | None) -> None:
        self.say = context.say
        self.link = link
        self.reporter = CheckReporter(results, context)
        self._bands = context.rules.qso.bands
        self._by_call = {result.entry.call: result for result in results.entries}

    def verdict_text(self, line: Line) -> str:
        """Return the verdict on a QSO in words."""
        if line.verdict in ("ok", "not_claimed"):
            return self.say(f"folder.verdict.{line.verdict}")
        return self.reporter.loss_reason(line)

    def partner_lines(self, line: Line) -> list[Line]:
        """Return the partner's matching line or, for a QSO that is not in their log, their lines closest in time."""
        if line.partner:
            return [line.partner]
        other = self._by_call.get(line.qso.call)
        if line.verdict != "not_in_log" or other is None:
            return []
        nearest = sorted(other.lines, key=lambda theirs: abs(theirs.minute - line.minute))[:_NEAREST_LINE_COUNT]
        return sorted(nearest, key=lambda theirs: theirs.minute)

    def actions(self, line: Line) -> Iterator[Action]:
        """Yield the buttons with which a judge can void or restore a QSO. There are none without a `link` function."""
        if self.link is None or line.verdict == "not_claimed":
            return
        say, qso = self.say, line.qso
        place = f"{line.file}:{qso.line}" if len(self._by_call[line.own].entry.logs) > 1 else qso.line
        reason = say("folder.reason.line")
        if line.verdict == "ok":
            yield self.link(say("folder.action.void"), "void", line.own, place, reason)
        elif qso.readable and qso.band in self._bands:
            yield self.link(say("folder.action.restore"), "restore", line.own, place, reason)
            if line.partner and line.partner.verdict not in ("ok", "not_claimed"):
                yield self.link(say("folder.action.both"), "restore", line.own, place, say("folder.both"), reason)

    def item(self, line: Line) -> Item:
        """Return a block with a QSO's verdict, its line, the partner's lines and the command buttons."""
        witnesses = self.partner_lines(line)
        return Item(
            self.verdict_text(line),
            list(map(quote_line, [line, *witnesses])),
            [self.say("folder.nearest", call=line.qso.call)] if witnesses and not line.partner else [],
            list(self.actions(line)),
            "good" if line.verdict == "ok" else "bad",
        )


def disputed_lines(
    result: Result, results: Results, text: str, context: DocumentContext, link: ActionFactory | None = None
) -> list[Block]:
    """Return blocks that show the QSOs that a protest's `text` mentions by line number, call or time.

    If it mentions none, show the entry's lost QSOs. At most `_MAX_LINES_SHOWN` are shown.
    """
    say, evidence = context.say, QsoEvidence(results, context, link)
    named = _mentioned_lines(result, text[:20_000])
    lines = named or [line for line in result.lines if _is_lost(line)]
    if named:
        key = "folder.disputed.named"
    elif lines:
        key = "folder.disputed.lost"
    else:
        key = "folder.disputed.none"
    blocks: list[Block] = [Paragraph(say(key, call=result.entry.call)), *map(evidence.item, lines[:_MAX_LINES_SHOWN])]
    if rest := len(lines[_MAX_LINES_SHOWN:]):
        blocks.append(Paragraph(say("folder.disputed.more", count=rest)))
    return blocks


def _mentioned_lines(result: Result, text: str) -> list[Line]:
    """Return the entry's lines that `text` mentions by line number, call or time, preferring those that were lost."""
    calls = {home_call(call) for call in calls_in(text)}
    times = {hour + minute for hour, minute in _TIME.findall(text)}
    spans = [
        range(int(first), int(last or first) + 1)
        for numbers in _LINE_NUMBERS.findall(text)
        for first, last in _NUMBER_RANGE.findall(numbers)
    ]
    numbered = [line for line in result.lines if any(line.qso.line in span for span in spans)]
    timed = {line for line in result.lines if times and f"{from_minute(line.qso.minute):%H%M}" in times}
    chosen = set([line for line in numbered if _is_lost(line)] or numbered)
    for call in calls - {home_call(result.entry.call)}:
        lines = [line for line in result.lines if call in _partner_calls(line)]
        lost = list(filter(_is_lost, lines))
        # Of the QSOs with this call, take the narrowest selection that is not empty.
        chosen.update(timed.intersection(lost) or chosen.intersection(lines) or lost or lines)
    chosen = chosen or set(filter(_is_lost, timed))
    return [line for line in result.lines if line in chosen]


def _partner_calls(line: Line) -> set[str]:
    """Return the partner's home call as it was logged, and that of the station that was actually worked."""
    return {home_call(line.qso.call), home_call(line.partner.own if line.partner else "")}


def _is_lost(line: Line) -> bool:
    """Return True if the QSO was claimed but not confirmed."""
    return line.verdict not in ("ok", "not_claimed")
