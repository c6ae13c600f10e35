"""Tying each configured contest to its stored data.

A corrected date or a renamed rule file keeps the logs. Next year's running in the same config starts afresh,
with the letters that came for it meanwhile, and last year's data stays under its own key.
"""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from robot.files.names import safe_name
from robot.language import Language
from robot.office.config import Config, ContestConfig
from robot.regulation.calendar import Calendar
from robot.store import Store
from robot.store.contests import StoredContest

_SERVED = "contests served"
_SLIP = timedelta(days=3)  # a start that moves no further is being corrected
SEASON = timedelta(days=60)  # one that moves further is another running's


def register(config: Config, store: Store) -> list[str]:
    """The key of each configured contest."""
    stored = store.contests.all()
    keys: dict[int, str] = {}
    for same_start in (True, False):
        for index, contest in enumerate(config.contests):
            if index not in keys:
                free = (found for found in stored if found.key not in keys.values())
                if key := _match(contest, free, same_start, store):
                    keys[index] = key
    fresh = [index for index in range(len(config.contests)) if index not in keys]
    for index in fresh:
        keys[index] = _new_key(config.contests[index], {*(found.key for found in stored), *keys.values()})
    calendars = {keys[index]: contest.context.rules.calendar for index, contest in enumerate(config.contests)}
    for index, contest in enumerate(config.contests):
        store.contests.save(keys[index], contest.name, _title(contest), calendars[keys[index]].start)
    results = config.data_dir / "results"
    for key in (keys[index] for index in fresh):
        if any((results / key if stored else results).glob("*")):
            store.contests.doubt(key, "vanished")
    served = store.fact(_SERVED).splitlines() or [found.key for found in stored]
    for key in calendars:
        if key not in served:
            _take_over(key, stored, calendars, store)
    store.set_fact(_SERVED, "\n".join(sorted(calendars)))
    return [keys[index] for index in range(len(config.contests))]


def _title(contest: ContestConfig) -> str:
    return Language("ru").show(contest.context.rules.title)


def _new_key(contest: ContestConfig, taken: set[str]) -> str:
    name, start = safe_name(contest.name), contest.context.rules.calendar.start
    keys = (name, f"{name}-{start:%Y-%m-%d}", f"{name}-{start:%Y-%m-%d-%H%M}", f"{name}-{len(taken) + 1}")
    return next(key for key in keys if key not in taken)


def _match(contest: ContestConfig, stored: Iterable[StoredContest], same_start: bool, store: Store) -> str | None:
    calendar = contest.context.rules.calendar
    for found in stored:
        if found.name != contest.name and found.title != _title(contest):
            continue
        if found.start == calendar.start or (not same_start and _is_corrected(found, calendar.start, store)):
            return found.key
    return None


def _is_corrected(found: StoredContest, start: datetime, store: Store) -> bool:
    """Whether a new start is the same running's. In doubt it is not, since two years must never merge."""
    first = store.submissions.first_received(found.key, found.start)
    if abs(start - found.start) <= _SLIP or not (first or found.preliminary):
        return True
    return abs(start - found.start) <= SEASON and not found.preliminary and bool(first and first >= start)


def _take_over(key: str, others: Iterable[StoredContest], calendars: dict[str, Calendar], store: Store) -> None:
    """Take again the letters of this running that went to another: one that was over, or is no longer served."""
    own = store.contests.get(key)
    for other in (found for found in others if found.key != key):
        since = max(own.start, calendars[other.key].closing) if other.key in calendars else own.start
        until = other.start if other.start > own.start else datetime.max.replace(tzinfo=UTC)
        is_replaced = other.key not in calendars and (other.name == own.name or other.title == own.title)
        # What another contest has accepted is its own.
        letters = store.submissions.letters_between(other.key, since, until, only_refused=not is_replaced)
        for letter in letters + (store.matters.open_letters(other.key, since, until) if is_replaced else []):
            store.letters.settle(letter, "new")
