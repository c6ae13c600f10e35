"""Finds the columns of calls and final scores in a table, from their headings."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec import Struct

from robot.compare.sheets import cell_at

# Patterns and their weights. A heading's weight is the sum of the weights of the patterns that it matches.
_CALL_WEIGHTS = {
    r"позывн|\bcall|\bc s\b": 2,
    r"станци|участник|station|entrant": 1,
    # A table may list both the call used in the contest and the operator's own call.
    r"^(?=.*(позывн|call)).*(соревн|тест|использ|contest|used)": 2,
    r"личн|постоянн|personal|\bhome|\bown\b": -1,
    r"оператор|operator|колич|колво|число": -2,
}
_SCORE_WEIGHTS = {
    r"результат|\bрезт\b|итог|score|result": 4,
    r"очк|очей|балл|сумм|всего|point|\bpts\b|total": 2,
}
_SCORE_HINT_WEIGHTS = {
    r"подтв|зачт|засчит|окончат|итог|провер|final|confirm|check|total|всего|сумм": 1,
    r"заявл|предвар|claim|\braw\b": -5,
    r"множ|mult|штраф|penalt|бонус|bonus|\bтур|[0-9]|%": -3,
    r"^(?!.*(очк|балл|point|score)).*(связ|qso)": -10,
    r"место|place|rank": -10,
}
_TEAM_WORDS = re.compile("команд|состав|субъект|клуб|team|members|club")
_LATIN_LOOK_ALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_WORD_WITH_CYRILLIC = re.compile(r"\w*[а-я]\w*")
_MAX_HEADING_CHARS = 60


class Columns(Struct, frozen=True):
    """The indexes of the call column and the score column of one table."""

    call: int
    score: int | None
    heading: str  # the heading of the score column


def find_columns(row: Sequence[str], above: Sequence[str], below: Sequence[str]) -> Iterator[Columns]:
    """Yield the call and score columns of each table in a heading row. Several tables may stand side by side.

    `above` and `below` are the neighbouring rows if they are also headings, and are empty otherwise.
    """
    first_call_column = max(range(len(row)), key=lambda column: _heading_weight(row[column], _CALL_WEIGHTS))
    if _heading_weight(row[first_call_column], _CALL_WEIGHTS) <= 0:
        return
    if below and not cell_at(below, first_call_column):
        names = _merge_heading_rows(row, below)
    elif above and not cell_at(above, first_call_column):
        names = _merge_heading_rows(above, row)
    else:
        names = list(row)
    weights = [
        _heading_weight(name, _SCORE_WEIGHTS) and _heading_weight(name, _SCORE_WEIGHTS | _SCORE_HINT_WEIGHTS)
        for name in names
    ]
    call_columns = [column for column, text in enumerate(row) if text == row[first_call_column]]
    table_starts = [
        call for call, end in pairwise([*call_columns, len(names)]) if max(weights[call + 1 : end], default=0) > 0
    ]
    spans = list(pairwise([*table_starts, len(names)])) if len(table_starts) > 1 else [(0, len(names))]
    for start, end in spans:
        call = max(first_call_column, start)
        candidates = (column for column in range(start, end) if column != call and weights[column] > 0)
        # Of equally good columns take the rightmost, because a total comes after its parts.
        score = max(candidates, key=lambda column: (weights[column], column), default=None)
        yield Columns(call, score, cell_at(names, score))


def is_team_heading(row: Sequence[str]) -> bool:
    """Return True if the row looks like the heading of a table of team results."""
    return bool(_TEAM_WORDS.search(" ".join(row).lower())) and any(
        _heading_weight(cell, _SCORE_WEIGHTS) for cell in row
    )


def _merge_heading_rows(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Merge two heading rows into one heading for each column.

    A merged cell is stored in its first column only. Its text also applies to the following columns that have a heading
    below it.
    """
    names, spanning = [], ""
    for column in range(max(len(upper), len(lower))):
        top, bottom = cell_at(upper, column), cell_at(lower, column)
        spanning = (top or spanning) if bottom else ""
        names.append(f"{spanning} {bottom}".strip() if bottom else top)
    return names


def _heading_weight(heading: str, patterns: dict[str, int]) -> int:
    """Return the sum of the weights of the patterns that match the heading, or 0 if it is too long.

    Hyphenation, punctuation, case and Latin look-alike letters in Russian words are normalised first.
    """
    if len(heading) > _MAX_HEADING_CHARS:
        return 0
    text = re.sub("(?<=[а-я])[-\xad] ?(?=[а-я])|- ", "", heading.lower().replace("ё", "е"))
    text = _WORD_WITH_CYRILLIC.sub(lambda word: word[0].translate(_LATIN_LOOK_ALIKES), re.sub(r"[^\w%]|_", " ", text))
    return sum(weight for pattern, weight in patterns.items() if re.search(pattern, text))
