"""Find the commands that would not do what the judge expects, because it is already so or it is too late."""

from collections.abc import Sequence

from robot.judging.decisions import Decision
from robot.language import Phrase, RobotError
from robot.service.app.undo_window import UndoWindow
from robot.service.commands.entry_decisions import cross_checked_lines
from robot.service.commands.recorder import DecisionRecorder


def already_counted(recorder: DecisionRecorder, drafts: list[Decision]) -> list[Decision]:
    """Return the `restore` drafts whose lines score without them. Both sides of a QSO are restored together."""
    if drafts[0].verb != "restore":
        return []
    own = [draft for draft in drafts if draft.call == drafts[0].call]
    scoring = {
        (side.own, side.file, side.qso.line)
        for line in cross_checked_lines(own, recorder.entries, recorder.journal).values()
        for side in (line, line.partner)
        if side and side.verdict == "ok"
    }
    counted = [draft for draft in drafts if (draft.call, draft.file, draft.target) in scoring]
    return counted if own == drafts or counted == drafts else []


def undo_notes(recorder: DecisionRecorder, drafts: Sequence[Decision]) -> list[str]:
    """Return a note for each `undo` draft whose decision entrants may already know of.

    Raise RobotError if it is an approval whose results have been published.
    """
    app, contest, notes = recorder.app, recorder.contest, []
    if drafts[0].verb != "undo":
        return []
    window, editions = UndoWindow(app, contest), app.store.editions.publications(contest.key)
    for undone in (app.store.journal.get(draft.target) for draft in drafts):
        is_published = any(edition.published and edition.published >= undone.time for edition in editions)
        if undone.verb == "approve" and is_published:
            raise RobotError(Phrase("commands.already_published", number=undone.number))
        is_mailed = undone.spec.ending == "text" or undone.spec.notifies_entrant or undone.verb == "resend"
        is_told = (is_published and undone.spec.public) or is_mailed
        is_waiting = app.store.withholding.is_announcement_waiting(undone.number)
        if is_told and window.is_released(undone.number) and not is_waiting:
            notes.append(contest.say("commands.already_told", number=undone.number))
    return notes[:1]
