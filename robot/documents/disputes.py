"""A QSO beside its partner's line, with the commands that a judge may want: for protests and the judges' site."""

import re
from collections.abc import Iterator
from typing import Protocol

from robot.documents.blocks import Action, Block, Item, Paragraph
from robot.documents.context import Context
from robot.documents.report import Reporter, quote
from robot.judging.decisions import Verb
from robot.judging.model import Line, Result, Results
from robot.judging.words import calls_in
from robot.radio.calls import home_call
from robot.regulation.calendar import from_minute

_SHOWN = 30
_NEAR = 2  # of the partner's lines, for a QSO that is not among them
_LINES = re.compile(
    r"(?:строк\w{0,3}|стр\.|lines?|\.[a-z]{3}:)\s?№?\s?((?:[0-9]{1,7}(?:\s?[,–-]\s?| и | and )?){1,50})", re.IGNORECASE
)
_SPAN = re.compile(r"([0-9]+)(?:\s?[–-]\s?([0-9]+))?")
_TIME = re.compile(r"(?<![\w.:-])([0-2][0-9])[:.]?([0-5][0-9])(?!\w|[.-][0-9])")


class Linker(Protocol):
    """Makes the link that sends a command. `words` are its arguments and its reason."""

    def __call__(self, label: str, verb: Verb, /, *words: object) -> Action: ...


class Evidence:
    """Made once for a judged contest."""

    def __init__(self, results: Results, context: Context, link: Linker | None) -> None:
        self.say = context.say
        self.link = link
        self.reporter = Reporter(results, context)
        self._bands = context.rules.qso.bands
        self._by_call = {result.entry.call: result for result in results.entries}

    def verdict(self, line: Line) -> str:
        if line.verdict in ("ok", "not_claimed"):
            return self.say(f"folder.verdict.{line.verdict}")
        return self.reporter.reason(line)

    def witnesses(self, line: Line) -> list[Line]:
        """The partner's line or, for a QSO that is not in their log, what they logged closest to its time."""
        if line.partner:
            return [line.partner]
        other = self._by_call.get(line.qso.call) if line.verdict == "not_in_log" else None
        nearest = sorted(other.lines if other else (), key=lambda theirs: abs(theirs.minute - line.minute))[:_NEAR]
        return sorted(nearest, key=lambda theirs: theirs.minute)

    def actions(self, line: Line) -> Iterator[Action]:
        if self.link is None or line.verdict == "not_claimed":
            return
        say, qso = self.say, line.qso
        place = f"{line.file}:{qso.line}" if self._by_call[line.own].entry.logs[1:] else qso.line
        reason = say("folder.reason.line")
        if line.verdict == "ok":
            yield self.link(say("folder.action.void"), "void", line.own, place, reason)
        elif qso.readable and qso.band in self._bands:
            yield self.link(say("folder.action.restore"), "restore", line.own, place, reason)
            if line.partner and line.partner.verdict not in ("ok", "not_claimed"):
                yield self.link(say("folder.action.both"), "restore", line.own, place, say("folder.both"), reason)

    def item(self, line: Line) -> Item:
        witnesses = self.witnesses(line)
        return Item(
            self.verdict(line),
            list(map(quote, [line, *witnesses])),
            [self.say("folder.nearest", call=line.qso.call)] if witnesses and not line.partner else [],
            list(self.actions(line)),
            "good" if line.verdict == "ok" else "bad",
        )


def disputed_lines(
    result: Result, results: Results, text: str, context: Context, link: Linker | None = None
) -> list[Block]:
    """The lines that a protest names, by number, call or time. If it names none, all that the entry lost."""
    say, evidence = context.say, Evidence(results, context, link)
    named = _named(result, text[:20_000])
    lines = named or [line for line in result.lines if _is_lost(line)]
    key = "folder.disputed.named" if named else "folder.disputed.lost" if lines else "folder.disputed.none"
    blocks: list[Block] = [Paragraph(say(key, call=result.entry.call)), *map(evidence.item, lines[:_SHOWN])]
    if rest := len(lines[_SHOWN:]):
        blocks.append(Paragraph(say("folder.disputed.more", count=rest)))
    return blocks


def _named(result: Result, text: str) -> list[Line]:
    calls, times = set(map(home_call, calls_in(text))), {"".join(time) for time in _TIME.findall(text)}
    spans = [range(int(a), int(b or a) + 1) for listed in _LINES.findall(text) for a, b in _SPAN.findall(listed)]
    numbered = [line for line in result.lines if any(line.qso.line in span for span in spans)]
    timed = {line for line in result.lines if times and f"{from_minute(line.qso.minute):%H%M}" in times}
    chosen = set([line for line in numbered if _is_lost(line)] or numbered)
    for call in calls - {home_call(result.entry.call)}:
        lines = [line for line in result.lines if call in _calls(line)]
        lost = list(filter(_is_lost, lines))
        chosen.update(timed.intersection(lost) or chosen.intersection(lines) or lost or lines)
    chosen = chosen or set(filter(_is_lost, timed))
    return [line for line in result.lines if line in chosen]


def _calls(line: Line) -> set[str]:
    """The call as logged, and the one that was meant."""
    return {home_call(line.qso.call), home_call(line.partner.own if line.partner else "")}


def _is_lost(line: Line) -> bool:
    return line.verdict not in ("ok", "not_claimed")
