"""Tell which of the judges' answers the documents may print. Only a ruling on a protest is public."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from robot.judging.decisions import Decision, in_force
from robot.service.app.core import App, Contest

_THE_WORD_PROTEST = re.compile(r"(?<!\bне )(?<!\bnot a )\b(?:протест(?:а|у|ом|е|ую)?|protest)\b", re.IGNORECASE)


def without_private_answers(app: App, contest: Contest, journal: Sequence[Decision]) -> list[Decision]:
    """Return the journal as the documents may show it."""
    private = private_answer_numbers(app, contest, journal)
    return [
        replace(decision, value="public") if (decision.verb, decision.value) == ("answer", "private") else decision
        for decision in journal
        if decision.number not in private
    ]


def private_answer_numbers(app: App, contest: Contest, journal: Sequence[Decision]) -> set[int]:
    """Return the numbers of the private answers, and of the decisions that undo them.

    An answer is public or private as it was recorded, unless a judge has changed that with `print`.
    """
    choices = {decision.target: decision.value for decision in in_force(journal) if decision.verb == "print"}
    private: set[int] = set()
    for decision in journal:
        if decision.verb == "answer":
            choice = choices.get(decision.number)
            if not (choice == "yes" if choice else _was_recorded_as_public(app, contest, decision)):
                private.add(decision.number)
        elif decision.verb == "undo" and decision.target in private:
            private.add(decision.number)
    return private


def _was_recorded_as_public(app: App, contest: Contest, answer: Decision) -> bool:
    """Return True if the answer was recorded as a public ruling.

    Releases up to 1.1.1 did not record this, and filed an entrant's every email in the protest window as a protest.
    Their answers are public only if the sender used that word.
    """
    if answer.value:
        return answer.value == "public"
    ticket = app.store.tickets.get(contest.key, answer.target)
    emails = ticket.emails if ticket and ticket.kind == "protest" else []
    return any(_THE_WORD_PROTEST.search(f"{email.subject}\n{email.text}") for email in emails)
