"""Drafting an edition: judge what there is, number it, and write its documents."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence

from robot.judging.decisions import Decision, in_force
from robot.judging.model import Result, Results
from robot.office.dossier import Dossier, dossiers, revision
from robot.office.office import Contest, Office
from robot.office.shelf import judge_dossiers
from robot.publishing import edition_files
from robot.publishing.gate import percent_confirmed
from robot.store.editions import Edition, EditionEntry, Publication

_LEAVE_NO_MARK = ("approve", "hold", "close", "write", "resend")


class Material:
    """The logs and decisions as they stand, read once, so that what is judged is what is named."""

    def __init__(self, office: Office, contest: Contest, left_out: Sequence[Decision] = ()) -> None:
        self.office, self.contest, self.partial = office, contest, bool(left_out)
        self.revision = revision(office, contest)  # first: anything that comes meanwhile then outdates it
        whole = office.store.journal.of_contest(contest.key)
        self.last_decision = whole[-1].number if whole else 0
        skipped = {decision.number for decision in left_out}
        self.journal = [decision for decision in whole if decision.number not in skipped]
        self.dossiers = dossiers(office, contest, self.journal)
        counted = [
            (call, dossier.addresses, [found.id for found in dossier.in_reserve], in_play)
            for call, dossier in self.dossiers.items()
            if (in_play := [pair for pair in dossier.states.items() if pair[1] in ("taken", "late")])
            or dossier.in_reserve
        ]
        rulings = [decision.number for decision in in_force(self.journal) if decision.verb not in _LEAVE_NO_MARK]
        self.basis = _digest((contest.version, counted, rulings))

    def judge(self) -> Results:
        return judge_dossiers(self.office, self.contest, self.dossiers.values(), self._public_journal())

    def _public_journal(self) -> list[Decision]:
        """A decision that was undone before its entrant heard of it is in none of the documents."""
        kept = {decision.number for decision in in_force(self.journal)}
        if len(kept) == len(self.journal):
            return self.journal
        told: dict[tuple[int, bool], set[str]] = {}
        for call, last, partial in self.office.store.editions.journals_told(self.contest.key):
            told.setdefault((last, partial), set()).add(call)
        for (last, partial), calls in told.items():
            then = in_force(decision for decision in self.journal if decision.number <= last)
            kept |= {found.number for found in then if found.call in calls and not (partial and found.by_mail)}
        for decision in self.journal:
            if decision.verb == "undo" and decision.target in kept:
                kept.add(decision.number)
        return [decision for decision in self.journal if decision.number in kept]


def draft(material: Material, stage: Publication) -> Edition:
    """Nothing public is touched, so documents that cannot be made spoil nothing."""
    office, contest = material.office, material.contest
    editions = office.store.editions
    results, published = material.judge(), editions.published(contest.key)
    entries = list(_entries(results, material.dossiers, stage, contest))
    unchanged = published is not None and not changed_calls(editions.entries(published), entries)
    if published and published.stage == "preliminary" and stage == "final" and not unchanged:
        stage = "preliminary"  # no result becomes final without a time to protest it
        entries = list(_entries(results, material.dossiers, stage, contest))
    outcome = _digest((stage, sorted({(entry.call, entry.summary, entry.documents) for entry in entries})))
    earlier = editions.of_contest(contest.key)
    if published and unchanged and published.stage == stage:
        number = published.number
    else:
        # A draft that comes back to what the judges have seen keeps its number, and so its approval.
        seen = (found for found in earlier if found.outcome == outcome and found.state in ("draft", "dropped"))
        newer = (found.number for found in seen if found.number > _last_published(earlier))
        number = next(newer, editions.last_number(contest.key) + 1)
    edition = Edition(
        contest=contest.key,
        number=number,
        stage=stage,
        revision=material.revision,
        basis=material.basis,
        outcome=outcome,
        journal=material.last_decision,
        partial=material.partial,
        percent=percent_confirmed(results, material.dossiers),
    )
    edition_files.write_draft(office, contest, edition, results)
    with office.store.transaction():
        return editions.add(edition, entries)


def changed_calls(before: Iterable[EditionEntry], after: Iterable[EditionEntry]) -> list[str]:
    old, new = ({entry.call: entry for entry in entries} for entries in (before, after))
    return sorted(call for call in old | new if not (call in old and call in new and old[call].same_as(new[call])))


def _last_published(editions: Iterable[Edition]) -> int:
    return max((found.number for found in editions if found.published), default=0)


def _entries(
    results: Results, found: dict[str, Dossier], stage: Publication, contest: Contest
) -> Iterator[EditionEntry]:
    for result in results.entries:
        call, summary = result.entry.call, _summary(result)
        documents = _documents(result, contest) if stage == "final" else ""
        yield from (EditionEntry(call, address, summary, documents) for address in found[call].addresses or [""])


def _summary(result: Result) -> str:
    """All that counts as a change of the published result. Stored data holds it in this form."""
    places = [
        (found.table.standing.id, found.row.place, str(found.row.score), found.row.norm) for found in result.places
    ]
    awards = [(grant.award.kind, grant.placing and grant.placing.table.standing.id) for grant in result.awards]
    return encode((result.status, result.entry.category_id, result.confirmed, str(result.score.total), places, awards))


def _documents(result: Result, contest: Contest) -> str:
    from robot.documents.certificates import certificates_of  # the PDF library stays out of an idle robot

    return _digest([(found.name, found.detail) for found in certificates_of(result, contest.context)])


def _digest(value: object) -> str:
    return hashlib.sha256(encode(value).encode()).hexdigest()[:16]


def encode(value: object) -> str:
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
    items = ", ".join(encode(item) for item in value)
    if isinstance(value, list):
        return f"[{items}]"
    return f"({items},)" if len(value) == 1 else f"({items})"
