"""The stations and scores of a published table, which may have titles, several groups and headings of two rows."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from msgspec import Struct

from robot.comparison.sheets import Sheet, readings_of
from robot.judging.words import calls_in
from robot.language import Phrase, UsageError
from robot.radio.calls import fold, is_station_call

# A heading's worth is the sum over the patterns that it has.
_CALL = {r"позывн|\bcall|\bc s\b": 2, r"станци|участник|station|entrant": 1, r"оператор|operator|колич|число": -2}
_SCORE = {
    r"результат|итог|score|result": 4,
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
_GROUPED = re.compile(r"[0-9]{1,3}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,12})?(?:E[+-]?[0-9]{1,2})?")
_LONGEST_HEADING = 60


class Published(Struct, frozen=True):
    """One row. A station that is listed without a score, as check logs are, has None."""

    call: str
    score: Decimal | None
    text: str  # the score's cell
    column: str  # and its heading
    sheet: str
    row: int


class _Header(Struct, frozen=True):
    call: int
    score: int | None
    heading: str


def read_published(data: bytes, file: str) -> list[Published]:
    """Raises UsageError if the file has no columns of calls and scores."""
    found = [[row for sheet in sheets for row in _stations(sheet)] for sheets in readings_of(data, file)]
    best = max(found, key=lambda rows: (sum(row.score is not None for row in rows), len(rows)))
    if all(row.score is None for row in best):
        raise UsageError(Phrase("compare.no_scores" if best else "compare.no_calls", file=file))
    return best


def _stations(sheet: Sheet) -> Iterator[Published]:
    header = None
    listed = []
    for index, row in enumerate(sheet.rows):
        if header and (call := _call(_cell(row, header.call))):
            listed.append((call, _cell(row, header.score), header.heading, index + 1))
        elif _is_heading(row):
            if found := _header(sheet.rows, index):
                header = found
            elif _TEAMS.search(" ".join(row).lower()) and any(_worth(cell, _SCORE) for cell in row):
                header = None  # a table of teams, whose members' calls stand beside the team's score
    # Three digits after a mark are thousands, unless the same mark is a decimal one elsewhere in the table.
    ungrouped = [text for _, text, _, _ in listed if not _GROUPED.fullmatch(text) and _number(text, "") is not None]
    decimal_marks = "".join(mark[1] for text in ungrouped if (mark := re.search("([.,])[0-9]+$", text)))
    for call, text, heading, number in listed:
        yield Published(call, _number(text, decimal_marks), text, heading, sheet.name, number)


def _is_heading(row: Sequence[str]) -> bool:
    return sum(map(bool, row)) > 1 and not any(map(_call, row))


def _header(rows: Sequence[Sequence[str]], index: int) -> _Header | None:
    row = rows[index]
    call = max(range(len(row)), key=lambda column: _worth(row[column], _CALL))
    if _worth(row[call], _CALL) <= 0:
        return None
    above, below = (rows[at] if 0 <= at < len(rows) else [] for at in (index - 1, index + 1))
    if _is_heading(below) and not _cell(below, call):
        names = _joined(row, below)
    elif _is_heading(above) and not _cell(above, call):
        names = _joined(above, row)
    else:
        names = list(row)
    worth = [_worth(name, _SCORE) and _worth(name, _SCORE | _SCORE_HINTS) for name in names]
    worth[call] = 0
    score = max(range(len(names)), key=lambda column: (worth[column], column))  # a total stands after its parts
    return _Header(call, score, names[score]) if worth[score] > 0 else _Header(call, None, "")


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A merged cell is saved in the first of its columns, and speaks for those that have a heading below it."""
    names, spanning = [], ""
    for column in range(max(len(upper), len(lower))):
        top, bottom = _cell(upper, column), _cell(lower, column)
        spanning = (top or spanning) if bottom else ""
        names.append(f"{spanning} {bottom}".strip() if bottom else top)
    return names


def _worth(heading: str, patterns: dict[str, int]) -> int:
    text = re.sub(r"[^\w%]|_", " ", heading.lower().replace("ё", "е").replace("- ", ""))
    return 0 if len(text) > _LONGEST_HEADING else sum(n for pattern, n in patterns.items() if re.search(pattern, text))


def _cell(row: Sequence[str], column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def _call(text: str) -> str:
    """A name or a footnote's mark may share the cell. A special call is taken if it stands alone."""
    whole = fold(text[:200]).replace(" /", "/").replace("/ ", "/")
    found = calls_in(whole)
    if len(found) == 1:
        return found[0]
    return whole if is_station_call(whole) and re.fullmatch("[0-9]?[A-Z]+[0-9]+[A-Z][A-Z0-9/]*", whole) else ""


def _number(text: str, decimal_marks: str) -> Decimal | None:
    text = re.sub(r"[ '’*=\"]|очк\w*|pts", "", text).upper()
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] not in decimal_marks:
        text = text.replace(grouped[1], "")
    elif "," in text and "." in text:
        text = text.replace(min(",.", key=text.index), "")
    text = text.replace(",", ".")
    return Decimal(text) if _NUMBER.fullmatch(text) else None
