"""The public list of logs received."""

from robot.documents.site import Arrival
from robot.judging.entries import build_entry
from robot.radio.bands import Band, band_order
from robot.service.dossier import Dossier, dossiers, filings_of
from robot.service.office import Contest, Office


def arrivals(office: Office, contest: Contest) -> list[Arrival]:
    found = []
    for dossier in dossiers(office, contest).values():
        if dossier.counted:
            bands = sorted((Band(band) for band in dossier.counted if band), key=band_order)
            received = max(submission.received for submission, _ in dossier.counted.values())
            found.append(Arrival(dossier.call, _category(office, contest, dossier), contest.say.show(bands), received))
    return found


def note_category(office: Office, contest: Contest, dossier: Dossier, category: str) -> None:
    """A category takes reading the logs, so it is kept until the entry changes."""
    office.store.set_fact(f"category {contest.key} {dossier.call}", f"{_version(contest, dossier)}|{category}")


def _category(office: Office, contest: Contest, dossier: Dossier) -> str:
    version, _, category = office.store.fact(f"category {contest.key} {dossier.call}").partition("|")
    if version != _version(contest, dossier):
        filings = filings_of(office, contest, [dossier])
        category = build_entry(filings, contest.rules, dossier.decisions).category_id if filings else ""
        note_category(office, contest, dossier, category)
    return category


def _version(contest: Contest, dossier: Dossier) -> str:
    counted = sorted(submission.id for submission, _ in dossier.counted.values())
    return f"{contest.edition} {counted} {[decision.number for decision in dossier.decisions]}"
