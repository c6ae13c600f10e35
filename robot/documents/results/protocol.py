"""Builds the protocol, which is the official document with a contest's results."""

from collections.abc import Iterator
from itertools import groupby

from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import Context
from robot.documents.reports.decisions import ruling
from robot.documents.results.full_tables import Athletes
from robot.documents.results.tables import awards_table, header, unranked
from robot.documents.rule_text.scoring import country_file_name
from robot.judging.decisions import published, undone_in
from robot.judging.model import Results
from robot.regulation.usage import needs_countries

_MAX_LISTED_REJECTIONS = 3  # If one command rejects more logs than this, they share one row.


def protocol_page(tables: Athletes, stage: str) -> Page:
    """Return the protocol: event details, standings, unranked entries, awards, decisions and notes.

    `stage` is `preliminary` or `final`.
    """
    results, context = tables.results, tables.context
    blocks: list[Block] = [_event_facts(results, context), *map(tables.standing, results.tables)]
    blocks += [*unranked(results, context), *awards_table(results, context)]
    if published(results.journal):
        blocks.append(_decisions_grid(results, context))
    blocks += map(Paragraph, _closing_notes(context))
    return Page(context.say(f"protocol.title.{stage}"), blocks)


def _event_facts(results: Results, context: Context) -> Facts:
    """Return the details at the top of the protocol: the event, its organisers, dates, codes and number of logs."""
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


def _decisions_grid(results: Results, context: Context) -> Grid:
    """Return the table of the judges' published decisions."""
    say, rows = context.say, []
    cancelled = undone_in(results.journal)
    marked = ((decision, decision.number in cancelled) for decision in published(results.journal))
    # One command, such as the rejection of a range of logs, may make hundreds of decisions.
    for (_, reason, author, time, undone), group in groupby(
        marked, lambda pair: (pair[0].verb, pair[0].reason, pair[0].author, pair[0].time, pair[1])
    ):
        decisions = [decision for decision, _ in group]
        if len(decisions) > _MAX_LISTED_REJECTIONS and decisions[0].verb == "reject":
            row_groups = [decisions]
        else:
            row_groups = [[decision] for decision in decisions]
        for in_row in row_groups:
            first, number, text = in_row[0], str(in_row[0].number), ruling(in_row[0], context)
            if len(in_row) > 1:
                number = f"{first.number}–{in_row[-1].number}"
                text = say(
                    "protocol.and_others", text=text, count=len(in_row) - 1, calls=[one.call for one in in_row[1:]]
                )
            text += f". {say('rulings.undone')}" if undone else ""
            rows.append([number, say.show(time), text, reason, context.author(author)])
    names = header(("number", "time", "decision", "reason", "judge"), context)
    return Grid(names, rows, say("report.heading.decisions"))


def _closing_notes(context: Context) -> Iterator[str]:
    """Yield the notes on claimed scores, and on which rank norms and removal limits were applied or were never set."""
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
