"""Each entry's category, remembered for the list of logs received."""

from robot.judging.entries import build_entry
from robot.office.dossier import Dossier
from robot.office.office import Contest, Office
from robot.office.shelf import Shelf


def note_category(office: Office, contest: Contest, dossier: Dossier, category: str) -> None:
    """A category takes reading the logs, so it is kept until the entry changes."""
    office.store.set_fact(f"category {contest.key} {dossier.call}", f"{_version(contest, dossier)}|{category}")


def category_of(office: Office, contest: Contest, dossier: Dossier) -> str:
    version, _, category = office.store.fact(f"category {contest.key} {dossier.call}").partition("|")
    if version != _version(contest, dossier):
        filings = Shelf(office, contest).filings(dossier)
        category = build_entry(filings, contest.rules, dossier.decisions).category_id if filings else ""
        note_category(office, contest, dossier, category)
    return category


def _version(contest: Contest, dossier: Dossier) -> str:
    counted = sorted(submission.id for submission, _ in dossier.counted.values())
    return f"{contest.version} {counted} {[decision.number for decision in dossier.decisions]}"
