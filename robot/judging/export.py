"""Convert results to plain data in the format of `results.json`."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import msgspec

from robot.judging.model import Result, Results, Table
from robot.regulation.tables.common import Number

ResultsData = dict[str, Any]
FORMAT = 1


class _QsoRow(msgspec.Struct, gc=False):
    """One row of an entry's `qsos`. A struct is faster to create and encode than a dict."""

    file: str
    line: int
    verdict: str
    points: Number


def results_data(results: Results) -> ResultsData:
    """Return the results as dicts and lists in the format of `results.json`."""
    return {
        "format": FORMAT,
        "entries": [msgspec.to_builtins(_entry_data(result), builtin_types=[Decimal]) for result in results.entries],
        "standings": [_standing_data(table) for table in results.tables],
    }


def results_json(results: Results) -> Iterator[bytes]:
    """Yield the bytes of `results.json` in chunks, one entry per line.

    Streaming avoids holding millions of rows in memory twice.
    """
    encode = msgspec.json.Encoder(decimal_format="number").encode
    yield b'{"format":%d,\n"entries":[' % FORMAT
    for index, result in enumerate(results.entries):
        yield (b",\n" if index else b"\n") + encode(_entry_data(result))
    yield b'],\n"standings":[\n' + b",\n".join(encode(_standing_data(table)) for table in results.tables) + b"]}\n"


def _entry_data(result: Result) -> dict[str, Any]:
    return {
        "call": result.entry.call,
        "category": result.entry.category_id,
        "status": result.status,
        "claimed": result.claimed,
        "confirmed": result.confirmed,
        "score": result.score.total,
        "awards": [
            {"kind": grant.award.kind, "standing": grant.placing.table.standing.id if grant.placing else None}
            for grant in result.awards
        ],
        "qsos": [_QsoRow(line.file, line.qso.line, line.verdict, line.points) for line in result.lines],
    }


def _standing_data(table: Table) -> dict[str, Any]:
    rows = [{"place": row.place, "name": row.name, "score": row.score} for row in table.rows]
    return {"id": table.standing.id, "rows": rows}
