"""Parses the stored logs again from their bytes, and judges them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

from msgspec import Struct

from robot.admission.batch import read_file, reader_for
from robot.admission.duplicates import choose_logs, count_in_period, joined
from robot.admission.selection import stand_ins
from robot.files.kinds import File
from robot.judging.contest import collector_paused, judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Results
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier, dossiers
from robot.service.store.submissions import Part, Submission

_MOST_VERSIONS = 8  # how many submissions for one band are examined, latest first


class Source(Struct, frozen=True):
    """A log that counts, with the submission and the file that it came from."""

    log: Log
    submission: Submission
    part: Part

    def filing(self, dossier: Dossier) -> Filing:
        """Return the log as input for judging. A late log becomes a check log."""
        late = dossier.states[self.submission.id] == "late"
        category = CHECKLOG if late else self.submission.category
        return Filing(self.log, category, dossier.submissions.index(self.submission), late)


class Shelf:
    """Loads and parses one contest's stored log files."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office = office
        self.contest = contest
        self._reader = reader_for(contest.rules)
        self._read = lru_cache(maxsize=4)(self._read_anew)  # one file may hold several bands or stations

    def sources(self, dossier: Dossier) -> Iterator[Source]:
        """Yield the station's logs that count. Alert the judges about any file that can no longer be read."""
        for band, (submission, part) in dossier.counted.items():
            if latest := self._sources(submission, band):
                yield from self._with_earlier(latest, dossier) if band else latest
            else:  # the rule file has changed since the log was accepted
                message = Phrase("news.unreadable_now", call=dossier.call, file=part.name)
                self.office.report(self.contest, "trouble", message, urgent=True, once=f"unreadable {submission.id}")

    def filings(self, dossier: Dossier) -> list[Filing]:
        """Return the station's logs that count, as input for judging."""
        return [source.filing(dossier) for source in self.sources(dossier)]

    def with_stand_ins(self, dossier: Dossier) -> list[Filing]:
        """Return the station's logs that count, plus its refused logs that can still confirm other stations' QSOs."""
        filings = self.filings(dossier)
        return filings + [filing for filing, _ in self.stand_ins(dossier, [filing.log for filing in filings])]

    def stand_ins(self, dossier: Dossier, taken: Sequence[Log]) -> list[tuple[Filing, Part]]:
        """Return the station's refused logs that can serve as check logs, each with its file.

        `taken` are the logs that already count. Later submissions are preferred to earlier ones.
        """
        fallbacks: list[tuple[Filing, Part]] = []
        for submission in dossier.in_reserve[::-1][:_MOST_VERSIONS]:
            refused = [
                (log, part) for part in dossier.refused_parts(submission) for log in self._logs(submission, part)
            ]
            parts = {id(log.header): part for log, part in refused}
            already_chosen = [*taken, *(filing.log for filing, _ in fallbacks)]
            usable = stand_ins([log for log, _ in refused], already_chosen, self.contest.rules)
            fallbacks += [(filing, parts[id(filing.log.header)]) for filing in usable]
        return fallbacks

    def _with_earlier(self, latest: list[Source], dossier: Dossier) -> list[Source]:
        """Return the logs that count for a band, given its latest logs and the station's earlier submissions.

        An EDI file replaces the previous one, unless it continues that file or belongs to another contest.
        """
        rules, band, last = self.contest.rules, latest[0].part.band, latest[0].submission
        taken = [other for other in dossier.submissions if dossier.states[other.id] == "taken"]
        same_band = [other for other in taken if other is not last and any(part.band == band for part in other.parts)]
        versions = [latest, *(self._sources(other, band) for other in same_band[::-1][:_MOST_VERSIONS])]
        if len(versions) == 1:
            return latest
        in_period = (version for version in versions if any(count_in_period(source.log, rules) for source in version))
        best = next(in_period, latest)
        sources: dict[int, Source] = {}
        # A file that was sent twice is parsed once, and gives the same log object.
        for source in chain.from_iterable(versions):
            sources.setdefault(id(source.log), source)
        logs = joined([source.log for source in best], [source.log for source in sources.values()], rules)
        return [sources[id(log)] for log in logs]

    def _sources(self, submission: Submission, band: str) -> list[Source]:
        """Return the logs that one submission contributes for a band, choosing among its files if it has several."""
        candidates = [
            (log, part) for part in submission.parts if part.band == band for log in self._logs(submission, part)
        ]
        parts = {id(log.header): part for log, part in candidates}
        chosen, _ = choose_logs((log for log, _ in candidates), self.contest.rules)
        return [Source(log, submission, parts[id(log.header)]) for log in chosen]

    def _logs(self, submission: Submission, part: Part) -> list[Log]:
        """Return those logs in a stored file that have the submission's call and the part's band."""
        logs = self._read(part.name, part.digest)
        return [log for log in logs if (log.call, log.band or "") == (submission.call, part.band)]

    def _read_anew(self, name: str, digest: str) -> Sequence[Log]:
        """Load a stored file and return its logs, or an empty list if it cannot be read."""
        file = self.office.store.submissions.file(Part("", name, digest))
        logs = read_file(file, self.contest.rules, self._reader)
        return [] if isinstance(logs, Finding) else logs


def logs_of(office: Office, contest: Contest, dossier: Dossier) -> list[File]:
    """Return the station's files that are judged, exactly as they were received.

    If no log counts, return the files of its latest fallback submission.
    """
    parts = [source.part for source in Shelf(office, contest).sources(dossier)]
    if not parts and dossier.in_reserve:
        fallback = dossier.in_reserve[-1]
        parts = [*fallback.parts, *fallback.spares]
    return [office.store.submissions.file(part) for part in {part.digest: part for part in parts}.values()]


def judge_contest(office: Office, contest: Contest) -> Results:
    """Judge all of the contest's stored logs under all its decisions, and return the results."""
    journal = office.store.journal.of_contest(contest.key)
    return judge_dossiers(office, contest, dossiers(office, contest, journal).values(), journal)


@collector_paused()
def judge_dossiers(
    office: Office, contest: Contest, stations: Iterable[Dossier], journal: Sequence[Decision]
) -> Results:
    """Judge the stored logs of the given stations under the given decisions, and return the results."""
    loader = Shelf(office, contest)
    filings = [
        filing for dossier in office.progress(list(stations), "reading") for filing in loader.with_stand_ins(dossier)
    ]
    return judge_filings(filings, contest.rules, journal)
