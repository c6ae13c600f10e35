"""The letters that carry results: to each entrant, and to the judges."""

from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from robot.documents.blocks import Banner, Block, Facts, Heading, Page, Paragraph
from robot.documents.output import report_name
from robot.documents.report import Reporter
from robot.documents.tables import short_standing
from robot.entrants.protests import window_end
from robot.files.kinds import File
from robot.judging.model import Result, Results, Table
from robot.office.dossier import dossiers
from robot.office.office import Contest, Office
from robot.post.desk import Desk
from robot.post.queueing import post
from robot.store.contests import Stage
from robot.store.outbox import Priority

_MOST_ROWS = 300  # in all the standings of a letter; a larger contest shows only the top of one's own
_TOP = 30
_MOST_INLINE = 40  # blocks of the check report in the letter itself; the attachment has them all


def announce(office: Office, contest: Contest, results: Results, stage: Stage, is_correction: bool) -> None:
    """A correction goes only to those whose result it changes. The documents must be written already."""
    told = office.store.contests.announced(contest.key)
    addresses = {call: dossier.addresses for call, dossier in dossiers(office, contest).items()}
    letters = _Letters(office, contest, results, stage)
    changed = []
    for result in office.progress(results.entries, "letters"):
        call, summary = result.entry.call, _summary(result)
        if is_correction and told.get(call) == summary:
            continue
        changed.append(call)
        office.store.contests.announce(contest.key, call, summary)
        kind = "correction" if is_correction and call in told else stage
        subject = contest.say(f"letters.results.subject.{kind}", call=call, contest=contest.rules.title)
        page, files = letters.page(result, kind), list(letters.files(result))
        for address in set(addresses[call]) - {office.config.address}:
            post(
                office,
                contest,
                address,
                page,
                kind=kind,
                subject=subject,
                priority=Priority.BULK,
                call=call,
                files=files,
            )
    if changed or not is_correction:
        unreachable = [call for call in changed if not addresses[call]]
        _tell_judges(office, contest, results, "correction" if is_correction else stage, changed, unreachable)


def _summary(result: Result) -> str:
    """All that counts as a change of the published result."""
    places = [
        (found.table.standing.id, found.row.place, str(found.row.score), found.row.norm) for found in result.places
    ]
    awards = [(grant.award.kind, grant.placing and grant.placing.table.standing.id) for grant in result.awards]
    return repr((result.status, result.entry.category_id, result.confirmed, str(result.score.total), places, awards))


def _attached(path: Path) -> File:
    return File(path.name, path.read_bytes())


def _standings(results: Results, contest: Contest, own: Result | None) -> list[Block]:
    tables: list[Table] = [placing.table for placing in own.places] if own else list(results.tables)
    if sum(len(table.rows) for table in results.tables) <= _MOST_ROWS:
        tables += [table for table in results.tables if all(table is not first for first in tables)]
    else:
        tables = [replace(table, rows=table.rows[:_TOP]) for table in tables]
    grids = [short_standing(table, contest.context) for table in tables]
    return [Heading(contest.say("letters.results.standings")), *grids] if grids else []


class _Letters:
    def __init__(self, office: Office, contest: Contest, results: Results, stage: Stage) -> None:
        self.contest = contest
        self.results = results
        self.stage = stage
        self.reporter = Reporter(results, contest.context)
        self.protests_end = window_end(office, contest) or contest.calendar.protests_end(office.now())
        self.may_protest = stage == "preliminary" and office.now() < self.protests_end

    def page(self, result: Result, kind: str) -> Page:
        say, context = self.contest.say, self.contest.context
        _, summary, *report = self.reporter.page(result).blocks
        blocks: list[Block] = [Banner(say(f"letters.results.lead.{kind}", call=result.entry.call)), summary]
        if self.stage == "final" and result.awards:
            blocks += [
                Heading(say("words.awards")),
                Facts(context.awards(result)),
                Paragraph(say("letters.results.documents")),
            ]
        if self.may_protest:
            blocks.append(Paragraph(say("letters.results.protest", time=context.moment(self.protests_end))))
        if kind != "final":
            blocks += report[:_MOST_INLINE]
        blocks.append(Paragraph(say("letters.results.report", file=report_name(result))))
        return Page(context.title, blocks + _standings(self.results, self.contest, result))

    def files(self, result: Result) -> Iterator[File]:
        folder = self.contest.folder
        if self.stage == "final":
            from robot.documents.certificates import certificates_of  # the PDF library stays out of an idle robot

            yield from (
                _attached(folder / "certificates" / found.file)
                for found in certificates_of(result, self.contest.context)
            )
        yield _attached(folder / "reports" / report_name(result))


def _tell_judges(
    office: Office, contest: Contest, results: Results, kind: str, changed: list[str], unreachable: list[str]
) -> None:
    say = contest.say
    blocks: list[Block] = [Banner(say(f"letters.judges.{kind}", calls=changed[:50]))]
    if unreachable:
        blocks.append(Paragraph(say("letters.judges.unreachable", calls=unreachable[:50])))
    blocks += [Paragraph(say("letters.judges.attached")), *_standings(results, contest, None)]
    files = [_attached(contest.folder / name) for name in ("protocol.pdf", "protocol.xlsx")]
    subject = say(f"letters.judges.subject.{kind}", contest=contest.key)
    for judge in contest.judges:
        Desk(office, contest, judge).send("results", subject, blocks, Priority.NOTICE, files)
