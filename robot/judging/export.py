"""Results as plain data, in the shape of `results.json`."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import msgspec

from robot.judging.model import Result, Results, Table
from robot.regulation.parts import Number

ResultsData = dict[str, Any]
FORMAT = 1


class _Qso(msgspec.Struct, gc=False):
    """Quicker to make and to encode than a dict."""

    file: str
    line: int
    verdict: str
    points: Number


def results_data(results: Results) -> ResultsData:
    return {
        "format": FORMAT,
        "entries": [msgspec.to_builtins(_entry(result), builtin_types=[Decimal]) for result in results.entries],
        "standings": [_standing(table) for table in results.tables],
    }


def results_json(results: Results) -> Iterator[bytes]:
    """The same as JSON, an entry to a line, so that millions of rows are never in memory twice."""
    encode = msgspec.json.Encoder(decimal_format="number").encode
    yield b'{"format":%d,\n"entries":[' % FORMAT
    for index, result in enumerate(results.entries):
        yield (b",\n" if index else b"\n") + encode(_entry(result))
    yield b'],\n"standings":[\n' + b",\n".join(encode(_standing(table)) for table in results.tables) + b"]}\n"


def _entry(result: Result) -> dict[str, Any]:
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
        "qsos": [_Qso(line.file, line.qso.line, line.verdict, line.points) for line in result.lines],
    }


def _standing(table: Table) -> dict[str, Any]:
    rows = [{"place": row.place, "name": row.name, "score": row.score} for row in table.rows]
    return {"id": table.standing.id, "rows": rows}
