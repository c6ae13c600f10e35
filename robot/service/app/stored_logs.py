"""Parses the stored logs again from their bytes, and judges them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

from msgspec import Struct
from msgspec.structs import replace

from robot.admission.batch import read_file, reader_for
from robot.admission.duplicates import choose_logs, count_in_period, join_continuations
from robot.admission.selection import refused_as_check_logs
from robot.admission.wrong_headers import gives_up_band, is_other_band, other_readings, without_band
from robot.files.kinds import File
from robot.garbage import gc_paused
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.entries.corrections import corrected_call
from robot.judging.entries.versions import has_same_fault
from robot.judging.model import Filing, Results
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.mail.aliases import canonical_mailbox
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.core import App, Contest
from robot.service.app.private_answers import without_private_answers
from robot.service.app.station_submissions import StationSubmissions, station_submissions, submissions_by_call
from robot.service.store.submissions import Submission, SubmittedFile

_MAX_VERSIONS = 8  # how many submissions for one band are examined, latest first


class CountedLog(Struct, frozen=True):
    """A log that counts, with the submission and the file that it came from."""

    log: Log
    submission: Submission
    part: SubmittedFile
    carried: tuple[int, ...] = ()  # as in `Filing`
    lapsed: tuple[int, ...] = ()

    def filing(self, station: StationSubmissions) -> Filing:
        """Return the log as input for judging. A late log becomes a check log."""
        late = station.states[self.submission.id] == "late"
        category = CHECKLOG if late else self.submission.category
        order = station.submissions.index(self.submission)
        return Filing(self.log, category, order, late, carried=self.carried, lapsed=self.lapsed)


class StoredLogLoader:
    """Loads and parses one contest's stored log files."""

    def __init__(self, app: App, contest: Contest) -> None:
        self.app = app
        self.contest = contest
        self._reader = reader_for(contest.rules)
        self._parse_cached = lru_cache(maxsize=4)(self.parse_file)  # one file may hold several bands or stations

    def counted_logs(self, station: StationSubmissions) -> Iterator[CountedLog]:
        """Yield the station's logs that count, each marked with the earlier corrections that it keeps or loses."""
        for source in self._current_logs(station):
            carried, lapsed = self._earlier_corrections(source.log, source.submission, station)
            yield replace(source, carried=carried, lapsed=lapsed)

    def _current_logs(self, station: StationSubmissions) -> Iterator[CountedLog]:
        """Yield the station's logs that count. Alert the judges about any file that can no longer be read."""
        for band, (submission, part) in station.counted.items():
            if latest := self._logs_for_band(submission, band):
                yield from self._combine_with_earlier(latest, station) if band else latest
            else:  # the rule file has changed since the log was accepted
                message = Phrase("news.unreadable_now", call=station.call, file=part.name)
                self.app.report(self.contest, "trouble", message, urgent=True, once=f"unreadable {submission.id}")

    def filings(self, station: StationSubmissions) -> list[Filing]:
        """Return the station's logs that count, as input for judging."""
        return [source.filing(station) for source in self.counted_logs(station)]

    def filings_with_fallbacks(self, station: StationSubmissions) -> list[Filing]:
        """Return the station's logs that count, plus its refused logs that can still confirm other stations' QSOs."""
        filings = self.filings(station)
        return filings + [filing for filing, _ in self.fallback_filings(station, [filing.log for filing in filings])]

    def fallback_filings(self, station: StationSubmissions, taken: Sequence[Log]) -> list[tuple[Filing, SubmittedFile]]:
        """Return the station's refused logs that can serve as check logs, each with its file.

        `taken` are the logs that already count. Later submissions are preferred to earlier ones.
        """
        fallbacks = []
        for filing, submission, part in self._fallback_logs(station, taken):
            carried, lapsed = self._earlier_corrections(filing.log, submission, station)
            marked = replace(filing, subject_category=submission.category, carried=carried, lapsed=lapsed)
            fallbacks.append((marked, part))
        return fallbacks

    def _fallback_logs(
        self, station: StationSubmissions, taken: Sequence[Log]
    ) -> list[tuple[Filing, Submission, SubmittedFile]]:
        """Return each refused log that can serve as a check log, with its submission and file."""
        fallbacks: list[tuple[Filing, Submission, SubmittedFile]] = []
        for submission in station.fallbacks[::-1][:_MAX_VERSIONS]:
            refused = [
                (log, part)
                for part in station.refused_parts(submission)
                for log in self._logs_in_file(submission, part)
            ]
            parts = {id(log.header): part for log, part in refused}
            already_chosen = [*taken, *(filing.log for filing, *_ in fallbacks)]
            usable = refused_as_check_logs([log for log, _ in refused], already_chosen, self.contest.rules)
            fallbacks += [(filing, submission, parts[id(filing.log.header)]) for filing in usable]
        for source in self.displaced_logs(station, taken):
            already_chosen = [*taken, *(filing.log for filing, *_ in fallbacks)]
            usable = refused_as_check_logs([without_band(source.log)], already_chosen, self.contest.rules)
            fallbacks += [(filing, source.submission, source.part) for filing in usable]
        return fallbacks

    def displaced_logs(self, station: StationSubmissions, taken: Sequence[Log]) -> Iterator[CountedLog]:
        """Yield each accepted EDI file that lost its band to one of the `taken` logs, although it has other QSOs.

        One of the two probably gives the wrong band. A file that was then resent for another band is left out.
        """
        rules = self.contest.rules
        for band, (last, _) in station.counted.items():
            parts = [log for log in taken if log.band == band]
            if parts and (earlier := self._earlier_versions(station, last, band)):
                for source in chain(self._logs_for_band(last, band), *earlier):
                    log = source.log
                    if is_other_band(log, parts, rules) and refused_as_check_logs([without_band(log)], taken, rules):
                        yield source

    def _earlier_versions(self, station: StationSubmissions, last: Submission, band: str) -> list[list[CountedLog]]:
        """Return the logs for a band from each accepted submission other than `last`, latest first."""
        taken = [other for other in station.submissions if station.states[other.id] == "taken"]
        same_band = [other for other in taken if other is not last and any(part.band == band for part in other.parts)]
        return [self._logs_for_band(other, band) for other in same_band[::-1][:_MAX_VERSIONS]]

    def _earlier_corrections(
        self, log: Log, submission: Submission, station: StationSubmissions
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Return the numbers of the corrections of earlier versions that carry over to this log, and of the rest."""
        carried: list[int] = []
        lapsed: list[int] = []
        for decision in station.decisions:
            if decision.verb not in ("shift", "correct"):
                continue
            if self._is_call_contested(decision, log, station):
                lapsed.append(decision.number)
                continue
            then = station.as_of(decision, self.contest.calendar)
            if then.judged_ids in (set(), station.judged_ids):
                continue
            versions = [(source.submission.id, source.log) for source in self._current_logs(then)]
            refused = self._fallback_logs(then, [version for _, version in versions])
            versions += [(other.id, filing.log) for filing, other, _ in refused]
            if all(number != submission.id for number, _ in versions):
                is_same = has_same_fault(log, decision, [version for _, version in versions], self.contest.rules)
                (carried if is_same else lapsed).append(decision.number)
        return tuple(carried), tuple(lapsed)

    def _is_call_contested(self, decision: Decision, log: Log, station: StationSubmissions) -> bool:
        """Return True if the decision gives the log a call under which another mailbox has sent the same band.

        That log would replace this one, so anyone could remove a corrected entry by sending a log under its call.
        """
        if not (call := corrected_call(decision, self.contest.rules)) or call == station.call:
            return False
        other = station_submissions(self.app, self.contest, call)
        is_same_sender = canonical_mailbox(other.owner or "") == canonical_mailbox(station.owner or "")
        return (log.band or "") in other.counted and not is_same_sender

    def _combine_with_earlier(self, latest: list[CountedLog], station: StationSubmissions) -> list[CountedLog]:
        """Return the logs that count for a band, given its latest logs and the station's earlier submissions.

        An EDI file replaces the previous one, unless it continues that file or belongs to another contest or band.
        """
        rules, band, last = self.contest.rules, latest[0].part.band, latest[0].submission
        versions = [latest, *self._earlier_versions(station, last, band)]
        if len(versions) == 1:
            return latest
        firsts = [version[0].log for version in versions if version]
        versions = [
            version
            for version in versions
            if not (version and any(gives_up_band(version[0].log, other, rules) for other in firsts))
        ]
        in_period = (version for version in versions if any(count_in_period(source.log, rules) for source in version))
        best = next(in_period, latest)
        sources: dict[int, CountedLog] = {}
        # A file that was sent twice is parsed once, and gives the same log object.
        for source in chain.from_iterable(versions):
            sources.setdefault(id(source.log), source)
        logs = join_continuations([source.log for source in best], [source.log for source in sources.values()], rules)
        return [sources[id(log)] for log in logs]

    def _logs_for_band(self, submission: Submission, band: str) -> list[CountedLog]:
        """Return the logs that one submission contributes for a band, choosing among its files if it has several."""
        candidates = [
            (log, part)
            for part in submission.parts
            if part.band == band
            for log in self._logs_in_file(submission, part)
        ]
        parts = {id(log.header): part for log, part in candidates}
        chosen, _ = choose_logs((log for log, _ in candidates), self.contest.rules)
        return [CountedLog(log, submission, parts[id(log.header)]) for log in chosen]

    def _logs_in_file(self, submission: Submission, part: SubmittedFile) -> list[Log]:
        """Return those logs in a stored file that have the submission's call and the part's band.

        If there are none, the file's header was found to be wrong when it came, and it is read in that way again.
        """
        logs = self._parse_cached(part.name, part.digest)
        others = (reading for log in logs for reading in other_readings(log, self.contest.rules))
        for readings in (logs, others):
            if matching := [log for log in readings if (log.call, log.band or "") == (submission.call, part.band)]:
                return matching
        return []

    def parse_file(self, name: str, digest: str) -> Sequence[Log]:
        """Load a stored file and return its logs, or an empty list if it cannot be read."""
        file = self.app.store.submissions.file(SubmittedFile("", name, digest))
        logs = read_file(file, self.contest.rules, self._reader)
        return [] if isinstance(logs, Finding) else logs


def judged_files(app: App, contest: Contest, station: StationSubmissions) -> list[File]:
    """Return the station's files that are judged, exactly as they were received.

    If no log counts, return the files of its latest fallback submission.
    """
    parts = [source.part for source in StoredLogLoader(app, contest).counted_logs(station)]
    if not parts and station.fallbacks:
        fallback = station.fallbacks[-1]
        parts = [*fallback.parts, *fallback.spares]
    return [app.store.submissions.file(part) for part in {part.digest: part for part in parts}.values()]


def judge_contest(app: App, contest: Contest, loader: StoredLogLoader | None = None) -> Results:
    """Judge all of the contest's stored logs under all its decisions, and return the results."""
    journal = app.store.journal.of_contest(contest.key)
    return judge_stations(app, contest, submissions_by_call(app, contest, journal).values(), journal, loader)


@gc_paused()
def judge_stations(
    app: App,
    contest: Contest,
    stations: Iterable[StationSubmissions],
    journal: Sequence[Decision],
    loader: StoredLogLoader | None = None,
) -> Results:
    """Judge the stored logs of the given stations under the given decisions, and return the results.

    Private answers are left out of the results' journal, so that no document can print them.
    """
    loader = loader or StoredLogLoader(app, contest)
    filings = [
        filing
        for station in app.progress(list(stations), "reading")
        for filing in loader.filings_with_fallbacks(station)
    ]
    return judge_filings(filings, contest.rules, without_private_answers(app, contest, journal))
