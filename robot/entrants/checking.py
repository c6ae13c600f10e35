"""A letter's logs, read and held against their contests' regulations. It needs no store, so it keeps none waiting."""

from collections.abc import Iterator, Sequence

from msgspec import Struct

from robot.admission.batch import Batch
from robot.admission.review import Review, review
from robot.admission.subject import read_subject
from robot.entrants.routing import Router
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.words import calls_in
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.mail.incoming import Letter
from robot.office.office import Contest, Office
from robot.store.letters import StoredLetter


class Station(Struct, frozen=True):
    """One call's files."""

    contest: Contest
    call: str
    logs: list[Log]
    category: str  # the subject's
    review: Review
    batch: Batch  # all that the letter has for this contest


class Strays(Struct, frozen=True):
    """Files in which there is no log to keep."""

    contests: Sequence[Contest]  # any of which they may be meant for
    findings: list[Finding]


def check_logs(office: Office, letter: Letter, stored: StoredLetter) -> Iterator[Station | Strays]:
    logs = letter.logs
    others = [file for file in letter.files if all(file is not log for log in logs)]
    router = Router(office, letter.subject, stored.received)
    routes: dict[tuple[Contest, ...], list[File]] = {}
    for file in logs:
        routes.setdefault(tuple(router.candidates(file)), []).append(file)
    for contests, files in routes.items():
        if len(contests) > 1:
            yield Strays(contests, [_which_contest(contests, files)])
        else:
            yield from _stations(contests[0], letter, router.read(files + others, contests[0]))
            others = []


def _stations(contest: Contest, letter: Letter, batch: Batch) -> Iterator[Station | Strays]:
    rules, stations, subject = contest.rules, batch.by_call(), letter.subject
    if not calls_in(subject):  # a log that is passed on keeps the subject it was first sent with
        subject = " ".join([subject, *letter.forwarded_subjects[:1]])
    if not stations:
        yield Strays([contest], batch.unread + read_subject(subject, "", [], rules)[1])
    calls = [name for name in stations if name]
    for index, (call, logs) in enumerate(stations.items()):
        category, findings = read_subject(subject, call, calls, rules)
        checked = review(logs, rules, category, findings + (batch.beside_the_logs() if index == 0 else []))
        yield Station(contest, call, logs, category, checked, batch) if call else Strays([contest], checked.findings)


def _which_contest(contests: Sequence[Contest], files: Sequence[File]) -> Finding:
    choices = [
        Phrase(
            "findings.which_contest.choice",
            key=contest.key,
            title=contest.rules.title,
            date=contest.calendar.start.date(),
        )
        for contest in contests
    ]
    return Finding("which_contest", plain(", ".join(file.name for file in files)), params={"choices": choices})
