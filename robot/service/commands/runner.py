"""Run the statements of one email: carry out each one, refuse it with a cause, or ask what was meant."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from msgspec.structs import replace

from robot.documents.reports.decisions import decision_item, describe_decision, reason_notes, summarize_decisions
from robot.judging.command_specs import COMMANDS
from robot.judging.decisions import Decision
from robot.language import RobotError
from robot.radio.calls import fold
from robot.service.commands.conflicts import conflicting_decisions
from robot.service.commands.guessing import guess_commands
from robot.service.commands.outcomes import Answer, Offer, Outcome
from robot.service.commands.recorder import DecisionRecorder
from robot.service.commands.statements import Statement, default_reason
from robot.service.delivery.command_arguments import format_number_ranges
from robot.service.delivery.command_grammar import Command, format_command, parse_command
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.store.journal import Token

_MAX_GUESSED_STATEMENTS = 30  # per email
_MAX_CONFLICTS_SHOWN = 5  # per command


class CommandRunner:
    """A runner of one email's statements. It adds the outcome of each to `answer`."""

    def __init__(self, recorder: DecisionRecorder, answer: Answer) -> None:
        self.recorder = recorder
        self.answer = answer
        self.context = recorder.contest.context
        self.say = recorder.contest.say

    def run(self, statements: Sequence[Statement], token: Token) -> None:
        """Carry out each command and add its outcome to the answer. No statement may be ambiguous."""
        for statement in statements:
            if command := statement.command:
                try:
                    outcome = self._run_request(command) or self._run_decision(command, token)
                except RobotError as error:
                    outcome = self._failure_outcome(
                        self.say.format_error(error), [command] if not command.reason else []
                    )
                self.answer.outcomes.append(replace(outcome, line=statement.text))
            else:
                self.answer.courtesies.append(statement.text)

    def ask_for_confirmation(
        self, statements: Sequence[Statement], refusal_key: str = "commands.doubt.neighbour"
    ) -> None:
        """Add to the answer links for what each statement may mean, without carrying out any command.

        `refusal_key` is the key of the message that says why the valid commands were not carried out.
        """
        say, outcomes = self.say, self.answer.outcomes
        for statement in statements:
            if statement.command:
                outcome = self._failure_outcome(say(refusal_key), [statement.command])
            elif statement.ambiguity:
                candidates = list(self._possible_commands(statement)) if len(outcomes) < _MAX_GUESSED_STATEMENTS else []
                outcome = self._failure_outcome(say.show(statement.ambiguity), candidates)
            else:
                self.answer.courtesies.append(statement.text)
                continue
            outcomes.append(replace(outcome, line=statement.text))
        valid_commands = [self._link_text(statement.command) for statement in statements if statement.command]
        if len(valid_commands) > 1:
            offer = Offer(say("commands.offer.all", count=len(valid_commands)), "\n\n".join(valid_commands))
            outcomes.append(Outcome(say("commands.all_at_once"), offers=[offer]))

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

    def _run_decision(self, command: Command, token: Token) -> Outcome:
        """Record the command's decisions and return the outcome.

        Nothing is recorded if the command was already run with this token, conflicts with a decision that the judge has
        not seen, or is an approval that follows a failed command.
        """
        recorder, journal = self.recorder, self.recorder.app.store.journal
        drafts = recorder.draft_decisions(command)
        if command.verb == "approve" and any(outcome.tone != "good" for outcome in self.answer.outcomes):
            return self._failure_outcome(self.say("commands.approval_waits"), [command])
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
            return replace(self._failure_outcome(self.say("commands.repeated")), offers=[self._offer("again", command)])
        if earlier:
            return self._conflict_outcome(command, earlier)
        decisions = recorder.record(drafts)
        journal.mark_command_used(token, key)
        self.answer.decisions += [decision.number for decision in decisions]
        return self._success_outcome(decisions)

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
            undo = self._link_text(
                Command(
                    "undo",
                    (format_number_ranges([decision.number for decision in earlier]),),
                    self.say("commands.replaced"),
                )
            )
            offers.append(Offer(self.say("commands.offer.instead"), f"{undo}\n\n{self._link_text(command)}"))
        return Outcome(self.say("commands.failed", why=self.say("commands.precedent")), "", "warn", notes, offers)

    def _success_outcome(self, decisions: list[Decision]) -> Outcome:
        """Return the outcome that reports the recorded decisions, with a link to undo them unless it was a `resend`."""
        numbers, context = format_number_ranges([decision.number for decision in decisions]), self.context
        title = self.say("commands.done", number=numbers, text=summarize_decisions(decisions, context, most=1))
        notes = [
            *(describe_decision(decision, context) for decision in decisions[1:]),
            *reason_notes(decisions[0], context),
        ]
        undo = Offer(self.say("digest.action.undo.label"), self._link_text(Command("undo", (numbers,), "")))
        return Outcome(title, "", "good", notes, [] if decisions[0].verb == "resend" else [undo])

    def _failure_outcome(self, why: str, candidates: Sequence[Command] = ()) -> Outcome:
        """Return a failed outcome with the cause `why`, and a link for each candidate command that would succeed.

        If no candidate would succeed, a note says why the first one fails.
        """
        offers, errors = [], []
        for command in candidates:
            try:
                offers.append(
                    Offer(self._link_label(parse_command(self._link_text(command))), self._link_text(command))
                )
            except RobotError as error:
                errors.append(self.say.format_error(error))
        notes = (
            []
            if offers
            else [self.say("commands.besides", why=error_text) for error_text in errors[:1] if error_text != why]
        )
        distinct_offers = list({offer.command: offer for offer in offers}.values())
        return Outcome(self.say("commands.failed", why=why), tone="bad", notes=notes, offers=distinct_offers)

    def _link_label(self, command: Command) -> str:
        """Return the label for a link to the command. Raise RobotError if the command would fail."""
        if command.verb == "report":
            self.recorder.entries.resolve_call(command.arguments[0])
        elif COMMANDS[command.verb].ending != "nothing" and command.verb != "approve":  # approval depends on the token
            self.recorder.draft_decisions(command)
        return self.say(f"commands.help.{command.verb}")

    def _possible_commands(self, statement: Statement) -> Iterator[Command]:
        """Yield the commands that an ambiguous statement may mean."""
        if statement.previous_text:
            with suppress(RobotError):
                yield replace(parse_command(f"{statement.previous_text} {statement.text}"), quoted=True)
        yield from guess_commands(statement.text, self.context.rules)

    def _offer(self, label: str, command: Command) -> Offer:
        """Return an offer of the command, labelled with the message `commands.offer.<label>`."""
        return Offer(self.say(f"commands.offer.{label}"), self._link_text(command))

    def _link_text(self, command: Command) -> str:
        """Return the command as text for a link, with a default reason if it needs one and has none.

        The judge's own reason is put in quotation marks, so that the link's command is never ambiguous.
        """
        reason = redacted_excerpt(command.reason, len(command.reason))
        has_own_reason = bool(reason) and COMMANDS[command.verb].ending != "nothing"
        if not reason and COMMANDS[command.verb].ending == "reason":
            # The digest's default reason for `reject` fits only held logs.
            default = default_reason(command.verb, self.context) if command.verb != "reject" else ""
            reason = default or self.say("commands.usual_reason")
        return format_command(replace(command, reason=reason, quoted=has_own_reason), self.say.code)
