"""Matches each contest in the config to its data in the store.

A contest keeps its logs when its date is corrected or its rule file is renamed. Next year's contest in the same config
gets a new key, and takes over the emails that have already come for it. Last year's data stays under its own key.
"""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from robot.files.names import safe_name
from robot.language import Language
from robot.regulation.calendar import Calendar
from robot.service.app.config import Config, ContestConfig
from robot.service.store import Store
from robot.service.store.contests import StoredContest

_MAX_START_CORRECTION = timedelta(days=3)  # a start that moves by no more than this is always a correction
# A start that moves by more than this belongs to a new contest, unless there is no data yet.
SEASON = timedelta(days=60)


def register_contests(config: Config, store: Store) -> list[str]:
    """Match each configured contest to a stored one or create it, and return the keys in the config's order.

    Mail to entrants is suspended for a new contest if result files show that the database has been lost.
    """
    stored = store.contests.all()
    keys: dict[int, str] = {}
    for same_start in (True, False):
        for index, contest in enumerate(config.contests):
            if index not in keys:
                unmatched = (known for known in stored if known.key not in keys.values())
                if key := _find_stored_key(contest, unmatched, same_start, store):
                    keys[index] = key
    new_indexes = [index for index in range(len(config.contests)) if index not in keys]
    for index in new_indexes:
        keys[index] = _new_key(config.contests[index], {*(known.key for known in stored), *keys.values()})
    calendars = {keys[index]: contest.context.rules.calendar for index, contest in enumerate(config.contests)}
    for index, contest in enumerate(config.contests):
        store.contests.save(keys[index], contest.name, _stored_title(contest), calendars[keys[index]].start)
    results = config.data_dir / "results"
    for key in (keys[index] for index in new_indexes):
        if any((results / key if stored else results).glob("*")):
            store.contests.suspend(key, "vanished")
    previous_keys = store.state.contest_keys or [known.key for known in stored]
    for key in calendars:
        if key not in previous_keys:
            _reclaim_emails(key, stored, calendars, store)
    store.state.contest_keys = tuple(sorted(calendars))
    return [keys[index] for index in range(len(config.contests))]


def _stored_title(contest: ContestConfig) -> str:
    """Return the title under which the contest is stored. It is in Russian whatever the contest's language."""
    return Language("ru").show(contest.context.rules.title)


def _new_key(contest: ContestConfig, taken: set[str]) -> str:
    """Return a key that is not in `taken`: the rule file's name, with the start date or a number if necessary."""
    name, start = safe_name(contest.name), contest.context.rules.calendar.start
    keys = (name, f"{name}-{start:%Y-%m-%d}", f"{name}-{start:%Y-%m-%d-%H%M}", f"{name}-{len(taken) + 1}")
    return next(key for key in keys if key not in taken)


def _find_stored_key(
    contest: ContestConfig, stored: Iterable[StoredContest], same_start: bool, store: Store
) -> str | None:
    """Return the key of the stored contest that has this one's name or title and its start, or None.

    If `same_start` is False, a start that looks like a correction of the stored one also matches.
    """
    calendar = contest.context.rules.calendar
    for candidate in stored:
        if candidate.name != contest.name and candidate.title != _stored_title(contest):
            continue
        if candidate.start == calendar.start or (
            not same_start and _is_date_correction(candidate, calendar.start, store)
        ):
            return candidate.key
    return None


def _is_date_correction(stored: StoredContest, start: datetime, store: Store) -> bool:
    """Return True if `start` corrects the stored contest's date, and False if it belongs to a new contest.

    An unclear case counts as a new contest, because the data of two years must never be merged.
    """
    first_received = store.submissions.first_received(stored.key, stored.start)
    if abs(start - stored.start) <= _MAX_START_CORRECTION or not (first_received or stored.preliminary):
        return True
    return (
        abs(start - stored.start) <= SEASON
        and not stored.preliminary
        and bool(first_received and first_received >= start)
    )


def _reclaim_emails(key: str, others: Iterable[StoredContest], calendars: dict[str, Calendar], store: Store) -> None:
    """Queue for intake again the emails that belong to this contest but were filed under another.

    The other contest had already closed, or is no longer in the config.
    """
    own = store.contests.get(key)
    for other in others:
        if other.key == key:
            continue
        since = max(own.start, calendars[other.key].closing) if other.key in calendars else own.start
        until = other.start if other.start > own.start else datetime.max.replace(tzinfo=UTC)
        is_replaced = other.key not in calendars and (other.name == own.name or other.title == own.title)
        # Logs that another contest accepted stay with it, unless this contest replaces it.
        email_ids = store.submissions.email_ids_between(other.key, since, until, only_refused=not is_replaced)
        if is_replaced:
            email_ids += store.tickets.open_email_ids(other.key, since, until)
        for email_id in email_ids:
            store.emails.set_state(email_id, "new")
