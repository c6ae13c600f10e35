"""Warn the judges of an edit of the config that takes accepted logs away, before the entrants hear of it."""

from collections.abc import Iterator
from datetime import timedelta

from robot.language import Phrase, truncate_list
from robot.service.app.core import App, Contest
from robot.service.app.registration import SEASON
from robot.service.app.station_submissions import submissions_by_call
from robot.service.store.state import WaitingEdit

_MAX_LISTED_CALLS = 20
_STATE_RANKS = {"taken": 2, "late": 1}  # a log in any other state does not count at all


def check_edit_must_wait(app: App, contest: Contest) -> bool:
    """Return True while entrants must not hear of the last edit, and alert the judges to a new one.

    An edit that makes accepted logs late waits for `settle_minutes`, as a judge's decision does.
    """
    state, now = app.store.contest_state(contest.key), app.now()
    window = timedelta(minutes=contest.settings.settle_minutes)
    if state.checked_version != contest.version:
        with app.store.transaction():
            calls = _calls_made_late(app, contest) if window else []
            state.waiting_edit = edit = WaitingEdit(now, calls) if calls else None
            state.checked_version = contest.version
            if edit:
                app.report(contest, "trouble", _describe_edit(edit, contest), urgent=True)
    if (edit := state.waiting_edit) and abs(now - edit.seen_at) >= window:  # abs(), in case the clock was wrong
        state.waiting_edit = None
    return state.waiting_edit is not None


def warn_of_replaced_contests(app: App, contest: Contest) -> None:
    """Alert the judges, once, if a changed `start` has put this contest in the place of an unfinished one."""
    for warning in _replaced_contest_warnings(app, contest):
        app.report(contest, "trouble", warning, urgent=True, once=f"replaced {contest.calendar.start}")


def config_edit_warnings(app: App, contest: Contest) -> Iterator[Phrase]:
    """Yield a warning for each edit that the organiser may still want to take back."""
    state = app.store.contest_state(contest.key)
    if (edit := state.waiting_edit) and state.checked_version == contest.version:
        yield _describe_edit(edit, contest)
    yield from _replaced_contest_warnings(app, contest)


def _calls_made_late(app: App, contest: Contest) -> list[str]:
    """Return the calls with a log that the present dates treat worse than its sender was told."""
    calendar = contest.calendar
    return [
        call
        for call, station in submissions_by_call(app, contest).items()
        if any(
            _STATE_RANKS.get(station.states[log.id], 0) < _STATE_RANKS.get(log.told, 0)
            and (log.received < calendar.start or calendar.timing(log.received) != "on_time")
            for log in station.submissions
        )
    ]


def _describe_edit(edit: WaitingEdit, contest: Contest) -> Phrase:
    """Return the warning that says whose logs an edit affects, and until when it can be taken back unnoticed."""
    moment = contest.context.format_time
    return Phrase(
        "news.edit_waits",
        calls=truncate_list(edit.calls, _MAX_LISTED_CALLS),
        start=moment(contest.calendar.start),
        deadline=moment(contest.calendar.deadline),
        until=moment(edit.seen_at + timedelta(minutes=contest.settings.settle_minutes)),
    )


def _replaced_contest_warnings(app: App, contest: Contest) -> Iterator[Phrase]:
    """Yield a warning for each recent contest under the same rules that left the config with logs and no finals."""
    store = app.store
    name = store.contests.get(contest.key).name
    for other in store.contests.all():
        is_unfinished = other.name == name and not other.final and abs(app.now() - other.start) <= SEASON
        if (
            is_unfinished
            and not app.find_contest(other.key)
            and store.submissions.first_received(other.key, other.start)
        ):
            yield Phrase("news.contest_replaced", old=other.start, new=contest.calendar.start)
