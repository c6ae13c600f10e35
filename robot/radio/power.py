"""Converts a transmitter's power, as people write it, to one of Cabrillo's power classes."""

import re

from robot.radio.calls import fold

_CLASS_NAMES = {"HIGH": "HIGH", "HP": "HIGH", "LOW": "LOW", "LP": "LOW", "QRP": "QRP"}
_MAX_WATTS = {"QRP": 5, "LOW": 100}  # the usual limits of the classes
_MULTIPLES = {"": 1, "K": 1000, "К": 1000, "M": 0.001, "М": 0.001}
_AMOUNT = re.compile(
    r"(?<![\w.,])(?<![A-Z]-)(?:(?P<thousands>[1-9][ .,][0-9]{3}(?! ?[KК]))|(?P<number>[0-9]{1,5}(?:[.,][0-9]{1,3})?))"
    r" ?(?P<multiple>[KК]|[MМ](?=[WВ])|)(?P<unit>W|WT|WATTS?|ВТ|ВАТТ\w*)?(?!\w)\.?"
)


def stated_power(text: str) -> str:
    """Return HIGH, LOW or QRP for a text that names a class or is only an amount of power. Otherwise return "".

    Other words can change the meaning of an amount, as in `over 100 W`.
    """
    amount = _AMOUNT.fullmatch(text.upper().strip())
    return _named_class(text) or (_class_of(_watts(amount)) if amount else "")


def power_class(text: str) -> str:
    """Return the class for a header's power line. An unclear line gives HIGH if it has such an amount, or else "".

    A guess therefore never puts an entry into a low-power category.
    """
    is_high = any(_class_of(_watts(amount)) == "HIGH" for amount in _AMOUNT.finditer(text.upper()))
    return stated_power(text) or ("HIGH" if is_high else "")


def power_in_category(text: str) -> str:
    """Return the class for a category line such as `SINGLE-OP ALL 100W`, or "". A number needs its unit here."""
    watts = [_watts(amount) for amount in _AMOUNT.finditer(text.upper()) if amount["unit"]]
    return _named_class(text) or _class_of(max(watts, default=0))


def _named_class(text: str) -> str:
    """Return the first power class that the text names, or ""."""
    return next((_CLASS_NAMES[word] for word in re.findall("[A-Z0-9]+", fold(text)) if word in _CLASS_NAMES), "")


def _watts(amount: re.Match[str]) -> float:
    """Return an amount of power in watts. `1,000 W` has a thousands separator, and `1,500 kW` a decimal comma."""
    number = re.sub("[ .,]", "", amount["thousands"]) if amount["thousands"] else amount["number"].replace(",", ".")
    return float(number) * _MULTIPLES[amount["multiple"]]


def _class_of(watts: float) -> str:
    """Return the class that includes this power, or "" for zero."""
    return next((name for name, limit in _MAX_WATTS.items() if watts <= limit), "HIGH") if watts else ""
