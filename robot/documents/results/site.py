"""Writes the public static site, which needs no web server. It shows no address, phone number or birth date."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.formats.templating import render_template
from robot.documents.reports.check_report import ReportGetter, quote_line
from robot.documents.reports.site_links import LOGS_PAGE, OVERVIEW_PAGE, RESULTS_PAGE, station_page_path
from robot.documents.results import overview
from robot.documents.results.charts import locator_plot, period_counts
from robot.documents.results.full_tables import ProtocolTables
from robot.documents.results.locator_map import locator_map, longest_qsos
from robot.documents.results.privacy import mask_contacts, public_name, without_quotes
from robot.documents.results.site_tables import standing_grids
from robot.documents.results.tables import unranked_grids
from robot.files.folders import write_atomically, write_folder
from robot.files.names import safe_name
from robot.judging.model import Results
from robot.progress import Progress


class ReceivedLog(Struct, frozen=True):
    """One row in the public list of received logs. It holds no QSO data."""

    call: str
    category: str
    bands: str = ""
    received: datetime | None = None


def write_received_logs(
    folder: Path, arrivals: Sequence[ReceivedLog], published: bool, context: DocumentContext
) -> None:
    """Write `logs.html`, the list of received logs. Until results are `published`, also write it as the front page."""
    say = context.say
    columns = {
        "words.call": [arrival.call for arrival in arrivals],
        "words.category": [arrival.category for arrival in arrivals],
        "words.bands": [arrival.bands for arrival in arrivals],
        "site.received": [say.show(arrival.received) for arrival in arrivals],
    }
    filled = {say(key): cells for key, cells in columns.items() if any(cells)}
    blocks: list[Block] = [Paragraph(say("site.logs_count", count=len(arrivals)))]
    if arrivals:
        blocks.append(Grid(list(filled), list(zip(*filled.values(), strict=True))))
    if not published:
        (folder / OVERVIEW_PAGE).unlink(missing_ok=True)
    has_overview = (folder / OVERVIEW_PAGE).exists()  # a site that an earlier release published has none
    page = Page(say("site.logs"), blocks)
    html = _render(page, context, published=published, has_overview=has_overview, searchable=bool(arrivals))
    for path in [folder / LOGS_PAGE] if published else [folder / LOGS_PAGE, folder / RESULTS_PAGE]:
        if not path.is_file() or path.read_bytes() != html:  # a rewritten page would be uploaded again
            write_atomically(path, html)


def write_results(
    folder: Path, protocol: ProtocolTables, report_of: ReportGetter, stage: str, progress: Progress
) -> None:
    """Write the whole site to `folder`: the standings, the overview, the list of logs and a page for each station."""
    results, context = protocol.results, protocol.context
    links = {result.entry.call: station_page_path(result.entry.call) for result in results.entries}
    write_folder(folder / "stations", ".html", _station_pages(results, report_of, context, progress))
    write_atomically(folder / OVERVIEW_PAGE, _overview_page(results, links, context))
    arrivals = [
        ReceivedLog(entry.call, entry.category.id if entry.category else context.say("words.for_checking"))
        for entry in (result.entry for result in results.entries)
    ]
    write_received_logs(folder, arrivals, True, context)
    page = Page(context.say(f"site.{stage}"), [*standing_grids(protocol), *unranked_grids(results, context)])
    contents = [context.standing_name(table.standing) for table in results.tables]
    write_atomically(folder / RESULTS_PAGE, _render(page, context, links=links, contents=contents, searchable=True))


def _overview_page(results: Results, links: dict[str, str], context: DocumentContext) -> bytes:
    """Return the HTML of the contest's overview."""
    say, lines, longest = context.say, overview.claimed_lines(results), longest_qsos(results)
    blocks: list[Block] = [overview.totals(results, lines, context), Paragraph(say("site.counted_twice"))]
    return _render(
        Page(say("site.overview_title"), blocks),
        context,
        template="site/overview.html",
        links=links,
        map=locator_map(results, longest),
        longest=[overview.longest_qso_grid(longest, context)] if longest else [],
        details=[*overview.activity_grids(lines, context), *overview.error_grids(lines, context)],
        bars=period_counts(lines, context.rules),
        bars_title=_bars_title(context),
    )


def _station_pages(
    results: Results, report_of: ReportGetter, context: DocumentContext, progress: Progress
) -> Iterator[tuple[str, bytes]]:
    """Yield the file name and HTML of each station's page, which has its check report and charts."""
    unreadable = {
        quote_line(line)[0] for result in results.entries for line in result.lost if line.verdict == "unreadable"
    }
    for result in progress(results.entries, "pages"):
        _, summary, *details = report_of(result).blocks
        people = [replace(person, name=public_name(person)) for person in result.entry.operators]
        assert isinstance(summary, Facts)
        rows = list(summary.rows[1:])  # The first row is the call, which is already the page's title.
        if names := "; ".join(filter(None, map(context.operator_text, people))):
            rows.append((context.say("words.operators"), names))
        html = _render(
            Page(result.entry.call, [Facts(rows)]),
            context,
            template="site/station.html",
            root="../",
            details=mask_contacts([without_quotes(block, unreadable) for block in details]),
            bars=period_counts(result.lines, context.rules),
            bars_title=_bars_title(context),
            plot=locator_plot(result, context.rules, context.say),
        )
        yield f"{safe_name(result.entry.call)}.html", html


def _bars_title(context: DocumentContext) -> str:
    return context.say("site.by_tour" if len(context.rules.calendar.tours) > 1 else "site.by_hour")


def _render(page: Page, context: DocumentContext, template: str = "site/page.html", **values: object) -> bytes:
    """Render a page of the site as UTF-8 HTML, with the email addresses and phone numbers in its blocks masked."""
    values = {"root": "", "links": {}, "published": True, "has_overview": True, **values}
    values |= {"page": mask_contacts(page), "contest": context.title, "dates": context.dates}
    return render_template(template, context.say, **values).encode()
