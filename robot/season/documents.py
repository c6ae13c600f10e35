"""Writes the standings of a season as `season.json`, a web page, a workbook and a PDF."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import DocumentContext, blank_signatories
from robot.documents.formats.pdf import signed_pdf
from robot.documents.formats.spreadsheets import xlsx_bytes
from robot.documents.formats.templating import render_template
from robot.files.folders import write_atomically
from robot.judging.export import FORMAT
from robot.language import Language, Phrase
from robot.radio.oblasts import OBLASTS
from robot.season.rounds import Round
from robot.season.standings import SeasonRow, SeasonRules, SeasonStanding

_PLACE_WIDTH, _NAME_WIDTH, _POINTS_WIDTH = 8, 28, 13  # in characters
_UNKNOWN_DATE = datetime(2000, 1, 1, tzinfo=UTC)  # A fixed creation date keeps the files the same in every run.


class SeasonDocuments:
    """The documents of one season. `notes` are the remarks that follow the tables."""

    def __init__(
        self,
        rounds: Sequence[Round],
        rules: SeasonRules,
        standings: Sequence[SeasonStanding],
        notes: Sequence[Phrase],
        say: Language,
    ) -> None:
        self._rounds = rounds
        self._rules = rules
        self._standings = standings
        self._notes = notes
        self._say = say

    def write(self, folder: Path, title: str) -> None:
        """Write `season.json`, `season.html`, `season.xlsx` and `season.pdf` to the folder."""
        say, signers, blocks = self._say, blank_signatories(self._say), self._blocks()
        ends = [round_.rules.calendar.end for round_ in self._rounds if round_.rules]
        created = max(ends, default=_UNKNOWN_DATE)
        html = render_template(
            "site/page.html",
            say,
            page=Page(say("season.results"), blocks),
            contest=title,
            dates=say("season.round_count", count=len(self._rounds)),
            root="",
            links={},
            published=False,
            searchable=True,
        )
        page = Page(title, blocks)
        write_atomically(folder / "season.json", self._json())
        write_atomically(folder / "season.html", html.encode())
        write_atomically(folder / "season.xlsx", xlsx_bytes(page, self._flat_grid(), signers, created, say))
        write_atomically(folder / "season.pdf", signed_pdf(page, signers, created, say))

    def _json(self) -> bytes:
        """Return the bytes of `season.json`."""
        standings = [{"id": standing.id, "rows": standing.rows} for standing in self._standings]
        data = {"format": FORMAT, "rounds": list(map(self._round_name, self._rounds)), "standings": standings}
        return msgspec.json.format(msgspec.json.Encoder(decimal_format="number").encode(data), indent=1) + b"\n"

    def _blocks(self) -> list[Block]:
        """Return the list of rounds, the method of scoring, a table for each standing, and the notes."""
        names = map(self._round_name, self._rounds)
        return [
            Facts(list(zip(self._round_headings(), names, strict=True))),
            Paragraph(self._method()),
            *map(self._grid, self._standings),
            *(Paragraph(self._say.show(note)) for note in self._notes),
        ]

    def _round_headings(self) -> list[str]:
        return [self._say("season.round", number=number) for number in range(1, len(self._rounds) + 1)]

    def _round_name(self, round_: Round) -> str:
        """Return the contest's title and dates, or else the name of the round's file or folder."""
        if round_.rules:
            context = DocumentContext(round_.rules, self._say)
            return f"{context.title}, {context.dates}"
        return round_.path.resolve().parent.name if round_.path.name == "results.json" else round_.path.stem

    def _method(self) -> str:
        """Describe how the rounds are scored and which of them count."""
        say, rules = self._say, self._rules
        if rules.place_points:
            points = say("season.by_place", points="; ".join(map(say.show, rules.place_points)))
        elif rules.leader_points is not None:
            points = say("season.by_share", points=rules.leader_points)
        else:
            points = say("season.by_score")
        return f"{points} {say('season.best', count=rules.best) if rules.best else say('season.all_rounds')}"

    def _grid(self, standing: SeasonStanding) -> Grid:
        """Return the table of one standing. The points of a round that does not count are in brackets."""
        say = self._say
        name = say("season.team" if standing.of_teams else "words.call")
        header = [say("season.place"), name, *self._round_headings(), say("season.total")]
        rows = [[row.place, self._row_name(standing, row), *self._round_cells(row), row.score] for row in standing.rows]
        widths = [_PLACE_WIDTH, _NAME_WIDTH, *[_POINTS_WIDTH] * len(self._rounds), _POINTS_WIDTH]
        round_columns = list(range(2, len(header) - 1))
        return Grid(header, rows, self._heading(standing), widths=widths, details=round_columns)

    def _round_cells(self, row: SeasonRow) -> list[object]:
        cells = _round_points(row, absent="–")
        for number in row.dropped:
            cells[number - 1] = f"({self._say.cell(cells[number - 1])})"
        return cells

    def _flat_grid(self) -> Grid:
        """Return all standings as one table of plain numbers, to sort and filter."""
        say = self._say
        header = [say("season.standing"), say("season.place"), say("season.name"), *self._round_headings()]
        header += [say("season.total"), say("season.dropped")]
        rows = []
        for standing in self._standings:
            for row in standing.rows:
                name, points = self._row_name(standing, row), _round_points(row, absent="")
                rows.append([standing.id, row.place, name, *points, row.score, say.show(row.dropped)])
        return Grid(header, rows)

    def _row_name(self, standing: SeasonStanding, row: SeasonRow) -> str:
        """Return the row's name. A team that is named by the code of an oblast gets the oblast's name."""
        round_ = self._defining_round(standing)
        teams = round_.definitions[standing.id].teams if round_ else None
        is_oblast = teams and teams.by == "oblast" and row.name in OBLASTS
        return self._say(f"oblasts.{row.name}") if is_oblast else row.name

    def _heading(self, standing: SeasonStanding) -> str:
        """Return the standing's heading as the rounds' own documents give it, or else its id."""
        round_ = self._defining_round(standing)
        if round_ is None or round_.rules is None:
            return standing.id
        return DocumentContext(round_.rules, self._say).standing_heading(round_.definitions[standing.id])

    def _defining_round(self, standing: SeasonStanding) -> Round | None:
        """Return the latest round whose rules define the standing, or None."""
        return next((round_ for round_ in reversed(self._rounds) if standing.id in round_.definitions), None)


def _round_points(row: SeasonRow, absent: str) -> list[object]:
    """Return a table cell for each round: the row's points, or `absent` where it has no place."""
    return [absent if points is None else points for points in row.rounds]
