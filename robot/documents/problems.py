"""Findings as a list of problems, each with its lines, its fix and its clause. Repeats fold into one."""

from collections.abc import Iterable

from robot.admission.choice import problem_of
from robot.documents.blocks import Item, Tone
from robot.documents.context import Context
from robot.files.names import plain
from robot.logs.model import Finding
from robot.regulation.findings import Severity

_TONES: dict[Severity, Tone] = {"refuse": "bad", "warn": "warn", "note": "plain"}
_QUOTED = 5
_NUMBERED = 60
_MOST_ITEMS = 60


def problems(findings: Iterable[Finding], severity: Severity, context: Context) -> list[Item]:
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        if context.rules.severity(finding.code) == severity:
            groups.setdefault(context.say.show(problem_of(finding, context.rules)), []).append(finding)
    return [_item(title, group, _TONES[severity], context) for title, group in list(groups.items())[:_MOST_ITEMS]]


def one_line(finding: Finding, context: Context) -> str:
    """The place and the problem, for lists and the terminal."""
    return folded([finding], context)[0]


def folded(findings: Iterable[Finding], context: Context) -> list[str]:
    """A line for each problem, after all the places that have it."""
    places: dict[str, list[str]] = {}
    for finding in findings:
        place = plain(finding.file) + (f":{finding.line}" if finding.line else "")
        places.setdefault(context.say.show(problem_of(finding, context.rules)), []).extend([place] if place else [])
    return [f"{', '.join(found)}: {problem}" if found else problem for problem, found in places.items()]


def _item(title: str, group: list[Finding], tone: Tone, context: Context) -> Item:
    say, rules, first = context.say, context.rules, group[0]
    placed = [finding for finding in group if finding.file]
    notes = []
    if rest := placed[_QUOTED:]:
        notes.append(say("receipt.more", count=len(rest), places=_places(rest)))
    if (count := sum(finding.count for finding in group)) > len(group):
        notes.append(say("findings.in_all", count=count))
    costly_dupe = first.code == "dupe" and any("dupe" in one.verdicts for one in rules.scoring.penalties)
    if costly_dupe:
        notes.append(say("receipt.costly_dupe"))
    elif say.knows(f"findings.{first.code}.fix"):
        notes.append(say("receipt.fix", text=problem_of(first, rules, "fix")))
    notes += [
        say(
            "receipt.penalty" if penalty.points is None else "receipt.flat_penalty",
            percent=penalty.percent,
            points=penalty.points,
        )
        for penalty in rules.scoring.penalties
        if first.code in penalty.findings
    ]
    if clause := context.clause(say.show(first.params.get("clause")) or rules.clause(first.code)):
        notes.append(say("receipt.clause", clause=clause))
    return Item(title, [_quote(finding, context) for finding in placed[:_QUOTED]], notes, tone=tone)


def _quote(finding: Finding, context: Context) -> tuple[str, str]:
    say = context.say
    place = say("words.file_line" if finding.line else "words.file", file=plain(finding.file), line=finding.line)
    if say.knows(f"findings.{finding.code}.detail"):
        place += f" ({say.show(problem_of(finding, context.rules, 'detail'))})"
    return place, plain(" ".join(finding.text.split()))


def _places(findings: list[Finding]) -> str:
    lines: dict[str, list[str]] = {}
    for finding in findings[:_NUMBERED]:
        lines.setdefault(plain(finding.file), []).extend([str(finding.line)] if finding.line else [])
    text = "; ".join(f"{file}: {', '.join(numbers)}" if numbers else file for file, numbers in lines.items())
    return text + ("…" if len(findings) > _NUMBERED else "")
