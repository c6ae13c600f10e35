"""A cache of each entry's category, for the public list of logs received."""

from robot.judging.entries.builder import build_entry
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier
from robot.service.app.stored_logs import Shelf


def note_category(office: Office, contest: Contest, dossier: Dossier, category: str) -> None:
    """Store an entry's category until the entry changes. Working it out again means reading the logs."""
    office.store.set_fact(f"category {contest.key} {dossier.call}", f"{_version(contest, dossier)}|{category}")


def category_of(office: Office, contest: Contest, dossier: Dossier) -> str:
    """Return the id of the entry's category, or an empty string if no log counts.

    The logs are read only if the cached value is out of date.
    """
    version, _, category = office.store.fact(f"category {contest.key} {dossier.call}").partition("|")
    if version != _version(contest, dossier):
        filings = Shelf(office, contest).filings(dossier)
        category = build_entry(filings, contest.rules, dossier.decisions).category_id if filings else ""
        note_category(office, contest, dossier, category)
    return category


def _version(contest: Contest, dossier: Dossier) -> str:
    """Return a string that changes when the entry's rules, counted submissions or decisions change."""
    counted = sorted(submission.id for submission, _ in dossier.counted.values())
    return f"{contest.version} {counted} {[decision.number for decision in dossier.decisions]}"
