"""From a judge's command to lines in the journal: check that it makes sense, then record it."""

from collections.abc import Collection
from functools import cached_property
from typing import get_args

from msgspec.structs import replace

from robot.documents.rulings import rulings_in_brief
from robot.entrants.matters import keep_unseen_open
from robot.files.names import plain
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import mailbox_of
from robot.office.dossier import Dossier, dossiers
from robot.office.office import Contest, Office
from robot.office.shelf import Shelf
from robot.panel.consequences import carry_out, correspondents
from robot.panel.entry_decisions import Entries, call_among, entry_decisions
from robot.post.arguments import listed, spans
from robot.post.commands import LONGEST_COMMAND, Command, require_reason
from robot.publishing.approval import approval
from robot.store.journal import Token
from robot.store.matters import MatterKind


class Bench:
    """One judge at work on one contest. With a token, they work by mail."""

    def __init__(self, office: Office, contest: Contest, author: str, token: Token | None = None) -> None:
        self.office = office
        self.contest = contest
        self.author = plain(author)
        self.token = token

    @cached_property
    def dossiers(self) -> dict[str, Dossier]:
        return dossiers(self.office, self.contest)

    @cached_property
    def entries(self) -> Entries:
        office, contest, found = self.office, self.contest, self.dossiers
        calls = {call for call, dossier in found.items() if dossier.counted or dossier.in_reserve}
        return Entries(contest.rules, calls, lambda call: Shelf(office, contest).with_stand_ins(found[call]))

    @property
    def journal(self) -> list[Decision]:
        return self.office.store.journal.of_contest(self.contest.key)

    def drafts(self, command: Command) -> list[Decision]:
        """The decisions that it would make. Raises RobotError if it cannot be carried out."""
        verb, arguments = command.verb, command.arguments
        if verb == "report" or verb == "digest" or verb == "folder" or verb == "help":
            raise RobotError(Phrase("commands.by_mail_only"))
        require_reason(command)
        reason, by_mail = plain(command.reason, LONGEST_COMMAND), self.token is not None
        blank = Decision(verb=verb, reason=reason, author=self.author, time=self.office.now(), by_mail=by_mail)
        match verb:
            case "hold":
                return [blank]
            case "approve":
                number = int(arguments[0]) if arguments[0] else None
                target, value = approval(self.office, self.contest, number, self.token)
                return [replace(blank, target=target, value=value)]
            case "resend" if not self.office.store.editions.published(self.contest.key):
                raise RobotError(Phrase("editions.nothing_to_resend"))
            case "accept" | "reject":
                return self._on_logs(blank, arguments[0])
            case "answer" | "close":
                return self._on_matters(blank, arguments[0])
            case "undo":
                return self._undoing(blank, arguments[0])
            case "withdraw" | "write" | "address" | "resend":
                return [self._on_dossier(blank, *arguments)]
        return entry_decisions(blank, arguments, self.entries, self.journal)

    def record(self, drafts: list[Decision]) -> list[Decision]:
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
        if decisions[0].verb in ("accept", "reject", "withdraw", "address", "undo"):  # other logs count now
            vars(self).pop("dossiers", None)
            vars(self).pop("entries", None)
        return decisions

    def _on_logs(self, blank: Decision, which: str) -> list[Decision]:
        logs = {found.id: found for dossier in self.dossiers.values() for found in dossier.submissions}
        if "@" in which:
            numbers = sorted(number for number, found in logs.items() if mailbox_of(found.sender) == mailbox_of(which))
            if not numbers:
                raise RobotError(Phrase("commands.no_sender", address=plain(which)))
        else:
            numbers = _among(logs, which, "commands.no_submission")
        if blank.verb == "accept" and (empty := [number for number in numbers if not logs[number].parts]):
            raise RobotError(Phrase("commands.nothing_to_accept", number=listed(empty)))
        ruled = {found.target: found.verb for found in in_force(self.journal) if found.verb in ("accept", "reject")}
        numbers = [number for number in numbers if ruled.get(number) != blank.verb] or numbers
        return [replace(blank, call=logs[number].call, target=number) for number in numbers]

    def _on_matters(self, blank: Decision, which: str) -> list[Decision]:
        matters = {
            found.id: found for found in self.office.store.matters.of_contest(self.contest.key, *get_args(MatterKind))
        }
        chosen = [matters[number] for number in _among(matters, which, "matters.unknown")]
        if blank.verb == "answer" and not chosen[0].sender:
            raise RobotError(Phrase("commands.no_reply_address", number=chosen[0].id))
        return [replace(blank, call=matter.call, target=matter.id) for matter in chosen]

    def _undoing(self, blank: Decision, which: str) -> list[Decision]:
        journal = {decision.number: decision for decision in self.journal}
        standing = {decision.number for decision in in_force(journal.values())}
        numbers = _among(journal, which, "commands.no_decision")
        chosen = [journal[number] for number in numbers if number in standing or journal[number].verb == "undo"]
        if not chosen:
            raise RobotError(Phrase("commands.already_undone", number=listed(numbers)))
        return [replace(blank, call=decision.call, target=decision.number) for decision in chosen]

    def _on_dossier(self, blank: Decision, call: str, address: str = "") -> Decision:
        """These concern any station that has written, whether or not a log of its counts."""
        dossier = self.dossiers[call_among(self.dossiers, call, self.contest.rules)]
        if blank.verb in ("write", "resend") and not correspondents(dossier):
            raise RobotError(Phrase("commands.no_address", call=dossier.call))
        if blank.verb == "resend":
            self.entries.named(call)
        if address == self.office.config.address:
            raise RobotError(Phrase("commands.own_address"))
        last = max(found.id for found in dossier.submissions) if blank.verb == "withdraw" else 0
        return replace(blank, call=dossier.call, target=last, value=address)


def _among(known: Collection[int], which: str, missing: str) -> list[int]:
    """Inside a range some numbers may be another contest's, but every number that was typed must be known."""
    ranges = spans(which)
    if unknown := [end for span in ranges for end in (span[0], span[-1]) if end not in known]:
        raise RobotError(Phrase(missing, number=listed(unknown)))
    return sorted({number for span in ranges for number in span if number in known})
