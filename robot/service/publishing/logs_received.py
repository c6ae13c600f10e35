"""The public list of logs received."""

from collections.abc import Mapping, Sequence

from robot.documents.results.site import ReceivedLog
from robot.judging.decisions import Decision
from robot.judging.entries.corrections import latest_corrected_call
from robot.radio.bands import Band, band_order
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.category_cache import entry_category
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, submissions_by_call


def list_logs_received(app: App, contest: Contest, pending: Sequence[Decision] = ()) -> list[ReceivedLog]:
    """Return a row for each station with a log that counts: its call, category, bands and time of receipt.

    A call that a judge has corrected is listed as corrected, unless that decision is `pending` in its undo window.
    """
    rows, stations = [], submissions_by_call(app, contest)
    for station in stations.values():
        if station.counted:
            bands = sorted((Band(band) for band in station.counted if band), key=band_order)
            received = max(submission.received for submission, _ in station.counted.values())
            category = entry_category(app, contest, station)
            category = contest.say("words.for_checking") if category == CHECKLOG else category
            call = _listed_call(station, stations, contest, pending)
            rows.append(ReceivedLog(call, category, contest.say.show(bands), received))
    return sorted(rows, key=lambda row: row.call)


def _listed_call(
    station: StationSubmissions,
    stations: Mapping[str, StationSubmissions],
    contest: Contest,
    pending: Sequence[Decision],
) -> str:
    """Return the station's corrected call, unless that call has its own log for one of the same bands."""
    settled = [decision for decision in station.decisions if decision not in pending]
    call = latest_corrected_call(settled, contest.rules) or station.call
    is_taken = call in stations and not stations[call].counted.keys().isdisjoint(station.counted)
    return station.call if is_taken else call
