"""A contest's life. What is due follows from the store and the clock, so downtime skips nothing."""

import logging

from robot.documents import site
from robot.entrants.changes import announce_changes
from robot.files.names import plain
from robot.office.dossier import revision
from robot.office.office import Contest, Office
from robot.publishing import edition_files, editions
from robot.publishing.announcing import queue_results, tell_judges
from robot.publishing.arrivals import arrivals
from robot.publishing.editions import Material
from robot.publishing.gate import Gate
from robot.publishing.leaving import release_letters
from robot.publishing.outlook import ask_judges
from robot.publishing.stages import Situation
from robot.publishing.withdrawing import mend_dates, withdraw
from robot.store.editions import Edition, Publication

log = logging.getLogger("logrobot")
_MOST_STEPS = 5  # in a round. A flood of letters could outdate each edition as it is made


def advance(office: Office, contest: Contest) -> None:
    contests = office.store.contests
    try:
        _advance(office, contest)
    except Exception as error:
        contests.set(contest.key, "fault", plain(str(error) or type(error).__name__, 500))
        raise
    if contests.get(contest.key).fault:
        contests.set(contest.key, "fault", "")


def _advance(office: Office, contest: Contest) -> None:
    _check_folder(office, contest)
    mend_dates(office, contest)
    try:
        _note_changes(office, contest)
        for _ in range(_MOST_STEPS):
            if not _step(office, contest):
                break
        _restock(office, contest)
    finally:
        release_letters(office, contest)
    ask_judges(office, contest)


def _step(office: Office, contest: Contest) -> bool:
    """Returns whether the contest has moved, so that another step may be due."""
    store, situation = office.store, Situation(office, contest)
    step, published = situation.due(), situation.published
    if step is None:
        if store.editions.draft(contest.key):
            store.editions.drop_draft(contest.key)
            edition_files.clear_draft(contest)
        return False
    if step.by == "withdrawal":
        withdraw(office, contest)
        _write_arrivals(office, contest)
        return True
    gate = Gate(office, contest)
    if published and _goes_ahead(gate, published):
        settled = Material(office, contest, left_out=gate.settling.waiting)
        if _publish(office, contest, editions.draft(settled, published.stage)):
            return True
    draft = _current_draft(office, contest, "final" if step.target == "final" else "preliminary")
    return draft is None or _publish(office, contest, draft)


def _goes_ahead(gate: Gate, published: Edition) -> bool:
    """A decision on the command line does not wait for those made by mail to settle."""
    newest = gate.office.store.editions.newest(published.contest) or published
    is_new = any(not found.by_mail and found.number > newest.journal for found in gate.settling.journal)
    return is_new and bool(gate.settling.waiting) and gate.contest.settings.publish == "auto" and not gate.on_hold


def _current_draft(office: Office, contest: Contest, stage: Publication) -> Edition | None:
    """Judging again only if something that is judged has changed. None if what is out turns out to fit still."""
    stored = office.store.editions
    published, draft = stored.published(contest.key), stored.draft(contest.key)
    is_usable = draft and not draft.partial and draft.stage in (stage, "preliminary")
    if not (draft and is_usable and edition_files.holds(edition_files.draft_folder(contest), draft)):
        draft = None
    if draft and draft.revision == revision(office, contest):
        return draft
    material = Material(office, contest)
    if published and not published.partial and (published.stage, published.basis) == (stage, material.basis):
        stored.still_fits(published, material.revision)
        return None
    if draft and draft.basis == material.basis:
        return stored.still_fits(draft, material.revision)
    return editions.draft(material, stage)


def _publish(office: Office, contest: Contest, draft: Edition) -> bool:
    """Letters may have come while it was drafted, so all is checked again. One not yet read may be a `hold`."""
    store, step = office.store, Situation(office, contest).due()
    is_due = step is not None and step.by == "edition" and (step.target == "final" or draft.stage != "final")
    is_current = draft.revision == revision(office, contest) and 0 not in store.letters.waiting().values()
    if not (is_due and is_current) or Gate(office, contest).obstacle(draft):
        return False
    before = store.editions.published(contest.key)
    changed = editions.changed_calls(store.editions.entries(before) if before else [], store.editions.entries(draft))
    # Files first: if the robot dies between the two, it only writes them again.
    edition_files.install(contest)
    with store.transaction():
        store.editions.publish(draft, office.now())
        store.editions.note_documents(draft)
        queue_results(office, contest, draft)
        if not (before and before.number == draft.number):
            kind = "correction" if before and before.stage == draft.stage else draft.stage
            tell_judges(office, contest, draft, kind, changed)
            log.info("%s: edition %d of the results is out (%s)", contest.key, draft.number, kind)
    _write_arrivals(office, contest)
    return True


def _restock(office: Office, contest: Contest) -> None:
    """Make the published edition's files again if they are gone, as on a new server."""
    store = office.store
    edition = store.editions.published(contest.key)
    if edition is None or edition_files.holds(contest.folder, edition):
        return
    has_results = (contest.folder / "results.json").exists()
    if has_results and (not edition.basis or Gate(office, contest).silence):
        return  # they may be later ones than the data knows of
    later = [found for found in store.journal.of_contest(contest.key) if found.number > edition.journal]
    material = Material(office, contest, later)
    if edition.basis in ("", material.basis):  # else the logs or the rules have changed, and a new edition is due
        edition_files.write_draft(office, contest, edition, material.judge())
        edition_files.install(contest)
        _write_arrivals(office, contest)


def _check_folder(office: Office, contest: Contest) -> None:
    """An old copy of the database, put in place by hand, is behind the results that lie beside it."""
    store = office.store
    newest = store.editions.last_number(contest.key)
    if edition_files.stamped_number(contest) > newest and not store.contests.get(contest.key).doubt:
        store.contests.doubt(contest.key, "restored")
        store.contests.set(contest.key, "doubt_since", office.now())


def _note_changes(office: Office, contest: Contest) -> None:
    store, gate = office.store, Gate(office, contest)
    current = f"{revision(office, contest)} {len(gate.settling.waiting)} {gate.silence}"
    if store.contests.get(contest.key).noted != current:
        announce_changes(office, contest, {decision.call for decision in gate.settling.waiting})
        _write_arrivals(office, contest)
        store.contests.set(contest.key, "noted", current)


def _write_arrivals(office: Office, contest: Contest) -> None:
    published = office.store.editions.published(contest.key) is not None
    if Gate(office, contest).silence and (contest.folder / "results.json").exists() and not published:
        return  # the site is ahead of the data
    site.write_arrivals(contest.folder / "site", arrivals(office, contest), published, contest.context)
