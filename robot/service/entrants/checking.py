"""Read an email's logs and check them against the regulations of their contests.

This does not use the store, so it does not hold the store's lock.
"""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from robot.admission.batch import LogBatch, read_files
from robot.admission.review import Review, review_logs
from robot.admission.subject import read_subject
from robot.admission.wrong_headers import separate_stations
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.text_search import calls_in
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.mail.incoming import IncomingEmail
from robot.regulation.schema import Rules
from robot.service.app.core import App, Contest
from robot.service.entrants.routing import ContestRouter
from robot.service.store.emails import StoredEmail


class CheckedStation(Struct, frozen=True):
    """One station's logs in an email, with the result of checking them."""

    contest: Contest
    call: str
    logs: list[Log]
    category: str  # the category that the subject names
    review: Review
    batch: LogBatch  # all the email's files for this contest


class UnusableFiles(Struct, frozen=True):
    """Files that hold no log that can be stored, with the findings that say why."""

    contests: Sequence[Contest]  # the files may be meant for any of these
    findings: list[Finding]
    logs: Sequence[Log] = ()  # logs that name no call


def check_logs(app: App, email: IncomingEmail, stored: StoredEmail) -> Iterator[CheckedStation | UnusableFiles]:
    """Assign the email's logs to contests, and yield each station's checked logs and any unusable files."""
    logs = email.logs
    other_files = [file for file in email.files if all(file is not log for log in logs)]
    router = ContestRouter(app, email.subject, stored.received)
    files_by_contests: dict[tuple[Contest, ...], list[File]] = {}
    for file in logs:
        files_by_contests.setdefault(tuple(router.candidates(file)), []).append(file)
    for contests, files in files_by_contests.items():
        if len(contests) > 1:
            yield UnusableFiles(contests, [_ambiguous_contest_finding(contests, files)])
        else:
            yield from _check_stations(contests[0], email, router.read(files + other_files, contests[0]))
            other_files = []


def _check_stations(
    contest: Contest, email: IncomingEmail, batch: LogBatch
) -> Iterator[CheckedStation | UnusableFiles]:
    """Check the batch against one contest, and yield each station's logs and any files that name no call."""
    rules, subject = contest.rules, email.subject
    if not calls_in(subject):  # a forwarded log uses the subject that it was first sent with
        subject = " ".join([subject, *email.forwarded_subjects[:1]])
    batch = LogBatch(separate_stations(batch.logs, rules, subject), batch.sources, batch.unread)
    stations = batch.by_call()
    if list(stations) == [""] and len(named := calls_in(subject)) == 1:
        batch = _with_call_in_file_names(batch, named[0], rules)
        stations = batch.by_call()
    if not stations:
        yield UnusableFiles([contest], batch.unread + read_subject(subject, "", [], rules)[1])
    calls = [name for name in stations if name]
    for index, (call, logs) in enumerate(stations.items()):
        category, findings = read_subject(subject, call, calls, rules)
        checked = review_logs(logs, rules, category, findings + (batch.extra_file_findings() if index == 0 else []))
        if call:
            yield CheckedStation(contest, call, logs, category, checked, batch)
        else:
            yield UnusableFiles([contest], checked.findings, logs)


def _with_call_in_file_names(batch: LogBatch, call: str, rules: Rules) -> LogBatch:
    """Return a batch of ADIF logs that name no own call, read again with this call added to the names of their files.

    A stored file is later read without its email, so the call from the subject has to be in its name.
    """
    if "/" in call or any(log.format != "adif" for log in batch.logs):
        return batch
    renamed = read_files([File(f"{call}_{file.name}", file.data) for file in dict.fromkeys(batch.sources)], rules)
    return LogBatch(renamed.logs, renamed.sources, batch.unread) if all(log.call for log in renamed.logs) else batch


def _ambiguous_contest_finding(contests: Sequence[Contest], files: Sequence[File]) -> Finding:
    """Return the finding that asks the sender which of these contests the files are for."""
    choices = [
        Phrase(
            "findings.which_contest.choice",
            key=contest.key,
            title=contest.rules.title,
            date=contest.calendar.start.date(),
        )
        for contest in contests
    ]
    return Finding("which_contest", sanitise_line(", ".join(file.name for file in files)), params={"choices": choices})
