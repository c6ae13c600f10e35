"""One letter's statements: each is obeyed, refused with its cause, or sent back as a question."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from msgspec.structs import replace

from robot.documents.rulings import grounds, ruling, ruling_item, rulings_in_brief
from robot.judging.decisions import Decision
from robot.language import RobotError
from robot.panel.deciding import Bench
from robot.panel.guessing import guesses
from robot.panel.outcomes import Answer, Offer, Outcome
from robot.panel.precedents import precedents
from robot.panel.statements import Statement, ready_reason
from robot.post.arguments import listed
from robot.post.commands import GRAMMAR, Command, parse_command, spell_command
from robot.post.tokens import excerpt
from robot.radio.calls import fold
from robot.store.journal import Token

_MOST_GUESSED = 30  # statements of one letter
_MOST_SHOWN = 5  # precedents of one command


class Sitting:
    def __init__(self, bench: Bench, answer: Answer) -> None:
        self.bench = bench
        self.answer = answer
        self.context = bench.contest.context
        self.say = bench.contest.say

    def obey(self, statements: Sequence[Statement], token: Token) -> None:
        """For a letter in which nothing is doubtful."""
        for statement in statements:
            if command := statement.command:
                try:
                    outcome = self._request(command) or self._decide(command, token)
                except RobotError as error:
                    outcome = self._failure(self.say.explain(error), [command] if not command.reason else [])
                self.answer.outcomes.append(replace(outcome, line=statement.text))
            else:
                self.answer.courtesies.append(statement.text)

    def question(self, statements: Sequence[Statement], why_not: str = "commands.doubt.neighbour") -> None:
        """Changes nothing, and offers what each statement may have meant. `why_not` is for the whole commands."""
        say, outcomes = self.say, self.answer.outcomes
        for statement in statements:
            if statement.command:
                outcome = self._failure(say(why_not), [statement.command])
            elif statement.doubt:
                meant = list(self._meanings(statement)) if len(outcomes) < _MOST_GUESSED else []
                outcome = self._failure(say.show(statement.doubt), meant)
            else:
                self.answer.courtesies.append(statement.text)
                continue
            outcomes.append(replace(outcome, line=statement.text))
        whole = [self._spelt(statement.command) for statement in statements if statement.command]
        if len(whole) > 1:
            offer = Offer(say("commands.offer.all", count=len(whole)), "\n\n".join(whole))
            outcomes.append(Outcome(say("commands.all_at_once"), offers=[offer]))

    def _request(self, command: Command) -> Outcome | None:
        if GRAMMAR[command.verb].ending != "nothing":
            return None
        if command.verb == "report":
            call = self.bench.entries.named(command.arguments[0])
            self.answer.reports.append(call)
            return Outcome(self.say("commands.report_attached", call=call), tone="good")
        self.answer.requests.add(command.verb)
        return Outcome(self.say(f"commands.{command.verb}_sent"), tone="good")

    def _decide(self, command: Command, token: Token) -> Outcome:
        bench, journal = self.bench, self.bench.office.store.journal
        drafts = bench.drafts(command)
        if command.verb == "approve" and any(found.tone != "good" for found in self.answer.outcomes):
            return self._failure(self.say("commands.approval_waits"), [command])
        seen = {*self.answer.decisions, *journal.shown(token)}
        earlier = [found for found in precedents(drafts, bench.journal) if found.number not in seen]
        # A copy of the letter, sent again by anyone, must not act twice, even after an undo.
        key = fold(
            " ".join(filter(None, [command.verb, *command.arguments, command.reason * (command.verb == "write")]))
        )
        if journal.is_spent(token, key):
            self.answer.precedents += [found.number for found in earlier]
            return replace(self._failure(self.say("commands.repeated")), offers=[self._offer("again", command)])
        if earlier:
            return self._ask(command, earlier)
        decisions = bench.record(drafts)
        journal.spend(token, key)
        self.answer.decisions += [decision.number for decision in decisions]
        return self._done(decisions)

    def _ask(self, command: Command, earlier: list[Decision]) -> Outcome:
        self.answer.precedents += [found.number for found in earlier]
        items = [ruling_item(found, earlier, self.context, public=False) for found in earlier[:_MOST_SHOWN]]
        notes = [line for item in items for line in (item.title, *item.notes)]
        if len(earlier) > _MOST_SHOWN:
            notes.append(self.say("digest.more", count=len(earlier) - _MOST_SHOWN))
        offers = [self._offer("also" if command.verb in ("penalty", "shift") else "anyway", command)]
        if command.verb in ("penalty", "shift"):  # these add up, where the others replace
            undo = self._spelt(
                Command("undo", (listed([found.number for found in earlier]),), self.say("commands.replaced"))
            )
            offers.append(Offer(self.say("commands.offer.instead"), f"{undo}\n\n{self._spelt(command)}"))
        return Outcome(self.say("commands.failed", why=self.say("commands.precedent")), "", "warn", notes, offers)

    def _done(self, decisions: list[Decision]) -> Outcome:
        numbers, context = listed([decision.number for decision in decisions]), self.context
        title = self.say("commands.done", number=numbers, text=rulings_in_brief(decisions, context, most=1))
        notes = [*(ruling(decision, context) for decision in decisions[1:]), *grounds(decisions[0], context)]
        undo = Offer(self.say("digest.action.undo.label"), self._spelt(Command("undo", (numbers,), "")))
        return Outcome(title, "", "good", notes, [] if decisions[0].verb == "resend" else [undo])

    def _failure(self, why: str, meant: Sequence[Command] = ()) -> Outcome:
        """A guess that could not be carried out is not offered; if none could, the judge is told why."""
        offers, obstacles = [], []
        for command in meant:
            try:
                offers.append(Offer(self._effect(parse_command(self._spelt(command))), self._spelt(command)))
            except RobotError as error:
                obstacles.append(self.say.explain(error))
        notes = [] if offers else [self.say("commands.besides", why=found) for found in obstacles[:1] if found != why]
        return Outcome(
            self.say("commands.failed", why=why),
            "",
            "bad",
            notes,
            list({found.command: found for found in offers}.values()),
        )

    def _effect(self, command: Command) -> str:
        """A link's label. Raises RobotError if its command would fail."""
        if command.verb == "report":
            self.bench.entries.named(command.arguments[0])
        elif GRAMMAR[command.verb].ending != "nothing" and command.verb != "approve":  # that depends on its token
            self.bench.drafts(command)
        return self.say(f"commands.help.{command.verb}")

    def _meanings(self, statement: Statement) -> Iterator[Command]:
        if statement.rival:
            with suppress(RobotError):
                yield replace(parse_command(f"{statement.rival} {statement.text}"), quoted=True)
        yield from guesses(statement.text, self.context.rules)

    def _offer(self, label: str, command: Command) -> Offer:
        return Offer(self.say(f"commands.offer.{label}"), self._spelt(command))

    def _spelt(self, command: Command) -> str:
        """A judge's own reason goes in quotation marks, so that the link is never questioned in its turn."""
        reason = excerpt(command.reason, len(command.reason))
        is_own = bool(reason) and GRAMMAR[command.verb].ending != "nothing"
        if not reason and GRAMMAR[command.verb].ending == "reason":
            # The digest's reason for rejecting is about held logs only.
            usual = ready_reason(command.verb, self.context) if command.verb != "reject" else ""
            reason = usual or self.say("commands.usual_reason")
        return spell_command(replace(command, reason=reason, quoted=is_own), self.say.code)
