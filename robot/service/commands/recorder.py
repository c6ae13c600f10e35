"""Validate a judge's command, turn it into decisions and record them in the journal."""

from collections.abc import Collection
from functools import cached_property
from typing import get_args

from msgspec.structs import replace

from robot.documents.reports.decisions import rulings_in_brief
from robot.files.names import plain
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import mailbox_of
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier, dossiers
from robot.service.app.stored_logs import Shelf
from robot.service.commands.decision_emails import carry_out, correspondents
from robot.service.commands.entry_decisions import Entries, call_among, entry_decisions
from robot.service.delivery.command_arguments import listed, spans
from robot.service.delivery.command_grammar import LONGEST_COMMAND, Command, require_reason
from robot.service.entrants.tickets import keep_unseen_open
from robot.service.publishing.approval import approval
from robot.service.store.journal import Token
from robot.service.store.tickets import MatterKind


class Bench:
    """A validator and recorder of one judge's decisions in one contest.

    `token` is given if the commands came by email.
    """

    def __init__(self, office: Office, contest: Contest, author: str, token: Token | None = None) -> None:
        self.office = office
        self.contest = contest
        self.author = plain(author)
        self.token = token

    @cached_property
    def dossiers(self) -> dict[str, Dossier]:
        """Return each station's submissions, by call."""
        return dossiers(self.office, self.contest)

    @cached_property
    def entries(self) -> Entries:
        """Return a look-up of the stations that have a log that counts or is kept in reserve."""
        office, contest, by_call = self.office, self.contest, self.dossiers
        calls = {call for call, dossier in by_call.items() if dossier.counted or dossier.in_reserve}
        return Entries(contest.rules, calls, lambda call: Shelf(office, contest).with_stand_ins(by_call[call]))

    @property
    def journal(self) -> list[Decision]:
        """Return all the decisions recorded for the contest so far."""
        return self.office.store.journal.of_contest(self.contest.key)

    def drafts(self, command: Command) -> list[Decision]:
        """Return the decisions that the command would make, without recording them.

        Raise RobotError if the command cannot be carried out.
        """
        verb, arguments = command.verb, command.arguments
        if verb == "report" or verb == "digest" or verb == "folder" or verb == "help":
            raise RobotError(Phrase("commands.by_mail_only"))
        require_reason(command)
        reason, by_mail = plain(command.reason, LONGEST_COMMAND), self.token is not None
        template = Decision(verb=verb, reason=reason, author=self.author, time=self.office.now(), by_mail=by_mail)
        match verb:
            case "hold":
                return [template]
            case "approve":
                number = int(arguments[0]) if arguments[0] else None
                target, value = approval(self.office, self.contest, number, self.token)
                return [replace(template, target=target, value=value)]
            case "resend" if not self.office.store.editions.published(self.contest.key):
                raise RobotError(Phrase("editions.nothing_to_resend"))
            case "accept" | "reject":
                return self._log_drafts(template, arguments[0])
            case "answer" | "close":
                return self._ticket_drafts(template, arguments[0])
            case "undo":
                return self._undo_drafts(template, arguments[0])
            case "withdraw" | "write" | "address" | "resend":
                return [self._station_draft(template, *arguments)]
        return entry_decisions(template, arguments, self.entries, self.journal)

    def record(self, drafts: list[Decision]) -> list[Decision]:
        """Append the drafts to the journal, and return them with their numbers.

        The same transaction reports them for the digest and queues the emails that they cause.
        """
        office, contest = self.office, self.contest
        with office.store.transaction():
            decisions = [office.store.journal.append(contest.key, draft) for draft in drafts]
            numbers = listed([decision.number for decision in decisions])
            text, reason = rulings_in_brief(decisions, contest.context), decisions[0].reason or "—"
            office.report(
                contest,
                "decisions",
                Phrase("news.decision", number=numbers, text=text, author=self.author, reason=reason),
            )
            for decision in decisions:
                keep_unseen_open(office, contest, decision)
                carry_out(office, contest, decision)
        if decisions[0].verb in ("accept", "reject", "withdraw", "address", "undo"):
            # These change which logs count, so clear the cached properties.
            vars(self).pop("dossiers", None)
            vars(self).pop("entries", None)
        return decisions

    def _log_drafts(self, template: Decision, selector: str) -> list[Decision]:
        """Return an `accept` or `reject` draft for each log that `selector` names by number or by sender.

        Logs that already have this ruling are skipped, unless all of them have it.
        """
        logs = {submission.id: submission for dossier in self.dossiers.values() for submission in dossier.submissions}
        if "@" in selector:
            numbers = sorted(
                number for number, submission in logs.items() if mailbox_of(submission.sender) == mailbox_of(selector)
            )
            if not numbers:
                raise RobotError(Phrase("commands.no_sender", address=plain(selector)))
        else:
            numbers = _select_numbers(logs, selector, "commands.no_submission")
        if template.verb == "accept" and (empty := [number for number in numbers if not logs[number].parts]):
            raise RobotError(Phrase("commands.nothing_to_accept", number=listed(empty)))
        rulings = {
            decision.target: decision.verb
            for decision in in_force(self.journal)
            if decision.verb in ("accept", "reject")
        }
        numbers = [number for number in numbers if rulings.get(number) != template.verb] or numbers
        return [replace(template, call=logs[number].call, target=number) for number in numbers]

    def _ticket_drafts(self, template: Decision, selector: str) -> list[Decision]:
        """Return an `answer` or `close` draft for each ticket whose number is in `selector`."""
        matters = {
            matter.id: matter
            for matter in self.office.store.matters.of_contest(self.contest.key, *get_args(MatterKind))
        }
        chosen = [matters[number] for number in _select_numbers(matters, selector, "matters.unknown")]
        if template.verb == "answer" and not chosen[0].sender:
            raise RobotError(Phrase("commands.no_reply_address", number=chosen[0].id))
        return [replace(template, call=matter.call, target=matter.id) for matter in chosen]

    def _undo_drafts(self, template: Decision, selector: str) -> list[Decision]:
        """Return an `undo` draft for each decision in `selector` that is not already undone."""
        journal = {decision.number: decision for decision in self.journal}
        numbers_in_force = {decision.number for decision in in_force(journal.values())}
        numbers = _select_numbers(journal, selector, "commands.no_decision")
        chosen = [journal[number] for number in numbers if number in numbers_in_force or journal[number].verb == "undo"]
        if not chosen:
            raise RobotError(Phrase("commands.already_undone", number=listed(numbers)))
        return [replace(template, call=decision.call, target=decision.number) for decision in chosen]

    def _station_draft(self, template: Decision, call: str, address: str = "") -> Decision:
        """Return the draft of a `withdraw`, `write`, `address` or `resend` command.

        These apply to any station that has sent a log. Only `resend` needs a log that counts or is kept in reserve.
        """
        dossier = self.dossiers[call_among(self.dossiers, call, self.contest.rules)]
        if template.verb in ("write", "resend") and not correspondents(dossier):
            raise RobotError(Phrase("commands.no_address", call=dossier.call))
        if template.verb == "resend":
            self.entries.named(call)
        if address == self.office.config.address:
            raise RobotError(Phrase("commands.own_address"))
        last_submission = max(submission.id for submission in dossier.submissions) if template.verb == "withdraw" else 0
        return replace(template, call=dossier.call, target=last_submission, value=address)


def _select_numbers(known: Collection[int], selector: str, error_key: str) -> list[int]:
    """Return the known numbers in a list such as "3,5-9", sorted.

    Raise RobotError with the message `error_key` if a number that was typed is unknown. Unknown numbers inside a range
    are skipped, because they may belong to another contest.
    """
    ranges = spans(selector)
    if unknown := [end for span in ranges for end in (span[0], span[-1]) if end not in known]:
        raise RobotError(Phrase(error_key, number=listed(unknown)))
    return sorted({number for span in ranges for number in span if number in known})
