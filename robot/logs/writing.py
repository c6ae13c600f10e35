"""Writes a log as Cabrillo, EDI or ADIF. Header items that are not known are left blank for the entrant to fill in."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from robot.logs import fields
from robot.logs.model import ContestLayout, Format, HeaderItem, WrittenExchange, WrittenQso
from robot.radio.bands import BAND_EDGES_KHZ, Band, band_order, wavelength_of
from robot.radio.exchange import REPORT_KINDS, UNKNOWN, FieldKind
from robot.radio.modes import EDI_MODES

Header = Mapping[HeaderItem, str]

CABRILLO_MODES = {"SSB": "PH", "RTTY": "RY", "DIGITAL": "DG", "PSK31": "PS", "PSK63": "PM", "PSK125": "PO"}
EDI_CODES: dict[str, str] = {mode: code for code, mode in EDI_MODES.items()}
# Above HF, Cabrillo gives the name of the band instead of a frequency.
CABRILLO_BANDS = {
    band: band.replace("1296M", "1.2G").removesuffix("Hz").removesuffix("M")
    for band in Band
    if band_order(band) >= band_order(Band.MHZ50)
}
_LOCATOR_KINDS: tuple[FieldKind, ...] = ("locator", "square", "field")


def write_log(log_format: Format, header: Header, qsos: Sequence[WrittenQso], layout: ContestLayout) -> str:
    """Return the text of a log. For EDI, all the QSOs must be on one band."""
    write = {"cabrillo": _cabrillo_lines, "edi": _edi_lines, "adif": _adif_lines}[log_format]
    qsos = [replace(qso, own_call=qso.own_call or header.get("call", "")) for qso in qsos]
    return "\r\n".join([*write(header, qsos, layout), ""])


def cabrillo_columns(qso: WrittenQso, layout: ContestLayout) -> str:
    """Return a Cabrillo QSO line without its tag. A question mark stands for each missing value."""
    band = qso.band
    frequency = (CABRILLO_BANDS.get(band) or str(qso.khz or BAND_EDGES_KHZ[band][0])) if band else ""
    head = [frequency, CABRILLO_MODES.get(qso.mode, qso.mode), qso.date, qso.time, qso.own_call]
    columns = [*head, *_padded(qso.sent, layout), qso.call, *_padded(qso.received, layout)]
    return " ".join(text.replace(" ", "") or UNKNOWN for text in columns)


def _padded(exchange: WrittenExchange, layout: ContestLayout) -> list[str]:
    """Return the texts of an exchange with serials padded to three digits, and without omitted optional parts."""
    parts = [layout.parts[column[0]] for column in layout.columns]
    return [
        text.zfill(3) if part.kind == "serial" and text.isdigit() else text
        for part, text in zip(parts, exchange.columns, strict=True)
        if text or not part.optional
    ]


def _cabrillo_lines(header: Header, qsos: Sequence[WrittenQso], layout: ContestLayout) -> list[str]:
    """Return the lines of a Cabrillo log."""
    tags: dict[str, HeaderItem] = {
        "CALLSIGN": "call",
        "CATEGORY": "category",
        "CATEGORY-POWER": "power",
        "LOCATION": "location",
        "OPERATORS": "name",
        "ADDRESS": "address",
    }
    return [
        "START-OF-LOG: 3.0",
        *(f"{tag}: {header.get(item, '')}" for tag, item in tags.items()),
        *(f"QSO: {cabrillo_columns(qso, layout)}" for qso in qsos),
        "END-OF-LOG:",
    ]


def _edi_lines(header: Header, qsos: Sequence[WrittenQso], layout: ContestLayout) -> list[str]:
    """Return the lines of an EDI log. The sent locator and exchange go into the header."""
    dates = sorted(qso.date.replace("-", "") for qso in qsos)
    _, _, own_exchange, own_locator = _edi_fields(qsos[0].sent, layout)
    keys = {
        "TDate": f"{dates[0]};{dates[-1]}",
        "PCall": header.get("call", ""),
        "PWWLo": header.get("location", own_locator),
        "PExch": own_exchange,
        "PAdr1": header.get("site", ""),
        "PSect": header.get("category", ""),
        "PBand": (qsos[0].band or "").replace("MHz", " MHz").replace("GHz", " GHz"),
        "RName": header.get("name", ""),
        "RAdr1": header.get("address", ""),
        "MOpe1": "",
    }
    lines = ["[REG1TEST;1]", *(f"{key}={value}" for key, value in keys.items()), "[Remarks]"]
    lines.append(f"[QSORecords;{len(qsos)}]")
    for qso in qsos:
        day = qso.date[2:].replace("-", "") if fields.timestamps(layout.days)[qso.date]["0000"] else qso.date
        record = [day, qso.time, qso.call, EDI_CODES.get(qso.mode, qso.mode)]
        record += [*_edi_fields(qso.sent, layout)[:2], *_edi_fields(qso.received, layout)]
        lines.append(";".join(text.replace(";", " ") for text in record) + ";;;;;")
    return lines


def _edi_fields(exchange: WrittenExchange, layout: ContestLayout) -> tuple[str, str, str, str]:
    """Return one side's report, serial, other parts and locator, which EDI keeps in separate fields."""
    report, serial, others, locator = exchange.report, "", [], ""
    for column, text in zip(layout.columns, exchange.columns, strict=True):
        kinds = [layout.parts[index].kind for index in column]
        kind = next((kind for kind in kinds if fields.values(kind)[text] is not None), kinds[0])
        if kind in REPORT_KINDS:
            report = text
        elif kind == "serial":
            serial = text and text.zfill(3)
        elif kind in _LOCATOR_KINDS:
            locator = text
        else:
            others.append(text)
    return report, serial, " ".join(others).strip(), locator


def _adif_lines(header: Header, qsos: Sequence[WrittenQso], layout: ContestLayout) -> list[str]:
    """Return the lines of an ADIF log."""

    def tags(**values: str) -> str:
        return "".join(f"<{name}:{len(value)}>{value} " for name, value in values.items())

    def typed(exchange: WrittenExchange) -> str:
        kinds = (layout.parts[column[0]].kind for column in layout.columns)
        texts = (text for kind, text in zip(kinds, exchange.columns, strict=True) if kind not in REPORT_KINDS)
        return " ".join(filter(None, texts))

    station = tags(
        APP_LOGROBOT_CATEGORY=header.get("category", ""),
        MY_NAME=header.get("name", ""),
        MY_STREET=header.get("address", ""),
    )
    return [
        "ADIF",
        f"{station}<EOH>",
        *(
            tags(STATION_CALLSIGN=qso.own_call, CALL=qso.call, QSO_DATE=qso.date.replace("-", ""), TIME_ON=qso.time)
            + tags(BAND=wavelength_of(qso.band) if qso.band else "", MODE=qso.mode)
            + (tags(FREQ=f"{qso.khz / 1000:.3f}") if qso.khz else "")
            + tags(RST_SENT=qso.sent.report, STX_STRING=typed(qso.sent))
            + tags(RST_RCVD=qso.received.report, SRX_STRING=typed(qso.received))
            + "<EOR>"
            for qso in qsos
        ),
    ]
