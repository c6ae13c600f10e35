"""Find earlier decisions that a new one repeats or contradicts. Two judges often act on the same digest."""

from collections.abc import Sequence

from robot.judging.decisions import Decision, in_force

_EQUIVALENT_VERBS = {"reject": "accept", "close": "answer", "void": "restore", "checklog": "category"}


def conflicting_decisions(drafts: Sequence[Decision], journal: Sequence[Decision]) -> list[Decision]:
    """Return the decisions in force that the drafts conflict with.

    A decision on the same question conflicts if another judge made it, or if a draft only repeats it.
    """
    by_question: dict[object, list[Decision]] = {}
    for decision in in_force(journal):
        by_question.setdefault(_conflict_key(decision), []).append(decision)
    conflicts = {}
    for draft in drafts:
        earlier = by_question.get(_conflict_key(draft), [])
        # Penalties and shifts add up, so all of them apply. For other verbs, only the last one applies.
        for decision in earlier if draft.verb in ("penalty", "shift") else earlier[-1:]:
            if _conflicts(draft, decision):
                conflicts[decision.number] = decision
    return list(conflicts.values())


def _conflict_key(decision: Decision) -> object:
    """Return a key that is equal for decisions on the same question, such as accepting and rejecting one log."""
    verb = _EQUIVALENT_VERBS.get(decision.verb, decision.verb)
    match verb:
        case "accept" | "answer":
            return verb, decision.target
        case "restore":
            return verb, decision.call, *decision.value.split()
        case "correct":
            return verb, decision.call, decision.value.partition(" ")[0]
        case "write":
            return verb, decision.call, decision.reason
        case "withdraw":
            return verb, decision.call, decision.target
    return verb, decision.call


def _conflicts(draft: Decision, earlier: Decision) -> bool:
    """Return True if an earlier decision on the same question is by another judge, or the draft repeats it."""
    if draft.verb in ("hold", "resend", "approve"):  # harmless to repeat, and an approval has its own checks
        return False
    is_repeat = (draft.verb, draft.value) == (earlier.verb, earlier.value)
    return earlier.author != draft.author or (is_repeat and (draft.verb != "answer" or draft.reason == earlier.reason))
