"""Decodes a log file, checks its size limits and passes it to the parser for its format."""

from itertools import islice

from msgspec.structs import replace

from robot.files import limits
from robot.files.decoding import decoded_lines
from robot.files.kinds import File
from robot.files.limits import LimitError
from robot.logs.cabrillo import read_cabrillo
from robot.logs.edi import read_edi
from robot.logs.line_breaks import restore_line_breaks
from robot.logs.model import ContestLayout, Format, Log


class LogReader:
    """Reads the logs of one contest."""

    def __init__(self, layout: ContestLayout) -> None:
        self._layout = layout

    def read(self, file: File, log_format: Format) -> list[Log]:
        """Parse a file in the given format and return the logs in it. Raises LimitError if it is too large."""
        too_long = LimitError("log_too_long", limits.MAX_LOG_QSOS, file.name)
        if len(file.data) > limits.MAX_EMAIL_BYTES:
            raise too_long
        if len(file.data) > limits.MAX_LOG_LINES and max(map(file.data.count, (b"\n", b"\r"))) > limits.MAX_LOG_LINES:
            raise too_long
        lines = decoded_lines(file.data)
        if log_format == "adif":
            from robot.logs.adif.reading import read_adif  # slow to import, and few contests need it
            from robot.logs.adif.records import split_records

            records = list(islice(split_records("\n".join(lines)), limits.MAX_LOG_QSOS + 2))  # one is the header
            if len(records) > limits.MAX_LOG_QSOS + 1:
                raise too_long
            return list(read_adif(file.name, records, self._layout))
        restored = restore_line_breaks(lines, log_format, limits.MAX_LOG_LINES)
        lines = restored or lines
        # Count the obvious QSO lines first, to refuse a huge file before parsing it uses much memory.
        if len(lines) > limits.MAX_LOG_QSOS and sum(map(_is_obvious_qso, lines)) > limits.MAX_LOG_QSOS:
            raise too_long
        if max(map(len, lines)) > limits.MAX_LINE_CHARS:
            raise LimitError("line_too_long", limits.MAX_LINE_CHARS, file.name)
        read = read_edi if log_format == "edi" else read_cabrillo
        logs = list(islice(read(file.name, lines, self._layout), limits.MAX_FILES + 1))
        if sum(len(log.qsos) for log in logs) > limits.MAX_LOG_QSOS:
            raise too_long
        if len(logs) > limits.MAX_FILES:
            raise LimitError("too_many_files", limits.MAX_FILES, file.name)
        if restored:
            logs[0] = replace(logs[0], findings=(logs[0].finding("line_ends_lost"), *logs[0].findings))
        return logs


def _is_obvious_qso(line: str) -> bool:
    """Return True if the line begins like a Cabrillo QSO line or an EDI record."""
    return line.startswith("QSO:") or (line[:6].isdigit() and ";" in line)
