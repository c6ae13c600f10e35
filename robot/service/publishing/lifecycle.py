"""Moves a contest through its stages.

What is due depends only on the store and the clock, so downtime skips nothing.
"""

import logging

from robot.documents.results import site
from robot.files.names import plain
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import revision
from robot.service.entrants.state_changes import announce_changes
from robot.service.publishing import drafting, edition_files
from robot.service.publishing.drafting import Material
from robot.service.publishing.gate import Gate
from robot.service.publishing.logs_received import arrivals
from robot.service.publishing.pending import ask_judges
from robot.service.publishing.pre_send import release_letters
from robot.service.publishing.result_emails import queue_results, tell_judges
from robot.service.publishing.stages import Situation
from robot.service.publishing.withdrawal import mend_dates, withdraw
from robot.service.store.editions import Edition, Publication

log = logging.getLogger("logrobot")
_MOST_STEPS = 5  # per cycle, because a flood of emails could make each new edition out of date at once


def advance(office: Office, contest: Contest) -> None:
    """Do all publishing work that is due for the contest. Record any error for `status`, and raise it again."""
    contests = office.store.contests
    try:
        _advance(office, contest)
    except Exception as error:
        contests.set(contest.key, "fault", plain(str(error) or type(error).__name__, 500))
        raise
    if contests.get(contest.key).fault:
        contests.set(contest.key, "fault", "")


def _advance(office: Office, contest: Contest) -> None:
    """Draft, publish or withdraw the editions that are due, release withheld emails, and alert the judges."""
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
    """Try the stage transition that is due. Return True if it made progress, so that another may be due."""
    store, situation = office.store, Situation(office, contest)
    transition, published = situation.due(), situation.published
    if transition is None:
        if store.editions.draft(contest.key):
            store.editions.drop_draft(contest.key)
            edition_files.clear_draft(contest)
        return False
    if transition.by == "withdrawal":
        withdraw(office, contest)
        _write_arrivals(office, contest)
        return True
    gate = Gate(office, contest)
    if published and _goes_ahead(gate, published):
        snapshot = Material(office, contest, left_out=gate.settling.waiting)
        if _publish(office, contest, drafting.draft(snapshot, published.stage)):
            return True
    draft = _current_draft(office, contest, "final" if transition.target == "final" else "preliminary")
    return draft is None or _publish(office, contest, draft)


def _goes_ahead(gate: Gate, published: Edition) -> bool:
    """Return True if a new command-line decision should be published without the decisions in the undo window."""
    newest = gate.office.store.editions.newest(published.contest) or published
    has_new_decision = any(
        not decision.by_mail and decision.number > newest.journal for decision in gate.settling.journal
    )
    return (
        has_new_decision
        and bool(gate.settling.waiting)
        and gate.contest.settings.publish == "auto"
        and not gate.on_hold
    )


def _current_draft(office: Office, contest: Contest, stage: Publication) -> Edition | None:
    """Return an up-to-date draft, judging again only if the logs, decisions or rules have changed.

    Return None if the published edition is still current.
    """
    stored = office.store.editions
    published, draft = stored.published(contest.key), stored.draft(contest.key)
    is_usable = draft and not draft.partial and draft.stage in (stage, "preliminary")
    if not (draft and is_usable and edition_files.holds(edition_files.draft_folder(contest), draft)):
        draft = None
    if draft and draft.revision == revision(office, contest):
        return draft
    snapshot = Material(office, contest)
    if published and not published.partial and (published.stage, published.basis) == (stage, snapshot.basis):
        stored.still_fits(published, snapshot.revision)
        return None
    if draft and draft.basis == snapshot.basis:
        return stored.still_fits(draft, snapshot.revision)
    return drafting.draft(snapshot, stage)


def _publish(office: Office, contest: Contest, draft: Edition) -> bool:
    """Publish the draft and queue its emails if it is still due, current and not held back. Return True if so.

    Everything is checked again, because emails may have arrived during drafting. An unprocessed one may be a `hold`.
    """
    store, transition = office.store, Situation(office, contest).due()
    is_due = (
        transition is not None
        and transition.by == "edition"
        and (transition.target == "final" or draft.stage != "final")
    )
    is_current = draft.revision == revision(office, contest) and 0 not in store.letters.waiting().values()
    if not (is_due and is_current) or Gate(office, contest).obstacle(draft):
        return False
    previous = store.editions.published(contest.key)
    changed = drafting.changed_calls(
        store.editions.entries(previous) if previous else [], store.editions.entries(draft)
    )
    # Install the files first. If the robot dies before the commit, it only has to write them again.
    edition_files.install(contest)
    with store.transaction():
        store.editions.publish(draft, office.now())
        store.editions.note_documents(draft)
        queue_results(office, contest, draft)
        if not (previous and previous.number == draft.number):
            kind = "correction" if previous and previous.stage == draft.stage else draft.stage
            tell_judges(office, contest, draft, kind, changed)
            log.info("%s: edition %d of the results is out (%s)", contest.key, draft.number, kind)
    _write_arrivals(office, contest)
    return True


def _restock(office: Office, contest: Contest) -> None:
    """Write the published edition's files again if they are missing, for example on a new server."""
    store = office.store
    edition = store.editions.published(contest.key)
    if edition is None or edition_files.holds(contest.folder, edition):
        return
    has_results = (contest.folder / "results.json").exists()
    if has_results and (not edition.basis or Gate(office, contest).silence):
        return  # the files may be newer than the database
    later_decisions = [
        decision for decision in store.journal.of_contest(contest.key) if decision.number > edition.journal
    ]
    snapshot = Material(office, contest, later_decisions)
    if edition.basis in ("", snapshot.basis):  # otherwise the logs or rules have changed, and a new edition is due
        edition_files.write_draft(office, contest, edition, snapshot.judge())
        edition_files.install(contest)
        _write_arrivals(office, contest)


def _check_folder(office: Office, contest: Contest) -> None:
    """Suspend mail to entrants if the results folder holds a later edition than the database knows of.

    This happens when an old copy of the database is put in place by hand.
    """
    store = office.store
    newest = store.editions.last_number(contest.key)
    if edition_files.stamped_number(contest) > newest and not store.contests.get(contest.key).doubt:
        store.contests.doubt(contest.key, "restored")
        store.contests.set(contest.key, "doubt_since", office.now())


def _note_changes(office: Office, contest: Contest) -> None:
    """If the contest's data has changed, send new receipts where needed and update the list of logs received."""
    store, gate = office.store, Gate(office, contest)
    current = f"{revision(office, contest)} {len(gate.settling.waiting)} {gate.silence}"
    if store.contests.get(contest.key).noted != current:
        announce_changes(office, contest, {decision.call for decision in gate.settling.waiting})
        _write_arrivals(office, contest)
        store.contests.set(contest.key, "noted", current)


def _write_arrivals(office: Office, contest: Contest) -> None:
    """Write the site's list of logs received."""
    published = office.store.editions.published(contest.key) is not None
    if Gate(office, contest).silence and (contest.folder / "results.json").exists() and not published:
        return  # the site is newer than the database
    site.write_arrivals(contest.folder / "site", arrivals(office, contest), published, contest.context)
