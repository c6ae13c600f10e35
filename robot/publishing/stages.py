"""A contest's stages, and the one table of the ways between them. `docs/architecture.md` draws it."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Literal

from msgspec import Struct

from robot.entrants.matters import open_protests
from robot.office.dossier import dossiers, revision
from robot.office.office import Contest, Office
from robot.office.rounds import has_come_back
from robot.office.window import results_unsent, window_end
from robot.post.polling import LAST_GOOD_POLL
from robot.store.editions import Edition

Stage = Literal["before", "open", "closed", "preliminary", "final"]


class Situation:
    """What decides a contest's next step, each thing found out only if it is asked for."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office, self.contest, self.now = office, contest, office.now()
        self.published: Edition | None = office.store.editions.published(contest.key)

    @property
    def stage(self) -> Stage:
        stage: Stage = self.published.stage if self.published else "before"
        while step := self._first(stage, "time"):
            stage = step.target
        return stage

    def due(self) -> "Transition | None":
        return self._first(self.stage, "withdrawal") or self._first(self.stage, "edition")

    @cached_property
    def closed(self) -> bool:
        """Only a whole poll that began after the last deadline shows that no log is still in the mailbox."""
        return self._polled_after(self.contest.calendar.closing)

    @cached_property
    def outdated(self) -> bool:
        edition = self.published
        return edition is not None and (edition.partial or edition.revision != revision(self.office, self.contest))

    @cached_property
    def window_end(self) -> datetime | None:
        return window_end(self.office, self.contest)

    @cached_property
    def window_over(self) -> bool:
        end = self.window_end
        return end is not None and self._polled_after(end) and not results_unsent(self.office, self.contest)

    @cached_property
    def unsettled(self) -> bool:
        office, contest = self.office, self.contest
        return bool(open_protests(office, contest)) or any(found.held for found in dossiers(office, contest).values())

    @cached_property
    def clock_came_back(self) -> bool:
        published = self.published.published if self.published else None
        return has_come_back(self.office, published)

    def _polled_after(self, moment: datetime) -> bool:
        store = self.office.store
        polled = store.moment(LAST_GOOD_POLL)
        return bool(polled and min(polled, self.now) >= moment and not store.letters.new_before(moment))

    def _first(self, stage: Stage, by: "Means") -> "Transition | None":
        return next((step for step in TRANSITIONS if (step.source, step.by) == (stage, by) and step.due(self)), None)


Means = Literal["time", "edition", "withdrawal"]


class Transition(Struct, frozen=True):
    source: Stage
    target: Stage
    by: Means  # an edition is drafted when it is due, and then waits at the gate
    cause: str
    due: Callable[[Situation], bool]


def _early(now: Situation) -> bool:
    return now.clock_came_back and now.now < now.contest.calendar.closing


def _early_finals(now: Situation) -> bool:
    return now.clock_came_back and now.window_end is not None and now.now < now.window_end


def _changed(now: Situation) -> bool:
    return now.closed and now.outdated


def _settled(now: Situation) -> bool:
    return now.window_over and not now.unsettled


TRANSITIONS = (
    Transition("before", "open", "time", "the first tour begins", lambda now: now.now >= now.contest.calendar.start),
    Transition("open", "closed", "time", "the last deadline", lambda now: now.now >= now.contest.calendar.closing),
    Transition("closed", "preliminary", "edition", "every letter in time is read", lambda now: now.closed),
    Transition("preliminary", "preliminary", "edition", "a log or a decision", _changed),
    Transition("preliminary", "final", "edition", "window over, no protest or held log", _settled),
    Transition("final", "final", "edition", "a log or a decision", _changed),
    Transition("preliminary", "open", "withdrawal", "a wrong clock comes back", _early),
    Transition("final", "preliminary", "withdrawal", "a wrong clock comes back", _early_finals),
)
