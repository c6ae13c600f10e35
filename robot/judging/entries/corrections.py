"""Parse and apply a judge's correction of the own call, date, band, mode or a sent exchange part in a whole log."""

import re
from collections.abc import Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from robot.judging.decisions import Decision, clock_shift_minutes
from robot.judging.entries.date_correction import correct_dates, parse_contest_date
from robot.judging.entries.file_checks import check_file
from robot.judging.model import Filing
from robot.judging.text_search import bands_in, words_of
from robot.language import LANGUAGES, Language, Phrase, RobotError
from robot.logs.fields import parse_station_call
from robot.logs.model import HeaderValue, Log, Qso
from robot.radio.bands import Band
from robot.radio.calls import fold
from robot.radio.exchange import ABSENT, SAMPLE_VALUES, UNKNOWN, Exchange, parse_value
from robot.radio.locators import is_locator_of_any_size
from robot.radio.modes import MODE_NAMES
from robot.regulation.schema import Rules
from robot.regulation.usage import needs_header_locator
from robot.settings.mistakes import unknown_choice_message

LOCATOR_TAG = "GRID-LOCATOR"  # the header tag that is read first for a locator
_FIELD_SYNONYMS = {
    "call": "call callsign позывной",
    "locator": "locator локатор qth",
    "date": "date дата дату",
    "band": "band диапазон",
    "mode": "mode вид мода модуляция излучение",
}
_VOICE_MODES = ("SSB", "FM", "AM")
_ARROW = re.compile(r"\s*(?:-?>|→)\s*")


class Correction(Struct, frozen=True):
    """A change of one field in every line of a station's logs.

    `what` is `date`, `band`, `mode`, the key of an exchange part, or a header item: `call`, or `locator` if the
    exchange has none. If `old` is set, only the lines with that value change.
    """

    what: str
    new: str
    old: str = ""

    def __str__(self) -> str:
        """Return the correction as it is written in a command and stored in the journal."""
        return f"{self.what} {self.old}>{self.new}" if self.old else f"{self.what} {self.new}"

    @classmethod
    def from_decision(cls, decision: Decision) -> "Correction":
        """Return the correction that a `correct` decision stores."""
        what, _, values = decision.value.rpartition(" ")
        old, _, new = values.rpartition(">")
        return cls(what, new, old)

    def covers(self, value: str) -> bool:
        """Return True if the correction changes a line that has this value."""
        return value != self.new and self.old in ("", value)


def correctable_fields(rules: Rules) -> list[str]:
    """Return the names of the fields that can be corrected to one value: band, mode and exchange parts.

    Serials are left out, because they differ from line to line.
    """
    return ["band", "mode", *(field.key for field in rules.exchange if field.kind != "serial")]


def corrected_call(decision: Decision, rules: Rules) -> str:
    """Return the call that the decision gives to its station, or "" if it does not correct the own call."""
    if decision.verb != "correct" or "call" in rules.field_index:
        return ""
    correction = Correction.from_decision(decision)
    return correction.new if correction.what == "call" else ""


def latest_corrected_call(decisions: Sequence[Decision], rules: Rules) -> str:
    """Return the call that the last of these decisions to correct the own call gives, or "" if none does."""
    return next(filter(None, (corrected_call(decision, rules) for decision in reversed(decisions))), "")


def parse_correction(what: str, value: str, rules: Rules) -> str:
    """Parse the field name and value that a judge typed, and return the text to store in the decision.

    Raise RobotError, listing the valid choices, if they do not fit this contest.
    """
    key = _parse_field_name(what, rules)
    if key == "date":
        return str(Correction(key, parse_contest_date(_ARROW.split(value.strip())[-1], rules.calendar)))
    if key in _header_items(rules):
        return str(Correction(key, _parse_header_value(key, _ARROW.split(value.strip())[-1], rules)))
    *before, after = _ARROW.split(value.strip(), maxsplit=1)
    old = [text if text == UNKNOWN else _parse_field_value(key, text, rules) for text in before]
    new = _parse_field_value(key, after, rules)
    allowed = rules.qso.bands if key == "band" else rules.qso.modes
    if key in ("band", "mode") and new not in allowed:
        raise RobotError(unknown_choice_message(value, allowed))
    return str(Correction(key, new, *old))


def fits_rules(decision: Decision, rules: Rules) -> bool:
    """Return True if the rule file, which may have changed since, still allows this `correct` decision's value."""
    correction = Correction.from_decision(decision)
    try:
        parse_correction(correction.what, correction.new, rules)
    except RobotError:
        return False
    return True


def field_values(qsos: Iterable[Qso], what: str, rules: Rules, copied: bool = False) -> list[str]:
    """Return each QSO's value of the field `what`, written as in a correction.

    For an exchange part this is the sent value, or the received one if `copied` is true.
    """
    if what == "band":
        return [qso.band or UNKNOWN for qso in qsos]
    if what == "mode":
        emissions = [qso.mode for qso in qsos]
        groups = {emission: _mode_group(emission, rules) for emission in set(emissions)}
        return [groups[emission] for emission in emissions]
    index = rules.field_index[what]
    return [str(exchange[index]) if (exchange := qso.received if copied else qso.sent) else UNKNOWN for qso in qsos]


def apply_corrections(filings: Sequence[Filing], decisions: Sequence[Decision], rules: Rules) -> list[Filing]:
    """Return one station's filings with its `correct` decisions applied.

    The lines keep their text, so that a check report quotes what the entrant wrote.
    """
    logs = [filing.log for filing in filings]
    for decision in (one for one in decisions if one.verb == "correct" and fits_rules(one, rules)):
        correction = Correction.from_decision(decision)
        # Look for the old value in the original logs first, so that two corrections can swap two bands.
        is_in_original = bool(correction.old) and any(
            correction.old in field_values(filing.log.qsos, correction.what, rules) for filing in filings
        )
        for index, (filing, log) in enumerate(zip(filings, logs, strict=True)):
            if decision.number in filing.lapsed:
                continue
            if correction.what == "date":
                shift = clock_shift_minutes(filing.applicable(decisions))
                logs[index] = correct_dates(log, correction.new, shift, rules.calendar)
            elif correction.what in _header_items(rules):
                logs[index] = _correct_header(log, correction)
            else:
                logs[index] = _correct_log(log, filing.log if is_in_original else log, correction, rules)
    return [_refile(filing, log, rules) for filing, log in zip(filings, logs, strict=True)]


def _refile(filing: Filing, corrected: Log, rules: Rules) -> Filing:
    """Return the filing with its corrected log. A refused log is accepted if the corrections remove every reason."""

    def is_refused(log: Log) -> bool:
        return any(rules.severity(finding.code) == "refuse" for finding in (*log.findings, *check_file(log, rules)))

    if corrected is filing.log:
        return filing
    only_confirms = any(finding.code == "taken_for_checking" for finding in corrected.breaches)
    if only_confirms and corrected.format in rules.log.formats and is_refused(filing.log) and not is_refused(corrected):
        accepted = replace(corrected, breaches=check_file(corrected, rules))
        return replace(filing, log=accepted, category=filing.subject_category)
    return replace(filing, log=corrected)


def _correct_header(log: Log, correction: Correction) -> Log:
    """Return the log with another own call or locator."""
    if correction.what == "locator":
        return replace(log, tags={**log.tags, LOCATOR_TAG: correction.new})
    findings = tuple(finding for finding in log.findings if finding.code != "own_call_differs")
    return replace(log, call=correction.new, findings=findings)


def _correct_log(log: Log, source: Log, correction: Correction, rules: Rules) -> Log:
    """Return the log with the correction applied to its lines and header.

    `source` is the version of the log in which to look for the old value.
    """
    what, new = correction.what, correction.new
    rows = zip(log.qsos, field_values(source.qsos, what, rules), strict=True)
    qsos = tuple(_correct_qso(qso, correction, rules) if correction.covers(value) else qso for qso, value in rows)
    log = replace(log, qsos=qsos)
    if what == "band" and log.format == "edi" and correction.covers(source.band or UNKNOWN):
        findings = tuple(finding for finding in log.findings if finding.code != "no_band")
        return replace(log, band=Band(new), findings=findings)
    if what == rules.log.location and correction.covers(fold(source.header_value("location"))):
        stated = log.header.get("location", HeaderValue("", 0, ""))
        return replace(log, header={**log.header, "location": replace(stated, value=new)})
    return log


def _correct_qso(qso: Qso, correction: Correction, rules: Rules) -> Qso:
    """Return the QSO with its band, mode or sent exchange part set to the correction's new value."""
    what, new = correction.what, correction.new
    if what == "band":
        return replace(qso, band=Band(new), khz=None).with_field_supplied("band")
    if what == "mode":
        mode = rules.qso.modes[new][0]
        if "mode" not in qso.unread and (is_voice := mode in _VOICE_MODES) != (qso.mode in _VOICE_MODES):
            sent, received = (_convert_reports(side, is_voice, rules) for side in (qso.sent, qso.received))
            qso = replace(qso, sent=sent, received=received)
        return replace(qso, mode=mode).with_field_supplied("mode")
    index = rules.field_index[what]
    value = parse_value(rules.exchange[index].kind, new)
    if value is None or not qso.sent:
        return qso
    alternatives = next(column for column in rules.columns if index in column)
    parts = [ABSENT if part in alternatives else old for part, old in enumerate(qso.sent)]
    parts[index] = value
    return replace(qso, sent=tuple(parts))


def _convert_reports(exchange: Exchange, is_voice: bool, rules: Rules) -> Exchange:
    """Return the exchange with its RST written for the mode: 59 in voice, and 599 otherwise.

    A logger that is set to the wrong mode also fills in that mode's report.
    """
    return tuple(
        f"{value}9"[: 2 if is_voice else 3] if field.kind == "rst" and re.fullmatch("[0-9]{2,3}", str(value)) else value
        for field, value in zip(rules.exchange, exchange, strict=False)
    )


def _parse_field_name(what: str, rules: Rules) -> str:
    """Return the key of the field that a judge named in any language. Raise RobotError unless exactly one fits."""
    keys = [*_header_items(rules), "date", *correctable_fields(rules)]
    if what in keys:
        return what
    names = {key: words for key, words in _FIELD_SYNONYMS.items() if key in keys}
    for field in (field for field in rules.exchange if field.key in keys):
        titles = (Language(code).show([Phrase(f"words.field.{field.kind}"), field.title]) for code in LANGUAGES)
        names[field.key] = " ".join([field.key, *titles, "qth location" if field.key == rules.log.location else ""])
    asked = set(words_of(what))
    matches = [key for key, words in names.items() if asked and asked <= set(words_of(words))]
    if len(matches) != 1:
        raise RobotError(Phrase("corrections.unknown", what=what, choices=keys))
    return matches[0]


def _header_items(rules: Rules) -> list[str]:
    """Return the header items that can be corrected. An exchange part of the same name is corrected instead."""
    items = ["call", "locator"] if needs_header_locator(rules) else ["call"]
    return [item for item in items if item not in rules.field_index]


def _parse_header_value(what: str, text: str, rules: Rules) -> str:
    """Return the canonical form of an own call or locator. Raise RobotError if it is malformed."""
    if what == "call":
        value, example = parse_station_call(text, rules.qso.dropped_suffixes), SAMPLE_VALUES["call"]
    else:
        value, example = fold(text) if is_locator_of_any_size(fold(text)) else "", SAMPLE_VALUES["locator"]
    if not value:
        raise RobotError(Phrase("corrections.malformed", value=text, example=example))
    return value


def _parse_field_value(what: str, text: str, rules: Rules) -> str:
    """Return the canonical form of a band, mode or exchange value. Raise RobotError if it is malformed."""
    if what == "band":
        if len(bands := bands_in(text)) != 1:
            raise RobotError(unknown_choice_message(text, rules.qso.bands))
        return bands[0]
    if what == "mode":
        named = {fold(name): name for name in rules.qso.modes}
        return named.get(fold(text)) or _mode_group(MODE_NAMES.get(fold(text), fold(text)), rules)
    kind = rules.exchange[rules.field_index[what]].kind
    if (value := parse_value(kind, fold(text))) is None:
        raise RobotError(Phrase("corrections.malformed", value=text, example=SAMPLE_VALUES[kind]))
    return str(value)


def _mode_group(emission: str, rules: Rules) -> str:
    """Return the rule file's mode that includes this emission, or the emission itself if none does."""
    return next((name for mode, name in rules.qso.mode_of.items() if mode == emission), emission)
