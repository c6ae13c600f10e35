"""The checks of `logrobot doctor`: rules, templates, dates, the data folder and the mail servers."""

import sqlite3
from collections.abc import Callable, Iterator
from functools import partial

from jinja2 import TemplateError
from msgspec import Struct

from robot.admin.message_checks import message_problems
from robot.admin.server_checks import check_imap, check_smtp, mailbox_advice
from robot.documents.blocks import Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.formats.pdf import protocol_pdf
from robot.documents.formats.templating import email_template_problems, jinja_environment
from robot.documents.reports.rule_examples import example_differences
from robot.documents.reports.site_links import page_url
from robot.documents.results.certificates import render_certificate, sample_certificate
from robot.language import Phrase, RobotError
from robot.regulation.loading import read_rules, read_warnings
from robot.service.app.config import Config, ContestConfig
from robot.service.app.core import App, Clock
from robot.service.publishing.site_upload import check_program


class CheckResult(Struct, frozen=True):
    """The result of one check."""

    name: Phrase
    passed: bool
    details: tuple[Phrase, ...]


def run_checks(config: Config, clock: Clock) -> Iterator[CheckResult]:
    """Run every check and yield its result. No email is sent, and the mailbox is not changed."""
    checks: list[tuple[Phrase, Callable[[], Phrase | None]]] = []
    for contest in config.contests:
        checks.append((Phrase("cli.doctor.rules", name=contest.name), partial(_check_rules, contest)))
        checks.append((Phrase("cli.doctor.templates", name=contest.name), partial(_check_templates, contest)))
        checks.append((Phrase("cli.doctor.dates", name=contest.name), partial(warn_if_past, contest, clock)))
        if contest.settings.publish_command:
            checks.append((Phrase("site.upload.check", name=contest.name), partial(check_program, contest, config)))
        if contest.settings.site_url:
            checks.append((Phrase("site.url_check", name=contest.name), partial(_check_site_url, contest, config)))
    checks.append((Phrase("cli.doctor.data", folder=config.data_dir), partial(_check_database, config, clock)))
    checks.append((Phrase("servers.doctor.mailbox", address=config.address), partial(mailbox_advice, config)))
    for protocol, check in (("imap", check_imap), ("smtp", check_smtp)):
        server = config.server(protocol)
        name = Phrase("cli.doctor.server", protocol=protocol.upper(), host=server.host, port=str(server.port))
        checks.append((name, partial(check, config, clock)))
    for name, run in checks:
        try:
            detail = run()
        except RobotError as error:
            yield CheckResult(name, False, error.phrases)
        else:
            yield CheckResult(name, True, (detail,) if detail else ())


def _check_rules(contest: ContestConfig) -> Phrase | None:
    """Run the examples of the contest's rule file, and return its warnings. Raise RobotError if an example fails."""
    rules = read_rules(contest.rules_path)  # The examples use the dates of the rule file, not of the config.
    context = DocumentContext(rules, contest.context.say)
    if failures := [failure for example in rules.examples for failure in example_differences(example, context)]:
        raise RobotError(*failures)
    warnings = read_warnings(contest.rules_path)
    return (
        Phrase("settings.warnings", first=warnings[0], count=len(warnings), name=contest.rules_path)
        if warnings
        else None
    )


def _check_templates(contest: ContestConfig) -> None:
    """Check the organiser's own messages and templates by rendering samples. Raise RobotError on a fault."""
    context, overrides = contest.context, contest.context.say.overrides
    if problems := [*message_problems(context.say, with_unused=True), *email_template_problems(context.say)]:
        raise RobotError(*problems)
    page = Page(context.title, [Paragraph(context.dates)])
    try:
        for name in ("site/page.html", "site/station.html"):
            jinja_environment(overrides).get_template(name)
    except (TemplateError, UnicodeError) as error:
        raise RobotError(
            Phrase("settings.template", file=getattr(error, "filename", overrides), reason=str(error))
        ) from error
    render_certificate(sample_certificate(context), context)
    protocol_pdf(page, context)


def warn_if_past(contest: ContestConfig, clock: Clock) -> Phrase | None:
    """Return a warning if the contest's last deadline has passed, else None."""
    closing = contest.context.rules.calendar.closing
    return Phrase("cli.doctor.closed", date=closing.date()) if clock() > closing else None


def _check_site_url(contest: ContestConfig, config: Config) -> None:
    """Raise RobotError if another contest has the same site address."""
    url = page_url("", contest.context)
    if others := [one.name for one in config.contests if one is not contest and page_url("", one.context) == url]:
        raise RobotError(Phrase("site.shared_url", url=url, others=others))


def _check_database(config: Config, clock: Clock) -> None:
    """Open the database. Raise RobotError if that fails."""
    try:
        with App(config, clock):
            pass
    except (OSError, sqlite3.Error) as error:
        raise RobotError(Phrase("cli.failed", reason=str(error))) from error
