"""What every part of the service works with: the config, the store, the clock and the contests."""

import logging
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from msgspec import Struct

from robot.documents.context import Context
from robot.files.names import plain
from robot.language import Language, Phrase, UsageError
from robot.office.config import Config
from robot.office.config_schema import ContestSettings
from robot.office.runnings import register
from robot.office.versions import contest_version, edited_since_last_run
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules
from robot.settings.mistakes import unknown
from robot.store import Store
from robot.store.news import Event, Topic

FIRST_START = "first start"

T = TypeVar("T")
Clock = Callable[[], datetime]
log = logging.getLogger("logrobot")


def real_clock() -> datetime:
    return datetime.now(UTC)


class Contest(Struct, frozen=True, eq=False):
    key: str  # under which the store keeps it
    settings: ContestSettings
    context: Context
    judges: tuple[str, ...]
    folder: Path  # for its results and its site
    version: str  # changes with its settings and its rules

    @property
    def rules(self) -> Rules:
        return self.context.rules

    @property
    def calendar(self) -> Calendar:
        return self.context.rules.calendar

    @property
    def say(self) -> Language:
        return self.context.say


class Office:
    def __init__(self, config: Config, clock: Clock = real_clock, pulse: Callable[[], None] = lambda: None) -> None:
        """`pulse` is called after each finished step; the daemon feeds its watchdog and stops there."""
        self.config = config
        self.now = clock
        self.pulse = pulse
        edited = edited_since_last_run(config)
        self.store = Store(config.data_dir)
        with self.store.transaction():
            self.contests = list(_contests(config, self.store, edited))

    def __enter__(self) -> "Office":
        return self

    def __exit__(self, *details: object) -> None:
        self.store.close()

    def contest(self, key: str | None) -> Contest:
        """By name, which may be left out if there is only one."""
        keys = [contest.key for contest in self.contests]
        if key is None and len(keys) > 1:
            raise UsageError(Phrase("service.which_contest", names=keys))
        if key is not None and key not in keys:
            raise UsageError(unknown(key, keys))
        return self.contests[keys.index(key) if key else 0]

    def served(self, key: str) -> Contest | None:
        """The contest that the store knows by this key, unless it has left the config."""
        return next((contest for contest in self.contests if contest.key == key), None)

    def current(self) -> list[Contest]:
        """The contests whose judges care about the mailbox as a whole: those under way, else the latest."""
        started = [contest for contest in self.contests if contest.calendar.start <= self.now()]
        unfinished = [contest for contest in started if not self.store.contests.get(contest.key).final]
        return unfinished or [max(started or self.contests, key=lambda contest: contest.calendar.start)]

    def reads_since(self) -> datetime:
        """Mail older than both the robot's first start and every contest is left alone."""
        starts = [contest.calendar.start for contest in self.contests]
        return min(*starts, self.store.moment(FIRST_START) or starts[0])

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
        """Keep news for the judges of one contest, or of every current one."""
        for each in [contest] if contest else self.current():
            event = Event(self.now(), topic, plain(each.say.show(what), 1000), quote, submission, urgent, once)
            if self.store.news.add(each.key, event) and topic == "trouble":
                log.warning("%s: %s", each.key, plain(Language("en").show(what), 1000))

    def progress(self, items: Sequence[T], work: str, /) -> Iterator[T]:
        for item in items:
            yield item
            self.pulse()


def _contests(config: Config, store: Store, edited: bool) -> Iterator[Contest]:
    for key, contest in zip(register(config, store), config.contests, strict=True):
        version = contest_version(store, key, contest, edited)
        folder = config.data_dir / "results" / key
        yield Contest(key, contest.settings, contest.context, contest.judges, folder, version)
