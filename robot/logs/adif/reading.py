"""Builds logs from ADIF records. ADIF has no title page, so the station's details come from the QSOs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from robot.files.names import sanitise_line
from robot.logs import fields
from robot.logs.adif.exchange import find_exchange, serial_field
from robot.logs.adif.records import Record
from robot.logs.dates import parse_day_start, to_date
from robot.logs.finding_collector import BadColumns, FindingCollector
from robot.logs.model import (
    ContestLayout,
    Finding,
    HeaderItem,
    HeaderValue,
    Log,
    Qso,
    WrittenExchange,
    WrittenQso,
    is_readable,
)
from robot.logs.people.collector import OperatorCollector
from robot.logs.qso.exchange_formats import build_exchange, grammar_of
from robot.logs.writing import cabrillo_columns
from robot.radio.bands import Band, band_order
from robot.radio.calls import fold
from robot.radio.exchange import Exchange

_HEADER_FIELDS: dict[HeaderItem, tuple[str, ...]] = {
    "call": ("STATION_CALLSIGN", "OPERATOR", "OWNER_CALLSIGN"),
    "location": ("MY_GRIDSQUARE",),
    "site": ("MY_CITY",),
    "category": ("APP_LOGROBOT_CATEGORY", "CATEGORY"),
    "name": ("MY_NAME",),
    "address": ("MY_STREET", "MY_CITY"),
}
_MAX_OPERATORS = 100

_Row = tuple[Record, WrittenQso]


def read_adif(file: str, records: Sequence[Record], layout: ContestLayout) -> Iterator[Log]:
    """Yield the log in an ADIF file's records. In a contest that takes a file for each band, yield one for each."""
    kept = _without_other_days(records, layout)
    skipped = len(records) - len(kept)
    findings = [Finding("other_days_skipped", file, params={"skipped": skipped})] if skipped else []
    rows = [(record, _written_qso(record, layout)) for record in kept if record.end != "EOH"]
    by_band: dict[Band | None, list[_Row]] = {}
    for record, written in _with_changing_serials(rows, layout):
        by_band.setdefault(written.band if layout.log_per_band else None, []).append((record, written))
    for band in sorted(by_band, key=band_order) or [None]:
        log = _build_log(file, kept, band, by_band.get(band, []), layout)
        yield replace(log, findings=(*findings, *log.findings))
        findings = []


def _without_other_days(records: Sequence[Record], layout: ContestLayout) -> Sequence[Record]:
    """Return the records without the QSOs that are more than a day from the contest, as in a whole logbook.

    If no QSO is within the contest's days, all are kept, because then the date is wrong and a judge can correct it.
    """
    midnights = fields.Memo(partial(parse_day_start, contest_days=layout.days))
    days = [midnights[record.fields.get("QSO_DATE", "")] for record in records]
    if not any(day in layout.days for day in days if day is not None):
        return records
    return [record for record, day in zip(records, days, strict=True) if day is None or day in layout.days]


def _with_changing_serials(rows: list[_Row], layout: ContestLayout) -> list[_Row]:
    """Return the rows with the sent serials taken from `STX`, if those change and the typed ones never do.

    Some programs copy the exchange from the contest's settings into every record.
    """
    kinds = [[layout.parts[index].kind for index in column] for column in layout.columns]
    if ["serial"] not in kinds:
        return rows
    position = kinds.index(["serial"])
    serials = [serial_field(record.fields, "sent") for record, _ in rows]
    if len({qso.sent.columns[position] for _, qso in rows}) > 1 or len(set(serials) - {""}) < 2:
        return rows
    corrected = []
    for (record, qso), serial in zip(rows, serials, strict=True):
        columns = (*qso.sent.columns[:position], serial, *qso.sent.columns[position + 1 :])
        corrected.append((record, replace(qso, sent=replace(qso.sent, columns=columns))))
    return corrected


def _build_log(
    file: str,
    records: Sequence[Record],
    band: Band | None,
    rows: Sequence[_Row],
    layout: ContestLayout,
) -> Log:
    """Return the log of these QSOs. `records` are those of all bands, and the header."""
    header = _header(records, [qso for _, qso in rows], layout)
    call = fields.parse_station_call(header["call"].value if "call" in header else "", layout.dropped_suffixes)
    rows = [(record, qso if qso.own_call else replace(qso, own_call=call)) for record, qso in rows]
    people = OperatorCollector(file, call, header)
    operator_calls = dict.fromkeys(fold(record.fields.get("OPERATOR", "")) for record in records)
    listed = [HeaderValue(operator[:20], 0, "") for operator in operator_calls if operator][:_MAX_OPERATORS]
    named = people.read([header["name"]] if "name" in header else [])
    operators = people.merge(people.read(listed), named)
    collector = FindingCollector(file, layout, header["location"].value if "location" in header else "")
    qsos = tuple(_read_qso(record, qso, call, collector) for record, qso in rows)
    truncated = [Finding("record_cut_off", file, qsos[-1].line, qsos[-1].text)] if rows and not rows[-1][0].end else []
    tags = {name: sanitise_line(value) for record in records[1::-1] for name, value in record.fields.items()}
    tags.pop("EMAIL", None)  # in ADIF this is the partner's address
    if locator := _commonest(records, "MY_GRIDSQUARE"):
        tags["GRID-LOCATOR"] = locator.value
    return Log(
        file=file,
        format="adif",
        call=call,
        band=band,
        header=header,
        tags=tags,
        operators=operators,
        qsos=qsos,
        written=tuple(qso for _, qso in rows),
        findings=(*people.findings, *truncated, *collector.findings(len(qsos))),
    )


def _header(
    records: Sequence[Record], qsos: Sequence[WrittenQso], layout: ContestLayout
) -> dict[HeaderItem, HeaderValue]:
    """Return the station's details. Its location is the one that it sent most often."""
    header: dict[HeaderItem, HeaderValue] = {}
    for item, names in _HEADER_FIELDS.items():
        if entry := next(filter(None, (_commonest(records, name) for name in names)), None):
            header[item] = entry
    if (index := layout.location) is not None:
        header.pop("location", None)
        position = next(position for position, column in enumerate(layout.columns) if index in column)
        parse = fields.values(layout.parts[index].kind)
        if sent := Counter(value for qso in qsos if (value := parse[qso.sent.columns[position]])):
            header["location"] = HeaderValue(str(sent.most_common(1)[0][0]), 0, "")
    if power := _commonest(records, "TX_PWR"):
        header["power"] = power
    return header


def _commonest(records: Sequence[Record], name: str) -> HeaderValue | None:
    """Return the most common value of a field, with the first line that has it, or None if no record has the field."""
    counts = Counter(record.fields[name] for record in records if name in record.fields)
    if not counts:
        return None
    value = counts.most_common(1)[0][0]
    line = next(record.line for record in records if record.fields.get(name) == value)
    return HeaderValue(sanitise_line(value), line, sanitise_line(f"<{name}:{len(value)}>{value}"))


def _written_qso(record: Record, layout: ContestLayout) -> WrittenQso:
    """Return the texts of a record's QSO. A valid date, time or mode is normalised, and any other is kept as it is."""
    values, grammar = record.fields, grammar_of(layout)
    band, khz = _band_and_khz(values.get("BAND", ""), values.get("FREQ", ""))
    day, time = values.get("QSO_DATE", ""), values.get("TIME_ON") or values.get("TIME_OFF", "")
    midnight, minute = fields.timestamps(layout.days)[day]["0000"], fields.minute_of_day(time)
    mode = values.get("MODE", "")
    return WrittenQso(
        band=band,
        khz=khz,
        mode=fields.MODES[values.get("SUBMODE", "")] or fields.MODES[mode] or mode,
        date=day if midnight is None else to_date(midnight).isoformat(),
        time=time if minute is None else f"{minute // 60:02}{minute % 60:02}",
        own_call=fold(values.get("STATION_CALLSIGN", "")),
        call=fold(values.get("CALL", "")),
        sent=find_exchange(values, "sent", grammar),
        received=find_exchange(values, "received", grammar),
    )


def _band_and_khz(band_name: str, frequency: str) -> tuple[Band | None, int | None]:
    """Return the band and the frequency in kHz. `BAND` wins if they differ: `FREQ` may be a transverter's input."""
    named, _ = fields.FREQUENCIES[band_name] or (None, None)
    band, khz = fields.FREQUENCIES[frequency] or (None, None)
    return (named, None) if named and named != band else (band, khz)


def _read_qso(record: Record, written: WrittenQso, own_call: str, collector: FindingCollector) -> Qso:
    """Parse the texts of one QSO, and record a finding for each problem."""
    layout = collector.layout
    text = sanitise_line(cabrillo_columns(written, layout))
    collector.start_line(record.line, text)
    if not written.band:
        collector.add("qso_frequency", "band", record.fields.get("BAND") or record.fields.get("FREQ", ""))
    mode = fields.MODES[written.mode]
    if mode is None:
        collector.add("qso_mode", "mode", written.mode)
    minute, call = collector.read_minute(written.date, written.time), collector.read_call(written.call)
    station = fields.calls(layout.dropped_suffixes)[written.own_call] or own_call
    if own_call and station != own_call:
        collector.add("own_call_differs", value=station, call=own_call)
    sent = collector.repair_sent(*_parse_exchange(written.sent, layout))
    received = collector.mark_received(*_parse_exchange(written.received, layout))
    return Qso(
        record.line,
        text,
        minute=minute,
        band=written.band,
        khz=written.khz,
        mode=mode or "UNKNOWN",
        call=call,
        sent=sent,
        received=received,
        readable=is_readable(collector.unread),
        unread=tuple(collector.unread),
        differing_own_call=station if station != own_call else "",
    )


def _parse_exchange(written: WrittenExchange, layout: ContestLayout) -> tuple[Exchange, BadColumns]:
    """Return the values of one side's exchange, and its columns that are compared but missing or malformed."""
    parts = layout.parts
    bad_columns = {
        column: text
        for column, text in zip(layout.columns, written.columns, strict=True)
        if parts[column[0]].is_fault(text)
        if all(fields.values(parts[index].kind)[text] is None for index in column)
    }
    return build_exchange(layout.columns, written.columns, layout), bad_columns
