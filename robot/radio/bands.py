"""Lists the amateur bands, and parses the many ways in which logs name them."""

import re
from enum import StrEnum


class Band(StrEnum):
    """An amateur band."""

    M160 = "160m"
    M80 = "80m"
    M40 = "40m"
    M30 = "30m"
    M20 = "20m"
    M17 = "17m"
    M15 = "15m"
    M12 = "12m"
    M10 = "10m"
    MHZ50 = "50MHz"
    MHZ70 = "70MHz"
    MHZ144 = "144MHz"
    MHZ432 = "432MHz"
    MHZ1296 = "1296MHz"
    GHZ2 = "2.3GHz"
    GHZ3 = "3.4GHz"
    GHZ5 = "5.7GHz"
    GHZ10 = "10GHz"
    GHZ24 = "24GHz"
    GHZ47 = "47GHz"
    GHZ76 = "76GHz"
    GHZ122 = "122GHz"
    GHZ134 = "134GHz"
    GHZ241 = "241GHz"


# The edges in kHz. They cover every region's allocation, and rounded names such as 1.2 and 5.6 GHz.
BAND_EDGES_KHZ = {
    Band.M160: (1800, 2000),
    Band.M80: (3500, 4000),
    Band.M40: (7000, 7300),
    Band.M30: (10_100, 10_150),
    Band.M20: (14_000, 14_350),
    Band.M17: (18_000, 18_168),
    Band.M15: (21_000, 21_450),
    Band.M12: (24_890, 24_990),
    Band.M10: (28_000, 29_700),
    Band.MHZ50: (50_000, 54_000),
    Band.MHZ70: (70_000, 71_000),
    Band.MHZ144: (144_000, 148_000),
    Band.MHZ432: (420_000, 450_000),
    Band.MHZ1296: (1_200_000, 1_300_000),
    Band.GHZ2: (2_300_000, 2_450_000),
    Band.GHZ3: (3_300_000, 3_500_000),
    Band.GHZ5: (5_600_000, 5_925_000),
    Band.GHZ10: (10_000_000, 10_500_000),
    Band.GHZ24: (24_000_000, 24_250_000),
    Band.GHZ47: (47_000_000, 47_200_000),
    Band.GHZ76: (75_000_000, 81_000_000),
    Band.GHZ122: (122_000_000, 123_000_000),
    Band.GHZ134: (134_000_000, 141_000_000),
    Band.GHZ241: (241_000_000, 250_000_000),
}
_WAVELENGTHS = {band.upper(): band for band in Band if band.endswith("m")} | {
    "6M": Band.MHZ50,
    "4M": Band.MHZ70,
    "2M": Band.MHZ144,
    "70CM": Band.MHZ432,
    "23CM": Band.MHZ1296,
    "13CM": Band.GHZ2,
    "9CM": Band.GHZ3,
    "6CM": Band.GHZ5,
    "3CM": Band.GHZ10,
    "1.25CM": Band.GHZ24,
    "6MM": Band.GHZ47,
    "4MM": Band.GHZ76,
    "2.5MM": Band.GHZ122,
    "2MM": Band.GHZ134,
    "1MM": Band.GHZ241,
    "160": Band.M160,
    "80": Band.M80,
    "40": Band.M40,
}
_CYRILLIC_UNITS = str.maketrans({"М": "M", "Г": "G", "К": "K", "С": "C", "Ц": "", ",": ".", " ": ""})
_FREQUENCY = re.compile(r"([0-9]{1,12}(?:\.[0-9]{1,9})?)([KMG]?)(?:HZ|G)?")
_KHZ_PER_UNIT = {"": (1, 1e3, 1e6), "K": (1,), "M": (1e3,), "G": (1e6,)}


def parse_frequency(text: str) -> tuple[Band | None, int | None]:
    """Parse a frequency or a band's name into (band, kHz). Raises ValueError if it is neither.

    The band is None outside the amateur bands. The kHz value is None if the text names only a band.
    """
    text = text.upper().translate(_CYRILLIC_UNITS)
    if text in _WAVELENGTHS:
        return _WAVELENGTHS[text], None
    match = _FREQUENCY.fullmatch(text)
    if match is None:
        raise ValueError(text)
    for scale in _KHZ_PER_UNIT[match[2]]:
        khz = round(float(match[1]) * scale)
        for band, (low, high) in BAND_EDGES_KHZ.items():
            if low <= khz <= high:
                return band, None if khz == low or (scale > 1 and khz % 1000 == 0) else khz
    return None, None


def wavelength_of(band: Band) -> str:
    """Return the band's name in ADIF, such as `80M` or `70CM`."""
    return next(name for name, named in _WAVELENGTHS.items() if named is band)


def band_order(band: Band | None) -> int:
    """Return a key that sorts bands by rising frequency, with None first."""
    return BAND_EDGES_KHZ[band][0] if band else 0
