"""Which contest a letter is for, when one mailbox serves several."""

from collections.abc import Callable, Sequence
from datetime import datetime

from robot.admission.batch import read_files
from robot.files.kinds import File, kind_of
from robot.judging.words import categories_in, words_of
from robot.office.office import Contest, Office
from robot.regulation.entry_rules import CHECKLOG

_DAY = 24 * 60


def candidates(office: Office, subject: str, received: datetime, file: File | None = None) -> list[Contest]:
    """The contests that fit best: by QSO dates, then format, then subject. More than one is a doubt."""
    found = [contest for contest in office.contests if contest.calendar.start <= received] or office.contests
    if len(found) == 1:
        return found
    if file:
        minutes = {contest: _minutes(file, contest) for contest in found}
        dated = [contest for contest in found if not minutes[contest].isdisjoint(contest.calendar.tour_by_minute)]
        # A log kept in local time is still nearest to its own contest.
        near = [
            contest
            for contest in found
            if any(abs(m - contest.calendar.tours[0].start) < _DAY for m in minutes[contest])
        ]
        if dated or near:
            return _by_subject(dated or near, subject)
        found = _best(found, lambda contest: (bool(minutes[contest]), contest.rules.log.format == kind_of(file.data)))
    return _best(_by_subject(found, subject), lambda contest: (received < contest.calendar.closing,))


def _by_subject(contests: Sequence[Contest], subject: str) -> list[Contest]:
    text = f" {' '.join(words_of(subject))}"

    def fit(contest: Contest) -> tuple[int, ...]:
        # A keyword is the beginning of a word, since Russian words change their endings.
        names = [f" {' '.join(words_of(name))}" for name in (contest.key, *contest.rules.keywords)]
        # One letter could be a preposition.
        categories = [name for name in categories_in(subject, contest.rules) if len(name) > 1 and name != CHECKLOG]
        return len(names[0]) * (names[0] in text), any(name in text for name in names), bool(categories)

    return _best(contests, fit)


def _best(contests: Sequence[Contest], fit: Callable[[Contest], tuple[int, ...]]) -> list[Contest]:
    best = max(map(fit, contests))
    return [contest for contest in contests if fit(contest) == best]


def _minutes(file: File, contest: Contest) -> set[int]:
    """The times of the QSOs that can be read with this contest's format and exchange."""
    return {qso.minute for log in read_files([file], contest.rules).logs for qso in log.qsos if qso.readable}
