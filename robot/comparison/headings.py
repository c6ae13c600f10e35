"""Which columns of a table hold the calls and the final scores, by their headings."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec import Struct

from robot.comparison.sheets import cell_of

# A heading's worth is the sum over the patterns that it has.
_CALL = {r"позывн|\bcall|\bc s\b": 2, r"станци|участник|station|entrant": 1, r"оператор|operator|колич|колво|число": -2}
_SCORE = {
    r"результат|\bрезт\b|итог|score|result": 4,
    r"очк|очей|балл|сумм|всего|point|\bpts\b|total": 2,
}
_SCORE_HINTS = {
    r"подтв|зачт|засчит|окончат|итог|провер|final|confirm|check|total|всего|сумм": 1,
    r"заявл|предвар|claim|\braw\b": -5,
    r"множ|mult|штраф|penalt|бонус|bonus|\bтур|[0-9]|%": -3,
    r"^(?!.*(очк|балл|point|score)).*(связ|qso)": -10,
    r"место|place|rank": -10,
}
_TEAMS = re.compile("команд|состав|субъект|клуб|team|members|club")
_LATIN_LOOK_ALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_MIXED_WORD = re.compile(r"\w*[а-я]\w*")
_LONGEST_HEADING = 60


class Columns(Struct, frozen=True):
    call: int
    score: int | None
    heading: str  # of the score


def columns_of(row: Sequence[str], above: Sequence[str], below: Sequence[str]) -> Iterator[Columns]:
    """One for each table, as groups may stand side by side. `above` and `below` are empty unless they are headings."""
    first = max(range(len(row)), key=lambda column: _worth(row[column], _CALL))
    if _worth(row[first], _CALL) <= 0:
        return
    if below and not cell_of(below, first):
        names = _joined(row, below)
    elif above and not cell_of(above, first):
        names = _joined(above, row)
    else:
        names = list(row)
    worth = [_worth(name, _SCORE) and _worth(name, _SCORE | _SCORE_HINTS) for name in names]
    calls = [column for column, text in enumerate(row) if text == row[first]]
    scored = [call for call, end in pairwise([*calls, len(names)]) if max(worth[call + 1 : end], default=0) > 0]
    spans = list(pairwise([*scored, len(names)])) if len(scored) > 1 else [(0, len(names))]
    for start, end in spans:
        call = max(first, start)
        others = (column for column in range(start, end) if column != call and worth[column] > 0)
        score = max(others, key=lambda column: (worth[column], column), default=None)  # a total follows its parts
        yield Columns(call, score, cell_of(names, score))


def heads_teams(row: Sequence[str]) -> bool:
    return bool(_TEAMS.search(" ".join(row).lower())) and any(_worth(cell, _SCORE) for cell in row)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A merged cell is saved in the first of its columns, and speaks for those that have a heading below it."""
    names, spanning = [], ""
    for column in range(max(len(upper), len(lower))):
        top, bottom = cell_of(upper, column), cell_of(lower, column)
        spanning = (top or spanning) if bottom else ""
        names.append(f"{spanning} {bottom}".strip() if bottom else top)
    return names


def _worth(heading: str, patterns: dict[str, int]) -> int:
    if len(heading) > _LONGEST_HEADING:
        return 0
    text = re.sub("(?<=[а-я])[-\xad] ?(?=[а-я])|- ", "", heading.lower().replace("ё", "е"))
    text = _MIXED_WORD.sub(lambda word: word[0].translate(_LATIN_LOOK_ALIKES), re.sub(r"[^\w%]|_", " ", text))
    return sum(worth for pattern, worth in patterns.items() if re.search(pattern, text))
