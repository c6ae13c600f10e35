"""Which contest a letter is for, when one mailbox serves several."""

from collections.abc import Callable, Sequence
from datetime import datetime

from robot.admission.batch import Batch, read_files
from robot.files import limits
from robot.files.kinds import File, kind_of
from robot.judging.words import categories_in, words_of
from robot.logs.model import Finding
from robot.office.office import Contest, Office
from robot.regulation.entry_rules import CHECKLOG

_TOO_MANY = Finding("too_many_stations", params={"limit": limits.STATIONS})
_DAY = 24 * 60


class Router:
    """For one letter. It keeps what it has read, so that no file is read twice for a contest."""

    def __init__(self, office: Office, subject: str, received: datetime) -> None:
        self.contests, self.subject, self.received = office.contests, subject, received
        self._batches: dict[tuple[Contest, int], Batch] = {}
        self._is_too_full = False

    def candidates(self, file: File | None = None) -> list[Contest]:
        """The contests that fit best: by QSO dates, then format, then subject. More than one is a doubt."""
        found, received = self.contests, self.received
        if len(found) == 1:
            return found
        if file:
            minutes = {contest: self._minutes(file, contest) for contest in found}
            dated = [contest for contest in found if not minutes[contest].isdisjoint(contest.calendar.tour_by_minute)]
            # A log kept in local time is still nearest to its own contest.
            near = [
                contest
                for contest in found
                if any(abs(m - contest.calendar.tours[0].start) < _DAY for m in minutes[contest])
            ]
            if dated or near:
                return _by_subject(dated or near, self.subject)
            found = _best(
                found, lambda contest: (bool(minutes[contest]), contest.rules.log.format == kind_of(file.data))
            )
        fitting = _by_subject(found, self.subject)
        return _best(fitting, lambda contest: (received < contest.calendar.closing, received >= contest.calendar.start))

    def read(self, files: Sequence[File], contest: Contest) -> Batch:
        batch = Batch()
        for read in (self._read(file, contest) for file in files):
            batch = Batch(batch.logs + read.logs, batch.sources + read.sources, batch.unread + read.unread)
        return Batch(unread=[_TOO_MANY]) if self._is_too_full else batch

    def _minutes(self, file: File, contest: Contest) -> set[int]:
        """The times of the QSOs that can be read with this contest's format and exchange."""
        return {qso.minute for log in self._read(file, contest).logs for qso in log.qsos if qso.readable}

    def _read(self, file: File, contest: Contest) -> Batch:
        """Reading stops as soon as the letter is seen to hold more than any club sends."""
        if (contest, id(file)) not in self._batches and not self._is_too_full:
            self._batches[contest, id(file)] = read_files([file], contest.rules)
            calls = [log.call for (read, _), batch in self._batches.items() if read is contest for log in batch.logs]
            self._is_too_full = len(set(calls)) > limits.STATIONS or len(calls) > limits.LOGS
        return self._batches.get((contest, id(file)), Batch())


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
