"""Works out what an `approve` command applies to. A judge can approve only what they have been shown."""

from datetime import datetime

from robot.judging.decisions import Decision, latest_decision
from robot.language import Phrase, RobotError
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import protest_window_end
from robot.service.delivery.tokens import TOKEN_LIFETIME
from robot.service.publishing.drafting import JudgingSnapshot
from robot.service.publishing.gate import PublicationGate
from robot.service.store.editions import Edition
from robot.service.store.journal import Token


def resolve_approval(app: App, contest: Contest, number: int | None, token: Token | None) -> tuple[int, str]:
    """Return the `target` and `value` to record for an `approve` command. Raise RobotError if it is refused.

    The target is an edition's number. If it is 0, the value may identify the edition by its stage and input digest.
    `number` is the edition that the judge named, if any. `token` is None on the command line.
    """
    gate, newest = PublicationGate(app, contest), app.store.editions.newest(contest.key)
    if number is not None and not (newest and newest.number == number):
        if newest and number < newest.number:
            raise RobotError(Phrase("editions.approve.outdated", number=number, newest=newest.number))
        raise RobotError(Phrase("editions.approve.unknown", number=number))
    if token is None:
        return (number, "") if number else (0, _due_edition_key(app, contest, gate))
    _check_nothing_unseen(app, contest, gate, token)
    seen_number = number or token.edition
    is_pending = newest is not None and newest.state == "draft"
    if newest and is_pending and seen_number == newest.number:
        return seen_number, ""
    if not seen_number and _issued_after_every_change(app, contest, token):
        return 0, _due_edition_key(app, contest, gate)
    if gate.suspension or gate.on_hold or gate.undo_window.pending:
        return 0, ""  # This lifts those three. An edition that needs its own approval still waits for one.
    if newest and is_pending:
        raise RobotError(Phrase("editions.approve.unseen", newest=newest.number))
    raise RobotError(
        Phrase("editions.approve.out", number=seen_number) if seen_number else Phrase("editions.approve.nothing")
    )


def require_something_to_approve(app: App, contest: Contest) -> None:
    """Raise RobotError if an approval would release nothing, whatever email it answered."""
    gate, newest = PublicationGate(app, contest), app.store.editions.newest(contest.key)
    is_stopped = gate.suspension or gate.on_hold or gate.undo_window.pending
    is_due = newest.state != "published" if newest else app.now() >= contest.calendar.closing
    if not (is_stopped or is_due):
        raise RobotError(Phrase("editions.approve.nothing"))


def _due_edition_key(app: App, contest: Contest, gate: PublicationGate) -> str:
    """Return the stage and input digest of the edition that is due now, whether or not it is drafted.

    Return an empty string before the contest closes. An edition made from later logs or decisions will not match.
    """
    now, end = app.now(), protest_window_end(app, contest)
    if now < contest.calendar.closing:
        return ""
    is_final = (gate.published and gate.published.stage == "final") or (end and now >= end)
    return f"{'final' if is_final else 'preliminary'} {JudgingSnapshot(app, contest).basis}"


def _check_nothing_unseen(app: App, contest: Contest, gate: PublicationGate, token: Token) -> None:
    """Raise RobotError if the token's email predates a suspension, or another judge's hold or pending decision."""
    issued, stored = _issued_at(token), app.store.contests.get(contest.key)
    if gate.suspension and stored.suspension and not (stored.suspended_at and issued >= stored.suspended_at):
        raise RobotError(Phrase("editions.approve.before_doubt"))
    decisions = list(gate.undo_window.pending)
    if gate.on_hold and (hold := latest_decision(gate.undo_window.in_force, "hold")):
        decisions.append(hold)
    seen = _last_decision_seen(app.store.editions.of_contest(contest.key), token)
    for decision in decisions:
        if decision.author != token.judge and decision.verb != "close" and not _was_seen(decision, issued, seen):
            raise RobotError(Phrase("editions.approve.decided_since", number=decision.number, author=decision.author))


def _last_decision_seen(editions: list[Edition], token: Token) -> int:
    """Return the number of the last decision made before the token's edition was first drafted, or 0."""
    return min((edition.journal for edition in editions if edition.number == token.edition), default=0)


def _was_seen(decision: Decision, issued: datetime, last_seen: int) -> bool:
    """Return True if the decision had been made when the judge's edition was drafted or their token was issued."""
    return decision.number <= last_seen or decision.time <= issued


def _issued_after_every_change(app: App, contest: Contest, token: Token) -> bool:
    """Return True if the token was issued after the contest closed, the protest window ended and the last decision.

    A token from release 1.0 names no edition. Its email showed the results that were due when it was sent.
    """
    issued, store = _issued_at(token), app.store
    end = protest_window_end(app, contest)
    times = [contest.calendar.closing]
    if end:
        times.append(end)
    times += [decision.time for decision in store.journal.of_contest(contest.key) if decision.verb != "hold"]
    return issued >= max(times)


def _issued_at(token: Token) -> datetime:
    return token.expires - TOKEN_LIFETIME
