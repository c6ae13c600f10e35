"""Show an entrant how a result differs from the one that they were last sent."""

from ast import literal_eval
from decimal import Decimal

from robot.documents.blocks import Block, Facts
from robot.service.app.core import Contest
from robot.service.publishing.result_pages import ResultPage
from robot.service.store.editions import EditionEntry


def describe_change(contest: Contest, sent: EditionEntry | None, entry: EditionEntry, page: ResultPage) -> list[Block]:
    """Return a block with the result before and after, or with the names if only they have changed, or nothing."""
    if sent is None or sent.same_as(entry) or not sent.summary:
        return []
    if sent.summary == entry.summary:
        before, after = page.earlier_names, page.names
    else:
        before, after = _describe_summary(contest, sent.summary), _describe_summary(contest, entry.summary)
    if before == after:  # the change is in something else, such as an award
        return []
    rows = [(contest.say("letters.results.before"), before), (contest.say("letters.results.after"), after)]
    return [Facts([(label, text) for label, text in rows if text])]


def _describe_summary(contest: Contest, summary: str) -> str:
    """Return the score, places and confirmed QSOs from a summary that `drafting` wrote."""
    say = contest.say
    status, _, confirmed, score, places, *_ = literal_eval(summary)
    standings = {standing.id: standing for standing in contest.rules.standings}
    parts = [say("letters.results.score", score=Decimal(score))]
    for standing_id, place, *_ in places:
        name = contest.context.standing_name(standings[standing_id]) if standing_id in standings else standing_id
        parts.append(say("letters.results.place", place=place, standing=name))
    if status != "ranked":
        parts.append(say(f"letters.results.status.{status}"))
    return ", ".join([*parts, say("letters.results.confirmed", count=confirmed)])
