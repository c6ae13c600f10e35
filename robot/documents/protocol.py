"""The official protocol."""

from collections.abc import Iterator
from itertools import groupby

from robot.documents.athletes import Athletes
from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import Context
from robot.documents.regulation_scoring import country_file_name
from robot.documents.rulings import ruling
from robot.documents.tables import awards_table, header, unranked
from robot.judging.decisions import published, undone_in
from robot.judging.model import Results
from robot.regulation.usage import needs_countries

_LISTED = 3  # of the decisions that one command made


def protocol_page(athletes: Athletes, stage: str) -> Page:
    """`stage` is `preliminary` or `final`."""
    results, context = athletes.results, athletes.context
    blocks: list[Block] = [_head(results, context), *map(athletes.standing, results.tables)]
    blocks += [*unranked(results, context), *awards_table(results, context)]
    if published(results.journal):
        blocks.append(_decisions(results, context))
    blocks += map(Paragraph, _figures(context))
    return Page(context.say(f"protocol.title.{stage}"), blocks)


def _head(results: Results, context: Context) -> Facts:
    say, event = context.say, context.rules.event
    ranked = sum(result.status == "ranked" for result in results.entries)
    facts = {
        "contest": context.official_title,
        "organisers": event.organisers,
        "host": event.host,
        "dates": context.dates,
        "venue": event.venue,
        "ekp": event.ekp,
        "vrvs": event.vrvs,
        "countries": needs_countries(context.rules) and country_file_name(context),
        "logs": say("protocol.logs_ranked", count=len(results.entries), ranked=ranked),
    }
    return Facts([(say(f"protocol.{key}"), say.show(value)) for key, value in facts.items() if value])


def _decisions(results: Results, context: Context) -> Grid:
    say, rows = context.say, []
    cancelled = undone_in(results.journal)
    marked = ((decision, decision.number in cancelled) for decision in published(results.journal))
    # One command, such as the rejection of a range of logs, may make hundreds of decisions.
    for (_, reason, author, time, undone), group in groupby(
        marked, lambda pair: (pair[0].verb, pair[0].reason, pair[0].author, pair[0].time, pair[1])
    ):
        run = [decision for decision, _ in group]
        for same in [run] if len(run) > _LISTED and run[0].verb == "reject" else [[one] for one in run]:
            first, number, text = same[0], str(same[0].number), ruling(same[0], context)
            if same[1:]:
                number = f"{first.number}–{same[-1].number}"
                text = say("protocol.and_others", text=text, count=len(same) - 1, calls=[one.call for one in same[1:]])
            text += f". {say('rulings.undone')}" if undone else ""
            rows.append([number, say.show(time), text, reason, context.author(author)])
    names = header(("number", "time", "decision", "reason", "judge"), context)
    return Grid(names, rows, say("report.heading.decisions"))


def _figures(context: Context) -> Iterator[str]:
    """Which of the organiser's figures were applied, and which were never entered."""
    say, norms, removal = context.say, context.rules.norms, context.rules.removal
    yield say("protocol.claimed_score")
    if norms.standings and not norms.top:
        yield say("protocol.no_norms")
    if norms.percent:
        steps = [f"{context.rank(rank)} — {say.show(percent)} %" for rank, percent in norms.percent.items()]
        yield say("protocol.norms", steps=steps)
    if removal.voided_percent is not None:
        yield say("protocol.voided_limit", percent=removal.voided_percent)
    if removal.skipped_serials_percent is not None:
        yield say("protocol.serials_limit", percent=removal.skipped_serials_percent)
    if removal.clause and removal.voided_percent is None and removal.skipped_serials_percent is None:
        yield say("protocol.no_removal")
