"""Writes the public static site, which needs no web server. It shows no addresses and no birth dates."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from msgspec import Struct

from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.formats.templating import render_template
from robot.documents.reports.check_report import ReportGetter
from robot.documents.results.charts import locator_plot, qso_bars
from robot.documents.results.tables import short_standing_grid, unranked_grids
from robot.files.folders import write_atomically, write_folder
from robot.files.names import safe_name
from robot.judging.model import Results
from robot.progress import Progress

# Email addresses are masked, because they can appear in unreadable log lines, file names and judges' reasons.
_EMAIL_ADDRESS = re.compile(r"(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+")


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
    html = _render(Page(say("site.logs"), blocks), context, published=published)
    write_atomically(folder / "logs.html", html)
    if not published:
        write_atomically(folder / "index.html", html)


def write_results(
    folder: Path, results: Results, report_of: ReportGetter, stage: str, context: DocumentContext, progress: Progress
) -> None:
    """Write the whole site to `folder`: the standings, the list of logs and a page for each station."""
    write_folder(folder / "stations", ".html", _station_pages(results, report_of, context, progress))
    arrivals = [
        ReceivedLog(entry.call, entry.category.id if entry.category else context.say("words.for_checking"))
        for entry in (result.entry for result in results.entries)
    ]
    write_received_logs(folder, arrivals, True, context)
    grids: list[Block] = [
        *(short_standing_grid(table, context) for table in results.tables),
        *unranked_grids(results, context),
    ]
    links = {result.entry.call: f"stations/{safe_name(result.entry.call)}.html" for result in results.entries}
    write_atomically(folder / "index.html", _render(Page(context.say(f"site.{stage}"), grids), context, links=links))


def _station_pages(
    results: Results, report_of: ReportGetter, context: DocumentContext, progress: Progress
) -> Iterator[tuple[str, bytes]]:
    """Yield the file name and HTML of each station's page, which has its check report and charts."""
    for result in progress(results.entries, "pages"):
        _, summary, *details = report_of(result).blocks
        people = "; ".join(map(context.operator_text, result.entry.operators))
        assert isinstance(summary, Facts)
        rows = list(summary.rows[1:])  # The first row is the call, which is already the page's title.
        if people:
            rows.append((context.say("words.operators"), people))
        html = _render(
            Page(result.entry.call, [Facts(rows)]),
            context,
            template="site/station.html",
            root="../",
            details=details,
            bars=qso_bars(result, context.rules),
            bars_title=context.say("site.by_tour" if len(context.rules.calendar.tours) > 1 else "site.by_hour"),
            plot=locator_plot(result, context.rules),
        )
        yield f"{safe_name(result.entry.call)}.html", html


def _render(page: Page, context: DocumentContext, template: str = "site/page.html", **values: object) -> bytes:
    """Render a page of the site as UTF-8 HTML, with every email address masked."""
    values = {"root": "", "links": {}, "published": True, **values}
    html = render_template(template, context.say, page=page, contest=context.title, dates=context.dates, **values)
    return (_EMAIL_ADDRESS.sub("…", html) if "@" in html else html).encode()
