"""Reads the operators from an EDI title page: from the UA4NAL program's keys, `MOpe` and `RName`."""

import re
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from robot.logs import fields
from robot.logs.model import HeaderValue, Operator
from robot.logs.people.collector import OperatorCollector
from robot.radio.ranks import Rank, parse_rank

# The UA4NAL program numbers ranks in the reverse order to ERMAK: its 3 is the first rank.
_UA4NAL_RANKS: dict[str, Rank] = {"0": "б/р", "1": "3", "2": "2", "3": "1", "4": "КМС", "5": "МС"}
_OPERATORS_KEY = re.compile("MOPE[0-9]?")
_MAX_SEARCHED_LINES = 60  # when looking for a rank outside its usual key


def read_operators(
    collector: OperatorCollector, keys: Mapping[str, HeaderValue], remarks: Sequence[HeaderValue]
) -> tuple[Operator, ...]:
    """Return the operators and coaches that the keys and remarks of an EDI header name."""
    if "NALOPRAZR1" in keys:
        collector.header["rank"] = keys["NALOPRAZR1"]
    responsible = collector.read([keys["RNAME"]] if "RNAME" in keys else [])
    ua4nal = list(_ua4nal_people(collector, keys))
    listed = collector.read(line for key, line in keys.items() if _OPERATORS_KEY.fullmatch(key))
    if any(person.name for person in ua4nal):
        people = collector.merge(ua4nal, listed, responsible)
    else:
        people = collector.merge(listed, responsible)
        if ua4nal:
            people = (
                (replace(people[0], rank=ua4nal[0].rank or people[0].rank), *people[1:]) if people else (ua4nal[0],)
            )
    elsewhere = [line for key, line in keys.items() if not (key == "TNAME" or _OPERATORS_KEY.fullmatch(key))]
    russian = [line for line in (*elsewhere, *remarks)[:_MAX_SEARCHED_LINES] if not line.value.isascii()]
    return collector.fill_missing_rank(people, [line for line in russian if line is not keys.get("RNAME")])


def _ua4nal_people(collector: OperatorCollector, keys: Mapping[str, HeaderValue]) -> Iterator[Operator]:
    """Yield the operators in the numbered `nalOp...` keys that the UA4NAL logging program writes."""
    values = {key: line.value for key, line in keys.items() if key.startswith("NALOP")}
    if not values:
        return
    for index in range(1, 10):
        rank = values.get(f"NALOPRAZR{index}", "")
        year = values.get(f"NALOPYEAR{index}", "")
        call = values.get(f"NALOPCALL{index}", "")
        name = keys.get(f"NALOPNAME{index}")
        named = collector.read([name]) if name else []
        if named or (rank and index == 1):  # the program also writes a rank for unused slots
            person = named[0] if named else Operator()
            yield replace(
                person,
                call=fields.parse_station_call(call, ()) or person.call,
                rank=_UA4NAL_RANKS.get(rank) or parse_rank(rank) or person.rank,
                birth_year=int(year) if re.fullmatch("[0-9]{4}", year) else person.birth_year,
            )
