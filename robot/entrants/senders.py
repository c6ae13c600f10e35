"""Who wrote a letter, and which contest and entry it is about."""

from collections.abc import Iterable

from msgspec import Struct

from robot.entrants.own_words import REPLY_MARK
from robot.entrants.routing import Router
from robot.judging.decisions import in_force
from robot.judging.words import calls_in, find_call
from robot.mail.incoming import Letter
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.office.settling import Settling
from robot.office.window import is_in_window
from robot.radio.calls import home_call
from robot.store.letters import StoredLetter
from robot.store.outbox import Outgoing

_MOST_CALLS = 30
_LOOKED_AT = 20_000  # characters


class Business(Struct, kw_only=True):
    contest: Contest
    answered: Outgoing | None  # our letter that it replies to
    own: list[Dossier]  # those with a log from this sender, whether it counts or not
    named: list[Dossier]  # other people's entries that it names
    in_window: bool
    is_judge: bool
    call: str = ""  # the one that it is most likely about

    @property
    def on_file(self) -> list[Dossier]:
        return [dossier for dossier in (*self.own, *self.named) if dossier.is_in]


def business_of(office: Office, letter: Letter, stored: StoredLetter, logs_for: Iterable[Contest] = ()) -> Business:
    answered = office.store.outbox.first_of(reversed(letter.references))
    fitting = list(logs_for) or Router(office, letter.subject, stored.received).candidates()
    found = [_in(office, contest, letter, stored, answered) for contest in office.contests]
    business = max(
        found,
        key=lambda each: (
            bool(answered and answered.contest == each.contest.key),
            each.in_window and bool(each.own or each.named),
            each.contest in logs_for,
            bool(each.own),
            bool(each.named),
            each.contest in fitting,
            each.contest.calendar.start,
        ),
    )
    business.call = _call(business, letter)
    return business


def _in(office: Office, contest: Contest, letter: Letter, stored: StoredLetter, answered: Outgoing | None) -> Business:
    sent = office.store.submissions.from_sender(letter.sender) if letter.sender else []
    calls = [found.call for found in reversed(sent) if found.contest == contest.key]
    journal = Settling(office, contest).settled  # a reply must not tell of what may yet be undone
    decisions = in_force(journal)
    calls += [found.call for found in decisions if found.verb == "address" and found.value == letter.sender]
    own = [dossier_of(office, contest, call, journal) for call in list(dict.fromkeys(calls))[:_MOST_CALLS]]
    replied = [answered.call] if answered and answered.contest == contest.key and answered.call else []
    local_part = letter.sender.partition("@")[0]
    text = letter.text if answered else f"{letter.text} {letter.body}"
    words = [*calls_in(letter.subject), *replied, *calls_in(f"{text[:_LOOKED_AT]} {local_part}")][:_MOST_CALLS]
    known = (call for word in words for call in office.store.submissions.calls_like(contest.key, home_call(word)))
    named = [dossier_of(office, contest, call, journal) for call in dict.fromkeys(known) if call not in calls]
    return Business(
        contest=contest,
        answered=answered,
        own=own,
        named=named,
        in_window=is_in_window(office, contest, stored.received),
        is_judge=letter.sender in contest.judges,
    )


def _call(business: Business, letter: Letter) -> str:
    """Of a club's entries, the one that the writer names. Our own subject, echoed in a reply, counts for less."""
    own = [dossier.call for dossier in business.own if dossier.is_in] or [dossier.call for dossier in business.own]
    if business.is_judge and business.named:
        return business.named[0].call
    if len(own) < 2:
        return next(iter(own or (dossier.call for dossier in business.named)), "")
    text = letter.text[:_LOOKED_AT]
    for part in (text, letter.subject) if REPLY_MARK.match(letter.subject) else (letter.subject, text):
        places = sorted((at, call) for call in own if (at := find_call(part, call)) is not None)
        if places and (part is text or len(places) == 1):
            return places[0][1]
    return ""
