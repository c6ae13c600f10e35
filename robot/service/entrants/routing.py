"""Decide which contest an email is for, when one mailbox serves several."""

from collections.abc import Callable, Sequence
from datetime import datetime

from robot.admission.batch import LogBatch, read_files
from robot.files import limits
from robot.files.kinds import File, detect_kind
from robot.judging.text_search import categories_in, words_of
from robot.logs.dates import MINUTES_PER_DAY
from robot.logs.model import Finding
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.core import App, Contest

_TOO_MANY_STATIONS = Finding("too_many_stations", params={"limit": limits.MAX_STATIONS})


class ContestRouter:
    """A chooser of contests for one email's files. It caches what it reads, so a file is read once per contest."""

    def __init__(self, app: App, subject: str, received: datetime) -> None:
        self.contests = app.contests
        self.subject = subject
        self.received = received
        self._batches: dict[tuple[Contest, int], LogBatch] = {}
        self._is_over_limit = False

    def candidates(self, file: File | None = None) -> list[Contest]:
        """Return the contests that best fit the file, or the email itself if no file is given.

        QSO dates count first, then the log format, the subject and the time of arrival. More than one contest means
        that the choice is ambiguous.
        """
        contests, received = self.contests, self.received
        if len(contests) == 1:
            return contests
        if file:
            minutes = {contest: self._qso_minutes(file, contest) for contest in contests}
            dated = [
                contest for contest in contests if not minutes[contest].isdisjoint(contest.calendar.tour_by_minute)
            ]
            # A log kept in local time may miss every tour, but is still within a day of its own contest.
            near = [
                contest
                for contest in contests
                if any(abs(minute - contest.calendar.tours[0].start) < MINUTES_PER_DAY for minute in minutes[contest])
            ]
            if dated or near:
                return _best_by_subject(dated or near, self.subject)
            contests = _best_fitting(
                contests, lambda contest: (bool(minutes[contest]), detect_kind(file.data) in contest.rules.log.formats)
            )
        fitting = _best_by_subject(contests, self.subject)
        return _best_fitting(
            fitting, lambda contest: (received < contest.calendar.closing, received >= contest.calendar.start)
        )

    def read(self, files: Sequence[File], contest: Contest) -> LogBatch:
        """Read the files under the contest's rules, as one batch.

        If the email has too many stations or logs, the batch holds only a finding that says so.
        """
        batch = LogBatch()
        for file_batch in (self._read_file(file, contest) for file in files):
            batch = LogBatch(
                batch.logs + file_batch.logs, batch.sources + file_batch.sources, batch.unread + file_batch.unread
            )
        return LogBatch(unread=[_TOO_MANY_STATIONS]) if self._is_over_limit else batch

    def _qso_minutes(self, file: File, contest: Contest) -> set[int]:
        """Return the times of the file's QSOs that can be read with this contest's format and exchange."""
        return {qso.minute for log in self._read_file(file, contest).logs for qso in log.qsos if qso.readable}

    def _read_file(self, file: File, contest: Contest) -> LogBatch:
        """Return the file as read under the contest's rules, using the cache.

        Once the email has exceeded the limit on stations or logs, further files are not read and give an empty batch.
        """
        if (contest, id(file)) not in self._batches and not self._is_over_limit:
            self._batches[contest, id(file)] = read_files([file], contest.rules)
            calls = [
                log.call for (read_for, _), batch in self._batches.items() if read_for is contest for log in batch.logs
            ]
            self._is_over_limit = len(set(calls)) > limits.MAX_STATIONS or len(calls) > limits.MAX_LOGS
        return self._batches.get((contest, id(file)), LogBatch())


def is_named_in(contest: Contest, subject: str) -> bool:
    """Return True if the subject has the contest's key or one of its keywords."""
    return any(_has_words(subject, name) for name in (contest.key, *contest.rules.keywords))


def _has_words(text: str, name: str) -> bool:
    """Return True if the text has the name. It may be only the start of a word, because Russian endings change."""
    return f" {' '.join(words_of(name))}" in f" {' '.join(words_of(text))}"


def _best_by_subject(contests: Sequence[Contest], subject: str) -> list[Contest]:
    """Return the contests that the subject fits best: by contest key, then by keyword, then by category."""

    def fit(contest: Contest) -> tuple[int, ...]:
        # Ignore a one-character category, which could be a preposition.
        categories = [name for name in categories_in(subject, contest.rules) if len(name) > 1 and name != CHECKLOG]
        return len(contest.key) * _has_words(subject, contest.key), is_named_in(contest, subject), bool(categories)

    return _best_fitting(contests, fit)


def _best_fitting(contests: Sequence[Contest], fit: Callable[[Contest], tuple[int, ...]]) -> list[Contest]:
    """Return all the contests that have the highest value of `fit`."""
    best = max(map(fit, contests))
    return [contest for contest in contests if fit(contest) == best]
