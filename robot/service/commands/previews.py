"""Build previews: for a command that was not carried out, what it would decide and a button that confirms it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from operator import attrgetter

from msgspec.structs import replace

from robot.documents.reports.decisions import reason_notes, summarize_decisions
from robot.judging.command_specs import COMMANDS, CommandVerb
from robot.judging.text_search import calls_in
from robot.language import Phrase, RobotError
from robot.service.commands.consequences import consequence_notes
from robot.service.commands.extending import date_extended_by
from robot.service.commands.outcomes import Answer, Offer, Outcome
from robot.service.commands.parsing.durations import find_period
from robot.service.commands.parsing.guessing import deadlines_in, guess_commands, verbs_in, with_own_reason, words_after
from robot.service.commands.parsing.statements import Statement
from robot.service.commands.recorder import DecisionRecorder
from robot.service.commands.ticket_context import TicketContext
from robot.service.delivery.command_buttons import default_reason
from robot.service.delivery.command_grammar import Command, format_command, parse_command
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.publishing.approval import require_something_to_approve

_MAX_GUESSED_STATEMENTS = 30  # per email


class Previewer:
    """A builder of the previews for one email. It adds them to `answer`, and records nothing."""

    def __init__(self, recorder: DecisionRecorder, tickets: TicketContext, answer: Answer) -> None:
        self.recorder = recorder
        self.tickets = tickets
        self.answer = answer
        self.context = recorder.contest.context
        self.say = recorder.contest.say
        self._likely_commands: list[Command] = []  # the first meaning of each statement of the email

    def preview_statements(self, statements: Sequence[Statement], cause: Phrase) -> None:
        """Echo each statement with a preview of what it may mean. `cause` says why a clear command must wait."""
        unclear = [statement for statement in statements if statement.ambiguity and not statement.command]
        skipped = {id(statement) for statement in unclear[_MAX_GUESSED_STATEMENTS:]}
        self.answer.courtesies += [item.text for item in statements if not (item.command or item.ambiguity)]
        readings = [
            (statement, [] if id(statement) in skipped else list(self.meanings(statement)))
            for statement in statements
            if statement.command or statement.ambiguity
        ]
        self._likely_commands = [meanings[0] for _, meanings in readings if meanings]
        main_commands = []
        for statement, meanings in readings:
            previews = self.add_refusal(statement.text, self._explain(statement, meanings, cause), meanings)
            if len(previews) == 1 and not statement.previous_text:
                main_commands.append(previews[0].offers[0].command)
        if len(main_commands) > 1:
            offer = Offer(self.say("commands.offer.all", count=len(main_commands)), "\n\n".join(main_commands))
            self.answer.outcomes.append(Outcome(self.say("commands.all_at_once"), offers=[offer]))

    def add_refusal(self, line: str, why: str, meanings: Sequence[Command] = ()) -> list[Outcome]:
        """Add the line with the cause of its refusal, then a preview of each meaning that would succeed.

        Return the previews. If there are none, a note says why the first meaning fails.
        """
        previews, errors = [], []
        for (verb, arguments), variants in groupby(dict.fromkeys(meanings), attrgetter("verb", "arguments")):
            has_rival = any(other.verb == verb and other.arguments != arguments for other in meanings)
            try:
                previews.append(self.preview(*variants, has_rival=has_rival))
            except RobotError as error:
                errors.append(self.say.format_error(error))
        notes = [self.say("commands.besides", why=error) for error in errors[:1] if error != why and not previews]
        self.answer.outcomes += [Outcome(self.say("commands.failed", why=why), line, "bad", notes), *previews]
        return previews

    def preview(self, command: Command, *other_reasons: Command, has_rival: bool = False) -> Outcome:
        """Return a preview of the command, with a button for each reason. Raise RobotError if it would fail.

        `has_rival` says that the same verb is also offered with other arguments, so the label must give the effect.
        """
        say, spec = self.say, COMMANDS[command.verb]
        lines = list(dict.fromkeys(map(self.button_text, (command, *other_reasons))))
        commands = [parse_command(line) for line in lines]
        if command.verb == "report":
            self.recorder.entries.resolve_call(command.arguments[0])
        if command.verb == "approve":
            require_something_to_approve(self.recorder.app, self.recorder.contest)
        is_drafted = spec.subject != "request" and command.verb != "approve"  # an approval depends on the new token
        drafts = self.recorder.draft_decisions(commands[0]) if is_drafted else []
        action, calls = say(f"commands.help.{command.verb}"), sorted({draft.call for draft in drafts} - {""})
        if spec.subject == "contest" and drafts and drafts[0].value:  # it has no call, so the label gives the value
            action = summarize_decisions(drafts, self.context)
        label = say("commands.preview.label", action=action, calls=calls[:3]) if calls else action
        if drafts and (has_rival or "flag" in spec.arguments):
            label = summarize_decisions(drafts, self.context)
        offers = [Offer(label, lines[0])] + [
            Offer(self._variant_label(label, other.reason), line)
            for other, line in zip(commands[1:], lines[1:], strict=True)
        ]
        app, contest, notes = self.recorder.app, self.recorder.contest, []
        if drafts:
            notes = [*reason_notes(drafts[0], self.context), *consequence_notes(app, contest, drafts[0], say)]
        if self.tickets.upholds_without_ruling(command, self._likely_commands):
            notes.append(say("commands.upheld_without_ruling"))
        text = summarize_decisions(drafts, self.context) or action
        return Outcome(say("commands.preview.title", text=text), "", "warn", notes, offers, drafts)

    def button_text(self, command: Command) -> str:
        """Return the command as a button writes it, with a default reason if it needs one and has none.

        The judge's own reason is put in quotation marks, so that the button's command is never ambiguous.
        """
        reason, ending = redacted_excerpt(command.reason, len(command.reason)), COMMANDS[command.verb].ending
        has_own_reason = bool(reason) and ending != "nothing"
        if not reason and ending == "reason":
            # The digest's default reason for `reject` fits only held logs.
            default = default_reason(command.verb, self.say) if command.verb != "reject" else ""
            reason = default or self.say("commands.usual_reason")
        return format_command(replace(command, reason=reason, quoted=has_own_reason), self.say.code)

    def _variant_label(self, label: str, reason: str) -> str:
        """Return the label of a button that gives the same command with another reason, or with none."""
        key = "commands.preview.other_reason" if reason else "commands.preview.no_reason"
        return self.say(key, label=label, reason=redacted_excerpt(reason, 60))

    def _explain(self, statement: Statement, meanings: Sequence[Command], cause: Phrase) -> str:
        """Return why the statement is not carried out."""
        why = statement.ambiguity or cause
        if cause.key == "commands.doubt.recipients":  # no other wording would be obeyed, so advice on it would mislead
            if meanings:
                return self.say.show(cause)
            if why.key != "commands.doubt.prose":
                return f"{self.say.show(cause)}. {self.say('commands.besides', why=why)}"
        if why.key == "commands.doubt.prose" and meanings:
            why = Phrase("commands.doubt.free_words")
        if why.key == "commands.doubt.hedge" and (
            verdict := next(filter(None, map(self.tickets.as_verdict, meanings)), None)
        ):
            why = Phrase("commands.doubt.log_or_ticket", number=verdict.arguments[0])
        return self.say.show(why)

    def meanings(self, statement: Statement) -> Iterator[Command]:
        """Yield the commands that a statement may mean, the most likely first."""
        if statement.previous_text:
            with suppress(RobotError):
                yield replace(parse_command(f"{statement.previous_text} {statement.text}"), quoted=True)
        commands = [statement.command] if statement.command else guess_commands(statement.text, self.context.rules)
        if statement.command is None:
            if not any(COMMANDS[command.verb].subject in ("log", "ticket") for command in commands):
                yield from self._meanings_without_number(statement.text)
            if not any(command.verb == "extend" for command in commands):
                yield from self._extensions_by_period(statement.text)
        meanings = [meaning for command in commands for meaning in self.tickets.meanings_of(command)]
        # Keep the variants of one command together, so that they share a preview.
        targets = [(meaning.verb, meaning.arguments) for meaning in meanings]
        yield from sorted(meanings, key=lambda meaning: targets.index((meaning.verb, meaning.arguments)))

    def _extensions_by_period(self, text: str) -> Iterator[Command]:
        """Yield the `extend` commands for a text that gives a period. They name the date, and so never add up."""
        if "extend" not in verbs_in(text) or not (period := find_period(text)):
            return
        (days, following), rules = period, self.context.rules
        for deadline in deadlines_in(text, rules):
            date = date_extended_by(self.recorder.app, self.recorder.contest, deadline, days)
            yield from with_own_reason(Command("extend", (deadline, date), ""), following.split(), rules)

    def _meanings_without_number(self, text: str) -> Iterator[Command]:
        """Yield the commands on a ticket or a log that the text names by its call, or only by replying to it."""
        calls, stations = calls_in(text), self.recorder.submissions_by_call
        for verb in verbs_in(text):
            subject = COMMANDS[verb].subject
            if subject in ("log", "ticket") and COMMANDS[verb].ending != "text":
                on_tickets = [Command(verb, (str(ticket.id),), "") for ticket in self.tickets.candidates(calls)]
                yield from (self.tickets.as_verdict(command) or command for command in on_tickets)
            if subject == "log":
                for submission in (stations[call].submissions[-1] for call in calls if call in stations):
                    command = Command(verb, (str(submission.id),), "")
                    yield from with_own_reason(command, _words_after_order(text, verb, calls), self.context.rules)
        address, _, letter = text.partition(":")
        if "answer" in verbs_in(address) and letter.strip():  # «Ответ R0CAA: …»
            for ticket in self.tickets.of_stations(calls_in(address)):
                yield Command("answer", (str(ticket.id),), letter.strip(), quoted=True)


def _words_after_order(text: str, verb: CommandVerb, calls: Sequence[str]) -> list[str]:
    """Return the words that follow both the verb and the first call."""
    words = text.split()
    verb_index = next(index for index, word in enumerate(words) if verb in verbs_in(word))
    call_index = next((index for index, word in enumerate(words) if calls[0] in calls_in(word)), 0)
    return words_after(words, max(verb_index, call_index) + 1)
