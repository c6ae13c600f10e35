"""Converts a log to a form that is quick to pickle, for sending many logs from one process to another."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec.structs import astuple, replace

from robot.logs.fields import Memo
from robot.logs.model import Log, Qso

# Parsed logs share the objects for these values, to save memory. Pickling gives each log or QSO its own.
_SHARED_VALUES: dict[str, Memo[object, object]] = {
    field: Memo(lambda value: value) for field in ("line", "minute", "khz", "call", "sent")
}


class PackedLog(NamedTuple):
    """A log whose QSOs are stored as one column for each field."""

    without_qsos: Log
    columns: list[Sequence[Any]]  # in the order of the fields of `Qso`; empty if there are no QSOs


def pack_log(log: Log) -> PackedLog:
    """Return the log with its QSOs in columns, which pickle writes three times as fast."""
    return PackedLog(replace(log, qsos=()), list(zip(*map(astuple, log.qsos), strict=True)))


def unpack_log(packed: PackedLog) -> Log:
    """Return a log that equals the one that was packed."""
    if not packed.columns:
        return packed.without_qsos
    columns = [
        _SHARED_VALUES[field].get_all(column) if field in _SHARED_VALUES else column
        for field, column in zip(Qso.__struct_fields__, packed.columns, strict=True)
    ]
    return replace(packed.without_qsos, qsos=tuple(map(Qso, *columns)))
