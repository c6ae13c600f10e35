"""The `run` and `status` commands."""

import logging
import os
from argparse import Namespace
from datetime import UTC

import msgspec

from robot.admin.status import ContestStatus, status_of
from robot.cli.terminal import print_text
from robot.documents.blocks import Block, Facts, Heading, Item, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.formats.text import blocks_text
from robot.documents.rule_text.page import calendar_facts
from robot.files.names import sanitise_text
from robot.language import Language, Phrase, RobotError
from robot.service.app.config import Config
from robot.service.app.core import App, Clock, SimulatedClock, real_clock
from robot.service.daemon.process import Daemon
from robot.service.store import DATABASE_FILE

_SYSLOG_LEVELS = {logging.ERROR: 3, logging.WARNING: 4}


def clock_from_args(args: Namespace, running: bool = False) -> Clock:
    """Return the real clock, or a clock set to `--now` if that option is given.

    The `--now` clock stays fixed, unless `running` is True (in the daemon), when it advances from that time.
    """
    if not getattr(args, "now", None):
        return real_clock
    return SimulatedClock(args.now.astimezone(UTC), running)


def open_existing_app(args: Namespace) -> App:
    """Open the app for `--config`, or raise RobotError if its database does not exist.

    Without this check, a mistyped `data_dir` would look like an empty contest.
    """
    config = Config(args.config)
    if not (config.data_dir / DATABASE_FILE).is_file():
        raise RobotError(Phrase("service.no_data", folder=config.data_dir))
    return App(config, clock_from_args(args))


class _LogFormatter(logging.Formatter):
    """A log formatter that starts each record with the time, or each line with a priority under systemd.

    The systemd journal adds its own timestamps, and reads the priority from the start of each line.
    """

    def format(self, record: logging.LogRecord) -> str:
        text = sanitise_text(super().format(record))
        if "JOURNAL_STREAM" in os.environ:
            return "\n".join(f"<{_SYSLOG_LEVELS.get(record.levelno, 6)}>{line}" for line in text.split("\n"))
        return f"{self.formatTime(record, '%Y-%m-%d %H:%M:%S')} {text}"


def run(args: Namespace, say: Language) -> int:
    """Run the daemon, or a single cycle with `--once`, and log to stderr. Return 1 on failure."""
    daemon = Daemon(Config(args.config), clock_from_args(args, running=not args.once))
    handler = logging.StreamHandler()
    handler.setFormatter(_LogFormatter())
    # Configure only our own logger. The mail libraries would log their protocol traffic.
    logger = logging.getLogger("logrobot")
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        return not daemon.run(args.once)
    finally:
        logger.removeHandler(handler)


def status(args: Namespace, say: Language) -> int:
    """Print the state of the robot and its contests, as text or JSON. Return 1 if the robot is unhealthy."""
    with open_existing_app(args) as app:
        state, problems = status_of(app)
    if args.json:
        data = {**msgspec.to_builtins(state), "problems": list(map(say.show, problems))}
        print_text(msgspec.json.format(msgspec.json.encode(data)).decode())
        return not state.healthy
    polled = say("words.utc", time=state.last_good_poll) if state.last_good_poll else say("cli.status.never")
    facts = [
        (say("cli.status.mailbox"), app.config.address),
        (say("cli.status.polled"), polled),
        (say("cli.status.letters"), str(state.letters)),
        (say("cli.status.queue"), say("cli.status.queue_counts", **state.queue)),
    ]
    blocks: list[Block] = [Paragraph(say("cli.status.healthy" if state.healthy else "cli.status.unhealthy"))]
    blocks += [*(Item(say.show(problem)) for problem in problems), Facts(facts)]
    for contest, contest_status in zip(app.contests, state.contests, strict=True):
        context = DocumentContext(contest.rules, say)
        blocks += [
            Heading(f"{contest.key}: {context.title}"),
            _contest_facts(contest_status, context),
            calendar_facts(context),
        ]
    print_text(blocks_text(blocks, say))
    return not state.healthy


def _contest_facts(contest: ContestStatus, context: DocumentContext) -> Facts:
    """Return one contest's status as a block of labelled values, leaving out the empty ones."""
    say = context.say
    values = {
        "phase": say(f"cli.status.phases.{contest.phase}"),
        "entries": str(contest.entries),
        "refused": str(contest.refused),
        "held": say.show(contest.held),
        "protests": say.show(contest.protests),
        "matters": say.show([number for number in contest.matters if number not in contest.protests]),
        "edition": str(contest.edition or ""),
        "protests_until": context.format_time(contest.protests_until) if contest.protests_until else "",
        "waits_for": say(f"cli.status.obstacles.{contest.waits_for}") if contest.waits_for else "",
    }
    return Facts([(say(f"cli.status.{key}"), value) for key, value in values.items() if value])
