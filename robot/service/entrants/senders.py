"""Work out who sent an email, which contest and entry it is about, and whose log a judge has forwarded."""

import re
from collections.abc import Sequence

from msgspec import Struct

from robot.judging.decisions import in_force
from robot.judging.text_search import calls_in, find_call
from robot.logs.model import Log
from robot.mail.incoming import IncomingEmail
from robot.radio.calls import home_call
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import is_in_protest_window
from robot.service.app.station_submissions import StationSubmissions, station_submissions
from robot.service.app.undo_window import UndoWindow
from robot.service.entrants.routing import ContestRouter, is_named_in
from robot.service.entrants.sender_text import REPLY_PREFIX
from robot.service.store.emails import StoredEmail
from robot.service.store.outbox import OutboxEmail

_FORWARD_PREFIX = re.compile(r"\s*(fwd?|пересл\w*|пер)(\[[0-9]+\])?\s*:", re.IGNORECASE)
_MAX_CALLS = 30
_MAX_SCANNED_CHARS = 20_000


class SenderContext(Struct, kw_only=True):
    """What is known about an email's sender in one contest, and which entries the email concerns."""

    contest: Contest
    replied_to: OutboxEmail | None  # our email that this one replies to
    own: list[StationSubmissions]  # stations with a log from this sender, whether or not it counts
    named: list[StationSubmissions]  # other people's entries that the email names
    in_protest_window: bool  # the email arrived during the protest window
    is_judge: bool
    call: str = ""  # the call that the email is most likely about
    # The same in other contests whose protest windows are open, if the email could be about those just as well.
    alternatives: "list[SenderContext]" = []

    @property
    def on_file(self) -> list[StationSubmissions]:
        """Return those of the sender's own and the named stations that have a log accepted."""
        return [station for station in (*self.own, *self.named) if station.has_counted_log]


def find_sender_context(
    app: App, email: IncomingEmail, stored: StoredEmail, logs_for: Sequence[Contest] = (), only: Contest | None = None
) -> SenderContext:
    """Return the sender's context in the contest that the email is most likely about.

    `logs_for` holds the contests that the email's attachments were assigned to. `only` is the one that a button names.
    """
    answered = app.store.outbox.find_by_message_ids(reversed(email.references))
    fitting = list(logs_for) or ContestRouter(app, email.subject, stored.received).candidates()
    contexts = [
        _context_in_contest(app, contest, email, stored, answered) for contest in ([only] if only else app.contests)
    ]
    in_subject = [contest for contest in app.contests if is_named_in(contest, email.subject)]
    best = max(
        contexts,
        key=lambda candidate: (
            bool(answered and answered.contest == candidate.contest.key),
            candidate.in_protest_window and bool(candidate.own or candidate.named),
            candidate.contest in logs_for,
            candidate.in_protest_window and candidate.contest in in_subject,
            bool(candidate.own),
            bool(candidate.named),
            candidate.contest in fitting,
            candidate.contest.calendar.start,
        ),
    )
    if best.in_protest_window and not (answered or logs_for):
        best.alternatives = [
            other
            for other in contexts
            if other is not best
            and other.in_protest_window
            and (other.own or other.named or not (best.own or best.named))
            and (other.contest in in_subject or best.contest not in in_subject)
        ]
    for context in (best, *best.alternatives):
        context.call = _likeliest_call(context, email)
    return best


def _context_in_contest(
    app: App, contest: Contest, email: IncomingEmail, stored: StoredEmail, answered: OutboxEmail | None
) -> SenderContext:
    """Return the sender's context in one contest, with `call` left empty."""
    sent = app.store.submissions.from_sender(email.sender) if email.sender else []
    calls = [submission.call for submission in reversed(sent) if submission.contest == contest.key]
    journal = UndoWindow(app, contest).released_decisions  # a reply must not reveal a decision that may still be undone
    decisions = in_force(journal)
    calls += [decision.call for decision in decisions if decision.verb == "address" and decision.value == email.sender]
    own = [station_submissions(app, contest, call, journal) for call in list(dict.fromkeys(calls))[:_MAX_CALLS]]
    replied = [answered.call] if answered and answered.contest == contest.key and answered.call else []
    local_part = email.sender.partition("@")[0]
    text = email.text if answered else f"{email.text} {email.body}"
    if email.pasted_log:  # all but the first call are those of partners
        text = "" if calls_in(email.subject) else " ".join(calls_in(text[:_MAX_SCANNED_CHARS])[:1])
    mentioned = [*calls_in(email.subject), *replied, *calls_in(f"{text[:_MAX_SCANNED_CHARS]} {local_part}")][
        :_MAX_CALLS
    ]
    known = (call for word in mentioned for call in app.store.submissions.calls_like(contest.key, home_call(word)))
    named = [station_submissions(app, contest, call, journal) for call in dict.fromkeys(known) if call not in calls]
    return SenderContext(
        contest=contest,
        replied_to=answered,
        own=own,
        named=named,
        in_protest_window=is_in_protest_window(app, contest, stored.received),
        is_judge=email.sender in contest.judges,
    )


def _likeliest_call(sender_context: SenderContext, email: IncomingEmail) -> str:
    """Return the call that the email is most likely about, or "" if that is unclear.

    For a sender with several entries, such as a club, it is the one that the email names. In a reply, the text counts
    before the subject, which repeats ours.
    """
    own = [station.call for station in sender_context.own if station.has_counted_log] or [
        station.call for station in sender_context.own
    ]
    is_new_log = email.pasted_log and not (own and sender_context.in_protest_window)
    if is_new_log and not REPLY_PREFIX.match(email.subject) and (in_subject := calls_in(email.subject)):
        return in_subject[0]
    if sender_context.is_judge and sender_context.named:
        return sender_context.named[0].call
    if len(own) < 2:
        return next(iter(own or (station.call for station in sender_context.named)), "")
    text = email.text[:_MAX_SCANNED_CHARS]
    for part in (text, email.subject) if REPLY_PREFIX.match(email.subject) else (email.subject, text):
        places = sorted((position, call) for call in own if (position := find_call(part, call)) is not None)
        if places and (part is text or len(places) == 1):
            return places[0][1]
    return ""


class LogOrigin(Struct, frozen=True):
    """The sender to record for a log, and how certain that is."""

    sender: str  # empty if a judge forwarded the log and the entrant's address is unknown
    relayed: bool = False  # True leaves the call tied to nobody, so the entrant's own email is not held
    remark_key: str = ""  # the end of the key of the message that tells the judge of this guess


def origin_of(app: App, contest: Contest, email: IncomingEmail, call: str, logs: Sequence[Log]) -> LogOrigin:
    """Return who to record as the sender of these logs.

    This is the email's sender, unless a judge has forwarded an entrant's log. If the judge's address is not verified,
    the judge stays the sender, and so is the one who is asked to confirm the log.
    """
    if email.sender not in contest.judges or email.forged:
        return LogOrigin(email.sender)
    entrants = {
        address for address in email.forwarded_senders if address not in (*contest.judges, app.config.address, "")
    }
    if len(entrants) == 1 and not email.unverified:
        return LogOrigin(entrants.pop(), remark_key="entrant")
    addresses_in_logs = " ".join(log.tags.get(tag, "") for log in logs for tag in ("EMAIL", "E-MAIL", "RHBBS")).lower()
    if email.sender in addresses_in_logs or find_call(email.sender.partition("@")[0], call) is not None:
        return LogOrigin(email.sender)
    is_forward = entrants or email.forwarded_subjects or _FORWARD_PREFIX.match(email.subject)
    if is_forward and not email.unverified:
        return LogOrigin("", relayed=True, remark_key="unknown")
    return LogOrigin(email.sender, relayed=True, remark_key="unsure")
