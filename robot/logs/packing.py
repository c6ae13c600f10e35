"""Converts a log to a form that is quick to pickle, for sending many logs from one process to another."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from msgspec.structs import astuple, replace

from robot.logs.model import Log, Qso

# Pickling gives each log or QSO its own objects for these fields. Equal ones are shared again, to save memory.
_SHARED_VALUES: dict[str, dict[object, object]] = {field: {} for field in ("line", "minute", "khz", "call")}
_SHARED_VALUES["sent"] = _SHARED_VALUES["received"] = {}
_MAX_SHARED_VALUES = 150_000  # a million QSOs with a serial and a district have about 120,000 different exchanges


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
        _share_equal(column, _SHARED_VALUES[field]) if field in _SHARED_VALUES else column
        for field, column in zip(Qso.__struct_fields__, packed.columns, strict=True)
    ]
    return replace(packed.without_qsos, qsos=tuple(Qso(*values) for values in zip(*columns, strict=True)))


def _share_equal(column: Sequence[object], seen: dict[object, object]) -> list[object]:
    """Return the column with each value replaced by the equal one in `seen`, and add the new values to `seen`."""
    if len(seen) > _MAX_SHARED_VALUES:
        seen.clear()
    return list(map(seen.setdefault, column, column))
