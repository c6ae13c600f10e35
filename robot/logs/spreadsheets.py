"""Undoes what a spreadsheet adds when it saves a log as CSV: separators, empty cells and quotation marks."""

import csv
import re

_SAMPLE_LINES = 30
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
    return [cell_joiner.join(cells).rstrip(cell_joiner) for cells in rows]
