"""A substitute for the judges in a rehearsal. It lets the contest continue, and changes no result."""

from robot.files.names import sanitise_line
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, submissions_by_call
from robot.service.app.stored_logs import judge_contest
from robot.service.commands.recorder import DecisionRecorder
from robot.service.delivery.command_grammar import parse_command
from robot.service.entrants.tickets import open_tickets, tickets_holding_finals
from robot.service.publishing.pending import pending_publication
from robot.service.publishing.stages import ContestState
from robot.service.store.tickets import Ticket


class RehearsalJudge:
    """Makes the decisions that a rehearsed contest waits for, and lists them for the real judges."""

    def __init__(self, app: App, contest: Contest) -> None:
        self._app = app
        self._contest = contest
        self._questions: list[Phrase] = []

    def make_blocking_decisions(self) -> bool:
        """Close the tickets that hold the finals, reject held logs or approve results, if the contest waits for that.

        Return True if any decision was made.
        """
        app, contest = self._app, self._contest
        situation, commands = ContestState(app, contest), []
        if situation.stage == "preliminary" and situation.window_over:
            for ticket in tickets_holding_finals(app, contest):
                self._questions.append(_describe_ticket(ticket))
                commands.append(f"close {ticket.id}")
            for held in (held for station in submissions_by_call(app, contest).values() for held in station.held):
                sender = held.sender or "—"
                self._questions.append(Phrase("rehearsal.held", call=held.call, sender=sender, time=held.received))
                commands.append(f"reject {held.id}")
        if not commands and (waiting := pending_publication(app, contest)):
            self._questions.append(Phrase("rehearsal.approved", number=waiting.edition, why=waiting.explanation))
            commands.append("approve")
        for command in commands:
            recorder = DecisionRecorder(app, contest, contest.say("rehearsal.author"))
            recorder.record(recorder.draft_decisions(parse_command(f"{command} «{contest.say('rehearsal.reason')}»")))
        return bool(commands)

    def questions(self) -> list[Phrase]:
        """Return everything that real judges would have had to decide."""
        app, contest = self._app, self._contest
        set_aside = [app.store.emails.get(number) for number in app.store.emails.ids("aside")]
        return [
            *self._questions,
            *map(
                _describe_refused,
                (station for station in submissions_by_call(app, contest).values() if _was_refused(station)),
            ),
            *map(_describe_ticket, open_tickets(app, contest)),
            *(Phrase("rehearsal.set_aside", time=email.received, reason=email.outcome) for email in set_aside),
            *(
                Phrase("rehearsal.doubt", call=warning.call, what=warning.phrase)
                for warning in find_warnings(judge_contest(app, contest))
            ),
        ]


def _was_refused(station: StationSubmissions) -> bool:
    """Return True if the station sent logs, and none of them is accepted or held."""
    return bool(station.call) and not station.has_counted_log and not station.held


def _describe_refused(station: StationSubmissions) -> Phrase:
    """Describe the last refused log of a station."""
    last = station.submissions[-1]
    key = "rehearsal.in_reserve" if station.fallbacks else "rehearsal.refused"
    return Phrase(key, call=station.call, sender=last.sender or "—", time=last.received)


def _describe_ticket(ticket: Ticket) -> Phrase:
    """Describe an open ticket in one line, with the start of its text."""
    return Phrase(
        "rehearsal.matter",
        kind=Phrase(f"rehearsal.kind.{ticket.kind}"),
        number=ticket.id,
        who=[name for name in (ticket.call, ticket.sender) if name] or "—",
        time=ticket.received,
        text=sanitise_line(" ".join((ticket.text or ticket.emails[0].subject).split()), 160),
    )
