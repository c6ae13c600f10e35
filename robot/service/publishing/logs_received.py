"""The public list of logs received."""

from robot.documents.results.site import ReceivedLog
from robot.radio.bands import Band, band_order
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.category_cache import entry_category
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import submissions_by_call


def list_logs_received(app: App, contest: Contest) -> list[ReceivedLog]:
    """Return a row for each station with a log that counts: its call, category, bands and time of receipt."""
    rows = []
    for station in submissions_by_call(app, contest).values():
        if station.counted:
            bands = sorted((Band(band) for band in station.counted if band), key=band_order)
            received = max(submission.received for submission, _ in station.counted.values())
            category = entry_category(app, contest, station)
            category = contest.say("words.for_checking") if category == CHECKLOG else category
            rows.append(ReceivedLog(station.call, category, contest.say.show(bands), received))
    return rows
