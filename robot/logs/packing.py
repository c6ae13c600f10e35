"""Converts a log to a form that is quick to pickle, for sending many logs from one process to another."""

from typing import Any, NamedTuple

from msgspec.structs import astuple, replace

from robot.logs.fields import Memo
from robot.logs.model import Log, Qso

# Pickle keeps equal texts and tuples shared, but gives each QSO its own numbers. Sharing them again saves memory.
_NUMBER_FIELDS = ("line", "minute", "khz")
_SHARED_NUMBERS: Memo[int | None, int | None] = Memo(lambda number: number)


class PackedLog(NamedTuple):
    """A log whose QSOs are stored as one column for each field."""

    without_qsos: Log
    columns: list[list[Any]]  # in the order of the fields of `Qso`; empty if there are no QSOs


def pack_log(log: Log) -> PackedLog:
    """Return the log with its QSOs in columns, which pickle writes three times as fast."""
    columns = zip(*map(astuple, log.qsos), strict=True)
    return PackedLog(replace(log, qsos=()), [list(column) for column in columns])


def unpack_log(packed: PackedLog) -> Log:
    """Return a log that equals the one that was packed.

    The packed columns are emptied, because pickle keeps them until it has loaded the last log.
    """
    columns = [
        _SHARED_NUMBERS.get_all(column) if field in _NUMBER_FIELDS else column
        for field, column in zip(Qso.__struct_fields__, packed.columns, strict=False)
    ]
    qsos = tuple([Qso(*values) for values in zip(*columns, strict=True)])
    for column in packed.columns:
        column.clear()
    return replace(packed.without_qsos, qsos=qsos)
