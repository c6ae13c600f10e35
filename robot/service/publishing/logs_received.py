"""The public list of logs received."""

from robot.documents.results.site import Arrival
from robot.radio.bands import Band, band_order
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.category_cache import category_of
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import dossiers


def arrivals(office: Office, contest: Contest) -> list[Arrival]:
    """Return a row for each station with a log that counts: its call, category, bands and time of receipt."""
    rows = []
    for dossier in dossiers(office, contest).values():
        if dossier.counted:
            bands = sorted((Band(band) for band in dossier.counted if band), key=band_order)
            received = max(submission.received for submission, _ in dossier.counted.values())
            category = category_of(office, contest, dossier)
            category = contest.say("words.for_checking") if category == CHECKLOG else category
            rows.append(Arrival(dossier.call, category, contest.say.show(bands), received))
    return rows
