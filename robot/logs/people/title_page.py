"""The people on an EDI title page: in the UA4NAL program's keys, in `MOpe`, and in `RName`."""

import re
from collections.abc import Iterator, Mapping, Sequence

from msgspec.structs import replace

from robot.logs import fields
from robot.logs.model import HeaderValue, Operator
from robot.logs.people.crew import Crew
from robot.radio.ranks import Rank, parse_rank

# The UA4NAL program counts ranks upwards: its 3 is the first rank, the reverse of ERMAK.
_UA4NAL_RANKS: dict[str, Rank] = {"0": "б/р", "1": "3", "2": "2", "3": "1", "4": "КМС", "5": "МС"}
_OPERATORS = re.compile("MOPE[0-9]?")
_MOST_SEARCHED = 60  # lines, for a rank that is out of its place


def people_of(crew: Crew, keys: Mapping[str, HeaderValue], remarks: Sequence[HeaderValue]) -> tuple[Operator, ...]:
    if "NALOPRAZR1" in keys:
        crew.header["rank"] = keys["NALOPRAZR1"]
    responsible = crew.read([keys["RNAME"]] if "RNAME" in keys else [])
    keyed = list(_ua4nal_people(crew, keys))
    listed = crew.read(found for key, found in keys.items() if _OPERATORS.fullmatch(key))
    if any(person.name for person in keyed):
        people = crew.settle(keyed, listed, responsible)
    else:
        people = crew.settle(listed, responsible)
        if keyed:
            people = (replace(people[0], rank=keyed[0].rank or people[0].rank), *people[1:]) if people else (keyed[0],)
    elsewhere = [found for key, found in keys.items() if not (key == "TNAME" or _OPERATORS.fullmatch(key))]
    russian = [line for line in (*elsewhere, *remarks)[:_MOST_SEARCHED] if not line.value.isascii()]
    return crew.find_rank(people, [line for line in russian if line is not keys.get("RNAME")])


def _ua4nal_people(crew: Crew, keys: Mapping[str, HeaderValue]) -> Iterator[Operator]:
    for index in "123456789" if any(key.startswith("NALOP") for key in keys) else "":
        rank, year, call = (
            keys[key].value if (key := f"NALOP{part}{index}") in keys else "" for part in ("RAZR", "YEAR", "CALL")
        )
        name = keys.get(f"NALOPNAME{index}")
        named = crew.read([name]) if name else []
        if named or (rank and index == "1"):  # the program writes a rank for its empty places too
            person = named[0] if named else Operator()
            yield replace(
                person,
                call=fields.station_call(call, ()) or person.call,
                rank=_UA4NAL_RANKS.get(rank) or parse_rank(rank) or person.rank,
                birth_year=int(year) if re.fullmatch("[0-9]{4}", year) else person.birth_year,
            )
