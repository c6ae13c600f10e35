"""Find earlier decisions that a new one repeats or contradicts. Two judges often act on the same digest."""

from collections.abc import Sequence

from robot.judging.command_specs import Conflict
from robot.judging.decisions import Decision, in_force


def conflicting_decisions(drafts: Sequence[Decision], journal: Sequence[Decision]) -> list[Decision]:
    """Return the decisions in force that the drafts conflict with.

    A decision on the same question conflicts if another judge made it, or if a draft only repeats it.
    """
    by_question: dict[object, list[Decision]] = {}
    for decision in in_force(journal):
        if conflict := decision.spec.conflict:
            by_question.setdefault(_question_key(decision, conflict), []).append(decision)
    conflicts = {}
    for draft in drafts:
        if conflict := draft.spec.conflict:
            earlier = by_question.get(_question_key(draft, conflict), [])
            for decision in earlier if conflict.adds_up else earlier[-1:]:
                if decision.author != draft.author or _is_repeat(draft, decision):
                    conflicts[decision.number] = decision
    return list(conflicts.values())


def _question_key(decision: Decision, conflict: Conflict) -> object:
    """Return a key that is equal for decisions on the same question, such as accepting and rejecting one log."""
    details = {
        "call": None,
        "target": decision.target,
        "line": tuple(decision.value.split()),
        "part": decision.value.partition(" ")[0],
        "text": decision.reason,
    }
    return conflict.question, decision.call, details[conflict.per]


def _is_repeat(draft: Decision, earlier: Decision) -> bool:
    """Return True if the draft says the same as an earlier decision on its question."""
    is_same = draft.reason == earlier.reason if draft.spec.ending == "text" else draft.value == earlier.value
    return draft.verb == earlier.verb and is_same
