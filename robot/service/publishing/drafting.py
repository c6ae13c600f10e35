"""Drafts an edition: judges the current logs, gives the edition a number, and writes its documents."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence

from robot.judging.decisions import Decision, in_force
from robot.judging.model import Result, Results
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, contest_revision, submissions_by_call
from robot.service.app.stored_logs import judge_stations
from robot.service.publishing import edition_files
from robot.service.publishing.gate import percent_confirmed
from robot.service.publishing.prize_tickets import update_prize_tickets
from robot.service.store.editions import Edition, EditionEntry, EditionStage


class JudgingSnapshot:
    """A contest's submissions and decisions, read once so that the digest describes exactly what is judged.

    `basis` is that digest. `left_out` are decisions to ignore, such as those still in the undo window.
    """

    def __init__(self, app: App, contest: Contest, left_out: Sequence[Decision] = ()) -> None:
        self.app, self.contest, self.partial = app, contest, bool(left_out)
        # Read this first, so that any change during the other reads makes the snapshot out of date.
        self.revision = contest_revision(app, contest)
        full_journal = app.store.journal.of_contest(contest.key)
        self.last_decision = full_journal[-1].number if full_journal else 0
        skipped = {decision.number for decision in left_out}
        self.journal = [decision for decision in full_journal if decision.number not in skipped]
        self.stations = submissions_by_call(app, contest, self.journal)
        counted = []
        for call, station in self.stations.items():
            accepted = [(number, state) for number, state in station.states.items() if state in ("taken", "late")]
            fallback_ids = [submission.id for submission in station.fallbacks]
            if accepted or fallback_ids:
                counted.append((call, station.addresses, fallback_ids, accepted))
        rulings = [decision.number for decision in in_force(self.journal) if decision.spec.affects_results]
        self.basis = plain_data_digest((contest.version, counted, rulings))

    def judge(self) -> Results:
        """Judge the logs in this snapshot, and return the results."""
        return judge_stations(self.app, self.contest, self.stations.values(), self._public_journal())

    def _public_journal(self) -> list[Decision]:
        """Return the decisions that the documents may show.

        A decision is left out if it was undone before its entrant was told of it.
        """
        kept = {decision.number for decision in in_force(self.journal)}
        if len(kept) == len(self.journal):
            return self.journal
        calls_by_edition: dict[tuple[int, bool], set[str]] = {}
        for call, last, partial in self.app.store.editions.sent_journal_positions(self.contest.key):
            calls_by_edition.setdefault((last, partial), set()).add(call)
        for (last, partial), calls in calls_by_edition.items():
            in_force_then = in_force(decision for decision in self.journal if decision.number <= last)
            kept |= {
                decision.number
                for decision in in_force_then
                if decision.call in calls and not (partial and decision.by_mail)
            }
        for decision in self.journal:
            if decision.verb == "undo" and decision.target in kept:
                kept.add(decision.number)
        return [decision for decision in self.journal if decision.number in kept]


def snapshot_of(app: App, contest: Contest, edition: Edition) -> JudgingSnapshot:
    """Return a snapshot of the contest that leaves out the decisions made after this edition was drafted."""
    journal = app.store.journal.of_contest(contest.key)
    return JudgingSnapshot(app, contest, [decision for decision in journal if decision.number > edition.journal])


def gives_same_results(snapshot: JudgingSnapshot, results: Results, edition: Edition) -> bool:
    """Return True if the snapshot's results change no entry of the edition."""
    entries = _edition_entries(results, snapshot.stations, edition.stage, snapshot.contest)
    return not changed_calls(snapshot.app.store.editions.entries(edition), entries)


def create_draft(snapshot: JudgingSnapshot, stage: EditionStage) -> Edition:
    """Judge the snapshot, write the documents to the draft folder, and store and return the draft edition.

    A final edition that would change a preliminary result is drafted as preliminary instead. No published file is
    touched, so a failure to write a document does no harm.
    """
    app, contest = snapshot.app, snapshot.contest
    editions = app.store.editions
    results, published = snapshot.judge(), editions.published(contest.key)
    entries = list(_edition_entries(results, snapshot.stations, stage, contest))
    unchanged = published is not None and not changed_calls(editions.entries(published), entries)
    if published and published.stage == "preliminary" and stage == "final" and not unchanged:
        stage = "preliminary"  # entrants must get time to protest a result before it becomes final
        entries = list(_edition_entries(results, snapshot.stations, stage, contest))
    outcome = plain_data_digest((stage, sorted({(entry.call, entry.summary, entry.documents) for entry in entries})))
    earlier = editions.of_contest(contest.key)
    if published and unchanged and published.stage == stage:
        number = published.number
    else:
        # A draft with the same results as an earlier draft keeps that draft's number, and so its approval.
        same_outcome = (other for other in earlier if other.outcome == outcome and other.state in ("draft", "dropped"))
        reusable_numbers = (other.number for other in same_outcome if other.number > _last_published_number(earlier))
        number = next(reusable_numbers, editions.last_number(contest.key) + 1)
    edition = Edition(
        contest=contest.key,
        number=number,
        stage=stage,
        revision=snapshot.revision,
        basis=snapshot.basis,
        outcome=outcome,
        journal=snapshot.last_decision,
        partial=snapshot.partial,
        percent=percent_confirmed(results, snapshot.stations),
    )
    edition_files.write_draft(app, contest, edition, results)
    update_prize_tickets(app, contest, results)
    with app.store.transaction():
        return editions.add(edition, entries)


def changed_calls(before: Iterable[EditionEntry], after: Iterable[EditionEntry]) -> list[str]:
    """Return the sorted calls whose entries were added, removed or changed between two editions."""
    old = {entry.call: entry for entry in before}
    new = {entry.call: entry for entry in after}
    return sorted(call for call in old | new if not (call in old and call in new and old[call].same_as(new[call])))


def _last_published_number(editions: Iterable[Edition]) -> int:
    """Return the highest number among the editions that were ever published, or 0."""
    return max((edition.number for edition in editions if edition.published), default=0)


def _edition_entries(
    results: Results, stations: dict[str, StationSubmissions], stage: EditionStage, contest: Contest
) -> Iterator[EditionEntry]:
    """Yield an entry for each result and each of its addresses. A station with no address gets an empty one."""
    for result in results.entries:
        call, summary = result.entry.call, _result_summary(result)
        documents = _certificates_digest(result, contest) if stage == "final" else ""
        addresses = stations[result.entry.submitted_call].addresses or [""]
        yield from (EditionEntry(call, address, summary, documents) for address in addresses)


def _result_summary(result: Result) -> str:
    """Return a string of everything that counts as a change to a published result.

    The database holds summaries in this format, so a change to it would send every entrant a correction.
    """
    places = [
        (placing.table.standing.id, placing.row.place, str(placing.row.score), placing.row.norm)
        for placing in result.places
    ]
    awards = [(grant.award.kind, grant.placing and grant.placing.table.standing.id) for grant in result.awards]
    return encode_plain_data(
        (result.status, result.entry.category_id, result.confirmed, str(result.score.total), places, awards)
    )


def _certificates_digest(result: Result, contest: Contest) -> str:
    """Return a digest of the names and details on the entry's certificates."""
    from robot.documents.results.certificates import certificates_of  # An idle robot should not load the PDF library.

    return plain_data_digest(
        [(certificate.name, certificate.detail) for certificate in certificates_of(result, contest.context)]
    )


def plain_data_digest(value: object) -> str:
    """Return a short hash of plain data, which is stable across releases."""
    return hashlib.sha256(encode_plain_data(value).encode()).hexdigest()[:16]


def encode_plain_data(value: object) -> str:
    """Write None, integers, strings, lists and tuples in Python's literal syntax. Raise TypeError for other types.

    The database holds text and digests in this format, so it must never change. No class or field name can enter it.
    """
    if value is None:
        return "None"
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, str):
        return repr(str(value))  # str() reduces a string enum to its value
    if not isinstance(value, list | tuple):
        raise TypeError(f"cannot encode a value of type {type(value).__name__}")
    items = ", ".join(encode_plain_data(item) for item in value)
    if isinstance(value, list):
        return f"[{items}]"
    return f"({items},)" if len(value) == 1 else f"({items})"
