"""Describes for the judges what has not yet reached the entrants, whom it affects and what it waits for."""

from datetime import datetime

from msgspec import Struct

from robot.files.kinds import File
from robot.language import Phrase
from robot.service.app.core import Contest, Office
from robot.service.delivery.unread import describe
from robot.service.publishing import edition_files
from robot.service.publishing.drafting import changed_calls
from robot.service.publishing.gate import Gate, Obstacle
from robot.service.publishing.stages import Situation
from robot.service.store.editions import Edition

_ALARMING = ("old", "restored", "vanished", "brake", "unread")
_NAMED = 200


class Outlook(Struct, frozen=True):
    """Results or decisions that have not reached the entrants yet, with the reason."""

    obstacle: Obstacle
    why: Phrase
    notes: list[Phrase]
    edition: int  # the number that an approval would name; 0 if there is none yet
    files: list[File]  # the draft protocol


def outlook(office: Office, contest: Contest) -> Outlook | None:
    """Return a description of the results or decisions that are held back, or None if there are none."""
    editions, gate = office.store.editions, Gate(office, contest)
    draft = editions.draft(contest.key)
    obstacle = gate.obstacle(draft) or ("settling" if gate.settling.waiting else None)
    if obstacle is None:
        return None
    until: datetime | None = gate.settling.until
    explanation = Phrase(
        f"editions.obstacle.{obstacle}",
        percent=draft.percent if draft else 0,
        time=contest.context.moment(until) if until else "",
        date=contest.calendar.checklog_deadline.date(),
    )
    notes: list[Phrase] = []
    if obstacle == "unread":
        notes += [describe(unread) for unread in office.store.unread.before(office.now())[:10]]
    is_new = draft is not None and not (gate.published and gate.published.number == draft.number)
    if draft and is_new:
        notes.append(_affected(office, draft, gate.published))
    elif obstacle == "settling" and (calls := sorted({decision.call for decision in gate.settling.waiting} - {""})):
        notes.append(Phrase("editions.concerned" if gate.published else "editions.concerned_early", calls=calls))
    protocol = edition_files.draft_folder(contest) / "protocol.pdf"
    files = [File(protocol.name, protocol.read_bytes())] if is_new and protocol.is_file() else []
    newest = draft or gate.published
    return Outlook(obstacle, explanation, notes, newest.number if newest else 0, files)


def ask_judges(office: Office, contest: Contest) -> None:
    """Record an urgent event for the judges if publication is waiting for their action.

    Each cause is reported once. A draft is not reported while decisions are still in the undo window.
    """
    gate, draft = Gate(office, contest), office.store.editions.draft(contest.key)
    obstacle = gate.obstacle(draft)
    if obstacle and obstacle != "settling" and (gate.silence or (draft and not gate.settling.waiting)):
        stored = office.store.contests.get(contest.key)
        once = f"wait {obstacle} {stored.doubt_since if gate.silence else draft and draft.number}"
        message = Phrase("editions.silent" if gate.silence else "editions.results_wait")
        office.report(contest, "trouble" if obstacle in _ALARMING else "dates", message, urgent=True, once=once)
    situation = Situation(office, contest)
    if situation.stage == "preliminary" and not draft and situation.window_over and situation.unsettled:
        office.report(contest, "dates", Phrase("news.finals_wait"), urgent=True, once=f"finals {situation.window_end}")


def _affected(office: Office, draft: Edition, published: Edition | None) -> Phrase:
    """Return a message that says how many entrants a draft goes to or, for a correction, which calls it changes."""
    entries = office.store.editions.entries(draft)
    if not published or published.stage != draft.stage:
        return Phrase(
            f"editions.affects.{draft.stage}", number=draft.number, count=len({entry.call for entry in entries})
        )
    calls = changed_calls(office.store.editions.entries(published), entries)
    listed: Phrase | list[str] = calls
    if len(calls) > _NAMED:
        listed = Phrase("editions.and_more", calls=calls[:_NAMED], count=len(calls) - _NAMED)
    return Phrase("editions.affects.correction", number=draft.number, calls=listed)
