"""Cutting an EDI record into its fields, even if a semicolon is lost or doubled and they have all moved."""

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


def record_of(text: str) -> Record:
    record = fold(text).split(";", LOCATOR + 1)
    record = [field.strip() for field in record] if " " in text or not text.isprintable() else record
    return record + [""] * (LOCATOR + 1 - len(record))


def realigned(text: str, record: Record) -> Record | None:
    """The record with its call and locator back in their places, or None if they have not left them."""
    if len(record[LOCATOR]) > 3 and len(record[CALL]) > 2 and not record[CALL].isdigit():
        return None
    found = [field.strip() for field in re.split(";" if text.count(";") > CALL else "[;,\t]", fold(text), maxsplit=15)]
    found = _from_the_call(found)
    at = next((at for at in (LOCATOR - 1, LOCATOR + 1) if at < len(found) and is_locator(found[at])), None)
    if at is not None:
        found = max(_with_locator_moved(found, at), key=_merit, default=found)
        if at < LOCATOR and not found[EXCHANGE] and found[:EXCHANGE] == record[:EXCHANGE]:
            return None  # many loggers leave the exchange out
    found = (found + [""] * (LOCATOR + 1))[: LOCATOR + 1]
    return found if found != record[: LOCATOR + 1] else None


def _from_the_call(found: Record) -> Record:
    at = next((at for at, field in enumerate(found[: CALL + 2]) if is_usual_call(field)), CALL)
    if at == CALL or is_locator(found[at]):
        return found
    head = [field for field in found[:at] if field]
    if len(head) == 1 and (joined := _DATE_AND_TIME.fullmatch(head[0])):
        head = list(joined.groups())
    elif len(head) == 1:
        head.insert(len(head[0]) > len("17:00"), "")
    return [*head, *found[at:]] if len(head) == CALL else found


def _with_locator_moved(found: Record, at: int) -> Iterator[Record]:
    """The later places come first, since they change the least."""
    for place in range(min(at, LOCATOR), CALL, -1):
        if at < LOCATOR:
            yield [*found[:place], "", *found[place:]]
        elif not found[place]:
            yield [*found[:place], *found[place + 1 :]]


def _merit(record: Record) -> int:
    """How many of the mode, the reports and the serials look right."""
    merit = int(bool(_MODE.fullmatch(record[MODE])))
    for report, serial in (record[SENT_RST:RST], record[RST:EXCHANGE]):
        is_fused = not serial and _REPORT_AND_SERIAL.fullmatch(report)
        merit += 2 if is_fused else bool(_REPORT.fullmatch(report)) + serial.isdigit()
    return merit
