"""The content of each entry's results email, saved with the edition so that composing the email needs no judging."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.documents.blocks import Block, Facts, Grid, Heading, Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.reports.check_report import ReportGetter
from robot.documents.results.certificates import certificates_of
from robot.documents.results.output import report_file_name
from robot.documents.results.tables import short_standing_grid
from robot.files.folders import write_folder
from robot.files.names import safe_name
from robot.judging.model import Result, Results, Table
from robot.language import Language
from robot.progress import Progress
from robot.service.store.editions import EditionStage

PAGES_FOLDER = ".pages"
_STANDINGS_FILE = "_all.json"  # no call's file can have this name
_MAX_STANDING_ROWS = 300  # over all standings; above this, an email shows only the top of the entry's own standings
_TOP_ROWS = 30
_MAX_INLINE_BLOCKS = 40  # blocks of the check report in the email's body; the attachment has all of them


class ResultPage(Struct):
    """The part of a results email that is about one entry. It is stored as JSON."""

    summary: list[Block]
    details: list[Block]  # the first blocks of the check report
    standings: list[str]  # ids of the standings to show, the entry's own first
    files: list[str]  # attachments, relative to the contest's folder; the check report is last
    names: str = ""  # of the operators
    earlier_names: str = ""  # as they were before they last changed in a final edition


def write_pages(
    folder: Path,
    published_folder: Path,
    results: Results,
    report_of: ReportGetter,
    stage: EditionStage,
    context: DocumentContext,
    progress: Progress,
) -> None:
    """Write one JSON file with each entry's email content, and one with the standings."""
    is_small = sum(len(table.rows) for table in results.tables) <= _MAX_STANDING_ROWS

    def pages() -> Iterator[tuple[str, bytes]]:
        grids = {table.standing.id: _standing_grid(table, is_small, context) for table in results.tables}
        yield _STANDINGS_FILE, msgspec.json.encode(grids)
        for result in progress(results.entries, "letters"):
            own = [placing.table.standing.id for placing in result.places]
            standings = list(dict.fromkeys([*own, *grids] if is_small else own))
            page = _build_page(result, report_of(result), stage, standings, context)
            if stage == "final":
                page.earlier_names = _earlier_names(published_folder, result.entry.call, page.names)
            yield _page_file_name(result.entry.call), msgspec.json.encode(page)

    write_folder(folder / PAGES_FOLDER, ".json", pages())


def read_page(folder: Path, call: str) -> ResultPage:
    """Load the email content that was saved for this call."""
    page = msgspec.json.decode((folder / PAGES_FOLDER / _page_file_name(call)).read_bytes(), type=ResultPage)
    return replace(page, details=[_decode_grid(block) if isinstance(block, Grid) else block for block in page.details])


def has_email_files(folder: Path, call: str) -> bool:
    """Return True if the folder has every file that the results email for this call is made from."""
    try:
        attachments = read_page(folder, call).files
    except FileNotFoundError:
        return False
    return all((folder / name).is_file() for name in (*attachments, f"{PAGES_FOLDER}/{_STANDINGS_FILE}"))


def read_standings(folder: Path, names: list[str] | None, say: Language) -> list[Block]:
    """Return the saved standings with these ids, or all if `names` is None, as blocks under a heading."""
    grids = msgspec.json.decode((folder / PAGES_FOLDER / _STANDINGS_FILE).read_bytes(), type=dict[str, Grid])
    chosen = [_decode_grid(grids[name]) for name in (grids if names is None else names)]
    return [Heading(say("letters.results.standings")), *chosen] if chosen else []


def _page_file_name(call: str) -> str:
    return f"{safe_name(call)}.json"


def _build_page(
    result: Result, check_report: Page, stage: EditionStage, standings: list[str], context: DocumentContext
) -> ResultPage:
    """Build an entry's email content from its check report. A final edition adds awards and certificates."""
    say = context.say
    _, summary, *report = check_report.blocks
    blocks: list[Block] = [summary]
    files = []
    if stage == "final" and result.awards:
        blocks += [
            Heading(say("words.awards")),
            Facts(context.award_rows(result)),
            Paragraph(say("letters.results.documents")),
        ]
        files = [f"certificates/{certificate.file}" for certificate in certificates_of(result, context)]
    details = [_encode_grid(block, say) if isinstance(block, Grid) else block for block in report[:_MAX_INLINE_BLOCKS]]
    files.append(f"reports/{report_file_name(result.entry.call)}")
    names = "; ".join(person.name for person in result.entry.operators if person.name)
    return ResultPage(blocks, details, standings, files, names)


def _earlier_names(published_folder: Path, call: str, names: str) -> str:
    """Return the last names other than these that were published for the call, or "" if none are known."""
    try:
        published = read_page(published_folder, call)
    except (FileNotFoundError, msgspec.DecodeError):
        return ""
    return published.earlier_names if published.names == names else published.names


def _standing_grid(table: Table, whole: bool, context: DocumentContext) -> Grid:
    """Return a standing as a grid that can be saved as JSON: all of it if `whole` is True, else its top rows."""
    return _encode_grid(
        short_standing_grid(table if whole else replace(table, rows=table.rows[:_TOP_ROWS]), context), context.say
    )


def _encode_grid(grid: Grid, say: Language) -> Grid:
    """Return the grid with its cells converted to JSON values.

    JSON has no exact fractions, so each Decimal becomes a list that holds its text.
    """

    def cell(value: object) -> object:
        if isinstance(value, Decimal):
            return [str(value)]
        return value if isinstance(value, int) else say.show(value)

    return replace(grid, rows=[[cell(value) for value in row] for row in grid.rows])


def _decode_grid(grid: Grid) -> Grid:
    """Return a grid that was loaded from JSON with its Decimal cells restored."""
    rows = [[Decimal(value[0]) if isinstance(value, list) else value for value in row] for row in grid.rows]
    return replace(grid, rows=rows)
