"""Lines that have run together, because a mail program or an editor lost their ends."""

import re

from robot.logs.model import Format

_CABRILLO_TAGS = (
    "START-OF-LOG|END-OF-LOG|X-QSO|(?<!X-)QSO|CALLSIGN|CONTEST|CATEGORY(?:-[A-Z]{1,12})?|CLAIMED-SCORE|CLUB|CREATED-BY"
    "|E-?MAIL|GRID-LOCATOR|LOCATION|NAME|ADDRESS(?:-[A-Z-]{1,15})?|OPERATORS|SOAPBOX"
)
_STARTS: dict[Format, re.Pattern[str]] = {
    "cabrillo": re.compile(f"(?=(?:{_CABRILLO_TAGS}):)"),
    "edi": re.compile(r"(?=\[(?:Remarks|QSORecords|END))|(?<=[\s\]])(?=[A-Za-z]\w{3,12}=)|(?=[0-9]{6};[0-9]{4};)"),
}
_FEW_LINES = 3


def with_ends_restored(lines: list[str], log_format: Format, most: int) -> list[str] | None:
    """The lines of a file that has come as one or two, or None if it has its line ends."""
    if len(lines) > _FEW_LINES:
        return None
    pieces = [piece for line in lines for piece in _STARTS[log_format].split(line, most) if piece.strip()]
    return pieces if len(pieces) > len(lines) + 1 else None


def qsos_in(line: str) -> list[str]:
    """A QSO line, or several that stand on one."""
    return [piece for piece in re.split("(?=(?:X-|(?<!X-))QSO: +[0-9])", line) if piece.strip()]
