"""The `extend` command: check a new deadline, and tell the entrants of it."""

from datetime import date, datetime, timedelta

from robot.documents.blocks import Banner, Block, Paragraph
from robot.documents.reports.decisions import describe_decision, reason_notes
from robot.judging.decisions import Decision
from robot.language import Language, Phrase, RobotError
from robot.service.app.core import App, Contest
from robot.service.app.extensions import last_minute_of
from robot.service.app.protest_window import protest_window_end

_MAX_EXTENSION = timedelta(days=90)  # a later date is probably mistyped


def extension_value(app: App, contest: Contest, deadline: str, written_date: str) -> str:
    """Return the value to record for `extend`, such as `logs 2025-03-08`. Raise RobotError if it is refused.

    `written_date` is `DD.MM.YYYY` or `DD.MM`. A missing year is the one that is nearest to the present deadline.
    """
    if app.store.contests.get(contest.key).final:
        raise RobotError(Phrase("commands.extend.after_finals"))
    current = _current_deadline(app, contest, deadline)
    day, month, *years = map(int, written_date.split("."))
    year = years[0] if years else current.year + round((current.month - month) / 12)
    try:
        new = last_minute_of(date(year, month, day))
    except ValueError:  # 29 February
        raise RobotError(Phrase("commands.no_such_date", date=f"{day:02}.{month:02}.{year}")) from None
    if new <= current:
        raise RobotError(Phrase("commands.extend.not_later", time=contest.context.format_time(current)))
    if new - current > _MAX_EXTENSION:
        raise RobotError(Phrase("commands.extend.too_far", date=new.date(), days=_MAX_EXTENSION.days))
    return f"{deadline} {new.date()}"


def date_extended_by(app: App, contest: Contest, deadline: str, days: int) -> str:
    """Return the date, as `DD.MM.YYYY`, that is this many days after the deadline for "logs" or "protests"."""
    return f"{_current_deadline(app, contest, deadline) + timedelta(days=days):%d.%m.%Y}"


def extension_notice(app: App, contest: Contest, decision: Decision, extension: Decision) -> list[Block]:
    """Return the text that tells entrants of `decision`, which is the extension itself or an undo of it.

    It is empty for a protest window that has not opened, because the results will give its end.
    """
    deadline, context = extension.value.split()[0], contest.context
    if deadline == "protests" and not app.store.editions.published(contest.key):
        return []
    is_in_force = extension.number in {other.number for other in app.store.journal.extensions(contest.key)}
    current = _current_deadline(app, contest, deadline)
    title = describe_decision(extension, context) if is_in_force else contest.say("commands.extend.cancelled")
    if is_in_force and extension.value != f"{deadline} {current.date()}":  # another decision has moved it further
        title = contest.say("commands.extend.subject", contest=context.title)
    notes = [contest.say(f"commands.extend.{deadline}_until", time=context.format_time(current))]
    if deadline == "logs":
        notes += protest_deadline_notes(app, contest, contest.say)
    notes += reason_notes(decision, context)
    return [Banner(title), *map(Paragraph, notes)]


def protest_deadline_notes(app: App, contest: Contest, say: Language) -> list[str]:
    """Return a note with the end of the protest window, if it has opened. It moves with the deadline for logs."""
    end = protest_window_end(app, app.contest(contest.key))
    return [say("commands.extend.protests_until", time=contest.context.format_time(end))] if end else []


def _current_deadline(app: App, contest: Contest, deadline: str) -> datetime:
    """Return the deadline for "logs" or "protests". For a window that has not opened, return its earliest end."""
    calendar = app.contest(contest.key).calendar  # `contest` may predate an extension in the same email
    if deadline == "logs":
        return calendar.deadline
    return protest_window_end(app, app.contest(contest.key)) or calendar.protests_end(app.now())
