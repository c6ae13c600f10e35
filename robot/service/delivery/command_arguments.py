"""The argument types of judges' commands: the forms that people may write, and the canonical form of each."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal

from msgspec import Struct

from robot.language import Phrase, RobotError
from robot.radio.calls import fold, is_station_call

ARGUMENT_END = r"(?=[.,:;!]?(?:\s|$))"  # what must follow any argument
BOTH = "both"
_MAX_LIST_ITEMS = 2000

_NUMBER = r"[№#]?\s?[0-9]{1,9}"
_LIST = rf"{_NUMBER}(?:(?:\s?[,;–—-]\s?|\.\.|,?\s(?:и|and|по|to)\s){_NUMBER}){{0,{_MAX_LIST_ITEMS}}}"
_RANGE_MARK = re.compile(r"[–—-]|\.\.|по|to", re.IGNORECASE)
_ADDRESS = r"<?(?:mailto:)?[^\s@<>,;:]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}>?"
_DECIMAL = r"[0-9]{1,9}(?:[.,][0-9]{1,2})?"
_PERCENT = r"%|процент(?:а|ов)?|проц|percent|per cent|pct"
_POINTS = r"очк(?:о|а|ов)|оч|балл(?:а|ов)?|points?|pts?"
_MINUTES_PER_UNIT = {
    r"минут[ауы]?|мин|м|minutes?|mins?|m": 1,
    r"час(?:а|ов)?|ч|hours?|hrs?|h": 60,
    r"сут(?:ки|ок)?|день|дн(?:я|ей)|days?": 24 * 60,
}
_TIME_UNIT = "|".join(_MINUTES_PER_UNIT)
_DURATION = (
    rf"(?:[0-9]{{1,2}}:[0-5][0-9]|{_DECIMAL}\s?(?:{_TIME_UNIT})(?:\.?\s?[0-9]{{1,2}}\s?(?:{_TIME_UNIT}))?|[0-9]{{1,8}})"
)
_EARLIER, _LATER = "назад|раньше|back|earlier", "впер[её]д|позже|forward|later"
_NAME_WORD = r"(?-i:[^\W\d_a-zа-яё])[^\s,;:!?(«»\"]*"
_PARTICLE = r"оглы|кызы|улы|ван|фон|де|van|von|de|der"
_VALUE = r"(?:[\w.,/-]{0,19}\w(?:\s(?:[кмг]гц|[kmg]hz|с?м|c?m))?|\?)"
_MONTHS = (
    "янв|jan", "фев|feb", "мар|mar", "апр|apr", "ма[яй]|may", "июн|jun",
    "июл|jul", "авг|aug", "сен|sep", "окт|oct", "ноя|nov", "дек|dec",
)  # fmt: skip
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d]{{0,6}}"
_DAY = "[0-9]{1,2}(?:st|nd|rd|th|-?го)?"
_DATE = (
    rf"(?:[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}|[0-9]{{1,2}}[./-][0-9]{{1,2}}(?:[./-](?:20)?[0-9]{{2}})?"
    rf"|(?:{_DAY}\s{_MONTH}|{_MONTH}\s{_DAY})(?:,?\s20[0-9]{{2}})?)(?:\s?(?:года|г))?(?:\.?\sвключительно)?"
)


class ArgumentType(Struct, frozen=True):
    """A type of command argument: a regex for its accepted forms, and a function that makes a match canonical."""

    pattern: str
    normalise: Callable[[str], str] = str
    optional: bool = False


def parse_number_ranges(text: str) -> list[range]:
    """Parse a canonical number list such as `5,7-9` into ranges."""
    ends = [[int(end) for end in span.split("-")] for span in text.split(",")]
    return [range(span[0], span[-1] + 1) for span in ends]


def format_number_ranges(numbers: list[int]) -> str:
    """Format numbers as a canonical list such as `5,7-9`."""
    runs: list[tuple[int, int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1] = (runs[-1][0], number)
        else:
            runs.append((number, number))
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def _normalise_number_list(text: str) -> str:
    """Convert a written list of numbers to the form `5,7-9`. Raises ValueError for a reversed or chained range."""
    (_, first), *rest = re.findall("([^0-9]*)([0-9]+)", text)
    canonical = str(int(first))
    for separator, number in rest:
        canonical += f"{'-' if _RANGE_MARK.search(separator) else ','}{int(number)}"
    if not all(parse_number_ranges(canonical)) or re.search("-[0-9]+-", canonical):
        raise ValueError(text)
    return canonical


def _require_call(text: str) -> str:
    """Return the text if it has a digit, or if a log could have it as its own call. Raises ValueError otherwise."""
    if not (any(map(str.isdigit, fold(text))) or is_station_call(fold(text))):
        raise ValueError(text)
    return text


def _normalise_address(text: str) -> str:
    """Return the bare lower-case address from text such as `from <mailto:a@example.org>`."""
    return re.split("[ <:]", text.rstrip(">"))[-1].lower()


def _normalise_log_lines(text: str) -> str:
    """Convert a reference to log lines, with an optional file name, to the form `file:5,7-9` or `5,7-9`."""
    file, colon, lines = text.rpartition(":")
    return file.strip() + colon + _normalise_number_list(lines)


def _normalise_penalty(text: str) -> str:
    """Convert a penalty to a plain number of points, or to a number followed by `%`."""
    number = re.findall(_DECIMAL, text)[0].replace(",", ".")
    return f"{number}%" if re.search(_PERCENT, text, re.IGNORECASE) else number


def _normalise_time_shift(text: str) -> str:
    """Convert a written time shift to signed minutes, such as `-90`. Raises ValueError if they are not whole."""
    text = re.sub(r"([0-9]+):([0-9]+)", r"\1h\2m", text.lower())
    minutes = Decimal()
    for number, unit in re.findall(rf"({_DECIMAL})\s?([^\W\d]*)", text):
        scale = next((scale for names, scale in _MINUTES_PER_UNIT.items() if re.fullmatch(names, unit)), 1)
        minutes += Decimal(number.replace(",", ".")) * scale
    if minutes % 1:
        raise ValueError(text)
    sign = -1 if re.search(f"[−–—-]|минус|minus|{_EARLIER}", text) else 1
    return f"{sign * int(minutes):+}"


def _normalise_date(text: str) -> str:
    """Convert a written date to `DD.MM.YYYY`, or to `DD.MM` if it has no year. Raises RobotError if it is invalid."""
    numbers = [int(number) for number in re.findall("[0-9]+", text)]
    if numbers[0] > 999:  # ISO 8601
        numbers.reverse()
    for month, name in enumerate(_MONTHS, 1):
        if re.search(rf"\b(?:{name})", text, re.IGNORECASE):
            numbers.insert(1, month)
    day, month, *years = numbers
    try:
        parsed = date(2000 + (years[0] % 100 if years else 0), month, day)
    except ValueError:
        raise RobotError(Phrase("commands.no_such_date", date=f"{day:02}.{month:02}")) from None
    return f"{parsed:%d.%m.%Y}" if years else f"{parsed:%d.%m}"


ARGUMENT_TYPES = {
    "deadline": ArgumentType(
        r"(?:срок\s)?(?:(?:при[её]ма?|подач[иу])\s)?(?:отч[её]т|протест)(?:ы|ов)|(?:the\s)?(?:logs|protests)",
        lambda text: "protests" if re.search("протест|protest", text, re.IGNORECASE) else "logs",
    ),
    "date": ArgumentType(rf"(?:(?:до|по|to|until|till)\s)?{_DATE}", _normalise_date),
    "number": ArgumentType(_NUMBER, _normalise_number_list),
    "numbers": ArgumentType(rf"(?:(?:с|from)\s)?{_LIST}", _normalise_number_list),
    "logs": ArgumentType(
        rf"(?:(?:вс[её]|all)\s)?(?:(?:с адреса|с|от|from)\s)?(?:{_ADDRESS}|{_LIST})",
        lambda text: _normalise_address(text) if "@" in text else _normalise_number_list(text),
    ),
    "edition": ArgumentType(rf"(?:(?:редакци[юя]|edition)\s)?{_NUMBER}", _normalise_number_list, optional=True),
    "call": ArgumentType(r"[\w/∅-]{3,20}", _require_call),
    "word": ArgumentType(r"[\w/+-]{1,40}"),
    "flag": ArgumentType("yes|no|да|нет", lambda text: "yes" if text.lower() in ("yes", "да") else "no"),
    "minutes": ArgumentType(
        rf"(?:(?:на|by)\s)?(?:(?:[+−–—-]|(?:минус|плюс|minus|plus)\s){_DURATION}|{_DURATION}(?:\s(?:{_EARLIER}|{_LATER}))?)",
        _normalise_time_shift,
    ),
    "lines": ArgumentType(
        rf"(?:[^:]{{1,255}}:|(?:строк[аиу]|стр\.?|lines?)\s)??(?:(?:с|from)\s)?{_LIST}", _normalise_log_lines
    ),
    "sides": ArgumentType(r"обоим|обеим сторонам|у обоих|(?:for )?both(?: sides)?", lambda text: BOTH, optional=True),
    "amount": ArgumentType(rf"{_DECIMAL}(?:\s?(?:{_PERCENT}|{_POINTS}))?", _normalise_penalty),
    "address": ArgumentType(_ADDRESS, _normalise_address),
    # A name is a run of capitalised words. It ends at a full stop, unless that follows an initial.
    "name": ArgumentType(
        rf"(?:[0-9]\s)?(?:«[^«»]{{1,200}}»|\"[^\"]{{1,200}}\"|{_NAME_WORD}(?:(?<!\w{{3}}\.)[,;]?\s(?:(?:{_PARTICLE})\b|{_NAME_WORD})){{0,30}})",
        lambda text: re.sub(r"(?<=\w{3})\.$", "", re.sub('[«»"]', "", text)),
    ),
    "part": ArgumentType(r"вид (?:работы|излучения|связи)|район rda|[\w()-]{1,40}"),
    "value": ArgumentType(rf"(?:{_VALUE}\s?(?:-?>|→)\s?)?{_VALUE}", lambda text: text.replace(" ", "")),
}
