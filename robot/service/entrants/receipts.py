"""Build what a sender is told about a log: its receipt, and which logs are on file."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from robot.admission.replacements import offer_replacements
from robot.admission.review import ReceiptStatus, Review, claimed_result
from robot.documents.reports.receipt import Receipt, receipt_page
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.model import Filing
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.regulation.tables.entries import CHECKLOG
from robot.service.app.core import App, Contest
from robot.service.app.registration import SEASON
from robot.service.app.station_submissions import StationSubmissions
from robot.service.app.stored_logs import CountedLog, StoredLogLoader
from robot.service.entrants.replies import Section
from robot.service.store.submissions import Submission


def receipt_for(
    app: App, contest: Contest, submission: Submission, station: StationSubmissions, checked: Review | None
) -> Receipt:
    """Return the receipt for a submission. `checked` is its review, if it was just made.

    A log that counts is described as part of the whole entry. One that does not count is described by itself, because
    the log on file may be somebody else's.
    """
    state = station.states[submission.id]
    claim = checked.claim if checked else None
    remarks = list(_state_remarks(submission, station, contest))
    if station.counts(submission):
        is_whole_entry = not any(part.band for part in submission.parts) or len(station.submissions) == 1
        if not (claim and is_whole_entry and state == "taken" and not station.decisions):
            loader = StoredLogLoader(app, contest)
            sources = list(loader.counted_logs(station))
            claim = claimed_result([source.filing(station) for source in sources], contest.rules, station.decisions)
            band_remarks = list(_wrong_band_remarks(submission, loader, station, sources))
            remarks = band_remarks or list(_earlier_file_remarks(submission, sources, contest)) or remarks
    elif checked and state == "late":
        claim = claimed_result([Filing(log, CHECKLOG) for log in checked.logs], contest.rules)
    if _may_confirm_partners(submission, station):
        remarks.append(contest.say("receipt.in_reserve"))
    status: ReceiptStatus = "checklog"
    if state == "held" or state == "refused" or state == "trial":
        status = state
    elif state == "taken" and (claim is None or claim.entry.category):
        status = "accepted"
    findings = [*_deadline_findings(submission, station, contest), *(checked.other_findings if checked else ())]
    return Receipt(
        status=status,
        claim=claim,
        call=submission.call,
        findings=findings + (claim.entry.findings if claim else []),
        remarks=remarks,
        number=submission.id,
        received=submission.received,
        now=None if state == "trial" else app.now(),
    )


def describe_logs_on_file(
    contest: Contest, sender: str, own: Sequence[StationSubmissions], named: Sequence[StationSubmissions] = ()
) -> list[str]:
    """Return sentences that tell the sender which logs the robot has.

    They describe the sender's `own` logs. If there is nothing to say of those, they describe the first accepted entry
    that the email `named`, or say that no log is on file.
    """
    say, sentences = contest.say, []
    for station in own:
        counted = [submission for submission, _ in station.counted.values()]
        sender_states = [
            station.states[submission.id] for submission in station.submissions if submission.sender == sender
        ]
        if counted and sender in (*station.addresses, *(submission.sender for submission in counted)):
            last = max(counted, key=lambda submission: submission.received)
            sentences.append(say(f"matters.on_file.{station.states[last.id]}", call=station.call, time=last.received))
        elif sender_states and sender_states[-1] in ("held", "trial"):
            sentences.append(say(f"matters.on_file.{sender_states[-1]}", call=station.call))
    others = [say("matters.on_file.other", call=station.call) for station in named if station.has_counted_log]
    if sentences or others:
        return sentences or others[:1]
    return [] if sender in contest.judges else [say("matters.on_file.none")]


def _deadline_findings(submission: Submission, station: StationSubmissions, contest: Contest) -> Iterator[Finding]:
    """Yield a finding if the submission missed the deadline for logs or for check logs."""
    calendar, moment = contest.calendar, contest.context.format_time
    state = station.states[submission.id]
    if state == "refused" and calendar.timing(submission.received) == "too_late":
        yield Finding("too_late", params={"time": moment(calendar.checklog_deadline)})
    elif state == "late":
        code = "late" if station.counts(submission) else "late_kept_earlier"
        yield Finding(code, params={"time": moment(calendar.deadline)})


def _state_remarks(submission: Submission, station: StationSubmissions, contest: Contest) -> Iterator[str]:
    """Yield the receipt's remarks on the submission's state, such as trial, held or replacing an earlier log."""
    say, state = contest.say, station.states[submission.id]
    if state == "trial":
        verdict = "good" if submission.sound else "bad"
        yield say(f"receipt.trial.{verdict}")
        yield say("receipt.trial.counts_for_nothing", time=contest.context.format_time(contest.calendar.start))
    elif state == "refused" and submission.received > contest.calendar.closing + SEASON:
        yield say("receipt.next_running")
    elif state == "held" and submission.forged and station.confirmer(submission) == submission.sender:
        yield say("letters.verify.receipt" if submission.code else "letters.verify.receipt_for_judges")
    elif state == "held":
        yield say("receipt.held" if submission.code else "receipt.held_for_judges", call=submission.call)
    elif state == "refused" and station.counted and submission.sender in station.addresses:
        yield say("receipt.earlier_stands")
    elif state == "taken" and not station.counts(submission):
        yield say("receipt.later_stands")
    elif station.counts(submission):
        bands = {part.band for part in submission.parts}
        earlier = station.submissions[: [other.id for other in station.submissions].index(submission.id)]
        taken = [other for other in earlier if station.states[other.id] in ("taken", "late")]
        if any(part.band in bands for other in taken for part in other.parts):
            yield say("receipt.replaces" if "" in bands else "receipt.replaces_bands")


def _earlier_file_remarks(submission: Submission, sources: list[CountedLog], contest: Contest) -> Iterator[str]:
    """Yield a remark for each file that did not replace the earlier one.

    Such a file either continues the earlier one or belongs to another contest.
    """
    for part in submission.parts:
        counted = {source.submission.id for source in sources if source.part.band == part.band}
        if submission.id in counted and len(counted) > 1:
            yield contest.say("receipt.continues")
        elif counted and max(counted) < submission.id:
            yield contest.say("receipt.other_contest", file=sanitise_line(part.name))


def _wrong_band_remarks(
    submission: Submission, loader: StoredLogLoader, station: StationSubmissions, sources: list[CountedLog]
) -> Iterator[str]:
    """Yield a remark for each band that a file of the submission shares with an earlier file of other QSOs."""
    counted = {source.log.band: source for source in sources}
    displaced = {source.log.band: source for source in loader.displaced_logs(station, [one.log for one in sources])}
    for band, source in displaced.items():
        if submission.id in (source.submission.id, counted[band].submission.id):
            advice = Phrase("corrections.check_band", file=source.log.file, other=counted[band].log.file, band=band)
            yield loader.contest.say("corrections.replaced_other_band", advice=advice)


def _may_confirm_partners(submission: Submission, station: StationSubmissions) -> bool:
    """Return True if a refused file of the submission is kept in reserve to confirm the partners' QSOs."""
    is_in_reserve = any(reserve.id == submission.id for reserve in station.fallbacks)
    return is_in_reserve and any(part.band not in station.counted for part in station.refused_parts(submission))


def receipt_section(
    contest: Contest, receipt: Receipt, call: str = "", category: str = "", logs: Sequence[Log] = ()
) -> Section:
    """Return a receipt as a section of the reply, with a converted or blank log attached if the format was wrong.

    `call` and `category` are the sender's, if they are known. `logs` are those that were read from the email.
    """
    files: list[File] = []
    if receipt.now is None or receipt.now < contest.calendar.closing:
        findings, files = offer_replacements(receipt.findings, contest.rules, call, category, logs)
        receipt = replace(receipt, findings=findings)
    return Section(contest, "receipt", receipt_page(receipt, contest.context).blocks, call, receipt.status, files)
