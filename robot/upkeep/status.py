"""The robot's state, for people and for monitoring."""

from datetime import datetime

from msgspec import Struct

from robot.entrants.protests import open_protests, window_end
from robot.language import Phrase
from robot.office.dossier import dossiers
from robot.office.office import Contest, Office
from robot.post.polling import LAST_GOOD_POLL
from robot.post.sending import late_receipts
from robot.post.setbacks import paused_until
from robot.publishing.gate import obstacle
from robot.upkeep.servers import server_problems


class ContestStatus(Struct):
    name: str
    phase: str
    start: datetime
    deadline: datetime
    checklog_deadline: datetime
    protests_until: datetime | None
    entries: int
    refused: int
    held: list[int]
    protests: list[int]
    waits_for: str | None


class Status(Struct):
    healthy: bool
    last_good_poll: datetime | None
    letters: int
    set_aside: list[int]
    queue: dict[str, int]
    paused_until: datetime | None
    contests: list[ContestStatus]


def status_of(office: Office) -> tuple[Status, list[Phrase]]:
    """The state, and what is wrong with it."""
    store = office.store
    status = Status(
        healthy=True,
        last_good_poll=store.moment(LAST_GOOD_POLL),
        letters=store.letters.count("done") + store.letters.count("new") + store.letters.count("aside"),
        set_aside=store.letters.ids("aside"),
        queue={state: store.outbox.count(state) for state in ("waiting", "sent", "failed")},
        paused_until=paused_until(office),
        contests=[_contest(office, contest) for contest in office.contests],
    )
    problems = server_problems(office)
    if status.set_aside:
        problems.append(Phrase("cli.status.problem.aside", numbers=status.set_aside))
    if count := sum(late_receipts(office, contest) for contest in office.contests):
        problems.append(Phrase("cli.status.problem.receipts", count=count))
    problems += [
        Phrase("cli.status.problem.brake", name=found.name) for found in status.contests if found.waits_for == "brake"
    ]
    status.healthy = not problems
    return status, problems


def _contest(office: Office, contest: Contest) -> ContestStatus:
    calendar, stored, now = contest.calendar, office.store.contests.get(contest.key), office.now()
    found = dossiers(office, contest).values()
    phases = {
        "final": stored.final,
        "preliminary": stored.preliminary,
        "closed": now >= calendar.closing,
        "open": now >= calendar.start,
    }
    return ContestStatus(
        name=contest.key,
        phase=next((name for name, reached in phases.items() if reached), "before"),
        start=calendar.start,
        deadline=calendar.deadline,
        checklog_deadline=calendar.checklog_deadline,
        protests_until=window_end(office, contest),
        entries=sum(bool(dossier.counted) for dossier in found),
        refused=sum(state == "refused" for dossier in found for state in dossier.states.values()),
        held=[submission.id for dossier in found for submission in dossier.held],
        protests=[protest.id for protest in open_protests(office, contest)],
        waits_for=obstacle(office, contest),
    )
