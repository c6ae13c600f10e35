"""Splits lines that were joined because a mail program or an editor lost the line breaks."""

import re

from robot.logs.model import Format

_CABRILLO_TAGS = (
    "START-OF-LOG|END-OF-LOG|X-QSO|(?<!X-)QSO|CALLSIGN|CONTEST|CATEGORY(?:-[A-Z]{1,12})?|CLAIMED-SCORE|CLUB|CREATED-BY"
    "|E-?MAIL|GRID-LOCATOR|LOCATION|NAME|ADDRESS(?:-[A-Z-]{1,15})?|OPERATORS|SOAPBOX"
)
_LINE_STARTS: dict[Format, re.Pattern[str]] = {
    "cabrillo": re.compile(f"(?=(?:{_CABRILLO_TAGS}):)"),
    "edi": re.compile(r"(?=\[(?:Remarks|QSORecords|END))|(?<=[\s\]])(?=[A-Za-z]\w{3,12}=)|(?=[0-9]{6};[0-9]{4};)"),
}
_MAX_JOINED_LINES = 3


def restore_line_breaks(lines: list[str], log_format: Format, max_splits: int) -> list[str] | None:
    """Split a file that has lost its line breaks at its tags. Return None if it has not lost them."""
    if len(lines) > _MAX_JOINED_LINES:
        return None
    pieces = [piece for line in lines for piece in _LINE_STARTS[log_format].split(line, max_splits) if piece.strip()]
    return pieces if len(pieces) > len(lines) + 1 else None


def split_joined_qsos(line: str) -> list[str]:
    """Split a line at each `QSO:` or `X-QSO:` tag, and return the pieces."""
    return [piece for piece in re.split("(?=(?:X-|(?<!X-))QSO: +[0-9])", line) if piece.strip()]
