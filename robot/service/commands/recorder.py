"""Validate a judge's command, turn it into decisions and record them in the journal."""

from collections.abc import Collection
from functools import cached_property
from typing import get_args

from msgspec.structs import replace

from robot.documents.reports.decisions import summarize_decisions
from robot.files.names import sanitise_line
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import canonical_mailbox
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, station_submissions, submissions_by_call
from robot.service.app.stored_logs import StoredLogLoader
from robot.service.commands.decision_emails import queue_decision_emails, station_addresses
from robot.service.commands.entry_decisions import EntryLookup, draft_entry_decisions, resolve_call
from robot.service.commands.extending import extension_value
from robot.service.commands.stale_corrections import require_unfixed_log
from robot.service.delivery.command_arguments import format_number_ranges, parse_number_ranges
from robot.service.delivery.command_grammar import MAX_COMMAND_CHARS, Command, require_reason
from robot.service.entrants.rulings import awaits_public_ruling
from robot.service.entrants.tickets import get_ticket, split_off_unseen_emails
from robot.service.publishing.approval import resolve_approval
from robot.service.store.journal import Token
from robot.service.store.tickets import TicketKind


class DecisionRecorder:
    """A validator and recorder of one judge's decisions in one contest.

    `token` is given if the commands came by email.
    """

    def __init__(self, app: App, contest: Contest, author: str, token: Token | None = None) -> None:
        self.app = app
        self.contest = contest
        self.author = sanitise_line(author)
        self.token = token

    @cached_property
    def submissions_by_call(self) -> dict[str, StationSubmissions]:
        """Return each station's submissions, by call."""
        return submissions_by_call(self.app, self.contest)

    @cached_property
    def entries(self) -> EntryLookup:
        """Return a look-up of the stations that have a log that counts or is kept in reserve."""
        app, contest, by_call = self.app, self.contest, self.submissions_by_call
        calls = {call for call, station in by_call.items() if station.counted or station.fallbacks}
        return EntryLookup(
            contest.rules,
            calls,
            lambda call: StoredLogLoader(app, contest).filings_with_fallbacks(by_call[call]),
            lambda: self.journal,
        )

    @property
    def journal(self) -> list[Decision]:
        """Return all the decisions recorded for the contest so far."""
        return self.app.store.journal.of_contest(self.contest.key)

    def draft_decisions(self, command: Command) -> list[Decision]:
        """Return the decisions that the command would make, without recording them.

        Raise RobotError if the command cannot be carried out.
        """
        verb, arguments = command.verb, command.arguments
        if verb == "report" or verb == "digest" or verb == "folder" or verb == "help":
            raise RobotError(Phrase("commands.by_mail_only"))
        require_reason(command)
        reason, by_mail = sanitise_line(command.reason, MAX_COMMAND_CHARS), self.token is not None
        template = Decision(verb=verb, reason=reason, author=self.author, time=self.app.now(), by_mail=by_mail)
        match verb:
            case "hold":
                return [template]
            case "extend":
                return [replace(template, value=extension_value(self.app, self.contest, *arguments))]
            case "approve":
                number = int(arguments[0]) if arguments[0] else None
                target, value = resolve_approval(self.app, self.contest, number, self.token)
                return [replace(template, target=target, value=value)]
            case "resend" if not self.app.store.editions.published(self.contest.key):
                raise RobotError(Phrase("editions.nothing_to_resend"))
            case "accept" | "reject":
                return self._log_drafts(template, arguments[0])
            case "answer" | "close":
                return self._ticket_drafts(template, arguments[0])
            case "print":
                return [self._print_draft(template, int(arguments[0]), arguments[1])]
            case "undo":
                return self._undo_drafts(template, arguments[0])
            case "withdraw" | "write" | "address" | "resend":
                return [self._station_draft(template, *arguments)]
            case "shift" | "correct":  # these belong to the version of the log that counts now
                station = self.submissions_by_call[self.entries.resolve_call(arguments[0])]
                template = replace(template, target=max(station.judged_ids))
                (draft,) = draft_entry_decisions(template, arguments, self.entries, self.journal)
                if self.token:
                    require_unfixed_log(self.app, self.contest, station, draft, self.token)
                return [draft]
        return draft_entry_decisions(template, arguments, self.entries, self.journal)

    def record(self, drafts: list[Decision]) -> list[Decision]:
        """Append the drafts to the journal, and return them with their numbers.

        The same transaction reports them for the digest and queues the emails that they cause.
        """
        app, contest = self.app, self.contest
        with app.store.transaction():
            decisions = [app.store.journal.append(contest.key, draft) for draft in drafts]
            numbers = format_number_ranges([decision.number for decision in decisions])
            text, reason = summarize_decisions(decisions, contest.context), decisions[0].reason or "—"
            app.report(
                contest,
                "decisions",
                Phrase("news.decision", number=numbers, text=text, author=self.author, reason=reason),
            )
            self._report_own_entry(decisions)
            for decision in decisions:
                split_off_unseen_emails(app, contest, decision)
                queue_decision_emails(app, contest, decision)
        if decisions[0].spec.subject not in ("entry", "ticket"):
            # The others may change which logs count, so clear the cached properties.
            vars(self).pop("submissions_by_call", None)
            vars(self).pop("entries", None)
            self.contest = app.contest(contest.key)
        return decisions

    def _report_own_entry(self, decisions: list[Decision]) -> None:
        """Tell the other judges at once if the author has decided something about their own station."""
        if len(self.contest.judges) < 2:
            return
        mailbox, journal = canonical_mailbox(self.author), self.journal
        for call, decision in {decision.call: decision for decision in decisions if decision.call}.items():
            station = station_submissions(self.app, self.contest, call, journal)
            addresses = [*station.addresses, *(submission.sender for submission in station.submissions)]
            if mailbox in map(canonical_mailbox, filter(None, addresses)):
                news = Phrase("commands.own_entry", author=self.author, call=call, number=decision.number)
                self.app.report(self.contest, "decisions", news, urgent=True)

    def _log_drafts(self, template: Decision, selector: str) -> list[Decision]:
        """Return an `accept` or `reject` draft for each log that `selector` names by number or by sender.

        Logs that already have this ruling are skipped, unless all of them have it.
        """
        logs = {
            submission.id: submission
            for station in self.submissions_by_call.values()
            for submission in station.submissions
        }
        if "@" in selector:
            numbers = sorted(
                number
                for number, submission in logs.items()
                if canonical_mailbox(submission.sender) == canonical_mailbox(selector)
            )
            if not numbers:
                raise RobotError(Phrase("commands.no_sender", address=sanitise_line(selector)))
        else:
            numbers = _select_numbers(logs, selector, "commands.no_submission")
        if template.verb == "accept" and (empty := [number for number in numbers if not logs[number].parts]):
            raise RobotError(Phrase("commands.nothing_to_accept", number=format_number_ranges(empty)))
        rulings = {
            decision.target: decision.verb
            for decision in in_force(self.journal)
            if decision.verb in ("accept", "reject")
        }
        numbers = [number for number in numbers if rulings.get(number) != template.verb] or numbers
        return [replace(template, call=logs[number].call, target=number) for number in numbers]

    def _ticket_drafts(self, template: Decision, selector: str) -> list[Decision]:
        """Return an `answer` or `close` draft for each ticket whose number is in `selector`."""
        tickets = {
            ticket.id: ticket for ticket in self.app.store.tickets.of_contest(self.contest.key, *get_args(TicketKind))
        }
        chosen = [tickets[number] for number in _select_numbers(tickets, selector, "matters.unknown")]
        if template.verb == "answer" and not chosen[0].sender:
            raise RobotError(Phrase("commands.no_reply_address", number=chosen[0].id))
        if template.verb == "answer":
            template = replace(template, value="public" if awaits_public_ruling(self.app, chosen[0]) else "private")
        return [replace(template, call=ticket.call, target=ticket.id) for ticket in chosen]

    def _print_draft(self, template: Decision, number: int, choice: str) -> Decision:
        """Return the draft of a `print` command. Only the answer to a protest can be made public."""
        answer = next((decision for decision in self.journal if decision.number == number), None)
        if answer is None or answer.verb != "answer":
            raise RobotError(Phrase("commands.print.not_an_answer", number=number))
        if choice == "yes" and get_ticket(self.app, self.contest, answer.target).kind != "protest":
            raise RobotError(Phrase("commands.print.not_a_protest", number=answer.target))
        return replace(template, target=number, value=choice)

    def _undo_drafts(self, template: Decision, selector: str) -> list[Decision]:
        """Return an `undo` draft for each decision in `selector` that is not already undone."""
        journal = {decision.number: decision for decision in self.journal}
        numbers_in_force = {decision.number for decision in in_force(journal.values())}
        numbers = _select_numbers(journal, selector, "commands.no_decision")
        chosen = [journal[number] for number in numbers if number in numbers_in_force or journal[number].verb == "undo"]
        if not chosen:
            raise RobotError(Phrase("commands.already_undone", number=format_number_ranges(numbers)))
        return [replace(template, call=decision.call, target=decision.number) for decision in chosen]

    def _station_draft(self, template: Decision, call: str, address: str = "") -> Decision:
        """Return the draft of a `withdraw`, `write`, `address` or `resend` command.

        These apply to any station that has sent a log. Only `resend` needs a log that counts or is kept in reserve.
        """
        station = self.submissions_by_call[
            resolve_call(self.submissions_by_call, call, self.contest.rules, self.journal)
        ]
        if template.verb in ("write", "resend") and not station_addresses(station):
            raise RobotError(Phrase("commands.no_address", call=station.call))
        if template.verb == "resend":
            self.entries.resolve_call(call)
        if address == self.app.config.address:
            raise RobotError(Phrase("commands.own_address"))
        last_submission = max(submission.id for submission in station.submissions) if template.verb == "withdraw" else 0
        return replace(template, call=station.call, target=last_submission, value=address)


def _select_numbers(known: Collection[int], selector: str, error_key: str) -> list[int]:
    """Return the known numbers in a list such as "3,5-9", sorted.

    Raise RobotError with the message `error_key` if a number that was typed is unknown. Unknown numbers inside a range
    are skipped, because they may belong to another contest.
    """
    ranges = parse_number_ranges(selector)
    if unknown := [end for span in ranges for end in (span[0], span[-1]) if end not in known]:
        raise RobotError(Phrase(error_key, number=format_number_ranges(unknown)))
    return sorted({number for span in ranges for number in span if number in known})
