"""The arguments of judges' commands: how people write each kind, and its one spelling."""

import re
from collections.abc import Callable
from decimal import Decimal

from msgspec import Struct

END = r"(?=[.,:;!]?(?:\s|$))"  # of any argument
BOTH = "both"
_MOST_IN_LIST = 2000

_NUMBER = r"[№#]?\s?[0-9]{1,9}"
_LIST = rf"{_NUMBER}(?:(?:\s?[,;–—-]\s?|\.\.|,?\s(?:и|and|по|to)\s){_NUMBER}){{0,{_MOST_IN_LIST}}}"
_RANGE_MARK = re.compile(r"[–—-]|\.\.|по|to", re.IGNORECASE)
_ADDRESS = r"<?(?:mailto:)?[^\s@<>,;:]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}>?"
_DECIMAL = r"[0-9]{1,9}(?:[.,][0-9]{1,2})?"
_PERCENT = r"%|процент(?:а|ов)?|проц|percent|per cent|pct"
_POINTS = r"очк(?:о|а|ов)|оч|балл(?:а|ов)?|points?|pts?"
_MINUTES_IN = {
    r"минут[ауы]?|мин|м|minutes?|mins?|m": 1,
    r"час(?:а|ов)?|ч|hours?|hrs?|h": 60,
    r"сут(?:ки|ок)?|день|дн(?:я|ей)|days?": 24 * 60,
}
_TIME_UNIT = "|".join(_MINUTES_IN)
_SPAN = (
    rf"(?:[0-9]{{1,2}}:[0-5][0-9]|{_DECIMAL}\s?(?:{_TIME_UNIT})(?:\.?\s?[0-9]{{1,2}}\s?(?:{_TIME_UNIT}))?|[0-9]{{1,8}})"
)
_EARLIER, _LATER = "назад|раньше|back|earlier", "впер[её]д|позже|forward|later"
_NAME_WORD = r"(?-i:[^\W\d_a-zа-яё])[^\s,;:!?(«»\"]*"
_PARTICLE = r"оглы|кызы|улы|ван|фон|де|van|von|de|der"
_VALUE = r"(?:[\w.,/-]{0,19}\w(?:\s(?:[кмг]гц|[kmg]hz|с?м|c?m))?|\?)"


class Argument(Struct, frozen=True):
    pattern: str
    spelling: Callable[[str], str] = str
    optional: bool = False


def spans(text: str) -> list[range]:
    """The numbers of a list in its one spelling, such as `5,7-9`."""
    ends = [[int(end) for end in span.split("-")] for span in text.split(",")]
    return [range(span[0], span[-1] + 1) for span in ends]


def listed(numbers: list[int]) -> str:
    """The one spelling of a list."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return ",".join("-".join(map(str, run)) for run in runs)


def _list(text: str) -> str:
    _, first, *rest = re.split("([0-9]+)", text)
    spelt = str(int(first))
    for mark, number in zip(rest[::2], rest[1::2], strict=False):
        spelt += f"{'-' if _RANGE_MARK.search(mark) else ','}{int(number)}"
    if not all(spans(spelt)) or re.search("-[0-9]+-", spelt):
        raise ValueError(text)
    return spelt


def _address(text: str) -> str:
    return re.split("[ <:]", text.rstrip(">"))[-1].lower()


def _place(text: str) -> str:
    file, colon, lines = text.rpartition(":")
    return file.strip() + colon + _list(lines)


def _amount(text: str) -> str:
    number = re.findall(_DECIMAL, text)[0].replace(",", ".")
    return f"{number}%" if re.search(_PERCENT, text, re.IGNORECASE) else number


def _minutes(text: str) -> str:
    text = re.sub(r"([0-9]+):([0-9]+)", r"\1h\2m", text.lower())
    minutes = Decimal()
    for number, unit in re.findall(rf"({_DECIMAL})\s?([^\W\d]*)", text):
        scale = next((scale for names, scale in _MINUTES_IN.items() if re.fullmatch(names, unit)), 1)
        minutes += Decimal(number.replace(",", ".")) * scale
    if minutes % 1:
        raise ValueError(text)
    return f"{-int(minutes) if re.search(f'[−–—-]|минус|minus|{_EARLIER}', text) else int(minutes):+}"


KINDS = {
    "number": Argument(_NUMBER, _list),
    "numbers": Argument(rf"(?:(?:с|from)\s)?{_LIST}", _list),
    "logs": Argument(
        rf"(?:(?:вс[её]|all)\s)?(?:(?:с адреса|с|от|from)\s)?(?:{_ADDRESS}|{_LIST})",
        lambda text: _address(text) if "@" in text else _list(text),
    ),
    "edition": Argument(rf"(?:(?:редакци[юя]|edition)\s)?{_NUMBER}", _list, optional=True),
    "call": Argument(r"(?=[^\s0-9]{0,19}[0-9ØØ∅])[\w/∅-]{3,20}"),
    "word": Argument(r"[\w/+-]{1,40}"),
    "flag": Argument("yes|no|да|нет", lambda text: "yes" if text.lower() in ("yes", "да") else "no"),
    "minutes": Argument(
        rf"(?:(?:на|by)\s)?(?:(?:[+−–—-]|(?:минус|плюс|minus|plus)\s){_SPAN}|{_SPAN}(?:\s(?:{_EARLIER}|{_LATER}))?)",
        _minutes,
    ),
    "lines": Argument(rf"(?:[^:]{{1,255}}:|(?:строк[аиу]|стр\.?|lines?)\s)??(?:(?:с|from)\s)?{_LIST}", _place),
    "sides": Argument(r"обоим|обеим сторонам|у обоих|(?:for )?both(?: sides)?", lambda text: BOTH, optional=True),
    "amount": Argument(rf"{_DECIMAL}(?:\s?(?:{_PERCENT}|{_POINTS}))?", _amount),
    "address": Argument(_ADDRESS, _address),
    # A name is the words that begin with a capital, up to a full stop that is not an initial's.
    "name": Argument(
        rf"(?:[0-9]\s)?(?:«[^«»]{{1,200}}»|\"[^\"]{{1,200}}\"|{_NAME_WORD}(?:(?<!\w{{3}}\.)[,;]?\s(?:(?:{_PARTICLE})\b|{_NAME_WORD})){{0,30}})",
        lambda text: re.sub(r"(?<=\w{3})\.$", "", re.sub('[«»"]', "", text)),
    ),
    "part": Argument(r"вид (?:работы|излучения|связи)|район rda|[\w()-]{1,40}"),
    "value": Argument(rf"(?:{_VALUE}\s?(?:-?>|→)\s?)?{_VALUE}", lambda text: text.replace(" ", "")),
}
