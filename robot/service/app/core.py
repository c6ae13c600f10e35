"""The App object, which gives every part of the service the config, the store, the clock and the contests."""

import logging
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.files.names import sanitise_line
from robot.judging.decisions import Decision, in_force
from robot.language import Language, Phrase, UsageError
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules
from robot.service.app.config import Config
from robot.service.app.config_schema import ContestSettings
from robot.service.app.extensions import extended_deadline
from robot.service.app.registration import register_contests
from robot.service.app.versions import contest_version, edited_since_last_run
from robot.service.store import Store
from robot.service.store.events import Event, Topic
from robot.service.store.outbox import OutboxEmail, QuotaPool
from robot.settings.mistakes import unknown_choice_message

T = TypeVar("T")
Clock = Callable[[], datetime]
log = logging.getLogger("logrobot")


def real_clock() -> datetime:
    return datetime.now(UTC)


class SimulatedClock:
    """A clock that starts at a given time, and advances only if it is `running`."""

    def __init__(self, start: datetime, running: bool = False) -> None:
        self._start = start
        self._real_start = real_clock() if running else None

    def __call__(self) -> datetime:
        return self._start + (real_clock() - self._real_start) if self._real_start else self._start


def no_heartbeat() -> None:
    """Do nothing. It is the heartbeat of an app that no one watches."""


class Contest(Struct, frozen=True, eq=False):
    """A contest that the service is running: its settings, rules, judges and results folder."""

    key: str  # identifies the contest in the store
    settings: ContestSettings
    context: DocumentContext
    judges: tuple[str, ...]
    folder: Path  # holds its results and its site
    version: str  # changes when its settings or rules change

    @property
    def rules(self) -> Rules:
        return self.context.rules

    @property
    def calendar(self) -> Calendar:
        return self.context.rules.calendar

    @property
    def say(self) -> Language:
        """Return the message catalogue in the contest's language. Call it with a key to get the text."""
        return self.context.say


class App:
    """The state that the service shares: the config, the store, the clock and the contests."""

    def __init__(self, config: Config, clock: Clock = real_clock, heartbeat: Callable[[], None] = no_heartbeat) -> None:
        """Open the store, and register the configured contests in it.

        `heartbeat` is called after each finished step. The daemon uses it to notify its watchdog, and to stop.
        """
        self.config = config
        self.now = clock
        self.heartbeat = heartbeat
        self.unrecorded_sends: list[tuple[OutboxEmail, datetime, QuotaPool]] = []  # sent, and not yet in the store
        edited = edited_since_last_run(config)
        self.store = Store(config.data_dir)
        with self.store.transaction():
            self._configured_contests = list(_register_contests(config, self.store, edited))

    @property
    def contests(self) -> list[Contest]:
        """Return the contests, with the log deadlines that apply now: a judge may extend one at any time."""
        return [
            _with_log_deadline(contest, extended_deadline(self.store.journal.extensions(contest.key), "logs"))
            for contest in self._configured_contests
        ]

    def __enter__(self) -> "App":
        return self

    def __exit__(self, *details: object) -> None:
        self.store.close()

    def contest(self, key: str | None) -> Contest:
        """Return the contest with this key, or the only contest if `key` is None.

        Raise UsageError if the key is unknown, or if it is None and there are several contests.
        """
        keys = [contest.key for contest in self.contests]
        if key is None and len(keys) > 1:
            raise UsageError(Phrase("service.which_contest", names=keys))
        if key is not None and key not in keys:
            raise UsageError(unknown_choice_message(key, keys))
        return self.contests[keys.index(key) if key else 0]

    def contest_under(self, key: str, journal: Sequence[Decision]) -> Contest:
        """Return the contest with the log deadline that it would have under this journal."""
        contest = next(contest for contest in self._configured_contests if contest.key == key)
        extensions = [decision for decision in in_force(journal) if decision.verb == "extend"]
        return _with_log_deadline(contest, extended_deadline(extensions, "logs"))

    def find_contest(self, key: str) -> Contest | None:
        """Return the contest with this key, or None if it is not in the config."""
        return next((contest for contest in self.contests if contest.key == key), None)

    def current_contests(self) -> list[Contest]:
        """Return the contests that have started and have no final results, or else the latest contest.

        Their judges are the ones who are told about the mailbox as a whole.
        """
        started = [contest for contest in self.contests if contest.calendar.start <= self.now()]
        unfinished = [contest for contest in started if not self.store.contests.get(contest.key).final]
        return unfinished or [max(started or self.contests, key=lambda contest: contest.calendar.start)]

    def mail_cutoff(self) -> datetime:
        """Return the time before which mail is ignored: the robot's first start or the earliest contest's start."""
        starts = [contest.calendar.start for contest in self.contests]
        return min(*starts, self.store.state.first_start or starts[0])

    def report(
        self,
        contest: Contest | None,
        topic: Topic,
        what: Phrase,
        *,
        quote: str = "",
        submission: int | None = None,
        urgent: bool = False,
        once: str | None = None,
    ) -> None:
        """Record an event for the judges' next digest. If `contest` is None, record it for every current contest.

        Events with the same `once` key are recorded only once. An event with the topic "trouble" is also logged.
        """
        for target in [contest] if contest else self.current_contests():
            event = Event(
                self.now(), topic, sanitise_line(target.say.show(what), 1000), quote, submission, urgent, once
            )
            if self.store.events.add(target.key, event) and topic == "trouble":
                log.warning("%s: %s", target.key, sanitise_line(Language("en").show(what), 1000))

    def progress(self, items: Sequence[T], work: str, /) -> Iterator[T]:
        """Yield the items, and signal a heartbeat after each one."""
        for item in items:
            yield item
            self.heartbeat()


@lru_cache(maxsize=32)  # contests are compared by identity
def _with_log_deadline(contest: Contest, deadline: datetime | None) -> Contest:
    """Return the contest with its log deadline moved, unless it already has a later one."""
    if deadline is None or deadline <= contest.calendar.deadline:
        return contest
    checklogs = max(deadline, contest.calendar.checklog_deadline)
    rules = replace(contest.rules, deadlines=replace(contest.rules.deadlines, logs=deadline, checklogs=checklogs))
    return replace(contest, context=replace(contest.context, rules=rules))


def _register_contests(config: Config, store: Store, edited: bool) -> Iterator[Contest]:
    """Register the configured contests in the store, and yield each with its key and version."""
    for key, contest in zip(register_contests(config, store), config.contests, strict=True):
        version = contest_version(store, key, contest, edited)
        folder = config.data_dir / "results" / key
        yield Contest(key, contest.settings, contest.context, contest.judges, folder, version)
