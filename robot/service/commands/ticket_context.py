"""Read a command in the light of the tickets: the one that the judge is answering, and the open protests."""

import re
from collections.abc import Sequence
from functools import cached_property

from robot.judging.command_specs import COMMANDS, CommandVerb
from robot.judging.decisions import undone_numbers
from robot.judging.text_search import calls_in
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.delivery.command_buttons import default_reason
from robot.service.delivery.command_grammar import Command
from robot.service.entrants.tickets import get_ticket, open_protests, open_tickets
from robot.service.store.tickets import Ticket

_TICKET_NUMBER = re.compile(r"(?:№|No\.)\s?([0-9]{1,9})")
_RULING_SUBJECTS = ("log", "entry", "station", "decision")


class TicketContext:
    """The tickets that one email of a judge may be about."""

    def __init__(self, app: App, contest: Contest, email: IncomingEmail) -> None:
        self.app = app
        self.contest = contest
        self.email = email

    @cached_property
    def answered(self) -> Ticket | None:
        """Return the ticket that was forwarded in the email that the judge replies to, or None."""
        number = _TICKET_NUMBER.search(self.email.subject)
        return self.app.store.tickets.get(self.contest.key, int(number[1])) if number else None

    def candidates(self, calls: Sequence[str]) -> list[Ticket]:
        """Return the ticket that the judge replies to, and the open protests of these stations."""
        protests = [ticket for ticket in open_protests(self.app, self.contest) if ticket.call in calls]
        return [*filter(None, [self.answered]), *protests]

    def of_stations(self, calls: Sequence[str]) -> list[Ticket]:
        """Return the open tickets of these stations."""
        return [ticket for ticket in open_tickets(self.app, self.contest) if ticket.call in calls]

    def as_verdict(self, command: Command) -> Command | None:
        """Return the answer to a ticket that `accept N` or `reject N` may mean, or None if N can only be a log.

        Logs and tickets are numbered separately, and judges accept and reject protests too.
        """
        if COMMANDS[command.verb].subject != "log":
            return None
        tickets = [*filter(None, [self.answered]), *open_protests(self.app, self.contest)]
        ticket = next((ticket for ticket in tickets if str(ticket.id) == command.arguments[0]), None)
        if ticket is None:
            return None
        name, say = "uphold" if command.verb == "accept" else "dismiss", self.contest.say
        verdict = default_reason(name, say) if ticket.kind == "protest" else say(f"commands.verdict.{name}")
        text = f"{verdict} {command.reason[:1].upper()}{command.reason[1:]}".strip()
        return Command("answer", command.arguments, text, quoted=True)

    def meanings_of(self, command: Command) -> list[Command]:
        """Return the command with any verdict that it may mean, the likelier first.

        That is the verdict if its ticket is a protest or the one being answered.
        """
        if (verdict := self.as_verdict(command)) is None:
            return [command]
        ticket = get_ticket(self.app, self.contest, int(verdict.arguments[0]))
        return [verdict, command] if ticket.kind == "protest" or ticket == self.answered else [command, verdict]

    def upholds_without_ruling(self, command: Command, others: Sequence[Command] = ()) -> bool:
        """Return True if the command tells an entrant that a protest is upheld, though nothing was decided on it.

        `others` are the commands of the same email, which may hold the ruling.
        """
        upheld = default_reason("uphold", self.contest.say).rstrip(".")
        if command.verb != "answer" or not command.reason.startswith(upheld):
            return False
        ticket = self.app.store.tickets.get(self.contest.key, int(command.arguments[0]))
        if not (ticket and ticket.emails) or any(_is_ruling(other.verb) for other in others):
            return False
        calls = {ticket.call, *(call for email in ticket.emails for call in calls_in(email.text))}
        journal = self.app.store.journal.of_contest(self.contest.key)
        undone = undone_numbers(journal)
        return not any(
            _is_ruling(decision.verb) and decision.call in calls and decision.time >= ticket.emails[0].received
            for decision in journal
            if decision.number not in undone
        )


def _is_ruling(verb: CommandVerb) -> bool:
    """Return True if a decision with this verb can change a score or a place."""
    spec = COMMANDS[verb]
    return spec.subject in _RULING_SUBJECTS and spec.affects_results and spec.public
