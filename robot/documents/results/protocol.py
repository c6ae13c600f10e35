"""Builds the protocol, which is the official document with a contest's results."""

from collections.abc import Iterator
from itertools import groupby

from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import DocumentContext
from robot.documents.reports.decisions import describe_decision
from robot.documents.results.full_tables import ProtocolTables
from robot.documents.results.tables import awards_grids, column_headings, unranked_grids
from robot.documents.rule_text.scoring import describe_country_file
from robot.judging.decisions import Decision, public_decisions, undone_numbers
from robot.judging.entries.corrections import fits_rules
from robot.judging.model import Results
from robot.language import Phrase
from robot.regulation.usage import needs_countries

_MAX_LISTED_REJECTIONS = 3  # If one command rejects more logs than this, they share one row.


def protocol_page(tables: ProtocolTables, stage: str) -> Page:
    """Return the protocol: event details, standings, unranked entries, awards, decisions and notes.

    `stage` is `preliminary` or `final`.
    """
    results, context = tables.results, tables.context
    blocks: list[Block] = [_event_facts(results, context), *map(tables.standing_grid, results.tables)]
    blocks += [*unranked_grids(results, context), *awards_grids(results, context)]
    if public_decisions(results.journal):
        blocks.append(_decisions_grid(results, context))
    blocks += map(Paragraph, _closing_notes(context))
    return Page(context.say(f"protocol.title.{stage}"), blocks)


def _event_facts(results: Results, context: DocumentContext) -> Facts:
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
        "countries": needs_countries(context.rules) and describe_country_file(context),
        "logs": say("protocol.logs_ranked", count=len(results.entries), ranked=ranked),
    }
    return Facts([(say(f"protocol.{key}"), say.show(value)) for key, value in facts.items() if value])


def _decisions_grid(results: Results, context: DocumentContext) -> Grid:
    """Return the table of the judges' published decisions."""
    say, rows = context.say, []
    cancelled = undone_numbers(results.journal)
    marked = ((decision, decision.number in cancelled) for decision in public_decisions(results.journal))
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
            first, number, text = in_row[0], str(in_row[0].number), describe_decision(in_row[0], context)
            if len(in_row) > 1:
                number = f"{first.number}–{in_row[-1].number}"
                text = say(
                    "protocol.and_others", text=text, count=len(in_row) - 1, calls=[one.call for one in in_row[1:]]
                )
            if note := Phrase("rulings.undone") if undone else _lapse_note(first, results):
                text += f". {say.show(note)}"
            rows.append([number, say.show(time), text, reason, context.judge_name(author)])
    names = column_headings(("number", "time", "decision", "reason", "judge"), context)
    return Grid(names, rows, say("report.heading.decisions"))


def _lapse_note(decision: Decision, results: Results) -> Phrase | None:
    """Return a note if this is a correction that no longer applies, to the whole entry or to some of its files."""
    if decision.verb not in ("shift", "correct"):
        return None
    is_used = any(decision in result.entry.decisions for result in results.entries)
    if not is_used or (decision.verb == "correct" and not fits_rules(decision, results.rules)):
        return Phrase("rulings.lapsed")
    files = [filing.log.file for filing in results.filings if decision.number in filing.lapsed]
    return Phrase("rulings.partly_lapsed", files=files) if files else None


def _closing_notes(context: DocumentContext) -> Iterator[str]:
    """Yield the notes on claimed scores, and on which rank norms and removal limits were applied or were never set."""
    say, norms, removal = context.say, context.rules.norms, context.rules.removal
    yield say("protocol.claimed_score")
    if scopes := context.rules.scoring.multiply_per:
        yield say("protocol.separate_products", scope=[say(f"words.per.{scope}") for scope in scopes])
    if norms.standings and not norms.top:
        yield say("protocol.no_norms")
    if norms.percent:
        steps = [f"{context.rank_name(rank)} — {say.show(percent)} %" for rank, percent in norms.percent.items()]
        yield say("protocol.norms", steps=steps)
    if removal.voided_percent is not None:
        yield say("protocol.voided_limit", percent=removal.voided_percent)
    if removal.skipped_serials_percent is not None:
        yield say("protocol.serials_limit", percent=removal.skipped_serials_percent)
    if removal.clause and removal.voided_percent is None and removal.skipped_serials_percent is None:
        yield say("protocol.no_removal")
