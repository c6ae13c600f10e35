"""Splits an EDI record into fields, and realigns them if a semicolon was lost or doubled."""

import re
from collections.abc import Iterator

from robot.radio.calls import fold, is_usual_call
from robot.radio.locators import is_locator

DATE, TIME, CALL, MODE, SENT_RST, SENT_SERIAL, RST, SERIAL, EXCHANGE, LOCATOR = range(10)
Record = list[str]

_DATE_AND_TIME = re.compile("([0-9]{6}|[0-9]{8}) ?([0-9]{4})")
_MODE = re.compile("[0-9]?|[A-Z]{2,4}")
_REPORT = re.compile("[1-9][0-9]|[1-5][0-9]9")  # or an age
_REPORT_AND_SERIAL = re.compile("[1-5][0-9]9?[0-9]{3}")


def split_record(text: str) -> Record:
    """Split an EDI record into normalised fields, padded with empty ones up to the locator."""
    record = fold(text).split(";", LOCATOR + 1)
    record = [field.strip() for field in record] if " " in text or not text.isprintable() else record
    return record + [""] * (LOCATOR + 1 - len(record))


def realign(text: str, record: Record) -> Record | None:
    """Return the record with its call and locator moved back to their fields, or None if nothing needs moving."""
    if len(record[LOCATOR]) > 3 and len(record[CALL]) > 2 and not record[CALL].isdigit():
        return None
    fields = [field.strip() for field in re.split(";" if text.count(";") > CALL else "[;,\t]", fold(text), maxsplit=15)]
    fields = _realign_call(fields)
    index = next(
        (index for index in (LOCATOR - 1, LOCATOR + 1) if index < len(fields) and is_locator(fields[index])), None
    )
    if index is not None:
        fields = max(_locator_repairs(fields, index), key=_plausibility, default=fields)
        if index < LOCATOR and not fields[EXCHANGE] and fields[:EXCHANGE] == record[:EXCHANGE]:
            return None  # many loggers leave the exchange out
    fields = (fields + [""] * (LOCATOR + 1))[: LOCATOR + 1]
    return fields if fields != record[: LOCATOR + 1] else None


def _realign_call(fields: Record) -> Record:
    """Return the fields with the date and time repaired so that the call is third, if that is possible."""
    index = next((index for index, field in enumerate(fields[: CALL + 2]) if is_usual_call(field)), CALL)
    if index == CALL or is_locator(fields[index]):
        return fields
    head = [field for field in fields[:index] if field]
    if len(head) == 1 and (joined := _DATE_AND_TIME.fullmatch(head[0])):
        head = list(joined.groups())
    elif len(head) == 1:
        is_date = len(head[0]) > len("17:00")
        head = [head[0], ""] if is_date else ["", head[0]]
    return [*head, *fields[index:]] if len(head) == CALL else fields


def _locator_repairs(fields: Record, index: int) -> Iterator[Record]:
    """Yield each way to move the locator from `index` to its field by adding or removing an empty field.

    Changes later in the record come first, because they move the fewest fields.
    """
    for place in range(min(index, LOCATOR), CALL, -1):
        if index < LOCATOR:
            yield [*fields[:place], "", *fields[place:]]
        elif not fields[place]:
            yield [*fields[:place], *fields[place + 1 :]]


def _plausibility(record: Record) -> int:
    """Count how many of the mode, report and serial fields look valid."""
    score = int(bool(_MODE.fullmatch(record[MODE])))
    for report, serial in (record[SENT_RST:RST], record[RST:EXCHANGE]):
        is_fused = not serial and _REPORT_AND_SERIAL.fullmatch(report)
        score += 2 if is_fused else bool(_REPORT.fullmatch(report)) + serial.isdigit()
    return score
