"""The robot's state, for people and for monitoring. The field names are the keys of `status --json`."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec import Struct

from robot.admin.message_checks import message_problems
from robot.admin.server_status import server_problems
from robot.documents.formats.templating import email_template_problems
from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import submissions_by_call
from robot.service.delivery.retry_policy import paused_until
from robot.service.delivery.sending import count_late_receipts
from robot.service.entrants.tickets import open_tickets
from robot.service.publishing.config_edits import config_edit_warnings
from robot.service.publishing.gate import PublicationGate
from robot.service.publishing.site_upload import upload_problems
from robot.service.publishing.stages import ContestState

_MAX_DELAY = timedelta(hours=1)  # the normal time for judging a contest, or for waiting on the per-minute quota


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
    matters: list[int]  # all open tickets, protests included
    edition: int | None  # the published one
    waits_for: str | None


class Status(Struct):
    healthy: bool
    last_good_poll: datetime | None
    letters: int
    set_aside: list[int]
    queue: dict[str, int]
    withheld: int  # emails that wait for the judges, or whose decision was undone
    paused_until: datetime | None
    contests: list[ContestStatus]


def status_of(app: App) -> tuple[Status, list[Phrase]]:
    """Return the robot's state and the list of its current problems."""
    store = app.store
    queue: dict[str, int] = {state: store.outbox.count(state) for state in ("waiting", "sent", "failed")}
    withheld = store.withholding.count()
    status = Status(
        healthy=True,
        last_good_poll=store.state.last_good_poll,
        letters=store.emails.count("done") + store.emails.count("new") + store.emails.count("aside"),
        set_aside=store.emails.ids("aside"),
        queue=queue | {"waiting": queue["waiting"] - withheld},
        withheld=withheld,
        paused_until=paused_until(app),
        contests=[_contest_status(app, contest) for contest in app.contests],
    )
    problems = server_problems(app)
    if error := store.state.config_error:
        problems.append(Phrase("cli.status.problem.config", detail=error))
    for contest in app.contests:
        problems += [*email_template_problems(contest.say), *message_problems(contest.say, with_unused=False)]
        problems += config_edit_warnings(app, contest)
    if status.set_aside:
        problems.append(Phrase("cli.status.problem.aside", numbers=status.set_aside))
    if count := sum(count_late_receipts(app, contest) for contest in app.contests):
        problems.append(Phrase("cli.status.problem.receipts", count=count))
    elif count := store.withholding.count_untried_before(app.now() - _MAX_DELAY):
        problems.append(Phrase("cli.status.problem.queue", count=count))
    problems += [problem for contest in app.contests for problem in _overdue_problems(app, contest)]
    problems += upload_problems(app)
    status.healthy = not problems
    return status, problems


def _overdue_problems(app: App, contest: Contest) -> Iterator[Phrase]:
    """Yield a problem if the contest's results are due and have not been sent, because of a fault or a judge."""
    store, name = app.store, contest.key
    situation, gate = ContestState(app, contest), PublicationGate(app, contest)
    draft, fault = store.editions.draft(name), store.contests.get(name).publishing_error
    obstacle = gate.obstacle(draft)
    results_wait = any(results for results, _, _ in store.withholding.withheld_groups(name))
    if fault:
        yield Phrase("cli.status.problem.fault", name=name, detail=fault)
    elif obstacle == "brake":
        yield Phrase("cli.status.problem.brake", name=name)
    elif obstacle and obstacle != "settling" and (gate.suspension or draft or results_wait):
        yield Phrase("cli.status.problem.judges", name=name, why=Phrase(f"cli.status.obstacles.{obstacle}"))
    elif not obstacle and situation.stage in ("closed", "preliminary"):
        due = contest.calendar.closing if situation.stage == "closed" else situation.window_end
        if due and situation.window_over and situation.has_open_cases:
            yield Phrase("cli.status.problem.judges", name=name, why=Phrase("cli.status.obstacles.protests"))
        elif due and app.now() > due + _MAX_DELAY and not gate.undo_window.pending:
            yield Phrase("cli.status.problem.overdue", name=name, time=due)


def _contest_status(app: App, contest: Contest) -> ContestStatus:
    """Return the state of one contest: its dates, counts, open tickets and published edition."""
    calendar, situation, editions = contest.calendar, ContestState(app, contest), app.store.editions
    stations, tickets = submissions_by_call(app, contest).values(), open_tickets(app, contest)
    return ContestStatus(
        name=contest.key,
        phase=situation.stage,
        start=calendar.start,
        deadline=calendar.deadline,
        checklog_deadline=calendar.checklog_deadline,
        protests_until=situation.window_end,
        entries=sum(bool(station.counted) for station in stations),
        refused=sum(state == "refused" for station in stations for state in station.states.values()),
        held=[submission.id for station in stations for submission in station.held],
        protests=[ticket.id for ticket in tickets if ticket.kind == "protest"],
        matters=[ticket.id for ticket in tickets],
        edition=situation.published.number if situation.published else None,
        waits_for=PublicationGate(app, contest).obstacle(editions.draft(contest.key)),
    )
