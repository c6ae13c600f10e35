"""Which of a station's submissions count.

Nothing here is stored. It follows each time from the letters, the calendar and the decisions,
so a moved deadline or an undone decision applies to letters already received.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal

from msgspec import Struct

from robot.admission.batch import read_file, reader_for
from robot.admission.choice import choose_logs
from robot.judging.contest import collector_paused, judge_filings
from robot.judging.decisions import Decision, in_force
from robot.judging.model import Filing, Results
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.office.office import Contest, Office
from robot.regulation.calendar import Calendar
from robot.regulation.entry_rules import CHECKLOG
from robot.store.submissions import Part, Submission

State = Literal["taken", "late", "held", "refused"]


class Dossier(Struct):
    call: str
    submissions: list[Submission]
    decisions: list[Decision]  # those in force
    states: dict[int, State] = {}
    counted: dict[str, tuple[Submission, Part]] = {}  # by band
    owner: str | None = None  # the address that the call is tied to; empty if its log was imported

    @property
    def held(self) -> list[Submission]:
        return [submission for submission in self.submissions if self.states[submission.id] == "held"]

    @property
    def addresses(self) -> list[str]:
        """Where its results go."""
        senders = [self.owner, *(submission.sender for submission, _ in self.counted.values())]
        return [sender for sender in dict.fromkeys(senders) if sender]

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
    return dossier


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
    """The logs that count, read again from their bytes."""
    reader = reader_for(contest.rules)

    @lru_cache(maxsize=4)  # one file may hold several bands or stations
    def read(name: str, digest: str) -> Sequence[Log]:
        logs = read_file(office.store.submissions.file(Part("", name, digest)), contest.rules, reader)
        return [] if isinstance(logs, Finding) else logs

    filings = []
    for dossier in chosen:
        for submission, part in dossier.counted.values():
            logs = [
                log for log in read(part.name, part.digest) if (log.call, log.band or "") == (dossier.call, part.band)
            ]
            category = CHECKLOG if dossier.states[submission.id] == "late" else submission.category
            order = dossier.submissions.index(submission)
            filings += [Filing(log, category, order) for log in choose_logs(logs)[0]]
            if not logs:  # the rule file has changed under it
                what = Phrase("news.unreadable_now", call=dossier.call, file=part.name)
                office.report(contest, "trouble", what, urgent=True, once=f"unreadable {submission.id}")
    return filings


@collector_paused()
def judge_contest(office: Office, contest: Contest) -> Results:
    filings = filings_of(office, contest, office.progress(list(dossiers(office, contest).values()), "reading"))
    return judge_filings(filings, contest.rules, office.store.journal.of_contest(contest.key))


def revision(office: Office, contest: Contest) -> str:
    """Changes whenever the results could."""
    decisions = len(office.store.journal.of_contest(contest.key))
    return f"{office.store.submissions.revision(contest.key)} {decisions} {contest.edition}"
