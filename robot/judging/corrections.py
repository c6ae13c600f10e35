"""A judge's correction of the date, the band, the mode or a sent part throughout a log."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from msgspec import Struct
from msgspec.structs import replace

from robot.judging.decisions import Decision, clock_shift
from robot.judging.redating import read_date, redated
from robot.judging.words import bands_in, words_of
from robot.language import LANGUAGES, Language, Phrase, RobotError
from robot.logs.model import HeaderValue, Log, Qso
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.radio.exchange import SAMPLES, UNKNOWN, parse_value
from robot.radio.modes import MODE_NAMES
from robot.regulation.schema import Rules
from robot.settings.mistakes import unknown

_WORDS = {"date": "date дата дату", "band": "band диапазон", "mode": "mode вид мода модуляция излучение"}
_ARROW = re.compile(r"\s*(?:-?>|→)\s*")


class Correction(Struct, frozen=True):
    """`what` is `date`, `band`, `mode` or a part's key. With `old`, only the lines that have that value change."""

    what: str
    new: str
    old: str = ""

    def __str__(self) -> str:
        """As a command gives it, and as the journal keeps it."""
        return f"{self.what} {self.old}>{self.new}" if self.old else f"{self.what} {self.new}"

    @classmethod
    def of(cls, decision: Decision) -> "Correction":
        what, _, values = decision.value.rpartition(" ")
        old, _, new = values.rpartition(">")
        return cls(what, new, old)

    def covers(self, value: str) -> bool:
        return value != self.new and self.old in ("", value)


def correctable(rules: Rules) -> list[str]:
    """A serial differs from line to line, so there is no one value to put in its place."""
    return ["band", "mode", *(field.key for field in rules.exchange if field.kind != "serial")]


def read_correction(what: str, value: str, rules: Rules) -> str:
    """A judge's words as a decision's value. Raises RobotError, with the choices, if they make no sense here."""
    key = _subject(what, rules)
    if key == "date":
        return str(Correction(key, read_date(_ARROW.split(value.strip())[-1], rules.calendar)))
    *before, after = _ARROW.split(value.strip(), maxsplit=1)
    old, new = [text if text == UNKNOWN else _value(key, text, rules) for text in before], _value(key, after, rules)
    allowed = rules.qso.bands if key == "band" else rules.qso.modes if key == "mode" else (new,)
    if new not in allowed:
        raise RobotError(unknown(value, allowed))
    return str(Correction(key, new, *old))


def values_on(qsos: Iterable[Qso], what: str, rules: Rules, copied: bool = False) -> list[str]:
    """What each line has, spelt as a correction spells it. Of a part, it is the one sent or else the one `copied`."""
    if what == "band":
        return [qso.band or UNKNOWN for qso in qsos]
    if what == "mode":
        emissions = [qso.mode for qso in qsos]
        groups = {emission: _group(emission, rules) for emission in set(emissions)}
        return [groups[emission] for emission in emissions]
    index = rules.field_index[what]
    return [str(side[index]) if (side := qso.received if copied else qso.sent) else UNKNOWN for qso in qsos]


def corrected(written: Sequence[Log], decisions: Sequence[Decision], rules: Rules) -> Sequence[Log]:
    """One station's logs. The lines keep their text, so that a check report quotes what the entrant wrote."""
    logs = written
    for correction in (Correction.of(decision) for decision in decisions if decision.verb == "correct"):
        with suppress(RobotError):  # the rule file has changed since, and has no such value
            read_correction(correction.what, correction.new, rules)
            if correction.what == "date":
                logs = [redated(log, correction.new, clock_shift(decisions), rules.calendar) for log in logs]
                continue
            # The old value is the entrant's, if they wrote it at all. So two corrections can swap two bands.
            is_theirs = any(correction.old in values_on(log.qsos, correction.what, rules) for log in written)
            pairs = zip(logs, written if is_theirs else logs, strict=True)
            logs = [_corrected(log, source, correction, rules) for log, source in pairs]
    return logs


def _corrected(log: Log, source: Log, correction: Correction, rules: Rules) -> Log:
    """`source` is the version of the log in which the old value is looked for."""
    what, new = correction.what, correction.new
    found = zip(log.qsos, map(correction.covers, values_on(source.qsos, what, rules)), strict=True)
    log = replace(log, qsos=tuple(_put_right(qso, correction, rules) if covered else qso for qso, covered in found))
    if what == "band" and log.format == "edi" and correction.covers(source.band or UNKNOWN):
        return replace(log, band=Band(new))
    if what == rules.log.location and correction.covers(fold(source.stated("location"))):
        stated = log.header.get("location", HeaderValue("", 0, ""))
        return replace(log, header={**log.header, "location": replace(stated, value=new)})
    return log


def _put_right(qso: Qso, correction: Correction, rules: Rules) -> Qso:
    what, new = correction.what, correction.new
    if what == "band":
        return replace(qso, band=Band(new), khz=None).with_read("band")
    if what == "mode":
        return replace(qso, mode=rules.qso.modes[new][0]).with_read("mode")
    index = rules.field_index[what]
    value = parse_value(rules.exchange[index].kind, new)
    if value is None or not qso.sent:
        return qso
    return replace(qso, sent=(*qso.sent[:index], value, *qso.sent[index + 1 :]))


def _subject(what: str, rules: Rules) -> str:
    keys = ["date", *correctable(rules)]
    if what in keys:
        return what
    names = dict(_WORDS)
    for field in (field for field in rules.exchange if field.key in keys):
        titles = (Language(code).show([Phrase(f"words.field.{field.kind}"), field.title]) for code in LANGUAGES)
        names[field.key] = " ".join([field.key, *titles, "qth location" if field.key == rules.log.location else ""])
    asked = set(words_of(what))
    found = [key for key, words in names.items() if asked and asked <= set(words_of(words))]
    if len(found) != 1:
        raise RobotError(Phrase("corrections.unknown", what=what, choices=keys))
    return found[0]


def _value(what: str, text: str, rules: Rules) -> str:
    if what == "band":
        if len(bands := bands_in(text)) != 1:
            raise RobotError(unknown(text, rules.qso.bands))
        return bands[0]
    if what == "mode":
        named = {fold(name): name for name in rules.qso.modes}
        return named.get(fold(text)) or _group(MODE_NAMES.get(fold(text), fold(text)), rules)
    kind = rules.exchange[rules.field_index[what]].kind
    if (value := parse_value(kind, fold(text))) is None:
        raise RobotError(Phrase("corrections.malformed", value=text, example=SAMPLES[kind]))
    return str(value)


def _group(emission: str, rules: Rules) -> str:
    return next((name for mode, name in rules.qso.mode_of.items() if mode == emission), emission)
