"""Judges a contest again with the judges' corrections applied."""

from datetime import UTC, datetime

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.suggestions.trials import suggest_corrections


def decided(results, *rulings):
    """Return the results judged again with these rulings, each a (call, verb, value)."""
    now = datetime(2025, 3, 11, tzinfo=UTC)
    journal = [
        Decision(number=number, verb=verb, call=call, value=value, reason="so", author="judge", time=now)
        for number, (call, verb, value) in enumerate(rulings, 1)
    ]
    return judge_filings(results.filings, results.rules, journal)


def followed(results):
    """Return the results judged again with all of the robot's suggestions accepted."""
    return decided(results, *((one.call, one.verb, one.value) for one in suggest_corrections(results)))
