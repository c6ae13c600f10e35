"""A judged contest, judged again under corrections."""

from datetime import UTC, datetime

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.suggestions import suggestions


def decided(results, *rulings):
    now = datetime(2025, 3, 11, tzinfo=UTC)
    journal = [
        Decision(number=number, verb=verb, call=call, value=value, reason="so", author="judge", time=now)
        for number, (call, verb, value) in enumerate(rulings, 1)
    ]
    return judge_filings(results.filings, results.rules, journal)


def followed(results):
    return decided(results, *((one.call, one.verb, one.value) for one in suggestions(results)))
