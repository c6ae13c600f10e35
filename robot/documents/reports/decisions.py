"""Describes the judges' decisions in words."""

from collections.abc import Sequence
from datetime import date

from robot.documents.blocks import Item
from robot.documents.context import DocumentContext
from robot.judging.decisions import Decision, public_decisions, undone_numbers
from robot.judging.entries.corrections import Correction
from robot.judging.model import Entry
from robot.radio.bands import Band

_OWN_MESSAGES = ("band", "mode", "call", "locator")  # any other correction is of an exchange part


def describe_decision(decision: Decision, context: DocumentContext) -> str:
    """Return a short description of what a judge's decision does, without its reason."""
    if decision.verb == "correct":
        return _describe_correction(decision, context)
    if decision.verb == "extend":
        deadline, day = decision.value.split()
        return context.say(f"rulings.extend_{deadline}", date=date.fromisoformat(day))
    key = f"rulings.{decision.verb}" + (f"_{decision.value}" if decision.verb == "checklog" else "")
    if decision.verb == "print" and decision.value == "no":
        key = "rulings.print_no"
    if decision.verb == "answer":
        key = ("rulings.protest" if decision.value == "public" else key) + ("" if decision.call else "_no_call")
    return context.say(key, call=decision.call, target=decision.target, value=decision.value, file=decision.file)


def summarize_decisions(decisions: Sequence[Decision], context: DocumentContext, most: int = 3) -> str:
    """Describe the first few decisions in one line, and count the rest. One command may make hundreds of decisions."""
    texts = [describe_decision(decision, context) for decision in decisions[:most]]
    more = [context.say("rulings.more", count=len(decisions) - most)] if len(decisions) > most else []
    return "; ".join(texts + more)


def reason_notes(decision: Decision, context: DocumentContext) -> list[str]:
    """Return a list with one note that gives the decision's reason or message text, or an empty list if it has none."""
    key = {"answer": "rulings.answer_text", "write": "rulings.letter_text"}.get(decision.verb, "rulings.reason")
    return [context.say(key, reason=decision.reason)] if decision.reason else []


def decision_item(
    decision: Decision, journal: Sequence[Decision], context: DocumentContext, public: bool = True
) -> Item:
    """Return a block with a decision's number, description, reason, author and time, marked if it was undone.

    If `public` is true, the author's email address is replaced by a name.
    """
    say = context.say
    notes = [
        *reason_notes(decision, context),
        say(
            "rulings.signed",
            author=context.judge_name(decision.author) if public else decision.author,
            time=decision.time,
        ),
    ]
    if decision.number in undone_numbers(journal):
        notes.append(say("rulings.undone"))
    return Item(say("rulings.numbered", number=decision.number, text=describe_decision(decision, context)), notes=notes)


def decision_items_for(entry: Entry, journal: Sequence[Decision], context: DocumentContext) -> list[Item]:
    """Return a block for each published decision about one station, under its submitted or corrected call."""
    calls = (entry.call, entry.submitted_call)
    return [
        decision_item(decision, journal, context) for decision in public_decisions(journal) if decision.call in calls
    ]


def _describe_correction(decision: Decision, context: DocumentContext) -> str:
    """Describe a `correct` decision, which changes a call, date, band, mode or exchange field throughout a log."""
    correction = Correction.from_decision(decision)
    key = correction.what
    if key == "date":
        return context.say("rulings.correct_date", call=decision.call, value=date.fromisoformat(correction.new))
    old, new = (
        Band(value) if key == "band" and value in set(Band) else value for value in (correction.old, correction.new)
    )
    titles = {field.key: field.label for field in context.rules.exchange}
    return context.say(
        "rulings.correct" + ("" if key in titles or key not in _OWN_MESSAGES else f"_{key}") + ("_some" if old else ""),
        call=decision.call,
        part=titles.get(key, key),
        value=new,
        old=old,
    )
