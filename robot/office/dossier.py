"""Which of a station's submissions count.

Nothing here is stored. It follows each time from the letters, the calendar and the decisions,
so a moved deadline or an undone decision applies to letters already received.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal

from msgspec import Struct

from robot.judging.contest import collector_paused, judge_filings
from robot.judging.decisions import Decision, in_force
from robot.judging.model import Filing, Results
from robot.office.office import Contest, Office
from robot.office.shelf import Shelf
from robot.regulation.calendar import Calendar
from robot.store.submissions import Part, Submission

State = Literal["taken", "late", "held", "refused"]


class Dossier(Struct):
    call: str
    submissions: list[Submission]
    decisions: list[Decision]  # those in force
    states: dict[int, State] = {}
    counted: dict[str, tuple[Submission, Part]] = {}  # by band
    in_reserve: list[Submission] = []  # with files that were refused only for their form, and may confirm partners
    owner: str | None = None  # the address that the call is tied to; empty if its log was imported

    @property
    def held(self) -> list[Submission]:
        return [submission for submission in self.submissions if self.states[submission.id] == "held"]

    @property
    def addresses(self) -> list[str]:
        """Where its results go."""
        senders = [self.owner, *(submission.sender for submission, _ in self.counted.values())]
        senders += [] if self.counted else [submission.sender for submission in self.in_reserve]
        return [sender for sender in dict.fromkeys(senders) if sender]

    def refused_parts(self, submission: Submission) -> list[Part]:
        return [*submission.spares, *(submission.parts if self.states[submission.id] == "refused" else ())]

    def counts(self, submission: Submission) -> bool:
        return any(found.id == submission.id for found, _ in self.counted.values())


def settle(call: str, submissions: list[Submission], decisions: list[Decision], calendar: Calendar) -> Dossier:
    """`submissions` are in the order of their arrival."""
    dossier = Dossier(call, submissions, decisions)
    rulings = {decision.target: decision.verb for decision in decisions if decision.verb in ("accept", "reject")}
    for submission in submissions:
        ruling = rulings.get(submission.id)
        state = dossier.states[submission.id] = _state(submission, ruling, dossier.owner, calendar)
        if state in ("held", "refused"):
            continue
        if dossier.owner is None or (ruling == "accept" and submission.sender):
            dossier.owner = submission.sender
        for part in submission.parts:
            earlier = dossier.counted.get(part.band)
            if state == "taken" or not earlier or dossier.states[earlier[0].id] == "late":
                dossier.counted[part.band] = submission, part
    dossier.in_reserve = _in_reserve(dossier, rulings, calendar)
    return dossier


def _in_reserve(dossier: Dossier, rulings: Mapping[int, str], calendar: Calendar) -> list[Submission]:
    """Only what came in time from the call's own address. A judge's rejection covers what its sender sent before."""
    found: list[Submission] = []
    for submission in dossier.submissions:
        if rulings.get(submission.id) == "reject":
            found = [earlier for earlier in found if earlier.sender != submission.sender]
        elif dossier.refused_parts(submission) and not submission.forged:
            is_in_time = submission.sender and calendar.timing(submission.received) == "on_time"
            found += [submission] if is_in_time or submission.letter is None else []
    owner = found[0].sender if found and dossier.owner is None else dossier.owner
    return [submission for submission in found if submission.sender in (owner, "") or dossier.counts(submission)]


def _state(submission: Submission, ruling: str | None, owner: str | None, calendar: Calendar) -> State:
    if ruling == "reject" or not submission.parts:
        return "refused"
    if ruling == "accept" or submission.letter is None:
        return "taken"
    timing = calendar.timing(submission.received)
    if not submission.sound or submission.forged or timing == "too_late":
        return "refused"
    if not (submission.confirmed or (submission.sender and owner in (None, submission.sender))):
        return "held"
    return "taken" if timing == "on_time" else "late"


def dossier_of(office: Office, contest: Contest, call: str) -> Dossier:
    decisions = [found for found in in_force(office.store.journal.of_contest(contest.key)) if found.call == call]
    return settle(call, office.store.submissions.of_call(contest.key, call), decisions, contest.calendar)


def dossiers(office: Office, contest: Contest) -> dict[str, Dossier]:
    submissions: defaultdict[str, list[Submission]] = defaultdict(list)
    for submission in office.store.submissions.of_contest(contest.key):
        submissions[submission.call].append(submission)
    decisions: defaultdict[str, list[Decision]] = defaultdict(list)
    for decision in in_force(office.store.journal.of_contest(contest.key)):
        decisions[decision.call].append(decision)
    return {call: settle(call, submissions[call], decisions[call], contest.calendar) for call in sorted(submissions)}


def filings_of(office: Office, contest: Contest, chosen: Iterable[Dossier]) -> list[Filing]:
    """The logs that count."""
    shelf = Shelf(office, contest)
    return [filing for dossier in chosen for filing in shelf.filings(dossier)]


@collector_paused()
def judge_contest(office: Office, contest: Contest) -> Results:
    shelf, chosen = Shelf(office, contest), office.progress(list(dossiers(office, contest).values()), "reading")
    filings = [filing for dossier in chosen for filing in shelf.with_stand_ins(dossier)]
    return judge_filings(filings, contest.rules, office.store.journal.of_contest(contest.key))


def revision(office: Office, contest: Contest) -> str:
    """Changes whenever the results could."""
    decisions = len(office.store.journal.of_contest(contest.key))
    return f"{office.store.submissions.revision(contest.key)} {decisions} {contest.edition}"
