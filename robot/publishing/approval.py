"""What an `approve` approves: only what its judge has seen."""

from datetime import datetime

from robot.judging.decisions import Decision, latest
from robot.language import Phrase, RobotError
from robot.office.office import Contest, Office
from robot.office.window import window_end
from robot.post.tokens import TOKEN_LIFE
from robot.publishing.editions import Material
from robot.publishing.gate import Gate
from robot.store.editions import Edition
from robot.store.journal import Token


def approval(office: Office, contest: Contest, number: int | None, token: Token | None) -> tuple[int, str]:
    """The decision's target and value. `token` is None on the command line. Raises RobotError."""
    gate, newest = Gate(office, contest), office.store.editions.newest(contest.key)
    if number is not None and not (newest and newest.number == number):
        if newest and number < newest.number:
            raise RobotError(Phrase("editions.approve.outdated", number=number, newest=newest.number))
        raise RobotError(Phrase("editions.approve.unknown", number=number))
    if token is None:
        return (number, "") if number else (0, _all_that_stands(office, contest, gate))
    _check_nothing_unseen(office, contest, gate, token)
    seen = number or token.edition
    is_pending = newest is not None and newest.state == "draft"
    if newest and is_pending and seen == newest.number:
        return seen, ""
    if not seen and _sent_after_every_change(office, contest, token):
        return 0, _all_that_stands(office, contest, gate)
    if gate.silence or gate.on_hold or gate.settling.waiting:
        return 0, ""  # it lifts these, and an edition that needs an approval of its own still waits for one
    if newest and is_pending:
        raise RobotError(Phrase("editions.approve.unseen", newest=newest.number))
    raise RobotError(Phrase("editions.approve.out", number=seen) if seen else Phrase("editions.approve.nothing"))


def _all_that_stands(office: Office, contest: Contest, gate: Gate) -> str:
    """Names the edition that is due now, drafted or not; and never one that may come later."""
    now, end = office.now(), window_end(office, contest)
    if now < contest.calendar.closing:
        return ""
    is_final = (gate.published and gate.published.stage == "final") or (end and now >= end)
    return f"{'final' if is_final else 'preliminary'} {Material(office, contest).basis}"


def _check_nothing_unseen(office: Office, contest: Contest, gate: Gate, token: Token) -> None:
    """A letter from before a restore, or from before another judge's word, approves nothing."""
    issued, stored = _issued(token), office.store.contests.get(contest.key)
    if gate.silence and stored.doubt and not (stored.doubt_since and issued >= stored.doubt_since):
        raise RobotError(Phrase("editions.approve.before_doubt"))
    hold = latest(gate.settling.in_force, "hold") if gate.on_hold else None
    seen = _last_decision_seen(office.store.editions.of_contest(contest.key), token)
    for decision in [*gate.settling.waiting, *([hold] if hold else [])]:
        if decision.author != token.judge and decision.verb != "close" and not _was_seen(decision, issued, seen):
            raise RobotError(Phrase("editions.approve.decided_since", number=decision.number, author=decision.author))


def _last_decision_seen(editions: list[Edition], token: Token) -> int:
    return min((found.journal for found in editions if found.number == token.edition), default=0)


def _was_seen(decision: Decision, issued: datetime, last_seen: int) -> bool:
    return decision.number <= last_seen or decision.time <= issued


def _sent_after_every_change(office: Office, contest: Contest, token: Token) -> bool:
    """A token of release 1.0 names no edition. Its letter showed the results that were due when it was sent."""
    issued, store = _issued(token), office.store
    end = window_end(office, contest)
    times = [contest.calendar.closing, *([end] if end else [])]
    times += [decision.time for decision in store.journal.of_contest(contest.key) if decision.verb != "hold"]
    return issued >= max(times)


def _issued(token: Token) -> datetime:
    return token.expires - TOKEN_LIFE
