"""Work out how a previewed decision would change scores and places, by judging the contest with it."""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Result, Results
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import submissions_by_call
from robot.service.app.stored_logs import judge_stations

_MAX_LISTED_ENTRIES = 15


def may_change_scores(draft: Decision) -> bool:
    """Return True if a decision of this kind can change a score or a place."""
    return draft.spec.public and draft.spec.delayed and draft.spec.subject != "ticket"


def describe_effects(app: App, contest: Contest, before: Results, drafts: Sequence[Decision]) -> list[str]:
    """Return a line for each entry whose score, status or place the drafts would change. Their own come first."""
    journal = app.store.journal.of_contest(contest.key)
    first_number = journal[-1].number + 1 if journal else 1
    journal += [replace(draft, number=number) for number, draft in enumerate(drafts, first_number)]
    if drafts[0].spec.subject == "entry":  # the same logs count, so they need not be read again
        after = judge_filings(before.filings, contest.rules, journal)
    else:
        changed = app.contest_under(contest.key, journal)
        after = judge_stations(app, changed, submissions_by_call(app, changed, journal).values(), journal)
    old, new = ({result.entry.submitted_call: result for result in results.entries} for results in (before, after))
    own_calls = {draft.call for draft in drafts}
    calls = sorted(old | new, key=lambda call: (call not in own_calls, call))
    changes = [
        text for call in calls if (text := _describe_change(call, old.get(call), new.get(call), contest.context))
    ]
    if len(changes) > _MAX_LISTED_ENTRIES:
        changes[_MAX_LISTED_ENTRIES:] = [contest.say("digest.more", count=len(changes) - _MAX_LISTED_ENTRIES)]
    return changes or [contest.say("commands.effect.none")]


def _describe_change(call: str, old: Result | None, new: Result | None, context: DocumentContext) -> str:
    """Describe an entry before and after, or return "" if it is the same. None stands for no entry."""
    old_places, new_places = _places(old, context), _places(new, context)
    # Show the entry's main standing, and the first other one in which it moves.
    moved = [name for name in old_places | new_places if old_places.get(name) != new_places.get(name)]
    shown = {*list(old_places)[:1], *list(new_places)[:1], *moved[:1]}
    before, after = _describe_result(old, shown, context), _describe_result(new, shown, context)
    return "" if before == after else context.say("commands.effect.change", call=call, before=before, after=after)


def _places(result: Result | None, context: DocumentContext) -> dict[str, int]:
    """Return the entry's place in each standing, by the standing's name."""
    placings = result.places if result else []
    return {context.standing_name(placing.table.standing): placing.row.place for placing in placings}


def _describe_result(result: Result | None, standings: set[str], context: DocumentContext) -> str:
    """Return an entry's score, with its places in these standings or else its status."""
    say = context.say
    if result is None:
        return say("commands.effect.absent")
    places = [
        say("commands.effect.place", place=place, standing=name)
        for name, place in _places(result, context).items()
        if name in standings
    ]
    status = "unranked" if result.status == "ranked" else result.status
    return ", ".join([say("rules.points", points=result.score.total), *(places or [say(f"commands.effect.{status}")])])
