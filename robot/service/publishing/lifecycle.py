"""Moves a contest through its stages.

What is due depends only on the store and the clock, so downtime skips nothing.
"""

import logging
from pathlib import Path

from robot.documents.results import site
from robot.files.names import sanitise_line
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import contest_revision
from robot.service.entrants.state_changes import send_changed_receipts
from robot.service.publishing import drafting, edition_files
from robot.service.publishing.config_edits import check_edit_must_wait
from robot.service.publishing.drafting import JudgingSnapshot
from robot.service.publishing.gate import PublicationGate
from robot.service.publishing.logs_received import list_logs_received
from robot.service.publishing.overdue import announce_overdue_finals, remind_of_unclear_emails
from robot.service.publishing.pending import alert_judges_if_blocked
from robot.service.publishing.pre_send import lacks_files_to_send, release_withheld_emails
from robot.service.publishing.prize_tickets import report_open_prize_questions, update_prize_tickets
from robot.service.publishing.redaction import remove_private_answers
from robot.service.publishing.result_emails import email_results_to_judges, queue_results
from robot.service.publishing.stages import ContestState
from robot.service.publishing.upgrades import check_finals_after_upgrade, record_release_check
from robot.service.publishing.withdrawal import fix_future_dates, withdraw_early_editions
from robot.service.store.editions import Edition, EditionStage

log = logging.getLogger("logrobot")
_MAX_STEPS = 5  # per cycle, because a flood of emails could make each new edition out of date at once


def advance_contest(app: App, contest: Contest) -> None:
    """Do all publishing work that is due for the contest. Record any error for `status`, and raise it again."""
    contests = app.store.contests
    try:
        _advance(app, contest)
    except Exception as error:
        contests.set_column(contest.key, "fault", sanitise_line(str(error) or type(error).__name__, 500))
        raise
    if contests.get(contest.key).publishing_error:
        contests.set_column(contest.key, "fault", "")


def _advance(app: App, contest: Contest) -> None:
    """Draft, publish or withdraw the editions that are due, release withheld emails, and alert the judges."""
    _detect_restored_database(app, contest)
    fix_future_dates(app, contest)
    try:
        if remove_private_answers(app, contest):
            _write_logs_received(app, contest)
        if check_edit_must_wait(app, contest):
            return
        _notify_of_changes(app, contest)
        check_finals_after_upgrade(app, contest)
        for _ in range(_MAX_STEPS):
            if not _run_next_transition(app, contest):
                break
        _rebuild_missing_files(app, contest)
    finally:
        release_withheld_emails(app, contest)
    alert_judges_if_blocked(app, contest)
    remind_of_unclear_emails(app, contest)
    announce_overdue_finals(app, contest)


def _run_next_transition(app: App, contest: Contest) -> bool:
    """Try the stage transition that is due. Return True if it made progress, so that another may be due."""
    store, situation = app.store, ContestState(app, contest)
    transition, published = situation.due_transition(), situation.published
    if transition is None:
        if store.editions.draft(contest.key):
            store.editions.drop_draft(contest.key)
            edition_files.clear_draft(contest)
        return False
    if transition.trigger == "withdrawal":
        withdraw_early_editions(app, contest)
        _write_logs_received(app, contest)
        return True
    gate = PublicationGate(app, contest)
    if published and _should_publish_partial(gate, published):
        snapshot = JudgingSnapshot(app, contest, left_out=gate.undo_window.pending)
        if _try_publish(app, contest, drafting.create_draft(snapshot, published.stage)):
            return True
    draft = _current_draft(app, contest, "final" if transition.target == "final" else "preliminary")
    return draft is None or _try_publish(app, contest, draft)


def _should_publish_partial(gate: PublicationGate, published: Edition) -> bool:
    """Return True if a new command-line decision should be published without the decisions in the undo window."""
    newest = gate.app.store.editions.newest(published.contest) or published
    has_new_decision = any(
        not decision.by_mail and decision.number > newest.journal for decision in gate.undo_window.journal
    )
    return (
        has_new_decision
        and bool(gate.undo_window.pending)
        and gate.contest.settings.publish == "auto"
        and not gate.on_hold
    )


def _current_draft(app: App, contest: Contest, stage: EditionStage) -> Edition | None:
    """Return an up-to-date draft, judging again only if the logs, decisions or rules have changed.

    Return None if the published edition is still current.
    """
    stored = app.store.editions
    published, draft = stored.published(contest.key), stored.draft(contest.key)
    is_usable = draft and not draft.partial and draft.stage in (stage, "preliminary")
    if not (draft and is_usable and _has_usable_files(app, contest, edition_files.draft_folder(contest), draft)):
        draft = None
    if draft and draft.revision == contest_revision(app, contest):
        return draft
    snapshot = JudgingSnapshot(app, contest)
    if published and not published.partial and (published.stage, published.basis) == (stage, snapshot.basis):
        if stored.draft(contest.key):  # a ruling was undone before it was published, and may have answered a question
            update_prize_tickets(app, contest, snapshot.judge())
        stored.mark_current(published, snapshot.revision)
        return None
    if draft and draft.basis == snapshot.basis:
        return stored.mark_current(draft, snapshot.revision)
    return drafting.create_draft(snapshot, stage)


def _may_publish(app: App, contest: Contest, draft: Edition) -> bool:
    """Return True if the draft is still due, current and not held back.

    Emails may have arrived during drafting. An unprocessed one may be a `hold`.
    """
    transition = ContestState(app, contest).due_transition()
    is_due = (
        transition is not None
        and transition.trigger == "edition"
        and (transition.target == "final" or draft.stage != "final")
    )
    has_new_mail = 0 in app.store.emails.unprocessed_attempts().values()
    is_current = draft.revision == contest_revision(app, contest) and not has_new_mail
    return is_due and is_current and not PublicationGate(app, contest).obstacle(draft)


def _try_publish(app: App, contest: Contest, draft: Edition) -> bool:
    """Publish the draft and queue its emails, if it may be published. Return True if so."""
    store = app.store
    with store.transaction():  # the check is inside, so that no `hold` or protest can be committed after it
        if not _may_publish(app, contest, draft):
            return False
        previous = store.editions.published(contest.key)
        changed = drafting.changed_calls(
            store.editions.entries(previous) if previous else [], store.editions.entries(draft)
        )
        # If the robot dies between this and the commit, it only has to write the files again.
        edition_files.install_draft(contest)
        store.editions.publish(draft, app.now())
        record_release_check(app, contest, is_same=True)
        store.editions.backfill_certificate_digests(draft)
        queue_results(app, contest, draft)
        if not (previous and previous.number == draft.number):
            kind = "correction" if previous and previous.stage == draft.stage else draft.stage
            email_results_to_judges(app, contest, draft, kind, changed)
            if kind == "final":
                report_open_prize_questions(app, contest)
            log.info("%s: edition %d of the results is out (%s)", contest.key, draft.number, kind)
    _write_logs_received(app, contest)
    return True


def _has_usable_files(app: App, contest: Contest, folder: Path, edition: Edition) -> bool:
    """Return True if the folder has all of the edition's files, and they omit exactly the private answers."""
    if not (edition_files.contains_edition(folder, edition) and edition_files.has_main_files(folder)):
        return False
    return edition_files.answers_left_out(folder) == edition_files.answers_to_leave_out(app, contest, edition)


def _rebuild_missing_files(app: App, contest: Contest) -> None:
    """Write the published edition's files again if they are missing, for example on a new server.

    After an upgrade the same logs may give other results. Those go out as a new edition, in the usual way.
    """
    store = app.store
    edition = store.editions.published(contest.key)
    if edition is None:
        return
    if _has_usable_files(app, contest, contest.folder, edition) and not lacks_files_to_send(app, contest, edition):
        return
    has_results = (contest.folder / "results.json").exists()
    if has_results and (not edition.basis or PublicationGate(app, contest).suspension):
        return  # the files may be newer than the database
    snapshot = drafting.snapshot_of(app, contest, edition)
    if edition.basis not in ("", snapshot.basis):
        return  # the logs or rules have changed, so a new edition is due
    results = snapshot.judge()
    if edition.basis and not drafting.gives_same_results(snapshot, results, edition):
        store.editions.mark_outdated(edition)
        return
    edition_files.write_draft(app, contest, edition, results)
    edition_files.install_draft(contest)
    _write_logs_received(app, contest)


def _detect_restored_database(app: App, contest: Contest) -> None:
    """Suspend mail to entrants if the results folder holds a later edition than the database knows of.

    This happens when an old copy of the database is put in place by hand.
    """
    store = app.store
    newest = store.editions.last_number(contest.key)
    if edition_files.installed_edition_number(contest) > newest and not store.contests.get(contest.key).suspension:
        store.contests.suspend(contest.key, "restored")
        store.contests.set_column(contest.key, "doubt_since", app.now())


def _notify_of_changes(app: App, contest: Contest) -> None:
    """If the contest's data has changed, send new receipts where needed and update the list of logs received."""
    store, gate = app.store, PublicationGate(app, contest)
    current = f"{contest_revision(app, contest)} {len(gate.undo_window.pending)} {gate.suspension}"
    if store.contests.get(contest.key).last_notified_revision != current:
        if not gate.undo_window.moves_deadline:
            send_changed_receipts(app, contest, {decision.call for decision in gate.undo_window.pending})
        _write_logs_received(app, contest)
        store.contests.set_column(contest.key, "noted", current)


def _write_logs_received(app: App, contest: Contest) -> None:
    """Write the site's list of logs received."""
    published = app.store.editions.published(contest.key) is not None
    gate = PublicationGate(app, contest)
    if gate.suspension and (contest.folder / "results.json").exists() and not published:
        return  # the site is newer than the database
    rows = list_logs_received(app, contest, gate.undo_window.pending)
    site.write_received_logs(contest.folder / "site", rows, published, contest.context)
