"""Earlier rulings that a new one repeats or contradicts. Two judges often read the same digest."""

from collections.abc import Sequence

from robot.judging.decisions import Decision, in_force

_SAME_QUESTION = {"reject": "accept", "close": "answer", "void": "restore", "checklog": "category"}


def precedents(drafts: Sequence[Decision], journal: Sequence[Decision]) -> list[Decision]:
    """The last ruling on each question, if another judge made it; and any that a draft only repeats."""
    standing: dict[object, list[Decision]] = {}
    for decision in in_force(journal):
        standing.setdefault(_question(decision), []).append(decision)
    found = {}
    for draft in drafts:
        earlier = standing.get(_question(draft), [])
        # Penalties and shifts add up, so each of them stands; of the others, only the last.
        for decision in earlier if draft.verb in ("penalty", "shift") else earlier[-1:]:
            if _clashes(draft, decision):
                found[decision.number] = decision
    return list(found.values())


def _question(decision: Decision) -> object:
    verb = _SAME_QUESTION.get(decision.verb, decision.verb)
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


def _clashes(draft: Decision, earlier: Decision) -> bool:
    if draft.verb in ("hold", "resend", "approve"):  # these do no harm twice, and an approval has its own checks
        return False
    is_repeat = (draft.verb, draft.value) == (earlier.verb, earlier.value)
    return earlier.author != draft.author or (is_repeat and (draft.verb != "answer" or draft.reason == earlier.reason))
