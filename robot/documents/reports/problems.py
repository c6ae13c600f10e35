"""Formats findings as a list of problems, each with its log lines, fix and clause. Repeats of a problem are merged."""

from collections.abc import Iterable

from robot.admission.selection import finding_message
from robot.documents.blocks import Item, Tone
from robot.documents.context import DocumentContext
from robot.files.names import sanitise_line
from robot.logs.model import Finding
from robot.regulation.findings import Severity

_TONES: dict[Severity, Tone] = {"refuse": "bad", "warn": "warn", "note": "plain"}
_MAX_QUOTED_LINES = 5
_MAX_LINE_NUMBERS = 60
_MAX_ITEMS = 60


def problem_items(findings: Iterable[Finding], severity: Severity, context: DocumentContext) -> list[Item]:
    """Return a block for each distinct problem among the findings of the given severity, up to `_MAX_ITEMS`."""
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        if context.rules.severity(finding.code) == severity:
            groups.setdefault(context.say.show(finding_message(finding, context.rules)), []).append(finding)
    return [
        _problem_item(title, group, _TONES[severity], context) for title, group in list(groups.items())[:_MAX_ITEMS]
    ]


def finding_line(finding: Finding, context: DocumentContext) -> str:
    """Format a finding as one line, "file:line: problem", for lists and the terminal."""
    return problem_lines([finding], context)[0]


def problem_lines(findings: Iterable[Finding], context: DocumentContext) -> list[str]:
    """Return one line of text for each distinct problem: all the places that have it, then the problem."""
    places: dict[str, list[str]] = {}
    for finding in findings:
        place = sanitise_line(finding.file) + (f":{finding.line}" if finding.line else "")
        problem_places = places.setdefault(context.say.show(finding_message(finding, context.rules)), [])
        if place:
            problem_places.append(place)
    return [f"{', '.join(dict.fromkeys(where))}: {problem}" if where else problem for problem, where in places.items()]


def _problem_item(title: str, group: list[Finding], tone: Tone, context: DocumentContext) -> Item:
    """Return the block for findings that share one problem: quoted lines, the fix, any penalty and the clause."""
    say, rules, first = context.say, context.rules, group[0]
    placed = [finding for finding in group if finding.file]
    notes = []
    if rest := placed[_MAX_QUOTED_LINES:]:
        notes.append(say("receipt.more", count=len(rest), places=_list_locations(rest)))
    if (count := sum(finding.count for finding in group)) > len(group):
        notes.append(say("findings.in_all", count=count))
    costly_dupe = first.code == "dupe" and any("dupe" in one.verdicts for one in rules.scoring.penalties)
    if costly_dupe:
        notes.append(say("receipt.costly_dupe"))
    elif say.has_message(f"findings.{first.code}.fix"):
        notes.append(say("receipt.fix", text=finding_message(first, rules, "fix")))
    notes += [
        say(
            "receipt.penalty" if penalty.points is None else "receipt.flat_penalty",
            percent=penalty.percent,
            points=penalty.points,
        )
        for penalty in rules.scoring.penalties
        if first.code in penalty.findings
    ]
    if clause := context.format_clause(say.show(first.params.get("clause")) or rules.clause(first.code)):
        notes.append(say("receipt.clause", clause=clause))
    quotes = dict.fromkeys(_quote_finding(finding, context) for finding in placed[:_MAX_QUOTED_LINES])
    return Item(title, list(quotes), notes, tone=tone)


def _quote_finding(finding: Finding, context: DocumentContext) -> tuple[str, str]:
    """Return the location of a finding and the text of its log line."""
    say = context.say
    place = say(
        "words.file_line" if finding.line else "words.file", file=sanitise_line(finding.file), line=finding.line
    )
    if say.has_message(f"findings.{finding.code}.detail"):
        place += f" ({say.show(finding_message(finding, context.rules, 'detail'))})"
    return place, sanitise_line(" ".join(finding.text.split()))


def _list_locations(findings: list[Finding]) -> str:
    """List the files and line numbers of the findings, as in "a.log: 3, 7; b.log". A long list is cut short."""
    lines: dict[str, list[str]] = {}
    for finding in findings[:_MAX_LINE_NUMBERS]:
        numbers = lines.setdefault(sanitise_line(finding.file), [])
        if finding.line:
            numbers.append(str(finding.line))
    text = "; ".join(f"{file}: {', '.join(numbers)}" if numbers else file for file, numbers in lines.items())
    return text + ("…" if len(findings) > _MAX_LINE_NUMBERS else "")
