"""Writes a simulated station's log files, as a logging program would."""

from collections.abc import Iterator
from functools import lru_cache

from robot.admission.batch import layout_for
from robot.demo.stations import Contact, Station
from robot.files.kinds import File
from robot.judging.entries.file_checks import example_file_name
from robot.logs.model import WrittenExchange, WrittenQso
from robot.logs.writing import CABRILLO_BANDS, CABRILLO_MODES, EDI_CODES, Header, write_log
from robot.radio.bands import Band
from robot.radio.exchange import REPORT_KINDS, Exchange, format_value
from robot.regulation.calendar import from_minute
from robot.regulation.schema import Rules

# EDI has a column for each of these kinds of field, and one more for all others.
_EDI_FIELD_KINDS = ("rst", "rs", "serial", "locator")


def log_files(station: Station, rules: Rules) -> list[File]:
    """Return a station's log in the contest's format: one file, or one EDI file for each band that it used."""
    if rules.log.formats[0] == "adif":
        return [
            File(example_file_name(station.call, rules) or f"{station.call}.adi", _adif_log(station, rules).encode())
        ]
    if rules.log.formats[0] == "cabrillo":
        name = example_file_name(station.call, rules) or f"{station.call}.log"
        return [File(name, _cabrillo_log(station, rules).encode("cp1251"))]
    bands = [band for band in rules.qso.bands if any(contact.band == band for contact in station.contacts)]
    return [
        File(f"{station.call}_{rules.qso.bands.index(band) + 1}.EDI", _edi_log(station, band, rules).encode("cp1251"))
        for band in bands
    ]


@lru_cache(maxsize=8192)
def _format_minute(minute: int, pattern: str) -> str:
    """Format a minute number as a UTC time with a strftime pattern."""
    return from_minute(minute).strftime(pattern)


def _cabrillo_log(station: Station, rules: Rules) -> str:
    """Return the text of a station's Cabrillo log."""
    kinds = [field.kind for field in rules.exchange]
    two_transmitters = station.tags.get("CATEGORY-TRANSMITTER") == "TWO"

    def exchange(values: Exchange) -> str:
        return " ".join(filter(None, map(format_value, kinds, values)))

    lines = ["START-OF-LOG: 3.0", *(f"{tag}: {value}" for tag, value in _cabrillo_header(station, rules) if value)]
    for qso in station.contacts:
        frequency, mode = CABRILLO_BANDS.get(qso.band, qso.khz), CABRILLO_MODES.get(qso.mode, qso.mode)
        transmitter = f" {rules.qso.bands.index(qso.band) % 2}" if two_transmitters else ""
        lines.append(
            f"QSO: {frequency:>5} {mode} {_format_minute(qso.minute, '%Y-%m-%d %H%M')} "
            f"{station.call:8} {exchange(qso.sent)} {qso.call:8} {exchange(qso.received)}{transmitter}"
        )
    return "\r\n".join([*lines, "END-OF-LOG:", ""])


def _cabrillo_header(station: Station, rules: Rules) -> Iterator[tuple[str, object]]:
    """Yield the (tag, value) pairs of a Cabrillo header. The caller skips empty values.

    An ERMAK log names the category and the operators. A log for an international contest has only standard Cabrillo
    tags.
    """
    category, abroad = station.category, station.international
    location = station.parts.get(rules.field_index.get(rules.log.location, -1))
    modes = [rules.qso.modes[name][0] for name in category.modes or rules.qso.modes]
    yield "CONTEST", next((word.upper() for word in rules.keywords if word.isascii()), "")
    yield "CALLSIGN", station.call
    yield "CATEGORY", "" if abroad else category.id
    yield "CATEGORY-OPERATOR", "MULTI-OP" if category.staffing == "multi" else "SINGLE-OP"
    yield (
        "CATEGORY-BAND",
        CABRILLO_BANDS.get(station.bands[0], station.bands[0].upper()) if len(station.bands) == 1 else "ALL",
    )
    yield "CATEGORY-MODE", "MIXED" if len(modes) > 1 else modes[0]
    yield "CATEGORY-POWER", station.entry.power if abroad or category.power else ""
    yield from ({"CATEGORY-TRANSMITTER": "ONE" if abroad else ""} | station.tags).items()
    if "LOCATION" not in station.tags:
        yield "LOCATION", location or station.entry.territory or "DX"
    yield "NAME", station.operators[0][0]
    if abroad:
        other_calls = [f"{station.call[:-2]}Q{suffix}" for suffix in "ABCD"[: len(station.operators) - 1]]
        yield "OPERATORS", " ".join([station.call, *other_calls])
    else:
        for name, year, rank in station.operators:
            yield "OPERATORS", f"{name.replace(' ', ', ')}, {year}, {rank},"


def _adif_log(station: Station, rules: Rules) -> str:
    """Return the text of a station's ADIF log."""

    def written(values: Exchange) -> WrittenExchange:
        texts = [format_value(field.kind, value) for field, value in zip(rules.exchange, values, strict=True)]
        report = next(
            (text for field, text in zip(rules.exchange, texts, strict=True) if field.kind in REPORT_KINDS), ""
        )
        return WrittenExchange(report, tuple("".join(texts[index] for index in column) for column in rules.columns))

    qsos = [
        WrittenQso(
            band=qso.band,
            khz=qso.khz,
            mode=qso.mode,
            date=_format_minute(qso.minute, "%Y-%m-%d"),
            time=_format_minute(qso.minute, "%H%M"),
            own_call=station.call,
            call=qso.call,
            sent=written(qso.sent),
            received=written(qso.received),
        )
        for qso in station.contacts
    ]
    header: Header = {"category": station.category.id, "name": station.operators[0][0]}
    return write_log("adif", header, qsos, layout_for(rules))


def _edi_log(station: Station, band: Band, rules: Rules) -> str:
    """Return the text of a station's EDI log for one band."""
    contacts = [contact for contact in station.contacts if contact.band == band]
    in_category = band in (station.bands or rules.qso.bands)
    other_values = [
        value for index, value in station.parts.items() if rules.exchange[index].kind not in _EDI_FIELD_KINDS
    ]
    lines = [
        "[REG1TEST;1]",
        f"PCall={station.call}",
        f"PWWLo={station.locator}",
        f"PExch={other_values[0] if other_values else ''}",
        "PAdr1=Primerovka",
        f"PSect={station.category.id if in_category else 'check log'}",
        f"PBand={band}",
        f"RName={station.operators[0][0]}",
        "RAdr1=ул. Примерная, д. 1",
        *(f"MOpe{n}={name.replace(' ', ';')};{rank}" for n, (name, _, rank) in enumerate(station.operators, 1)),
    ]
    if club := station.tags.get("CLUB"):
        lines.append(f"PClub={club}")
    lines.append(f"[QSORecords;{len(contacts)}]")
    lines += [_edi_record(contact, rules) for contact in contacts]
    return "\r\n".join([*lines, ""])


def _edi_record(contact: Contact, rules: Rules) -> str:
    """Return the EDI line for one QSO."""

    def columns(values: Exchange) -> list[str]:
        parts = {
            field.kind: format_value(field.kind, value) for field, value in zip(rules.exchange, values, strict=True)
        }
        other = " ".join(text for kind, text in parts.items() if text and kind not in _EDI_FIELD_KINDS)
        return [parts.get("rst") or parts.get("rs", "59"), parts.get("serial", "001"), other, parts.get("locator", "")]

    head = [_format_minute(contact.minute, "%y%m%d;%H%M"), contact.call, EDI_CODES.get(contact.mode, "0")]
    return ";".join([*head, *columns(contact.sent)[:2], *columns(contact.received)]) + ";;;;;"
