"""A contest's stages, and the table of transitions between them. `docs/architecture.md` has the diagram."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import Literal

from msgspec import Struct

from robot.service.app.core import App, Contest
from robot.service.app.protest_window import has_unsent_results, protest_window_end
from robot.service.app.station_submissions import contest_revision, submissions_by_call
from robot.service.app.timestamps import is_future_timestamp
from robot.service.entrants.tickets import tickets_holding_finals
from robot.service.store.editions import Edition

Stage = Literal["before", "open", "closed", "preliminary", "final"]


class ContestState:
    """The facts that decide a contest's next transition. Each is computed only when it is needed."""

    def __init__(self, app: App, contest: Contest) -> None:
        self.app, self.contest, self.now = app, contest, app.now()
        self.published: Edition | None = app.store.editions.published(contest.key)

    @property
    def stage(self) -> Stage:
        """Return the contest's stage: the published edition's, or else the one that the calendar gives."""
        stage: Stage = self.published.stage if self.published else "before"
        while transition := self._first_due(stage, "time"):
            stage = transition.target
        return stage

    def due_transition(self) -> "Transition | None":
        """Return the withdrawal or edition that is due now, or None. A withdrawal takes precedence."""
        return self._first_due(self.stage, "withdrawal") or self._first_due(self.stage, "edition")

    @cached_property
    def closed(self) -> bool:
        """Return True if the last deadline has passed, and every email that arrived before it has been processed.

        Only a complete poll that began after the deadline proves that no log is still in the mailbox.
        """
        return self._is_mail_processed_until(self.contest.calendar.closing)

    @cached_property
    def outdated(self) -> bool:
        """Return True if the published edition left out decisions, or the contest's data has changed since."""
        edition = self.published
        return edition is not None and (edition.partial or edition.revision != contest_revision(self.app, self.contest))

    @cached_property
    def window_end(self) -> datetime | None:
        """Return when the protest window ends, or None if it has not opened."""
        return protest_window_end(self.app, self.contest)

    @cached_property
    def window_over(self) -> bool:
        """Return True if the protest window has ended, its emails are processed, and no results wait to be sent."""
        end = self.window_end
        return end is not None and self._is_mail_processed_until(end) and not has_unsent_results(self.app, self.contest)

    @cached_property
    def has_open_cases(self) -> bool:
        """Return True if a ticket or a held log blocks the final results."""
        app, contest = self.app, self.contest
        return bool(tickets_holding_finals(app, contest)) or any(
            station.held for station in submissions_by_call(app, contest).values()
        )

    @cached_property
    def is_published_in_future(self) -> bool:
        """Return True if the published edition is dated in the future, because the clock was ahead at the time."""
        published = self.published.published if self.published else None
        return is_future_timestamp(self.app, published)

    def _is_mail_processed_until(self, moment: datetime) -> bool:
        """Return True if a complete poll began at or after `moment`, and all emails up to `moment` are processed."""
        store = self.app.store
        polled = store.state.last_good_poll
        return bool(polled and min(polled, self.now) >= moment and not store.emails.any_unprocessed_before(moment))

    def _first_due(self, stage: Stage, trigger: "Trigger") -> "Transition | None":
        """Return the first transition from this stage with this trigger that is due, or None."""
        return next(
            (
                transition
                for transition in TRANSITIONS
                if (transition.source, transition.trigger) == (stage, trigger) and transition.is_due(self)
            ),
            None,
        )


Trigger = Literal["time", "edition", "withdrawal"]


class Transition(Struct, frozen=True):
    """A change of stage, with the condition under which it is due."""

    source: Stage
    target: Stage
    trigger: Trigger  # an edition is drafted when it is due, and must then pass the publication gate
    cause: str  # the label in the diagram
    is_due: Callable[[ContestState], bool]


def _published_before_closing(state: ContestState) -> bool:
    """Return True if a clock that ran ahead caused results to be published while the contest is still open."""
    return state.is_published_in_future and state.now < state.contest.calendar.closing


def _finals_published_early(state: ContestState) -> bool:
    """Return True if a clock that ran ahead caused final results to be published during the protest window."""
    return state.is_published_in_future and state.window_end is not None and state.now < state.window_end


def _needs_new_edition(state: ContestState) -> bool:
    """Return True if the contest is closed and its published edition is out of date."""
    return state.closed and state.outdated


def _ready_for_finals(state: ContestState) -> bool:
    """Return True if the protest window is over, and no ticket or held log blocks the final results."""
    return state.window_over and not state.has_open_cases


TRANSITIONS = (
    Transition(
        "before", "open", "time", "the first tour begins", lambda state: state.now >= state.contest.calendar.start
    ),
    Transition(
        "open", "closed", "time", "the last deadline", lambda state: state.now >= state.contest.calendar.closing
    ),
    Transition("closed", "preliminary", "edition", "every letter in time is read", lambda state: state.closed),
    Transition("preliminary", "preliminary", "edition", "a log or a decision", _needs_new_edition),
    Transition("preliminary", "final", "edition", "window over, no ticket or log holds them", _ready_for_finals),
    Transition("final", "final", "edition", "a log or a decision", _needs_new_edition),
    Transition("preliminary", "open", "withdrawal", "a wrong clock comes back", _published_before_closing),
    Transition("final", "preliminary", "withdrawal", "a wrong clock comes back", _finals_published_early),
)
