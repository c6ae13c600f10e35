"""A simulated station's files, as a logging program would write them."""

from functools import lru_cache

from robot.demo.simulation import Contact, Station
from robot.files.kinds import File
from robot.judging.file_checks import example_file_name
from robot.radio.bands import EDGES, Band
from robot.radio.exchange import Exchange, show_value
from robot.radio.modes import EDI_MODES
from robot.regulation.calendar import from_minute
from robot.regulation.schema import Rules

_EDI_CODES = {mode: code for code, mode in EDI_MODES.items()}
_CABRILLO_MODES = {"SSB": "PH", "RTTY": "RY", "DIGITAL": "DG"}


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


def _location(station: Station, rules: Rules) -> str:
    index = rules.field_index.get(rules.log.location)
    return "" if index is None else str(station.fixed.get(rules.exchange[index].kind, ""))


def _cabrillo(station: Station, rules: Rules) -> str:
    kinds = [field.kind for field in rules.exchange]

    def exchange(values: Exchange) -> str:
        return " ".join(map(show_value, kinds, values))

    lines = [
        "START-OF-LOG: 3.0",
        f"CALLSIGN: {station.call}",
        f"CATEGORY: {station.category.id}",
        f"CATEGORY-OPERATOR: {'MULTI-OP' if len(station.operators) > 1 else 'SINGLE-OP'}",
        f"LOCATION: {_location(station, rules)}",
        f"NAME: {station.operators[0][0]}",
        *(f"OPERATORS: {name.replace(' ', ', ')}, {year}, {rank}," for name, year, rank in station.operators),
    ]
    lines += [
        f"QSO: {EDGES[qso.band][0]:5} {_CABRILLO_MODES.get(qso.mode, qso.mode)} {_stamp(qso.minute, '%Y-%m-%d %H%M')} "
        f"{station.call:8} {exchange(qso.sent)} {qso.call:8} {exchange(qso.received)}"
        for qso in station.contacts
    ]
    return "\r\n".join([*lines, "END-OF-LOG:", ""])


def _edi(station: Station, band: Band, rules: Rules) -> str:
    contacts = [contact for contact in station.contacts if contact.band == band]
    in_group = band in (station.category.bands or rules.qso.bands)
    others = [station.fixed[field.kind] for field in rules.exchange if field.kind in ("age", "district", "code")]
    lines = [
        "[REG1TEST;1]",
        f"PCall={station.call}",
        f"PWWLo={station.fixed['locator']}",
        f"PExch={others[0] if others else ''}",
        "PAdr1=Primerovka",
        f"PSect={station.category.id if in_group else 'check log'}",
        f"PBand={band}",
        f"RName={station.operators[0][0]}",
        "RAdr1=ул. Примерная, д. 1",
        *(f"MOpe{n}={name.replace(' ', ';')};{rank}" for n, (name, _, rank) in enumerate(station.operators, 1)),
        f"[QSORecords;{len(contacts)}]",
        *(_record(contact, rules) for contact in contacts),
    ]
    return "\r\n".join([*lines, ""])


def _record(contact: Contact, rules: Rules) -> str:
    def columns(values: Exchange) -> list[str]:
        parts = {field.kind: show_value(field.kind, value) for field, value in zip(rules.exchange, values, strict=True)}
        other = parts.get("age") or parts.get("district") or parts.get("code", "")
        return [parts.get("rst") or parts.get("rs", "59"), parts.get("serial", "001"), other, parts.get("locator", "")]

    head = [_stamp(contact.minute, "%y%m%d;%H%M"), contact.call, _EDI_CODES.get(contact.mode, "0")]
    return ";".join([*head, *columns(contact.sent)[:2], *columns(contact.received)]) + ";;;;;"
