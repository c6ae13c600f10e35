"""A simulated station's files, as a logging program would write them."""

from collections.abc import Iterator
from functools import lru_cache

from robot.demo.stations import Contact, Station
from robot.files.kinds import File
from robot.judging.file_checks import example_file_name
from robot.radio.bands import Band, band_order
from robot.radio.exchange import Exchange, show_value
from robot.radio.modes import EDI_MODES
from robot.regulation.calendar import from_minute
from robot.regulation.schema import Rules

_EDI_CODES = {mode: code for code, mode in EDI_MODES.items()}
_CABRILLO_MODES = {"SSB": "PH", "RTTY": "RY", "DIGITAL": "DG", "PSK31": "PS", "PSK63": "PM", "PSK125": "PO"}
# Above HF, Cabrillo names the band and gives no frequency.
_BAND_NAMES = {
    band: band.replace("1296M", "1.2G").removesuffix("Hz").removesuffix("M")
    for band in Band
    if band_order(band) >= band_order(Band.MHZ50)
}
_OWN_COLUMNS = ("rst", "rs", "serial", "locator")  # of EDI, which has one more for anything else


def files_of(station: Station, rules: Rules) -> list[File]:
    if rules.log.format == "cabrillo":
        name = example_file_name(station.call, rules) or f"{station.call}.log"
        return [File(name, _cabrillo(station, rules).encode("cp1251"))]
    bands = [band for band in rules.qso.bands if any(contact.band == band for contact in station.contacts)]
    return [
        File(f"{station.call}_{rules.qso.bands.index(band) + 1}.EDI", _edi(station, band, rules).encode("cp1251"))
        for band in bands
    ]


@lru_cache(maxsize=8192)
def _stamp(minute: int, pattern: str) -> str:
    return from_minute(minute).strftime(pattern)


def _cabrillo(station: Station, rules: Rules) -> str:
    kinds = [field.kind for field in rules.exchange]
    two_transmitters = station.tags.get("CATEGORY-TRANSMITTER") == "TWO"

    def exchange(values: Exchange) -> str:
        return " ".join(filter(None, map(show_value, kinds, values)))

    lines = ["START-OF-LOG: 3.0", *(f"{tag}: {value}" for tag, value in _header(station, rules) if value)]
    lines += [
        f"QSO: {_BAND_NAMES.get(qso.band, qso.khz):>5} {_CABRILLO_MODES.get(qso.mode, qso.mode)} "
        f"{_stamp(qso.minute, '%Y-%m-%d %H%M')} {station.call:8} {exchange(qso.sent)} {qso.call:8} "
        f"{exchange(qso.received)}{f' {rules.qso.bands.index(qso.band) % 2}' if two_transmitters else ''}"
        for qso in station.contacts
    ]
    return "\r\n".join([*lines, "END-OF-LOG:", ""])


def _header(station: Station, rules: Rules) -> Iterator[tuple[str, object]]:
    """ERMAK names the category and the people. A log for the whole world has Cabrillo's own tags alone."""
    category, abroad = station.category, station.international
    location = station.parts.get(rules.field_index.get(rules.log.location, -1))
    modes = [rules.qso.modes[name][0] for name in category.modes or rules.qso.modes]
    yield "CONTEST", next((word.upper() for word in rules.keywords if word.isascii()), "")
    yield "CALLSIGN", station.call
    yield "CATEGORY", "" if abroad else category.id
    yield "CATEGORY-OPERATOR", "MULTI-OP" if category.staffing == "multi" else "SINGLE-OP"
    yield (
        "CATEGORY-BAND",
        _BAND_NAMES.get(station.bands[0], station.bands[0].upper()) if len(station.bands) == 1 else "ALL",
    )
    yield "CATEGORY-MODE", "MIXED" if modes[1:] else modes[0]
    yield "CATEGORY-POWER", station.entry.power if abroad or category.power else ""
    yield from ({"CATEGORY-TRANSMITTER": "ONE" if abroad else ""} | station.tags).items()
    yield "LOCATION", location or station.entry.territory or "DX"
    yield "NAME", station.operators[0][0]
    if abroad:
        yield (
            "OPERATORS",
            " ".join([station.call, *(f"{station.call[:-2]}Q{n}" for n in "ABCD"[: len(station.operators) - 1])]),
        )
    else:
        yield from (
            ("OPERATORS", f"{name.replace(' ', ', ')}, {year}, {rank},") for name, year, rank in station.operators
        )


def _edi(station: Station, band: Band, rules: Rules) -> str:
    contacts = [contact for contact in station.contacts if contact.band == band]
    in_group = band in (station.bands or rules.qso.bands)
    others = [value for index, value in station.parts.items() if rules.exchange[index].kind not in _OWN_COLUMNS]
    lines = [
        "[REG1TEST;1]",
        f"PCall={station.call}",
        f"PWWLo={station.locator}",
        f"PExch={others[0] if others else ''}",
        "PAdr1=Primerovka",
        f"PSect={station.category.id if in_group else 'check log'}",
        f"PBand={band}",
        f"RName={station.operators[0][0]}",
        "RAdr1=ул. Примерная, д. 1",
        *(f"MOpe{n}={name.replace(' ', ';')};{rank}" for n, (name, _, rank) in enumerate(station.operators, 1)),
        *(f"PClub={club}" for club in [station.tags.get("CLUB")] if club),
        f"[QSORecords;{len(contacts)}]",
        *(_record(contact, rules) for contact in contacts),
    ]
    return "\r\n".join([*lines, ""])


def _record(contact: Contact, rules: Rules) -> str:
    def columns(values: Exchange) -> list[str]:
        parts = {field.kind: show_value(field.kind, value) for field, value in zip(rules.exchange, values, strict=True)}
        other = " ".join(text for kind, text in parts.items() if text and kind not in _OWN_COLUMNS)
        return [parts.get("rst") or parts.get("rs", "59"), parts.get("serial", "001"), other, parts.get("locator", "")]

    head = [_stamp(contact.minute, "%y%m%d;%H%M"), contact.call, _EDI_CODES.get(contact.mode, "0")]
    return ";".join([*head, *columns(contact.sent)[:2], *columns(contact.received)]) + ";;;;;"
