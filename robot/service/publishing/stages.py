"""A contest's stages, and the table of transitions between them. `docs/architecture.md` has the diagram."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Literal

from msgspec import Struct

from robot.service.app.core import Contest, Office
from robot.service.app.protest_window import results_unsent, window_end
from robot.service.app.station_submissions import dossiers, revision
from robot.service.app.timestamps import has_come_back
from robot.service.delivery.polling import LAST_GOOD_POLL
from robot.service.entrants.tickets import open_protests
from robot.service.store.editions import Edition

Stage = Literal["before", "open", "closed", "preliminary", "final"]


class Situation:
    """The facts that decide a contest's next transition. Each is computed only when it is needed."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office, self.contest, self.now = office, contest, office.now()
        self.published: Edition | None = office.store.editions.published(contest.key)

    @property
    def stage(self) -> Stage:
        """Return the contest's stage: the published edition's, or else the one that the calendar gives."""
        stage: Stage = self.published.stage if self.published else "before"
        while transition := self._first(stage, "time"):
            stage = transition.target
        return stage

    def due(self) -> "Transition | None":
        """Return the withdrawal or edition that is due now, or None. A withdrawal takes precedence."""
        return self._first(self.stage, "withdrawal") or self._first(self.stage, "edition")

    @cached_property
    def closed(self) -> bool:
        """Return True if the last deadline has passed, and every email that arrived before it has been processed.

        Only a complete poll that began after the deadline proves that no log is still in the mailbox.
        """
        return self._polled_after(self.contest.calendar.closing)

    @cached_property
    def outdated(self) -> bool:
        """Return True if the published edition left out decisions, or the contest's data has changed since."""
        edition = self.published
        return edition is not None and (edition.partial or edition.revision != revision(self.office, self.contest))

    @cached_property
    def window_end(self) -> datetime | None:
        """Return when the protest window ends, or None if it has not opened."""
        return window_end(self.office, self.contest)

    @cached_property
    def window_over(self) -> bool:
        """Return True if the protest window has ended, its emails are processed, and no results wait to be sent."""
        end = self.window_end
        return end is not None and self._polled_after(end) and not results_unsent(self.office, self.contest)

    @cached_property
    def unsettled(self) -> bool:
        """Return True if a protest is open or a log is held. Either blocks the final results."""
        office, contest = self.office, self.contest
        return bool(open_protests(office, contest)) or any(
            station.held for station in dossiers(office, contest).values()
        )

    @cached_property
    def clock_came_back(self) -> bool:
        """Return True if the published edition is dated in the future, because the clock was ahead at the time."""
        published = self.published.published if self.published else None
        return has_come_back(self.office, published)

    def _polled_after(self, moment: datetime) -> bool:
        """Return True if a complete poll began at or after `moment`, and all emails up to `moment` are processed."""
        store = self.office.store
        polled = store.moment(LAST_GOOD_POLL)
        return bool(polled and min(polled, self.now) >= moment and not store.letters.new_before(moment))

    def _first(self, stage: Stage, trigger: "Means") -> "Transition | None":
        """Return the first transition from this stage with this trigger that is due, or None."""
        return next(
            (
                transition
                for transition in TRANSITIONS
                if (transition.source, transition.by) == (stage, trigger) and transition.due(self)
            ),
            None,
        )


Means = Literal["time", "edition", "withdrawal"]


class Transition(Struct, frozen=True):
    """A change of stage, with the condition under which it is due."""

    source: Stage
    target: Stage
    by: Means  # an edition is drafted when it is due, and must then pass the publication gate
    cause: str  # the label in the diagram
    due: Callable[[Situation], bool]


def _early(state: Situation) -> bool:
    """Return True if a clock that ran ahead caused results to be published while the contest is still open."""
    return state.clock_came_back and state.now < state.contest.calendar.closing


def _early_finals(state: Situation) -> bool:
    """Return True if a clock that ran ahead caused final results to be published during the protest window."""
    return state.clock_came_back and state.window_end is not None and state.now < state.window_end


def _changed(state: Situation) -> bool:
    """Return True if the contest is closed and its published edition is out of date."""
    return state.closed and state.outdated


def _settled(state: Situation) -> bool:
    """Return True if the protest window is over, no protest is open and no log is held."""
    return state.window_over and not state.unsettled


TRANSITIONS = (
    Transition(
        "before", "open", "time", "the first tour begins", lambda state: state.now >= state.contest.calendar.start
    ),
    Transition(
        "open", "closed", "time", "the last deadline", lambda state: state.now >= state.contest.calendar.closing
    ),
    Transition("closed", "preliminary", "edition", "every letter in time is read", lambda state: state.closed),
    Transition("preliminary", "preliminary", "edition", "a log or a decision", _changed),
    Transition("preliminary", "final", "edition", "window over, no protest or held log", _settled),
    Transition("final", "final", "edition", "a log or a decision", _changed),
    Transition("preliminary", "open", "withdrawal", "a wrong clock comes back", _early),
    Transition("final", "preliminary", "withdrawal", "a wrong clock comes back", _early_finals),
)
