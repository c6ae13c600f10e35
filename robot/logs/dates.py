"""Parses dates. If the order of day, month and year is open, the days of the contest decide it."""

import re
from collections.abc import Container, Iterator
from datetime import date

from robot.radio.calls import fold

MINUTES_PER_DAY = 24 * 60
_EPOCH_ORDINAL = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH_DAY = 25569
_MONTH_NAMES = fold(
    "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC янв фев мар апр май июн июл авг сен окт ноя дек"
).split()
_NAMED_MONTH = re.compile(r"(?:([0-9]{1,2})[-./]?)?([^\W\d]{3})[^\W\d]*[-./]{0,2}(?:([0-9]{1,2})-)?([0-9]{2,4})")
_DAY, _MONTH = "(?P<day>[0-9]{1,2})", "(?P<month>[0-9]{1,2})"
_YEAR = "(?P<year>[0-9]{4}|[0-9]{2})"
# Each way to write a date, and whether it is the convention for text of that shape.
_FORMS = (
    (f"(?P<year>[0-9]{{4}})[-./]{_MONTH}[-./]{_DAY}", True),
    (f"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})", True),
    (rf"{_DAY}\.{_MONTH}\.{_YEAR}", True),
    (f"{_DAY}-{_MONTH}-(?P<year>[0-9]{{4}})", True),
    (f"{_DAY}[-/]{_MONTH}[-/]{_YEAR}", False),
    (f"{_MONTH}[-/]{_DAY}[-/]{_YEAR}", False),
    (f"{_YEAR}[-./]{_MONTH}[-./]{_DAY}", False),
    (f"(?P<day>[0-9]{{2}})(?P<month>[0-9]{{2}}){_YEAR}", False),
)


def parse_day_start(text: str, contest_days: Container[int] = ()) -> int | None:
    """Parse a date and return its midnight in minutes since 1970, or None if it is invalid or ambiguous.

    A reading that is one of `contest_days` wins. Otherwise the conventional reading does, or the only possible one.
    """
    readings = list(_readings(text))
    in_contest = {day for day, _ in readings if day in contest_days}
    conventional = {day for day, is_conventional in readings if is_conventional}
    # Digits with no separator are too easily a mistyped date to be read backwards without the contest's support.
    possible = set() if text.isdigit() else {day for day, _ in readings}
    return next((days.pop() for days in (in_contest, conventional, possible) if len(days) == 1), None)


def to_date(minute: int) -> date:
    """Return the date of a time in minutes since 1970."""
    return date.fromordinal(_EPOCH_ORDINAL + minute // MINUTES_PER_DAY)


def is_ambiguous_date(text: str) -> bool:
    """Return True for a date such as `03/02/2025`, which can be read in more than one way."""
    return len({day for day, _ in _readings(text)}) > 1


def _readings(text: str) -> Iterator[tuple[int, bool]]:
    """Yield the midnight of each day that the text may mean, and whether that reading is the conventional one."""
    if re.fullmatch("[0-9]{5}", text):  # a spreadsheet's count of days
        yield (int(text) - _SPREADSHEET_EPOCH_DAY) * MINUTES_PER_DAY, False
    text = _with_month_number(fold(text))
    for pattern, is_conventional in _FORMS:
        if match := re.fullmatch(pattern, text):
            year = int(match["year"])
            if len(match["year"]) == 2:
                year += 2000 if year < 80 else 1900
            try:
                ordinal = date(year, int(match["month"]), int(match["day"])).toordinal()
            except ValueError:
                continue
            if 1970 < year <= 2200:
                yield (ordinal - _EPOCH_ORDINAL) * MINUTES_PER_DAY, is_conventional


def _with_month_number(text: str) -> str:
    """Return a date such as `28-FEB-25` or `FEB-28-2025` as `28.2.25`, and any other text unchanged."""
    match = _NAMED_MONTH.fullmatch(text)
    if match is None or match[2] not in _MONTH_NAMES:
        return text
    return f"{match[1] or match[3]}.{_MONTH_NAMES.index(match[2]) % 12 + 1}.{match[4]}"
