"""Trying out everything that the robot will need, and explaining what fails."""

import sqlite3
from collections.abc import Callable, Iterator
from functools import partial

from jinja2 import TemplateError
from msgspec import Struct

from robot.documents.blocks import Page, Paragraph
from robot.documents.certificates import render_certificate, sample
from robot.documents.context import Context
from robot.documents.examples import differences
from robot.documents.pdf import protocol_pdf
from robot.documents.templating import environment, letter_bodies
from robot.files.folders import shipped
from robot.language import Phrase, RobotError, fits, read_catalogue
from robot.office.config import Config, ContestConfig
from robot.office.office import Clock, Office
from robot.regulation.loading import read_rules
from robot.upkeep.server_trials import try_imap, try_smtp


class Check(Struct, frozen=True):
    name: Phrase
    good: bool
    details: tuple[Phrase, ...]


def examine(config: Config, clock: Clock) -> Iterator[Check]:
    """It sends nothing, and changes nothing in the mailbox."""
    trials: list[tuple[Phrase, Callable[[], Phrase | None]]] = []
    for contest in config.contests:
        trials.append((Phrase("cli.doctor.rules", name=contest.name), partial(_rules, contest)))
        trials.append((Phrase("cli.doctor.templates", name=contest.name), partial(_templates, contest)))
        trials.append((Phrase("cli.doctor.dates", name=contest.name), partial(warn_if_past, contest, clock)))
    trials.append((Phrase("cli.doctor.data", folder=config.data_dir), partial(_data, config, clock)))
    for protocol, trial in (("imap", try_imap), ("smtp", try_smtp)):
        server = config.server(protocol)
        name = Phrase("cli.doctor.server", protocol=protocol.upper(), host=server.host, port=str(server.port))
        trials.append((name, partial(trial, config, clock)))
    for name, run in trials:
        try:
            detail = run()
        except RobotError as error:
            yield Check(name, False, error.phrases)
        else:
            yield Check(name, True, (detail,) if detail else ())


def _rules(contest: ContestConfig) -> None:
    rules = read_rules(contest.source)  # its examples are dated by the rule file, not by the config
    context = Context(rules, contest.context.say)
    if wrong := [found for example in rules.examples for found in differences(example, context)]:
        raise RobotError(*wrong)


def _templates(contest: ContestConfig) -> None:
    context, overrides = contest.context, contest.context.say.overrides
    for path in sorted(overrides.glob("messages/*.toml")) if overrides else ():
        ours = shipped("templates") / "messages" / path.name
        try:
            known = dict(read_catalogue(ours)) if ours.is_file() else {}
            for key, wordings in read_catalogue(path):
                if key not in known or not all(fits(text, known[key][code]) for code, text in wordings.items()):
                    raise ValueError(key)
        except ValueError as error:
            raise RobotError(Phrase("settings.template", file=path, reason=str(error))) from error
    page = Page(context.title, [Paragraph(context.dates)])
    try:
        letter_bodies(page, context.say)
        for name in ("site/page.html", "site/station.html"):
            environment(overrides).get_template(name)
    except (TemplateError, UnicodeError) as error:
        raise RobotError(
            Phrase("settings.template", file=getattr(error, "filename", overrides), reason=str(error))
        ) from error
    render_certificate(sample(context), context)
    protocol_pdf(page, context)


def warn_if_past(contest: ContestConfig, clock: Clock) -> Phrase | None:
    closing = contest.context.rules.calendar.closing
    return Phrase("cli.doctor.closed", date=closing.date()) if clock() > closing else None


def _data(config: Config, clock: Clock) -> None:
    try:
        with Office(config, clock):
            pass
    except (OSError, sqlite3.Error) as error:
        raise RobotError(Phrase("cli.failed", reason=str(error))) from error
