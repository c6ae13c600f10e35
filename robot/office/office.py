"""What every part of the service works with: the config, the store, the clock and the contests."""

import hashlib
import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from msgspec import Struct

from robot.documents.context import Context
from robot.files.names import plain, safe_name
from robot.language import Language, Phrase, UsageError
from robot.office.config import Config, ContestConfig
from robot.office.config_schema import ContestSettings
from robot.regulation.calendar import Calendar
from robot.regulation.schema import Rules
from robot.settings.mistakes import unknown
from robot.store import Store
from robot.store.contests import StoredContest
from robot.store.news import Event, Topic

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
    edition: str  # changes with its settings and its rules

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
        self.store = Store(config.data_dir)
        with self.store.transaction():
            self.contests = _register(config, self.store)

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

    def current(self) -> list[Contest]:
        """The contests whose judges care about the mailbox as a whole: those under way, else the latest."""
        started = [contest for contest in self.contests if contest.calendar.start <= self.now()]
        unfinished = [contest for contest in started if not self.store.contests.get(contest.key).final]
        return unfinished or [max(started or self.contests, key=lambda contest: contest.calendar.start)]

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


def _register(config: Config, store: Store) -> list[Contest]:
    """Tie each configured contest to its stored data.

    A corrected date or a renamed rule file keeps the logs. Next year's running in the same
    config starts afresh, and last year's data stays under its own key.
    """
    stored = store.contests.all()
    keys: dict[int, str] = {}
    for same_start in (True, False):
        for index, contest in enumerate(config.contests):
            if index not in keys:
                free = (found for found in stored if found.key not in keys.values())
                if key := _match(contest, free, same_start, store):
                    keys[index] = key
    contests = []
    for index, contest in enumerate(config.contests):
        start, title = contest.context.rules.calendar.start, Language("ru").show(contest.context.rules.title)
        taken = {found.key for found in stored} | set(keys.values())
        name = safe_name(contest.name)
        fresh = (name, f"{name}-{start:%Y-%m-%d}", f"{name}-{start:%Y-%m-%d-%H%M}", f"{name}-{len(taken) + 1}")
        key = keys.setdefault(index, next(candidate for candidate in fresh if candidate not in taken))
        store.contests.save(key, contest.name, title, start)
        folder = config.data_dir / "results" / key
        edition = hashlib.sha256(repr((contest.settings, contest.context.rules)).encode()).hexdigest()[:16]
        contests.append(Contest(key, contest.settings, contest.context, contest.judges, folder, edition))
    return contests


def _match(contest: ContestConfig, stored: Iterable[StoredContest], same_start: bool, store: Store) -> str | None:
    rules = contest.context.rules
    start, title = rules.calendar.start, Language("ru").show(rules.title)
    for found in stored:
        if found.name != contest.name and found.title != title:
            continue
        if found.start == start or not (same_start or found.final or store.contests.ended_before(found.key, start)):
            return found.key
    return None
