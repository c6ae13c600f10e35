"""A file of any kind to the logs in it."""

from robot.files import limits
from robot.files.decoding import decode, lines_of
from robot.files.kinds import File
from robot.files.limits import LimitError
from robot.logs.cabrillo import CabrilloReader
from robot.logs.edi import read_edi
from robot.logs.model import Format, Layout, Log


class LogReader:
    """Reads the logs of one contest. Reuse it for many files: what it learns from one speeds up the next."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._cabrillo = CabrilloReader(layout)

    def read(self, file: File, log_format: Format) -> list[Log]:
        too_long = LimitError("log_too_long", limits.LOG_QSOS, file.name)
        if len(file.data) > limits.LETTER_BYTES or max(map(file.data.count, (b"\n", b"\r"))) > limits.LOG_LINES:
            raise too_long
        lines = lines_of(decode(file.data))
        # The plainest QSO lines are counted first, to refuse without the memory that reading them would take.
        if len(lines) > limits.LOG_QSOS and sum(map(_is_plainly_qso, lines)) > limits.LOG_QSOS:
            raise too_long
        if log_format == "edi":
            logs = list(read_edi(file.name, lines, self._layout))
        else:
            logs = list(self._cabrillo.read(file.name, lines))
        if sum(len(log.qsos) for log in logs) > limits.LOG_QSOS:
            raise too_long
        if len(logs) > limits.FILES:
            raise LimitError("too_many_files", limits.FILES, file.name)
        return logs


def _is_plainly_qso(line: str) -> bool:
    return line.startswith("QSO:") or (line[:6].isdigit() and ";" in line)
