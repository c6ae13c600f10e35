"""A cache of each entry's category, for the public list of logs received."""

from robot.judging.entries.builder import build_entry
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions
from robot.service.app.stored_logs import StoredLogLoader


def cache_category(app: App, contest: Contest, station: StationSubmissions, category: str) -> None:
    """Store an entry's category until the entry changes. Working it out again means reading the logs."""
    app.store.entry_state(contest.key, station.call).cached_category = (_entry_version(contest, station), category)


def entry_category(app: App, contest: Contest, station: StationSubmissions) -> str:
    """Return the id of the entry's category, or an empty string if no log counts.

    The logs are read only if the cached value is out of date.
    """
    version, category = app.store.entry_state(contest.key, station.call).cached_category
    if version != _entry_version(contest, station):
        filings = StoredLogLoader(app, contest).filings(station)
        category = build_entry(filings, contest.rules, station.decisions).category_id if filings else ""
        cache_category(app, contest, station, category)
    return category


def _entry_version(contest: Contest, station: StationSubmissions) -> str:
    """Return a string that changes when the entry's rules, counted submissions or decisions change."""
    counted = sorted(submission.id for submission, _ in station.counted.values())
    return f"{contest.version} {counted} {[decision.number for decision in station.decisions]}"
