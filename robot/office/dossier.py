"""Which of a station's submissions count.

Nothing here is stored. It follows each time from the letters, the calendar and the decisions,
so a moved deadline or an undone decision applies to letters already received.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Decision, in_force, latest
from robot.office.office import Contest, Office
from robot.regulation.calendar import Calendar
from robot.store.submissions import Part, Submission

State = Literal["taken", "late", "held", "refused", "trial"]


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
    def is_in(self) -> bool:
        return bool(self.counted)

    @property
    def addresses(self) -> list[str]:
        """Where its results go."""
        if tie := latest(self.decisions, "address"):
            return [tie.value]
        own = [submission for submission, _ in self.counted.values() if not (submission.relayed and self.owner)]
        senders = [self.owner, *(submission.sender for submission in own)]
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
    if withdrawal := latest(decisions, "withdraw"):
        out = [found.id for found in submissions if found.id <= withdrawal.target]
        overruled = {found.target for found in decisions if found.verb == "accept" and found.number > withdrawal.number}
        rulings |= {number: "reject" for number in out if number not in overruled}
    tie = latest(decisions, "address")
    for submission in submissions:
        ruling = rulings.get(submission.id)
        is_tied = tie is not None and (submission.sender == tie.value or submission.received > tie.time)
        owner = tie.value if tie and is_tied else dossier.owner
        state = dossier.states[submission.id] = _state(submission, ruling, owner, calendar)
        if state not in ("taken", "late"):
            continue
        if is_tied:
            dossier.owner = owner
        elif not submission.relayed and (owner is None or (ruling == "accept" and submission.sender)):
            dossier.owner = submission.sender
        for part in submission.parts:
            earlier = dossier.counted.get(part.band)
            if state == "taken" or not earlier or dossier.states[earlier[0].id] == "late":
                dossier.counted[part.band] = submission, part
    dossier.owner = tie.value if tie else dossier.owner
    dossier.in_reserve = _in_reserve(dossier, rulings, calendar)
    return dossier


def _in_reserve(dossier: Dossier, rulings: Mapping[int, str], calendar: Calendar) -> list[Submission]:
    """Only what came in time from the call's own address. A judge's rejection covers what its sender sent before."""
    found: list[Submission] = []
    for submission in dossier.submissions:
        if rulings.get(submission.id) == "reject":
            found = [earlier for earlier in found if earlier.sender != submission.sender]
        elif dossier.refused_parts(submission) and not (submission.forged or submission.disowned):
            is_in_time = (submission.sender or submission.relayed) and calendar.timing(submission.received) == "on_time"
            found += [submission] if is_in_time or submission.letter is None else []
    owner = found[0].sender if found and dossier.owner is None else dossier.owner
    return [submission for submission in found if submission.sender in (owner, "") or dossier.counts(submission)]


def _state(submission: Submission, ruling: str | None, owner: str | None, calendar: Calendar) -> State:
    if ruling == "reject":
        return "refused"
    if not submission.parts:
        return "trial" if submission.received < calendar.start else "refused"
    if ruling == "accept" or submission.letter is None:
        return "taken"
    if submission.received < calendar.start:
        return "trial"
    timing = calendar.timing(submission.received)
    if not submission.sound or submission.forged or timing == "too_late":
        return "refused"
    is_first = owner is None and (submission.sender or submission.relayed)
    if not (submission.confirmed or is_first or (submission.sender and submission.sender == owner)):
        return "refused" if submission.disowned else "held"
    return "taken" if timing == "on_time" else "late"


def dossier_of(office: Office, contest: Contest, call: str, journal: Sequence[Decision] | None = None) -> Dossier:
    journal = office.store.journal.of_contest(contest.key) if journal is None else journal
    decisions = [found for found in in_force(journal) if found.call == call]
    return settle(call, office.store.submissions.of_call(contest.key, call), decisions, contest.calendar)


def dossiers(office: Office, contest: Contest, journal: Sequence[Decision] | None = None) -> dict[str, Dossier]:
    """Under the whole journal, unless another is given."""
    submissions: defaultdict[str, list[Submission]] = defaultdict(list)
    for submission in office.store.submissions.of_contest(contest.key):
        submissions[submission.call].append(submission)
    decisions: defaultdict[str, list[Decision]] = defaultdict(list)
    for decision in in_force(office.store.journal.of_contest(contest.key) if journal is None else journal):
        decisions[decision.call].append(decision)
    return {call: settle(call, submissions[call], decisions[call], contest.calendar) for call in sorted(submissions)}


def revision(office: Office, contest: Contest) -> str:
    """Changes whenever the results could."""
    decisions = len(office.store.journal.of_contest(contest.key))
    return f"{office.store.submissions.revision(contest.key)} {decisions} {contest.version}"
