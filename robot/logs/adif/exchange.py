"""Finds the parts of a contest exchange among the fields of an ADIF record."""

from collections.abc import Iterable, Mapping
from typing import Literal

from robot.logs import fields
from robot.logs.model import Column, ContestLayout, WrittenExchange
from robot.logs.qso.exchange_formats import ExchangeGrammar
from robot.radio.calls import fold, home_call
from robot.radio.exchange import NUMERIC_KINDS, REPORT_KINDS, FieldKind, Value, parse_value
from robot.radio.oblasts import oblast_of

Side = Literal["sent", "received"]

# The fields that hold an exchange as the operator typed it. The first that is present is used.
_TYPED_FIELDS = {
    "sent": ("STX_STRING", "STX"),
    "received": ("SRX_STRING", "APP_N1MM_EXCHANGE1", "APP_DXLOG_RCVD", "SRX"),
}
# The fields that ADIF has for each kind of part, sent and received.
_OWN_FIELDS: dict[FieldKind, dict[Side, tuple[str, ...]]] = {
    "rst": {"sent": ("RST_SENT",), "received": ("RST_RCVD",)},
    "serial": {"sent": ("STX",), "received": ("SRX",)},
    "locator": {"sent": ("MY_GRIDSQUARE",), "received": ("GRIDSQUARE",)},
    "district": {"sent": ("MY_CNTY", "MY_STATE"), "received": ("CNTY", "STATE")},
    "oblast": {"sent": ("MY_STATE", "MY_ARRL_SECT"), "received": ("STATE", "ARRL_SECT")},
    "code": {"sent": ("MY_ARRL_SECT",), "received": ("ARRL_SECT",)},
    "age": {"sent": (), "received": ("AGE",)},
    "zone": {"sent": ("MY_CQ_ZONE", "MY_ITU_ZONE"), "received": ("CQZ", "ITUZ")},
}
_OWN_FIELDS |= {"rs": _OWN_FIELDS["rst"], "number": _OWN_FIELDS["serial"]}
_OWN_FIELDS |= {"square": _OWN_FIELDS["locator"], "field": _OWN_FIELDS["locator"]}
_MAX_REPORT_CHARS = 3
# Values of these kinds are recognised by their shape in any field that has no other meaning.
_DISTINCTIVE_KINDS = ("district", "locator", "coordinates")
_FIELDS_WITH_MEANING = {*_TYPED_FIELDS["sent"], *_TYPED_FIELDS["received"]}
_FIELDS_WITH_MEANING |= {"CALL", "STATION_CALLSIGN", "OPERATOR", "GRIDSQUARE"}


def find_exchange(record: Mapping[str, str], side: Side, grammar: ExchangeGrammar) -> WrittenExchange:
    """Return the report and the text of each exchange column for one side of a QSO.

    What the operator typed as the exchange comes first. A program fills fields such as `CQZ` from its own database.
    """
    layout = grammar.layout
    record = _without_unsent_counter(record, side, layout)
    report = fold(record.get(_OWN_FIELDS["rst"][side][0], ""))
    typed = fold(next((record[name] for name in _TYPED_FIELDS[side] if name in record), ""))[:100]
    if len(report) > _MAX_REPORT_CHARS:  # a program with no field for the exchange has it typed after the report
        report, typed = "", f"{report[:50]} {typed}".strip()
    has_report_column = any(_is_report(column, layout) for column in grammar.columns)
    # The numbers may be typed as one word, such as `45004`, while the locator has a field of its own.
    places = [_own_value(record, side, part.kind) for part in layout.parts if part.kind not in NUMERIC_KINDS]
    candidates = [typed, " ".join(filter(None, [typed, *places]))]
    if has_report_column:
        candidates = [text for candidate in candidates for text in (f"{report} {candidate}", candidate)]
    for text in candidates:
        if (exchange_format := grammar.match_format(text)) and _keeps_serial(
            texts := exchange_format.split(text), record, side, layout
        ):
            report = texts.get((), report)
            return WrittenExchange(
                report,
                tuple(texts.get(column, report if _is_report(column, layout) else "") for column in layout.columns),
            )
    return WrittenExchange(report, _gather(record, side, typed.split(), report, layout))


def serial_field(record: Mapping[str, str], side: Side) -> str:
    """Return the valid serial in `STX` or `SRX`, or ""."""
    return _own_value(record, side, "serial")


def _without_unsent_counter(record: Mapping[str, str], side: Side, layout: ContestLayout) -> Mapping[str, str]:
    """Return the record without its `STX` or `SRX` if the station did not send that number.

    Programs write 0 for no number. They also count the QSOs of a Russian station that sends its oblast instead.
    """
    counter = _OWN_FIELDS["serial"][side][0]
    sender = record.get("CALL") if side == "received" else record.get("STATION_CALLSIGN") or record.get("OPERATOR")
    alternatives = ({layout.parts[index].kind for index in column} for column in layout.columns)
    sends_place = record.get(counter, "").isdigit() and any(
        _own_value(record, side, kind) and (not sender or oblast_of(home_call(fold(sender))))
        for kinds in alternatives
        if "serial" in kinds
        for kind in kinds - set(NUMERIC_KINDS)
    )
    if sends_place or record.get(counter) == "0":
        return {name: value for name, value in record.items() if name != counter}
    return record


def _keeps_serial(texts: Mapping[Column, str], record: Mapping[str, str], side: Side, layout: ContestLayout) -> bool:
    """Return False if the typed exchange repeats the report without a serial, as in `59 HK06` beside `<SRX:1>7`."""
    report = record.get(_OWN_FIELDS["rst"][side][0])
    if () in texts or _OWN_FIELDS["serial"][side][0] not in record:
        return True
    return not any(
        column and layout.parts[column[0]].kind == "serial" and text == report for column, text in texts.items()
    )


def _gather(
    record: Mapping[str, str], side: Side, words: list[str], report: str, layout: ContestLayout
) -> tuple[str, ...]:
    """Return a text for each column, from the typed words or else from the fields that ADIF has for its kind."""
    if len(words) > 1 and words[0] == report:
        del words[0]
    texts = []
    for column in layout.columns:
        kinds = [layout.parts[index].kind for index in column]
        own_values = [value for kind in kinds if (value := _own_value(record, side, kind))]
        # A report or a serial is never looked up, and its shape does not tell it from other numbers.
        is_counted = all(kind in (*REPORT_KINDS, "serial") for kind in kinds)
        candidates = [*own_values, *words] if is_counted else [*words, *own_values]
        text = next((text for text in candidates for kind in kinds if fields.values(kind)[text] is not None), "")
        if not _is_report(column, layout) or not own_values:
            words = _without(words, text)
        texts.append(text)
    # A word that fits no column is a mistyped part. It is kept so that the receipt can quote it.
    missing = [position for position, text in enumerate(texts) if not text]
    for position, word in zip(reversed(missing), reversed(words), strict=False):
        if not layout.parts[layout.columns[position][0]].optional:
            texts[position] = word
    return tuple(texts)


def _own_value(record: Mapping[str, str], side: Side, kind: FieldKind) -> str:
    """Return the valid value in ADIF's fields for this kind of part, or "" if there is none or they differ."""
    names = _OWN_FIELDS[kind][side] if kind in _OWN_FIELDS else ()
    by_value = _valid_texts(record, names, kind)
    if not by_value and kind in _DISTINCTIVE_KINDS:
        others = [name for name in record if name not in _FIELDS_WITH_MEANING and not name.startswith("MY_")]
        by_value = _valid_texts(record, others if side == "received" else [f"MY_{name}" for name in others], kind)
    return by_value.popitem()[1] if len(by_value) == 1 else ""


def _valid_texts(record: Mapping[str, str], names: Iterable[str], kind: FieldKind) -> dict[Value, str]:
    """Map each value of this kind that these fields hold to its text."""
    texts = (fold(record[name]) for name in names if name in record)
    return {value: text for text in texts if (value := parse_value(kind, text)) is not None}


def _without(words: list[str], text: str) -> list[str]:
    """Return the words without the first one that equals the text, apart from leading zeros."""
    index = next((index for index, word in enumerate(words) if text and word.lstrip("0") == text.lstrip("0")), None)
    return words if index is None else words[:index] + words[index + 1 :]


def _is_report(column: Column, layout: ContestLayout) -> bool:
    """Return True if the column holds an RS(T) report."""
    return layout.parts[column[0]].kind in REPORT_KINDS
