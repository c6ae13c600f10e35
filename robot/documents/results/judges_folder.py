"""Builds the judges' folder: a ZIP with every log, the protocol, and a site that includes non-public details."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import quote as url_quote

from robot.documents.blocks import Action, Block, Facts, Grid, Heading, Item, Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.formats.templating import render_template
from robot.documents.reports.check_report import quote_line
from robot.documents.reports.decisions import decision_items_for
from robot.documents.reports.disputes import ActionFactory, QsoEvidence
from robot.documents.reports.problems import problem_items
from robot.documents.results.full_tables import ProtocolTables
from robot.documents.results.output import protocol_files
from robot.documents.results.tables import column_headings, short_standing_grid
from robot.files.kinds import File
from robot.files.names import FileNameAllocator, base_name, safe_name
from robot.judging.model import Line, Result, Results
from robot.judging.suggestions.judge_warnings import JudgeWarning, confirmed_percent, find_warnings


def judges_folder(
    results: Results, stage: str, context: DocumentContext, files: Mapping[str, Sequence[File]], link: ActionFactory
) -> File:
    """Return a ZIP with all logs, the protocol and a site for judges that works offline.

    `files` holds the logs as they were received, by call. `link` makes command buttons that are valid for one judge.
    """
    logs = {call: dict(_log_members(call, sent)) for call, sent in sorted(files.items())}
    site = _JudgesSite(results, context, {call: list(named) for call, named in logs.items()}, link)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:

        def add(name: str, data: bytes) -> None:
            member = zipfile.ZipInfo(name, context.rules.calendar.end.timetuple()[:6])
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)

        add("index.html", site.index())
        for name, data in protocol_files(ProtocolTables(results, context), stage):
            add(name, data)
        for result in results.entries:
            add(_station_page_path(result.entry.call), site.station(result))
        for station_logs in logs.values():
            for name, data in station_logs.items():
                add(name, data)
    return File("judges.zip", buffer.getvalue())


def _log_members(call: str, files: Sequence[File]) -> Iterator[tuple[str, bytes]]:
    """Yield a unique path in the ZIP, and the contents, for each of a station's files.

    Two versions of a log often have the same name, and Windows ignores case in file names.
    """
    namer = FileNameAllocator()
    for file in files:
        yield f"logs/{safe_name(call)}/{namer.allocate(base_name(file.name))}", file.data


def _station_page_path(call: str) -> str:
    """Return the path of a station's page inside the ZIP."""
    return f"stations/{safe_name(call)}.html"


class _JudgesSite:
    """Renders the HTML pages of the judges' folder."""

    def __init__(
        self, results: Results, context: DocumentContext, logs: Mapping[str, Sequence[str]], link: ActionFactory
    ) -> None:
        self.results = results
        self.context = context
        self.say = context.say
        self.logs = logs
        self.link = link
        self.evidence = QsoEvidence(results, context, link)
        self.warnings: defaultdict[str, list[JudgeWarning]] = defaultdict(list)
        for warning in find_warnings(results):
            self.warnings[warning.call].append(warning)

    def index(self) -> bytes:
        """Return the HTML of the front page: all entries, the flagged ones first, and the standings."""
        say, context, entries = self.say, self.context, self.results.entries
        rows = [
            [
                result.entry.call,
                result.score.total,
                "; ".join(
                    [self._place_or_status(result), *(say.show(one.phrase) for one in self.warnings[result.entry.call])]
                ),
            ]
            for result in sorted(entries, key=lambda result: not self.warnings[result.entry.call])
        ]
        blocks: list[Block] = [
            Paragraph(say("folder.figures", count=len(entries), percent=confirmed_percent(self.results))),
            Paragraph(say("folder.private")),
            Grid([*column_headings(("call", "score"), context), say("folder.remarks")], rows, say("folder.entries")),
            *(short_standing_grid(table, context) for table in self.results.tables),
        ]
        links = {result.entry.call: url_quote(_station_page_path(result.entry.call)) for result in entries}
        others = [name for call, names in self.logs.items() if call not in links for name in names]
        return self._render(Page(say("folder.title"), blocks), root="", links=links, files=others, qsos=[])

    def station(self, result: Result) -> bytes:
        """Return the HTML of an entry's page: its summary, flags, commands, findings, decisions and QSOs."""
        say, context, entry = self.say, self.context, result.entry
        facts = list(self.evidence.reporter.summary(result).rows[1:])
        for key, people in (("operators", entry.operators), ("coach", entry.coaches)):
            names = [say.show([context.operator_text(one), *filter(None, [one.birth_year])]) for one in people]
            if people:
                facts.append((say(f"words.{key}"), "; ".join(names)))
        blocks: list[Block] = [Facts(facts), *map(self._flag_item, self.warnings[entry.call])]
        blocks.append(Item(say("folder.commands"), actions=list(self._entry_actions(result))))
        for key, items in (
            ("folder.findings", problem_items(entry.findings, "warn", context)),
            ("report.heading.decisions", decision_items_for(entry, self.results.journal, context)),
        ):
            if items:
                blocks += [Heading(say(key)), *items]
        qsos = list(map(self._qso_values, result.lines))
        return self._render(
            Page(entry.call, blocks), root="../", links={}, files=self.logs.get(entry.submitted_call, ()), qsos=qsos
        )

    def _place_or_status(self, result: Result) -> str:
        """Describe an entry's place in its first individual standing, or say why it is not ranked."""
        own = (self.context.place_text(placing) for placing in result.places if not placing.table.standing.teams)
        return next(own, None) or self.context.unranked_reason(result)

    def _flag_item(self, warning: JudgeWarning) -> Item:
        """Return a block for a flag on an entry, with a button for the suggested correction if there is one."""
        text, actions = self.say.show(warning.phrase), []
        if offer := warning.suggestion:
            reason = self.say.show(offer.reason)
            actions.append(self.link(self.say("folder.action.correct"), offer.verb, offer.call, offer.value, reason))
        return Item(text[:1].upper() + text[1:], actions=actions, tone="warn")

    def _entry_actions(self, result: Result) -> Iterator[Action]:
        """Yield the buttons that toggle an entry's check log status or move it to another category."""
        say, entry, reason = self.say, result.entry, self.say("folder.reason.entry")
        flag = "yes" if entry.category else "no"
        yield self.link(say(f"folder.action.checklog_{flag}"), "checklog", entry.call, say(f"folder.{flag}"), reason)
        for category in self.context.rules.categories:
            if category is not entry.category and (category.staffing == "listener") == entry.listener:
                label = say("folder.action.category", category=category.id)
                yield self.link(label, "category", entry.call, category.id, reason)

    def _qso_values(self, line: Line) -> dict[str, object]:
        """Return the template values for one QSO row."""
        return {
            "anchor": _anchor(line),
            "lost": line.verdict not in ("ok", "not_claimed"),
            "verdict": self.evidence.verdict_text(line),
            "points": self.say.cell(line.points),
            "own": quote_line(line),
            "paired": line.partner is not None,
            "theirs": [
                (*quote_line(other), f"{url_quote(safe_name(other.own))}.html#{_anchor(other)}")
                for other in self.evidence.partner_lines(line)
            ],
            "actions": list(self.evidence.actions(line)),
        }

    def _render(self, page: Page, **values: object) -> bytes:
        """Render a page with the judges' template, and return it as UTF-8."""
        values |= {"contest": self.context.title, "dates": self.context.dates, "published": False}
        return render_template("site/judges.html", self.say, page=page, **values).encode()


def _anchor(line: Line) -> str:
    """Return the HTML id of a QSO's row, made from its file name and line number."""
    return url_quote(f"{safe_name(line.file)}-{line.qso.line}").replace("%", "")
