"""Finding a rule file, reading it, and fitting it to one running of the contest."""

from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from robot.files.folders import shipped
from robot.language import Phrase, Translated, UsageError
from robot.regulation.consistency import calendar_mistakes, country_file_mistakes, mistakes
from robot.regulation.result_rules import Event
from robot.regulation.schema import Rules
from robot.settings.document import Document
from robot.settings.mistakes import unknown


def shipped_names() -> list[str]:
    return sorted(path.stem for path in shipped("rules").glob("*.toml"))


def default_rules() -> str:
    """The contest that the demo plays. It is named in a file, since no code names a contest."""
    return (shipped("rules") / "default").read_text("utf-8").strip()


def find_rules(name: str, beside: Path | None = None) -> Path:
    """A path, or a name: the organiser's `rules` folder beside the config comes before the shipped one."""
    candidates = [shipped("rules") / f"{name}.toml", (beside or Path()) / name]
    if beside:
        candidates.insert(0, beside / "rules" / f"{name}.toml")
    for path in candidates:
        if path.is_file():
            return path
    raise UsageError(unknown(name, shipped_names(), "settings.no_rules"))


def read_rules(path: Path) -> Rules:
    document = Document(path)
    rules = document.convert(Rules)
    if rules.country_file:
        rules = replace(rules, country_file=str((path.parent / rules.country_file).resolve()))
        document.reject(country_file_mistakes(rules))
    document.reject(mistakes(rules))
    return rules


def reschedule(
    rules: Rules,
    start: datetime | None = None,
    tour_minutes: int | None = None,
    deadline: datetime | None = None,
    checklog_deadline: datetime | None = None,
) -> Rules:
    """The same contest at another time. A new start moves the tours and the deadlines with it."""
    if start and start.tzinfo is None:
        raise UsageError(Phrase("settings.no_zone", example=start.isoformat()))
    shift = (start or rules.calendar.start) - rules.calendar.start
    stages = tuple(replace(stage, start=stage.start + shift) for stage in rules.period.stages)
    terms = rules.deadlines
    logs = deadline or (terms.logs and terms.logs + shift)
    checklogs = terms.checklogs and terms.checklogs + shift
    if deadline and checklogs:
        checklogs = max(checklogs, deadline)
    moved = replace(
        rules,
        event=_in_year(rules.event, rules.calendar.start.year, (rules.calendar.start + shift).year),
        period=replace(rules.period, stages=stages, tour_minutes=tour_minutes or rules.period.tour_minutes),
        deadlines=replace(terms, logs=logs, checklogs=checklog_deadline or checklogs),
    )
    if problems := [problem for _, problem in calendar_mistakes(moved)]:
        raise UsageError(*problems)
    return moved


def _in_year(event: Event, old: int, new: int) -> Event:
    """Each year's calendar numbers its events anew, so another running must not carry this one's number."""
    if old == new:
        return event
    texts = [event.title] if isinstance(event.title, str) else [event.title.ru, event.title.en]
    texts = [text.replace(str(old), str(new)) for text in texts]
    return replace(event, title=Translated(*texts) if texts[1:] else texts[0], ekp="")
