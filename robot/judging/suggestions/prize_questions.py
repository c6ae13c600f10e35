"""Find the open questions about prizes, each with the judges' commands that answer it.

A prize is in question if its winner states no rank where the rank decides the category, if the winning crew names too
few operators, or if a suggested correction would change who gets one. A winning team's members are winners too.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct

from robot.judging.decisions import Verb, latest_decision
from robot.judging.entries.categories import category_without_rank
from robot.judging.model import Entry, Result, Results
from robot.judging.suggestions.patterns import Suggestion
from robot.judging.suggestions.trials import changed_prize_winners
from robot.language import Phrase
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG

_MAX_STATIONS_TRIED = 6  # each trial judges the whole contest again


class Option(Struct, frozen=True):
    """One answer to a question, and the commands that give it. With no commands, it leaves the results as they are."""

    label: Phrase
    reason: Phrase
    commands: tuple[tuple[Verb, str], ...] = ()  # each verb with its value; all are about the question's call


class PrizeQuestion(Struct, frozen=True):
    """Something that a judge must decide before a prize is awarded."""

    call: str
    key: str  # identifies the question, and stays the same when its figures change
    text: Phrase
    options: list[Option]


def find_prize_questions(results: Results, suggestions: Sequence[Suggestion]) -> list[PrizeQuestion]:
    """Return the open questions about prizes. `suggestions` are the corrections suggested for these results."""
    questions = [question for result in results.entries if (question := _eligibility_question(result, results.rules))]
    return questions + list(_correction_questions(results, suggestions))


def _eligibility_question(result: Result, rules: Rules) -> PrizeQuestion | None:
    """Return the question whether a prize winner belongs in its category, unless a judge has ruled on that."""
    entry = result.entry
    placings = [grant.placing for grant in result.awards if grant.award.places and grant.placing]
    if not (placings and entry.category) or latest_decision(entry.decisions, "category", "checklog"):
        return None
    reasons, options = [], []
    if (other := category_without_rank(entry, rules)) != entry.category_id:
        reasons.append(Phrase("prizes.doubt.rank"))
        options.append(_move("no_rank", other))
    if entry.category.operators and max(len(entry.operators), 1) < entry.category.operators[0]:
        reasons.append(Phrase("prizes.doubt.crew", count=len(entry.operators), least=entry.category.operators[0]))
        options += [_move("small_crew", category) for category in _categories_for_small_crew(entry, rules)]
    if not reasons:
        return None
    confirm = Option(
        Phrase("prizes.confirm.label"), Phrase("prizes.confirm.reason"), (("category", entry.category_id),)
    )
    best = min(placings, key=lambda placing: (bool(placing.table.standing.teams), placing.row.place))
    message = "prizes.team_eligibility" if best.table.standing.teams else "prizes.eligibility"
    text = Phrase(message, place=best.row.place, team=best.row.name, category=entry.category_id, doubts=reasons)
    key = " ".join([entry.submitted_call, entry.category_id, *(reason.key for reason in reasons)])
    return PrizeQuestion(entry.submitted_call, key, text, [confirm, *options])


def _categories_for_small_crew(entry: Entry, rules: Rules) -> list[str]:
    """Return where a crew that is too small could go: the unrestricted single-operator category, or the check logs."""
    general = [
        category.id
        for category in rules.categories
        if category.staffing == "single" and not (category.bands or category.modes or category.power)
    ]
    return [*general[:1], CHECKLOG] if len(entry.operators) < 2 else [CHECKLOG]


def _move(cause: str, category: str) -> Option:
    """Return the option that moves the entry to another category or to the check logs."""
    is_check_log = category == CHECKLOG
    target = Phrase("prizes.to_check_logs") if is_check_log else Phrase("prizes.to_category", category=category)
    command: tuple[Verb, str] = ("checklog", "yes") if is_check_log else ("category", category)
    return Option(Phrase(f"prizes.{cause}.label", target=target), Phrase(f"prizes.{cause}.reason"), (command,))


def _correction_questions(results: Results, suggestions: Sequence[Suggestion]) -> Iterator[PrizeQuestion]:
    """Yield a question for each station whose suggested corrections, taken together, would change a prize.

    Only the likeliest few stations are tried one by one. If the corrections of all the others would together change a
    prize, they share one question.
    """
    has_prizes = any(award.places for award in results.rules.awards)
    if not (suggestions and has_prizes and (winners := changed_prize_winners(results, suggestions))):
        return
    by_call: defaultdict[str, list[Suggestion]] = defaultdict(list)
    for suggestion in sorted(suggestions, key=lambda one: (one.call not in winners, -one.restores, one.call)):
        by_call[suggestion.call].append(suggestion)
    asked = [
        call
        for call in list(by_call)[:_MAX_STATIONS_TRIED]
        if len(by_call) == 1 or changed_prize_winners(results, by_call[call])
    ]
    leave = Option(Phrase("prizes.leave.label"), Phrase("prizes.leave.reason"))
    for call in sorted(asked):
        own = [suggestion for suggestion in suggestions if suggestion.call == call]
        commands: tuple[tuple[Verb, str], ...] = tuple((suggestion.verb, suggestion.value) for suggestion in own)
        correct = Option(Phrase("prizes.correct.label"), Phrase("prizes.correct.reason"), commands)
        text = Phrase("prizes.correction", faults=[suggestion.phrase for suggestion in own])
        key = " ".join([call, *(word for command in commands for word in command)])
        yield PrizeQuestion(call, key, text, [correct, leave])
    others = [suggestion for suggestion in suggestions if suggestion.call not in asked]
    if others and (not asked or changed_prize_winners(results, others)):
        calls = sorted(by_call.keys() - set(asked))
        yield PrizeQuestion(calls[0], " ".join(["together", *calls]), Phrase("prizes.together", calls=calls), [leave])
