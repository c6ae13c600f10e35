"""Whether results may go out."""

from datetime import datetime
from typing import Literal

from robot.entrants.protests import open_protests, window_end
from robot.judging.decisions import Decision, in_force, latest
from robot.office.dossier import dossiers, revision
from robot.office.office import Contest, Office
from robot.post.polling import LAST_GOOD_POLL
from robot.store.contests import Stage

Obstacle = Literal["hold", "brake", "approval", "set_aside"]


def is_closed(office: Office, contest: Contest) -> bool:
    """Only a whole poll that began after the last deadline shows that no log is still in the mailbox."""
    return _polled_after(office, contest.calendar.closing)


def due_stage(office: Office, contest: Contest) -> Stage | None:
    """The publication whose time has come. Finals wait for open protests and held logs."""
    stored = office.store.contests.get(contest.key)
    if stored.final or not is_closed(office, contest):
        return None
    if not stored.preliminary:
        return "preliminary"
    return "final" if window_is_over(office, contest) and not unsettled(office, contest) else None


def window_is_over(office: Office, contest: Contest) -> bool:
    end = window_end(office, contest)
    return bool(end and _polled_after(office, end) and not office.store.outbox.untried(contest.key, "preliminary"))


def unsettled(office: Office, contest: Contest) -> int:
    return len(open_protests(office, contest)) + sum(len(found.held) for found in dossiers(office, contest).values())


def obstacle(office: Office, contest: Contest) -> Obstacle | None:
    """What keeps results back that only a judge can lift."""
    decisions = in_force(office.store.journal.of_contest(contest.key))
    if (last := latest(decisions, "approve", "hold")) and last.verb == "hold":
        return "hold"
    if office.store.fact(f"braked {contest.key}") == revision(office, contest):
        return "brake"
    stage = due_stage(office, contest)
    if stage and stage not in approved(decisions):
        if contest.settings.publish == "approval":
            return "approval"
        if stage == "final" and office.store.letters.count("aside"):  # it could be somebody's log
            return "set_aside"
    return None


def approved(decisions: list[Decision]) -> set[str]:
    return {decision.value for decision in decisions if decision.verb == "approve" and decision.value}


def brake(office: Office, contest: Contest) -> None:
    """Holds until something changes: a log, a decision, the config or the rules."""
    office.store.set_fact(f"braked {contest.key}", revision(office, contest))


def _polled_after(office: Office, moment: datetime) -> bool:
    polled = office.store.moment(LAST_GOOD_POLL)
    return bool(polled and min(polled, office.now()) >= moment and not office.store.letters.count("new"))
