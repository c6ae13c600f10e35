"""Describes for the judges what has not yet reached the entrants, whom it affects and what it waits for."""

from datetime import datetime

from msgspec import Struct

from robot.files.kinds import File
from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.delivery.unread import describe_unread
from robot.service.publishing import edition_files
from robot.service.publishing.drafting import changed_calls
from robot.service.publishing.gate import Obstacle, PublicationGate
from robot.service.publishing.stages import ContestState
from robot.service.store.editions import Edition

_ALARMING_OBSTACLES = ("old", "restored", "vanished", "brake", "unread")
_MAX_LISTED_CALLS = 200


class PendingPublication(Struct, frozen=True):
    """Results or decisions that have not reached the entrants yet, with the reason."""

    obstacle: Obstacle
    explanation: Phrase
    notes: list[Phrase]
    edition: int  # the number that an approval would name; 0 if there is none yet
    files: list[File]  # the draft protocol


def pending_publication(app: App, contest: Contest) -> PendingPublication | None:
    """Return a description of the results or decisions that are held back, or None if there are none."""
    editions, gate = app.store.editions, PublicationGate(app, contest)
    draft = editions.draft(contest.key)
    obstacle = gate.obstacle(draft) or ("settling" if gate.undo_window.pending else None)
    if obstacle is None:
        return None
    until: datetime | None = gate.undo_window.ends_at
    explanation = Phrase(
        f"editions.obstacle.{obstacle}",
        percent=draft.percent if draft else 0,
        time=contest.context.format_time(until) if until else "",
        date=contest.calendar.checklog_deadline.date(),
    )
    notes: list[Phrase] = []
    if obstacle == "unread":
        notes += [describe_unread(unread) for unread in app.store.unread.before(app.now())[:10]]
    is_new = draft is not None and not (gate.published and gate.published.number == draft.number)
    if draft and is_new:
        notes.append(_describe_affected(app, draft, gate.published))
    elif obstacle == "settling" and (calls := sorted({decision.call for decision in gate.undo_window.pending} - {""})):
        notes.append(Phrase("editions.concerned" if gate.published else "editions.concerned_early", calls=calls))
    protocol = edition_files.draft_folder(contest) / "protocol.pdf"
    files = [File(protocol.name, protocol.read_bytes())] if is_new and protocol.is_file() else []
    newest = draft or gate.published
    return PendingPublication(obstacle, explanation, notes, newest.number if newest else 0, files)


def alert_judges_if_blocked(app: App, contest: Contest) -> None:
    """Record an urgent event for the judges if a draft, or the final results, wait for their action.

    Each cause is reported once. A draft is not reported while decisions are still in the undo window.
    """
    gate, draft = PublicationGate(app, contest), app.store.editions.draft(contest.key)
    obstacle = gate.obstacle(draft)
    if obstacle and obstacle != "settling" and (gate.suspension or (draft and not gate.undo_window.pending)):
        stored = app.store.contests.get(contest.key)
        once = f"wait {obstacle} {stored.suspended_at if gate.suspension else draft and draft.number}"
        message = Phrase("editions.silent" if gate.suspension else "editions.results_wait")
        app.report(contest, "trouble" if obstacle in _ALARMING_OBSTACLES else "dates", message, urgent=True, once=once)
    situation = ContestState(app, contest)
    if situation.stage == "preliminary" and not draft and situation.window_over and situation.has_open_cases:
        app.report(contest, "dates", Phrase("news.finals_wait"), urgent=True, once=f"finals {situation.window_end}")


def _describe_affected(app: App, draft: Edition, published: Edition | None) -> Phrase:
    """Return a message that says how many entrants a draft goes to or, for a correction, which calls it changes."""
    entries = app.store.editions.entries(draft)
    if not published or published.stage != draft.stage:
        return Phrase(
            f"editions.affects.{draft.stage}", number=draft.number, count=len({entry.call for entry in entries})
        )
    calls = changed_calls(app.store.editions.entries(published), entries)
    listed: Phrase | list[str] = calls
    if len(calls) > _MAX_LISTED_CALLS:
        listed = Phrase("editions.and_more", calls=calls[:_MAX_LISTED_CALLS], count=len(calls) - _MAX_LISTED_CALLS)
    return Phrase("editions.affects.correction", number=draft.number, calls=listed)
