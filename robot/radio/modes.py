"""Lists the emission modes, and their names in Cabrillo and EDI."""

from typing import Literal

Mode = Literal[
    "CW",
    "SSB",
    "FM",
    "AM",
    "RTTY",
    "DIGITAL",
    "PSK31",
    "PSK63",
    "PSK125",
    "FT4",
    "FT8",
    "SSTV",
    "ATV",
    "MIXED",
    "UNKNOWN",
]
# treated as DIGITAL, unless a contest counts them separately
PSK_SPEEDS: tuple[Mode, ...] = ("PSK31", "PSK63", "PSK125")
FT_MODES: tuple[Mode, ...] = ("FT4", "FT8")

_NAMES: dict[Mode, str] = {
    "CW": "CW CW-U CW-L CWU CWL CW-R CWR A1A",
    "SSB": "PH SSB USB LSB PHONE J3E",
    "FM": "FM NFM F3E",
    "AM": "AM",
    "RTTY": "RY RTTY FSK",
    "DIGITAL": "DG DIG DIGI DIGITAL DATA PSK BPSK QPSK MFSK MFSK16 "
    "JT65 JT9 JS8 Q65 MSK144 FSK441 MT63 OLIVIA THROB HELL PACTOR AMTOR SITOR",
    "PSK31": "PS PSK31 BPSK31",
    "PSK63": "PM PSK63 BPSK63",
    "PSK125": "PO PSK125 BPSK125",
    "FT4": "FT4 FT-4",
    "FT8": "FT8 FT-8",
    "SSTV": "SSTV",
    "ATV": "ATV",
}
MODE_NAMES: dict[str, Mode] = {name: mode for mode, names in _NAMES.items() for name in names.split()}

# 3 and 4 are the two sides of a QSO made in SSB one way and CW the other.
EDI_MODES: dict[str, Mode] = {
    "": "UNKNOWN",
    "0": "UNKNOWN",
    "1": "SSB",
    "2": "CW",
    "3": "MIXED",
    "4": "MIXED",
    "5": "AM",
    "6": "FM",
    "7": "RTTY",
    "8": "SSTV",
    "9": "ATV",
}
