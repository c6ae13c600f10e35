"""Works out which of a station's submissions count.

Nothing here is stored. It is derived each time from the emails, the calendar and the decisions, so a moved deadline or
an undone decision also applies to emails already received.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec import Struct

from robot.judging.decisions import Decision, in_force, latest_decision
from robot.regulation.calendar import Calendar
from robot.service.app.core import App, Contest
from robot.service.store.submissions import Submission, SubmittedFile

SubmissionState = Literal["taken", "late", "held", "refused", "trial"]


class StationSubmissions(Struct):
    """All submissions for one call in one contest, with the state of each and the files that count."""

    call: str
    submissions: list[Submission]
    decisions: list[Decision]  # the decisions in force about this call
    states: dict[int, SubmissionState] = {}  # by submission id
    counted: dict[str, tuple[Submission, SubmittedFile]] = {}  # the file that counts, by band
    # Submissions with files that were refused only for their format, and can still confirm other stations' QSOs.
    fallbacks: list[Submission] = []
    owner: str | None = None  # the address that the call is tied to; empty if its log was imported

    @property
    def held(self) -> list[Submission]:
        """Return the submissions that wait for confirmation or for a judge, because their sender is not verified."""
        return [submission for submission in self.submissions if self.states[submission.id] == "held"]

    @property
    def has_counted_log(self) -> bool:
        """Return True if at least one of the station's logs counts."""
        return bool(self.counted)

    @property
    def addresses(self) -> list[str]:
        """Return the email addresses to which the station's results are sent."""
        if address_decision := latest_decision(self.decisions, "address"):
            return [address_decision.value]
        submissions = [submission for submission, _ in self.counted.values() if not (submission.relayed and self.owner)]
        senders = [self.owner, *(submission.sender for submission in submissions)]
        if not self.counted:
            senders += [submission.sender for submission in self.fallbacks]
        return [sender for sender in dict.fromkeys(senders) if sender]

    def confirmer(self, submission: Submission) -> str:
        """Return the address that may confirm a held submission, or "" if only a judge can.

        It is the call's owner. A first log whose From address is not verified is confirmed by that address.
        """
        return submission.sender if self.owner is None else self.owner

    @property
    def judged_ids(self) -> set[int]:
        """Return the ids of the submissions that are accepted, late, or can still confirm other stations' QSOs."""
        accepted = {number for number, state in self.states.items() if state in ("taken", "late")}
        return accepted | {submission.id for submission in self.fallbacks}

    def as_of(self, correction: Decision, calendar: Calendar) -> "StationSubmissions":
        """Return the station as it was when a judge made this `shift` or `correct` decision.

        The decision's target is the last submission that it was made for. Older releases stored only the time.
        """
        submissions = [
            submission
            for submission in self.submissions
            if (submission.id <= correction.target if correction.target else submission.received <= correction.time)
        ]
        earlier = [decision for decision in self.decisions if decision.number < correction.number]
        return resolve_submissions(self.call, submissions, earlier, calendar)

    def refused_parts(self, submission: Submission) -> list[SubmittedFile]:
        """Return the files of this submission that were refused, singly or with the whole submission."""
        if self.states[submission.id] == "refused":
            return [*submission.spares, *submission.parts]
        return list(submission.spares)

    def counts(self, submission: Submission) -> bool:
        """Return True if a file of this submission counts for at least one band."""
        return any(counted.id == submission.id for counted, _ in self.counted.values())


def resolve_submissions(
    call: str, submissions: list[Submission], decisions: list[Decision], calendar: Calendar
) -> StationSubmissions:
    """Work out the state of each of a station's submissions, which files count, and which address owns the call.

    `submissions` must be in order of arrival. `decisions` are those in force about this call.
    """
    station = StationSubmissions(call, submissions, decisions)
    rulings = {decision.target: decision.verb for decision in decisions if decision.verb in ("accept", "reject")}
    if withdrawal := latest_decision(decisions, "withdraw"):
        withdrawn = [submission.id for submission in submissions if submission.id <= withdrawal.target]
        overruled = {
            decision.target
            for decision in decisions
            if decision.verb == "accept" and decision.number > withdrawal.number
        }
        rulings |= {number: "reject" for number in withdrawn if number not in overruled}
    address_decision = latest_decision(decisions, "address")
    for submission in submissions:
        ruling = rulings.get(submission.id)
        is_assigned = address_decision is not None and (
            submission.sender == address_decision.value or submission.received > address_decision.time
        )
        owner = address_decision.value if address_decision and is_assigned else station.owner
        state = station.states[submission.id] = _submission_state(submission, ruling, owner, calendar)
        if state not in ("taken", "late"):
            continue
        if is_assigned:
            station.owner = owner
        elif not submission.relayed and (owner is None or (ruling == "accept" and submission.sender)):
            station.owner = submission.sender
        for part in submission.parts:
            # A whole log and a file for one band overlap, in a contest that accepts both.
            overlapping = [band for band in station.counted if band == part.band or not (band and part.band)]
            if state == "taken" or all(station.states[station.counted[band][0].id] == "late" for band in overlapping):
                station.counted = {band: file for band, file in station.counted.items() if band not in overlapping}
                station.counted[part.band] = submission, part
    station.owner = address_decision.value if address_decision else station.owner
    for submission in station.held:
        if submission.forged and _is_replaced(submission, station):
            station.states[submission.id] = "refused"
    station.fallbacks = _fallback_submissions(station, rulings, calendar)
    return station


def _is_replaced(submission: Submission, station: StationSubmissions) -> bool:
    """Return True if each of the submission's bands has a later, on-time log from the same address that counts."""
    replaced_bands = {
        band
        for band, (counted, _) in station.counted.items()
        if counted.sender == submission.sender
        and counted.received > submission.received
        and station.states[counted.id] == "taken"
    }
    return all(part.band in replaced_bands for part in submission.parts)


def _fallback_submissions(
    station: StationSubmissions, rulings: Mapping[int, str], calendar: Calendar
) -> list[Submission]:
    """Return the submissions whose refused files may still confirm other stations' QSOs.

    Only those that came on time from the call's own address qualify. When a judge rejects a submission, the earlier
    ones from the same sender are excluded too.
    """
    fallbacks: list[Submission] = []
    for submission in station.submissions:
        if rulings.get(submission.id) == "reject":
            fallbacks = [earlier for earlier in fallbacks if earlier.sender != submission.sender]
        elif station.refused_parts(submission) and not (submission.forged or submission.disowned):
            is_on_time = (submission.sender or submission.relayed) and calendar.timing(submission.received) == "on_time"
            if is_on_time or submission.email_id is None:
                fallbacks.append(submission)
    owner = fallbacks[0].sender if fallbacks and station.owner is None else station.owner
    return [submission for submission in fallbacks if submission.sender in (owner, "") or station.counts(submission)]


def _submission_state(
    submission: Submission, ruling: str | None, owner: str | None, calendar: Calendar
) -> SubmissionState:
    """Return the state of one submission.

    `ruling` is a judge's "accept" or "reject", if any. `owner` is the address that the call is tied to so far.
    """
    if ruling == "reject":
        return "refused"
    if not submission.parts:
        return "trial" if submission.received < calendar.start else "refused"
    if ruling == "accept" or submission.email_id is None:
        return "taken"
    if submission.received < calendar.start:
        return "trial"
    timing = calendar.timing(submission.received)
    if not submission.sound or timing == "too_late":
        return "refused"
    is_first = owner is None and (submission.sender or submission.relayed)
    is_from_owner = is_first or (submission.sender and submission.sender == owner)
    if not (submission.confirmed or (is_from_owner and not submission.forged)):
        return "refused" if submission.disowned else "held"
    return "taken" if timing == "on_time" else "late"


def station_submissions(
    app: App, contest: Contest, call: str, journal: Sequence[Decision] | None = None
) -> StationSubmissions:
    """Load one call's submissions and work out which count. `journal` defaults to the contest's whole journal."""
    journal = app.store.journal.of_contest(contest.key) if journal is None else journal
    decisions = [decision for decision in in_force(journal) if decision.call == call]
    return resolve_submissions(call, app.store.submissions.of_call(contest.key, call), decisions, contest.calendar)


def submissions_by_call(
    app: App, contest: Contest, journal: Sequence[Decision] | None = None
) -> dict[str, StationSubmissions]:
    """Load every station's submissions and work out which count. `journal` defaults to the contest's whole journal."""
    submissions: defaultdict[str, list[Submission]] = defaultdict(list)
    for submission in app.store.submissions.of_contest(contest.key):
        submissions[submission.call].append(submission)
    decisions: defaultdict[str, list[Decision]] = defaultdict(list)
    for decision in in_force(app.store.journal.of_contest(contest.key) if journal is None else journal):
        decisions[decision.call].append(decision)
    return {
        call: resolve_submissions(call, submissions[call], decisions[call], contest.calendar)
        for call in sorted(submissions)
    }


def contest_revision(app: App, contest: Contest) -> str:
    """Return a string that changes whenever the results could: with a submission, a decision or the settings."""
    decision_count = app.store.journal.count(contest.key)
    return f"{app.store.submissions.revision(contest.key)} {decision_count} {contest.version}"
