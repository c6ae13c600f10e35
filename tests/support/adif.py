"""Builds small ADIF files."""

from robot.files.kinds import File


def adif_record(own, call, **fields):
    """Return one record of a QSO in the DFO contest. `fields` add or replace fields, and an empty one is left out."""
    values = {"CALL": call, "STATION_CALLSIGN": own, "QSO_DATE": "20250228", "TIME_ON": "1203", "FREQ": "3.650"}
    values |= {"MODE": "SSB", "RST_SENT": "59", "RST_RCVD": "59"} | fields
    return "".join(f"<{name}:{len(value)}>{value} " for name, value in values.items() if value) + "<EOR>"


def adif(name, *records):
    """Return a file with a header of two lines, and a record on each further line."""
    return File(f"{name}.adi", "\r\n".join(["Exported for a test", "<ADIF_VER:5>3.1.4 <EOH>", *records, ""]).encode())
