"""Work out who sent an email, and which contest and entry it is about."""

from collections.abc import Iterable

from msgspec import Struct

from robot.judging.decisions import in_force
from robot.judging.text_search import calls_in, find_call
from robot.mail.incoming import Letter
from robot.radio.calls import home_call
from robot.service.app.core import Contest, Office
from robot.service.app.protest_window import is_in_window
from robot.service.app.station_submissions import Dossier, dossier_of
from robot.service.app.undo_window import Settling
from robot.service.entrants.routing import Router
from robot.service.entrants.sender_text import REPLY_MARK
from robot.service.store.emails import StoredLetter
from robot.service.store.outbox import Outgoing

_MAX_CALLS = 30
_MAX_SCANNED_CHARS = 20_000


class Business(Struct, kw_only=True):
    """What is known about an email's sender in one contest, and which entries the email concerns."""

    contest: Contest
    answered: Outgoing | None  # our email that this one replies to
    own: list[Dossier]  # stations with a log from this sender, whether or not it counts
    named: list[Dossier]  # other people's entries that the email names
    in_window: bool  # the email arrived during the protest window
    is_judge: bool
    call: str = ""  # the call that the email is most likely about

    @property
    def on_file(self) -> list[Dossier]:
        """Return those of the sender's own and the named stations that have a log accepted."""
        return [dossier for dossier in (*self.own, *self.named) if dossier.is_in]


def business_of(office: Office, email: Letter, stored: StoredLetter, logs_for: Iterable[Contest] = ()) -> Business:
    """Return the sender's context in the contest that the email is most likely about.

    `logs_for` holds the contests that the email's attachments were assigned to.
    """
    answered = office.store.outbox.first_of(reversed(email.references))
    fitting = list(logs_for) or Router(office, email.subject, stored.received).candidates()
    contexts = [_context_in_contest(office, contest, email, stored, answered) for contest in office.contests]
    best = max(
        contexts,
        key=lambda candidate: (
            bool(answered and answered.contest == candidate.contest.key),
            candidate.in_window and bool(candidate.own or candidate.named),
            candidate.contest in logs_for,
            bool(candidate.own),
            bool(candidate.named),
            candidate.contest in fitting,
            candidate.contest.calendar.start,
        ),
    )
    best.call = _likeliest_call(best, email)
    return best


def _context_in_contest(
    office: Office, contest: Contest, email: Letter, stored: StoredLetter, answered: Outgoing | None
) -> Business:
    """Return the sender's context in one contest, with `call` left empty."""
    sent = office.store.submissions.from_sender(email.sender) if email.sender else []
    calls = [submission.call for submission in reversed(sent) if submission.contest == contest.key]
    journal = Settling(office, contest).settled  # a reply must not reveal a decision that may still be undone
    decisions = in_force(journal)
    calls += [decision.call for decision in decisions if decision.verb == "address" and decision.value == email.sender]
    own = [dossier_of(office, contest, call, journal) for call in list(dict.fromkeys(calls))[:_MAX_CALLS]]
    replied = [answered.call] if answered and answered.contest == contest.key and answered.call else []
    local_part = email.sender.partition("@")[0]
    text = email.text if answered else f"{email.text} {email.body}"
    mentioned = [*calls_in(email.subject), *replied, *calls_in(f"{text[:_MAX_SCANNED_CHARS]} {local_part}")][
        :_MAX_CALLS
    ]
    known = (call for word in mentioned for call in office.store.submissions.calls_like(contest.key, home_call(word)))
    named = [dossier_of(office, contest, call, journal) for call in dict.fromkeys(known) if call not in calls]
    return Business(
        contest=contest,
        answered=answered,
        own=own,
        named=named,
        in_window=is_in_window(office, contest, stored.received),
        is_judge=email.sender in contest.judges,
    )


def _likeliest_call(sender_context: Business, email: Letter) -> str:
    """Return the call that the email is most likely about, or "" if that is unclear.

    For a sender with several entries, such as a club, it is the one that the email names. In a reply, the text counts
    before the subject, which repeats ours.
    """
    own = [dossier.call for dossier in sender_context.own if dossier.is_in] or [
        dossier.call for dossier in sender_context.own
    ]
    if sender_context.is_judge and sender_context.named:
        return sender_context.named[0].call
    if len(own) < 2:
        return next(iter(own or (dossier.call for dossier in sender_context.named)), "")
    text = email.text[:_MAX_SCANNED_CHARS]
    for part in (text, email.subject) if REPLY_MARK.match(email.subject) else (email.subject, text):
        places = sorted((position, call) for call in own if (position := find_call(part, call)) is not None)
        if places and (part is text or len(places) == 1):
            return places[0][1]
    return ""
