"""Undoes what a spreadsheet adds when it saves a log as CSV: separators, quotation marks and number formats."""

import csv
import re

from robot.logs.dates import is_ambiguous_date, parse_day_start

_SAMPLE_LINES = 30
_MIN_DATE_CHARS = 6
_DATE_COLUMNS = (1, 3, 4)  # in EDI, and in Cabrillo with the tag in the first cell or in its own
_GROUPED_NUMBER = re.compile(r"[1-9][0-9]{0,2}(?:[\s.,][0-9]{3})+")
_ZERO_FRACTION = re.compile("(?<=[0-9])[.,]0$")
# A quoted tag, or a separator at the end of a line that holds a single value.
_SPREADSHEET_MARK = re.compile(
    r'"(?:\[|[A-Z][\w-]+[:="])|(?:START-OF-LOG|CALLSIGN|\[REG1TEST|PCALL).*[;,\t] *$', re.IGNORECASE
)
_SEPARATOR = re.compile(r'(?<=")[;,\t](?=")|[;,\t](?= *$)')


def without_spreadsheet_marks(lines: list[str], cell_joiner: str = " ") -> list[str]:
    """Return the lines with their cells joined by `cell_joiner`, or unchanged if no spreadsheet saved the file."""
    sample = lines[:_SAMPLE_LINES]
    if not any(map(_SPREADSHEET_MARK.match, sample)):
        return lines
    separators = [separator for line in sample for separator in _SEPARATOR.findall(line)]
    separator = max("\t;,", key=separators.count)
    # Each line is parsed by itself, so that a stray quotation mark cannot swallow the next lines.
    rows = (next(csv.reader([line], delimiter=separator), []) for line in lines)
    return [cell_joiner.join(_plain_cells(cells)).rstrip(cell_joiner) for cells in rows]


def _plain_cells(cells: list[str]) -> list[str]:
    """Return a row's cells with plain whole numbers, a date as one word, and the zeros that its time has lost."""
    plain: list[str] = []
    follows_date = False
    for cell in cells:
        text = re.sub(r"\D", "", cell) if _GROUPED_NUMBER.fullmatch(cell) else _ZERO_FRACTION.sub("", cell)
        as_date = "-".join(text.replace(",", " ").split())
        is_date = len(as_date) >= _MIN_DATE_CHARS and (parse_day_start(as_date) or is_ambiguous_date(as_date))
        if is_date:
            text = as_date
        elif follows_date and text.isdigit():
            text = text.zfill(4)
        plain.append(text)
        follows_date = bool(is_date) and len(plain) in _DATE_COLUMNS
    return plain
