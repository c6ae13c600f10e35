"""Run the statements of one email: carry out each one, or refuse it with a cause."""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.documents.reports.decisions import decision_item, describe_decision, reason_notes
from robot.files.names import sanitise_line
from robot.judging.command_specs import COMMANDS
from robot.judging.decisions import Decision
from robot.language import RobotError
from robot.radio.calls import fold
from robot.service.commands.conflicts import conflicting_decisions
from robot.service.commands.consequences import consequence_notes
from robot.service.commands.no_effect import already_counted, undo_notes
from robot.service.commands.outcomes import Offer, Outcome
from robot.service.commands.parsing.statements import Statement
from robot.service.commands.previews import Previewer
from robot.service.delivery.command_arguments import format_number_ranges
from robot.service.delivery.command_grammar import Command
from robot.service.entrants.tickets import get_ticket
from robot.service.store.journal import Token

_MAX_CONFLICTS_SHOWN = 5  # per command


class CommandRunner:
    """A runner of one email's statements. It adds the outcome of each to `answer`."""

    def __init__(self, previewer: Previewer, token: Token, from_link: bool) -> None:
        """`from_link` says that a button created the email."""
        self.previewer = previewer
        self.recorder = previewer.recorder
        self.answer = previewer.answer
        self.token = token
        self.from_link = from_link
        self.context = previewer.context
        self.say = previewer.say
        self._commands: list[Command] = []  # all those of the email

    def run(self, statements: Sequence[Statement], is_complete: bool) -> None:
        """Carry out each command and add its outcome to the answer. No statement may be ambiguous.

        `is_complete` is False if the email has further commands that are not carried out.
        """
        self._commands = [statement.command for statement in statements if statement.command]
        for statement in statements:
            command = statement.command
            if command is None:
                self.answer.courtesies.append(statement.text)
            elif command.verb == "approve" and not (is_complete and self._all_succeeded()):
                self.previewer.add_refusal(statement.text, self.say("commands.approval_waits"), [command])
            else:
                try:
                    outcome = self._run_request(command) or self._run_decision(command)
                except RobotError as error:
                    meanings = [] if command.reason else [command]  # its button adds a default reason
                    self.previewer.add_refusal(statement.text, self.say.format_error(error), meanings)
                else:
                    self.answer.outcomes.append(replace(outcome, line=statement.text))

    def _all_succeeded(self) -> bool:
        return all(outcome.tone == "good" for outcome in self.answer.outcomes)

    def _run_request(self, command: Command) -> Outcome | None:
        """Note in the answer a request for a report, digest, folder or help, and return its outcome.

        Return None if the command is not a request.
        """
        if COMMANDS[command.verb].ending != "nothing":
            return None
        if command.verb == "report":
            call = self.recorder.entries.resolve_call(command.arguments[0])
            self.answer.reports.append(call)
            return Outcome(self.say("commands.report_attached", call=call), tone="good")
        self.answer.requests.add(command.verb)
        return Outcome(self.say(f"commands.{command.verb}_sent"), tone="good")

    def _run_decision(self, command: Command) -> Outcome:
        """Record the command's decisions and return the outcome.

        Nothing is recorded if the command was already run with this token, conflicts with a decision that the judge has
        not seen, or would change nothing.
        """
        recorder, journal, token = self.recorder, self.recorder.app.store.journal, self.token
        drafts = recorder.draft_decisions(command)
        notes = undo_notes(recorder, drafts)
        seen = {*self.answer.decisions, *journal.shown_decisions(token)}
        earlier = [
            decision for decision in conflicting_decisions(drafts, recorder.journal) if decision.number not in seen
        ]
        # A copy of the email must not act a second time, whoever sends it and even after an undo.
        parts = [command.verb, *command.arguments]
        if command.verb == "write":
            parts.append(command.reason)
        key = fold(" ".join(filter(None, parts)))
        if journal.is_command_used(token, key):
            self.answer.precedents += [decision.number for decision in earlier]
            title = self.say("commands.failed", why=self.say("commands.repeated"))
            notes = consequence_notes(recorder.app, recorder.contest, drafts[0], self.say)
            return Outcome(title, "", "bad", notes, [self._offer("again", command)], drafts)
        if earlier:
            return self._conflict_outcome(command, earlier)
        is_confirmed = self.from_link and command.quoted
        counted = [] if is_confirmed else already_counted(recorder, drafts)
        notes += [
            self.say("commands.counted_line", call=draft.call, line=draft.target, text=sanitise_line(draft.value))
            for draft in counted
        ]
        if len(counted) == len(drafts):
            title = self.say("commands.failed", why=self.say("commands.already_counted"))
            return Outcome(title, "", "warn", notes, [self._offer("anyway", command)])
        if self.previewer.tickets.upholds_without_ruling(command, self._commands):
            notes.append(self.say("commands.upheld_without_ruling"))
        decisions = recorder.record([draft for draft in drafts if draft not in counted])
        journal.mark_command_used(token, key)
        self.answer.decisions += [decision.number for decision in decisions]
        return self._success_outcome(decisions, notes)

    def _conflict_outcome(self, command: Command, earlier: list[Decision]) -> Outcome:
        """Return an outcome that shows the conflicting earlier decisions, with links to run the command anyway."""
        self.answer.precedents += [decision.number for decision in earlier]
        items = [
            decision_item(decision, earlier, self.context, public=False) for decision in earlier[:_MAX_CONFLICTS_SHOWN]
        ]
        notes = [line for item in items for line in (item.title, *item.notes)]
        if len(earlier) > _MAX_CONFLICTS_SHOWN:
            notes.append(self.say("digest.more", count=len(earlier) - _MAX_CONFLICTS_SHOWN))
        adds_up = any(decision.spec.conflict and decision.spec.conflict.adds_up for decision in earlier)
        offers = [self._offer("also" if adds_up else "anyway", command)]
        if adds_up:
            undo = self.previewer.button_text(
                Command(
                    "undo",
                    (format_number_ranges([decision.number for decision in earlier]),),
                    self.say("commands.replaced"),
                )
            )
            offers.append(Offer(self.say("commands.offer.instead"), f"{undo}\n\n{self.previewer.button_text(command)}"))
        return Outcome(self.say("commands.failed", why=self.say("commands.precedent")), "", "warn", notes, offers)

    def _success_outcome(self, decisions: list[Decision], warnings: list[str]) -> Outcome:
        """Return the outcome that reports the recorded decisions, with the buttons that take them back."""
        numbers, context = format_number_ranges([decision.number for decision in decisions]), self.context
        title = self.say("commands.done", number=numbers, text=describe_decision(decisions[0], context))
        notes = [
            *(describe_decision(decision, context) for decision in decisions[1:]),
            *reason_notes(decisions[0], context),
            *consequence_notes(self.recorder.app, self.recorder.contest, decisions[0], self.say),
            *warnings,
        ]
        undo = Offer(self.say("digest.action.undo.label"), self.previewer.button_text(Command("undo", (numbers,), "")))
        offers = [undo] if decisions[0].spec.undoable or decisions[0].verb == "approve" else []
        return Outcome(title, "", "good", notes, [*self._printing_offers(decisions[0]), *offers])

    def _printing_offers(self, decision: Decision) -> list[Offer]:
        """Return the button that makes a public answer to a protest private, or a private one public."""
        recorder = self.recorder
        if decision.verb == "print":
            number, is_public = decision.target, decision.value == "yes"
        elif decision.verb == "answer":
            number, is_public = decision.number, decision.value == "public"
        else:
            return []
        if get_ticket(recorder.app, recorder.contest, recorder.app.store.journal.get(number).target).kind != "protest":
            return []
        choice = "no" if is_public else "yes"
        return [self._offer(f"print_{choice}", Command("print", (str(number), choice), ""))]

    def _offer(self, label: str, command: Command) -> Offer:
        """Return an offer of the command, labelled with the message `commands.offer.<label>`."""
        action = self.say(f"commands.offer.{label}")
        if COMMANDS[command.verb].subject in ("entry", "station"):
            action = self.say("commands.preview.label", action=action, calls=command.arguments[0].upper())
        return Offer(action, self.previewer.button_text(command))
