"""Finds and reads rule files, and moves a contest to other dates."""

from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from robot.files.folders import shipped_folder
from robot.language import Phrase, Translated, UsageError
from robot.regulation.schema import Rules
from robot.regulation.tables.results import Event
from robot.regulation.validation.consistency import calendar_mistakes, country_file_mistakes, rule_mistakes
from robot.settings.document import TomlFile
from robot.settings.mistakes import unknown_choice_message


def shipped_rule_names() -> list[str]:
    """Return the sorted names of the rule files that come with the package."""
    return sorted(path.stem for path in shipped_folder("rules").glob("*.toml"))


def default_rules_name() -> str:
    """Return the name of the rule file that the demo uses by default.

    The name is read from a file, because the code never names a contest.
    """
    return (shipped_folder("rules") / "default").read_text("utf-8").strip()


def find_rules(name: str, config_dir: Path | None = None) -> Path:
    """Return the path of a rule file, given its name or path. Raise UsageError if there is none.

    If the config's folder is given, the `rules` folder in it is searched before the shipped rule files.
    """
    candidates = [shipped_folder("rules") / f"{name}.toml", (config_dir or Path()) / name]
    if config_dir:
        candidates.insert(0, config_dir / "rules" / f"{name}.toml")
    for path in candidates:
        if path.is_file():
            return path
    raise UsageError(unknown_choice_message(name, shipped_rule_names(), "settings.no_rules"))


def read_rules(path: Path) -> Rules:
    """Read and validate a rule file. Raise a UsageError that lists its mistakes, if it has any."""
    document = TomlFile(path)
    rules = document.convert(Rules)
    if rules.country_file:
        rules = replace(rules, country_file=str((path.parent / rules.country_file).resolve()))
        document.raise_if_any(country_file_mistakes(rules))
    document.raise_if_any(rule_mistakes(rules))
    return rules


def read_warnings(path: Path) -> list[Phrase]:
    """Return the warnings about a valid rule file, each with its line."""
    # Imported late, because most commands do not need them.
    from robot.regulation.validation.advice import rule_warnings
    from robot.regulation.validation.idle_keys import empty_test_warnings

    document = TomlFile(path)
    return document.locate(
        [*empty_test_warnings(document.values), *rule_warnings(read_rules(path))], "settings.warning"
    )


def reschedule(
    rules: Rules,
    start: datetime | None = None,
    tour_minutes: int | None = None,
    deadline: datetime | None = None,
    checklog_deadline: datetime | None = None,
) -> Rules:
    """Return a copy of the rules with the given start, tour length and deadlines.

    A new start moves the tours and the deadlines by the same amount. Raises UsageError if the new dates are invalid.
    """
    if start and start.tzinfo is None:
        raise UsageError(Phrase("settings.no_zone", example=start.isoformat()))
    shift = (start or rules.calendar.start) - rules.calendar.start
    stages = tuple(replace(stage, start=stage.start + shift) for stage in rules.period.stages)
    deadlines = rules.deadlines
    logs = deadline or (deadlines.logs and deadlines.logs + shift)
    checklogs = deadlines.checklogs and deadlines.checklogs + shift
    if deadline and checklogs:
        checklogs = max(checklogs, deadline)
    moved = replace(
        rules,
        event=_move_to_year(rules.event, rules.calendar.start.year, (rules.calendar.start + shift).year),
        period=replace(rules.period, stages=stages, tour_minutes=tour_minutes or rules.period.tour_minutes),
        deadlines=replace(deadlines, logs=logs, checklogs=checklog_deadline or checklogs),
    )
    if problems := [problem for _, problem in calendar_mistakes(moved)]:
        raise UsageError(*problems)
    return moved


def _move_to_year(event: Event, old_year: int, new_year: int) -> Event:
    """Return the event with the year in its title replaced and its EKP number cleared, if the year has changed.

    The official sports calendar (EKP) gives its events new numbers every year.
    """
    if old_year == new_year:
        return event

    def replace_year(text: str) -> str:
        return text.replace(str(old_year), str(new_year))

    if isinstance(event.title, str):
        return replace(event, title=replace_year(event.title), ekp="")
    return replace(event, title=Translated(ru=replace_year(event.title.ru), en=replace_year(event.title.en)), ekp="")
