"""Builds the tables of the site's overview: totals, activity, the commonest errors and the longest QSOs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from robot.documents.blocks import Facts, Grid
from robot.documents.context import DocumentContext
from robot.documents.results.charts import period_counts
from robot.documents.results.locator_map import LongQso
from robot.documents.results.tables import column_headings
from robot.judging.model import Line, Results
from robot.radio.bands import Band, band_order

_MAX_ERROR_KINDS = 8
_MAX_NARROW_BANDS = 4  # a table with more bands is too wide for a phone


def claimed_lines(results: Results) -> list[Line]:
    """Return the QSOs that the transmitting stations claim. A QSO that is in both logs is there twice."""
    stations = (result for result in results.entries if not result.entry.listener)
    return [line for result in stations for line in result.lines if line.verdict != "not_claimed"]


def totals(results: Results, lines: Sequence[Line], context: DocumentContext) -> Facts:
    """Return the number of logs, and of claimed and confirmed QSOs."""
    say = context.say
    ranked = sum(result.status == "ranked" for result in results.entries)
    confirmed = sum(line.verdict == "ok" for line in lines)
    confirmed_text = say("site.count_and_share", count=say.cell(confirmed), percent=_percent(confirmed, len(lines)))
    return Facts(
        [
            (say("protocol.logs"), say("protocol.logs_ranked", count=len(results.entries), ranked=ranked)),
            (say("words.claimed"), say.cell(len(lines))),
            (say("words.confirmed"), confirmed_text),
        ]
    )


def activity_grids(lines: Sequence[Line], context: DocumentContext) -> Iterator[Grid]:
    """Yield a table of the activity on each band and, if there are several, one of each band in each tour or hour."""
    say, rules = context.say, context.rules
    by_band: dict[Band, list[Line]] = {band: [] for band in sorted(rules.qso.bands, key=band_order)}
    for line in lines:
        if line.qso.band in by_band:
            by_band[line.qso.band].append(line)
    by_band = {band: band_lines for band, band_lines in by_band.items() if band_lines}
    if not by_band:
        return
    rows = [
        [say.show(band), len({line.own for line in qsos}), len(qsos), sum(line.verdict == "ok" for line in qsos)]
        for band, qsos in by_band.items()
    ]
    header = [say("words.band"), say("site.stations"), *column_headings(("claimed", "confirmed"), context)]
    yield Grid(header, rows, say("site.by_band"))
    if len(by_band) > 1:
        columns = [period_counts(qsos, rules) for qsos in by_band.values()]
        rows = [[bars[0].label, *(bar.total for bar in bars)] for bars in zip(*columns, strict=True)]
        period = "tour" if len(rules.calendar.tours) > 1 else "hour"
        details = range(1, len(by_band) + 1) if len(by_band) > _MAX_NARROW_BANDS else ()
        header = [say(f"site.{period}"), *map(say.show, by_band)]
        yield Grid(header, rows, say(f"site.by_{period}_and_band"), details=details)


def error_grids(lines: Sequence[Line], context: DocumentContext) -> Iterator[Grid]:
    """Yield a table of the commonest reasons why a QSO was lost, unless none was."""
    say = context.say
    lost = Counter(line.verdict for line in lines if line.verdict != "ok" and not line.points)
    rows = [
        [say(f"compare.verdict.{verdict}"), count, _percent(count, lost.total())]
        for verdict, count in lost.most_common(_MAX_ERROR_KINDS)
    ]
    if others := sum(count for _, count in lost.most_common()[_MAX_ERROR_KINDS:]):
        rows.append([say("site.other_causes"), others, _percent(others, lost.total())])
    if rows:
        yield Grid([say("site.cause"), say("site.qso_count"), say("site.share")], rows, say("site.errors"))


def longest_qso_grid(longest: Sequence[LongQso], context: DocumentContext) -> Grid:
    """Return the table of the longest QSOs."""
    say, rows = context.say, []
    for qso in longest:
        (call, here), (partner, there) = qso.ends
        rows.append([call, partner, f"{here} — {there}", say.show(qso.band), round(qso.km)])
    header = [say("words.call"), say("site.partner"), say("site.locators"), say("words.band"), say("site.distance")]
    return Grid(header, rows, say("site.longest"), details=(2, 3))


def _percent(part: int, whole: int) -> Decimal:
    """Return `part` as a percentage of `whole`, to one decimal place."""
    return round(Decimal(100 * part) / (whole or 1), 1)
