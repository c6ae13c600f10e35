"""Tell a judge what follows from a decision but is not in its own words."""

from robot.judging.decisions import Decision, clock_shift_minutes, in_force
from robot.language import Language
from robot.service.app.core import App, Contest
from robot.service.app.private_answers import private_answer_numbers
from robot.service.app.undo_window import UndoWindow
from robot.service.commands.extending import protest_deadline_notes


def consequence_notes(app: App, contest: Contest, decision: Decision, say: Language) -> list[str]:
    """Return the notes for a decision, which may be a draft or already in the journal."""
    earlier = [other for other in app.store.journal.of_contest(contest.key) if other.number != decision.number]
    match decision.verb:
        case "answer":
            return [say(f"commands.print.{decision.value}")]
        case "print":
            was_public = decision.target not in private_answer_numbers(app, contest, earlier)
            is_out = was_public and UndoWindow(app, contest).is_released(decision.target)
            warnings = [say("commands.print.was_published")] if is_out and decision.value == "no" else []
            return [say("rulings.answer_text", reason=app.store.journal.get(decision.target).reason), *warnings]
        case "extend" if decision.number:
            return protest_deadline_notes(app, contest, say)
        case "shift":
            before = clock_shift_minutes(other for other in in_force(earlier) if other.call == decision.call)
            total = before + int(decision.value)
            return [say("commands.total_shift", call=decision.call, minutes=f"{total:+}")] if before else []
    return []
