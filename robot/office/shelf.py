"""A dossier's logs, read again from their bytes, and judged."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain

from msgspec import Struct

from robot.admission.batch import read_file, reader_for
from robot.admission.choice import stand_ins
from robot.admission.rivals import choose_logs, count_in_period, joined
from robot.files.kinds import File
from robot.judging.contest import collector_paused, judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Results
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.office.dossier import Dossier, dossiers
from robot.office.office import Contest, Office
from robot.regulation.entry_rules import CHECKLOG
from robot.store.submissions import Part, Submission

_MOST_VERSIONS = 8  # of one band that are looked at, the latest first


class Source(Struct, frozen=True):
    """A log that counts, and where it came from."""

    log: Log
    submission: Submission
    part: Part

    def filing(self, dossier: Dossier) -> Filing:
        late = dossier.states[self.submission.id] == "late"
        category = CHECKLOG if late else self.submission.category
        return Filing(self.log, category, dossier.submissions.index(self.submission), late)


class Shelf:
    """Reads one contest's stored files."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office = office
        self.contest = contest
        self._reader = reader_for(contest.rules)
        self._read = lru_cache(maxsize=4)(self._read_anew)  # one file may hold several bands or stations

    def sources(self, dossier: Dossier) -> Iterator[Source]:
        for band, (submission, part) in dossier.counted.items():
            if latest := self._sources(submission, band):
                yield from self._with_earlier(latest, dossier) if band else latest
            else:  # the rule file has changed under it
                what = Phrase("news.unreadable_now", call=dossier.call, file=part.name)
                self.office.report(self.contest, "trouble", what, urgent=True, once=f"unreadable {submission.id}")

    def filings(self, dossier: Dossier) -> list[Filing]:
        return [source.filing(dossier) for source in self.sources(dossier)]

    def with_stand_ins(self, dossier: Dossier) -> list[Filing]:
        filings = self.filings(dossier)
        return filings + [filing for filing, _ in self.stand_ins(dossier, [filing.log for filing in filings])]

    def stand_ins(self, dossier: Dossier, taken: Sequence[Log]) -> list[tuple[Filing, Part]]:
        found: list[tuple[Filing, Part]] = []
        for submission in dossier.in_reserve[::-1][:_MOST_VERSIONS]:
            refused = [
                (log, part) for part in dossier.refused_parts(submission) for log in self._logs(submission, part)
            ]
            parts = {id(log.header): part for log, part in refused}
            rivals = [*taken, *(filing.log for filing, _ in found)]
            spare = stand_ins([log for log, _ in refused], rivals, self.contest.rules)
            found += [(filing, parts[id(filing.log.header)]) for filing in spare]
        return found

    def _with_earlier(self, latest: list[Source], dossier: Dossier) -> list[Source]:
        """An EDI file replaces the one before it, unless it goes on from it or is of another contest."""
        rules, band, last = self.contest.rules, latest[0].part.band, latest[0].submission
        taken = [found for found in dossier.submissions if dossier.states[found.id] == "taken"]
        same = [found for found in taken if found is not last and any(part.band == band for part in found.parts)]
        versions = [latest, *(self._sources(found, band) for found in same[::-1][:_MOST_VERSIONS])]
        if len(versions) == 1:
            return latest
        best = next((found for found in versions if any(count_in_period(one.log, rules) for one in found)), latest)
        sources: dict[int, Source] = {}
        for source in chain.from_iterable(versions):  # a file that is sent twice is read once
            sources.setdefault(id(source.log), source)
        logs = joined([source.log for source in best], [source.log for source in sources.values()], rules)
        return [sources[id(log)] for log in logs]

    def _sources(self, submission: Submission, band: str) -> list[Source]:
        found = [(log, part) for part in submission.parts if part.band == band for log in self._logs(submission, part)]
        parts = {id(log.header): part for log, part in found}
        chosen, _ = choose_logs((log for log, _ in found), self.contest.rules)
        return [Source(log, submission, parts[id(log.header)]) for log in chosen]

    def _logs(self, submission: Submission, part: Part) -> list[Log]:
        logs = self._read(part.name, part.digest)
        return [log for log in logs if (log.call, log.band or "") == (submission.call, part.band)]

    def _read_anew(self, name: str, digest: str) -> Sequence[Log]:
        file = self.office.store.submissions.file(Part("", name, digest))
        logs = read_file(file, self.contest.rules, self._reader)
        return [] if isinstance(logs, Finding) else logs


def logs_of(office: Office, contest: Contest, dossier: Dossier) -> list[File]:
    """The files that are judged, byte for byte."""
    parts = [source.part for source in Shelf(office, contest).sources(dossier)]
    parts = parts or [
        part for submission in dossier.in_reserve[-1:] for part in (*submission.parts, *submission.spares)
    ]
    return [office.store.submissions.file(part) for part in {part.digest: part for part in parts}.values()]


def judge_contest(office: Office, contest: Contest) -> Results:
    journal = office.store.journal.of_contest(contest.key)
    return judge_dossiers(office, contest, dossiers(office, contest, journal).values(), journal)


@collector_paused()
def judge_dossiers(office: Office, contest: Contest, chosen: Iterable[Dossier], journal: Sequence[Decision]) -> Results:
    shelf = Shelf(office, contest)
    filings = [
        filing for dossier in office.progress(list(chosen), "reading") for filing in shelf.with_stand_ins(dossier)
    ]
    return judge_filings(filings, contest.rules, journal)
