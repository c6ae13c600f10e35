"""What a sender is told of a log: its receipt, and what stands on file."""

from collections.abc import Iterator, Sequence

from robot.admission.review import ReceiptStatus, Review, claim_of
from robot.documents.receipt import Receipt
from robot.files.names import plain
from robot.judging.model import Filing
from robot.logs.model import Finding
from robot.office.dossier import Dossier
from robot.office.office import Contest, Office
from robot.office.runnings import SEASON
from robot.office.shelf import Shelf, Source
from robot.regulation.entry_rules import CHECKLOG
from robot.store.submissions import Submission


def receipt_for(
    office: Office, contest: Contest, submission: Submission, dossier: Dossier, checked: Review | None
) -> Receipt:
    """A log that does not count is described by itself alone: the one on file may be somebody else's."""
    state = dossier.states[submission.id]
    claim = checked.claim if checked else None
    remarks = list(_remarks(submission, dossier, contest))
    if dossier.counts(submission):
        is_whole_entry = not any(part.band for part in submission.parts) or len(dossier.submissions) == 1
        if not (claim and is_whole_entry and state == "taken" and not dossier.decisions):
            sources = list(Shelf(office, contest).sources(dossier))
            claim = claim_of([source.filing(dossier) for source in sources], contest.rules, dossier.decisions)
            remarks = list(_beside_earlier_files(submission, sources, contest)) or remarks
    elif checked and state == "late":
        claim = claim_of([Filing(log, CHECKLOG) for log in checked.logs], contest.rules)
    if _may_stand_in(submission, dossier):
        remarks.append(contest.say("receipt.in_reserve"))
    status: ReceiptStatus = "checklog"
    if state == "held" or state == "refused" or state == "trial":
        status = state
    elif state == "taken" and (claim is None or claim.entry.category):
        status = "accepted"
    findings = [*_lateness(submission, dossier, contest), *(checked.aside if checked else ())]
    return Receipt(
        status=status,
        claim=claim,
        call=submission.call,
        findings=findings + (claim.entry.findings if claim else []),
        remarks=remarks,
        number=submission.id,
        received=submission.received,
        now=None if state == "trial" else office.now(),
    )


def on_file(contest: Contest, sender: str, own: Sequence[Dossier], named: Sequence[Dossier] = ()) -> list[str]:
    """What stands on file: of the sender's own logs, and of the entries that the letter names."""
    say, sentences = contest.say, []
    for dossier in own:
        counted = [submission for submission, _ in dossier.counted.values()]
        mine = [dossier.states[found.id] for found in dossier.submissions if found.sender == sender]
        if counted and sender in (*dossier.addresses, *(found.sender for found in counted)):
            last = max(counted, key=lambda found: found.received)
            sentences.append(say(f"matters.on_file.{dossier.states[last.id]}", call=dossier.call, time=last.received))
        elif mine and mine[-1] in ("held", "trial"):
            sentences.append(say(f"matters.on_file.{mine[-1]}", call=dossier.call))
    others = [say("matters.on_file.other", call=dossier.call) for dossier in named if dossier.is_in]
    return sentences or others[:1] or ([] if sender in contest.judges else [say("matters.on_file.none")])


def _lateness(submission: Submission, dossier: Dossier, contest: Contest) -> Iterator[Finding]:
    calendar, moment = contest.calendar, contest.context.moment
    state = dossier.states[submission.id]
    if state == "refused" and calendar.timing(submission.received) == "too_late":
        yield Finding("too_late", params={"time": moment(calendar.checklog_deadline)})
    elif state == "late":
        code = "late" if dossier.counts(submission) else "late_kept_earlier"
        yield Finding(code, params={"time": moment(calendar.deadline)})


def _remarks(submission: Submission, dossier: Dossier, contest: Contest) -> Iterator[str]:
    say, state = contest.say, dossier.states[submission.id]
    if state == "trial":
        verdict = "good" if submission.sound else "bad"
        yield say(f"receipt.trial.{verdict}")
        yield say("receipt.trial.counts_for_nothing", time=contest.context.moment(contest.calendar.start))
    elif state == "refused" and submission.received > contest.calendar.closing + SEASON:
        yield say("receipt.next_running")
    elif state == "held":
        yield say("receipt.held" if submission.code else "receipt.held_for_judges", call=submission.call)
    elif state == "refused" and dossier.counted and submission.sender in dossier.addresses:
        yield say("receipt.earlier_stands")
    elif state == "taken" and not dossier.counts(submission):
        yield say("receipt.later_stands")
    elif dossier.counts(submission):
        bands = {part.band for part in submission.parts}
        earlier = dossier.submissions[: [found.id for found in dossier.submissions].index(submission.id)]
        taken = [found for found in earlier if dossier.states[found.id] in ("taken", "late")]
        if any(part.band in bands for found in taken for part in found.parts):
            yield say("receipt.replaces" if "" in bands else "receipt.replaces_bands")


def _beside_earlier_files(submission: Submission, sources: list[Source], contest: Contest) -> Iterator[str]:
    """What to say of a file that has not simply replaced the one before it."""
    for part in submission.parts:
        counted = {source.submission.id for source in sources if source.part.band == part.band}
        if submission.id in counted and len(counted) > 1:
            yield contest.say("receipt.continues")
        elif counted and max(counted) < submission.id:
            yield contest.say("receipt.other_contest", file=plain(part.name))


def _may_stand_in(submission: Submission, dossier: Dossier) -> bool:
    is_in_reserve = any(found.id == submission.id for found in dossier.in_reserve)
    return is_in_reserve and any(part.band not in dossier.counted for part in dossier.refused_parts(submission))
