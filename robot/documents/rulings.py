"""The judges' decisions in words."""

from collections.abc import Sequence

from robot.documents.blocks import Item
from robot.documents.context import Context
from robot.judging.decisions import Decision, in_force


def ruling(decision: Decision, context: Context) -> str:
    key = f"rulings.{decision.verb}" + (f"_{decision.value}" if decision.verb == "checklog" else "")
    return context.say(key, call=decision.call, target=decision.target, value=decision.value, file=decision.file)


def ruling_item(decision: Decision, journal: Sequence[Decision], context: Context, public: bool = True) -> Item:
    say = context.say
    notes = [
        say("rulings.answer_text" if decision.verb == "answer" else "rulings.reason", reason=decision.reason),
        say(
            "rulings.signed", author=context.author(decision.author) if public else decision.author, time=decision.time
        ),
    ]
    if is_undone(decision, journal):
        notes.append(say("rulings.undone"))
    return Item(say("rulings.numbered", number=decision.number, text=ruling(decision, context)), notes=notes)


def rulings_about(call: str, journal: Sequence[Decision], context: Context) -> list[Item]:
    return [ruling_item(decision, journal, context) for decision in journal if decision.call == call]


def is_undone(decision: Decision, journal: Sequence[Decision]) -> bool:
    return decision.verb != "undo" and decision not in in_force(journal)
