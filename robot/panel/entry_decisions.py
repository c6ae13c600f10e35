"""A command about an entry, as decisions. It takes only the logs and the rules, so it works with no store."""

from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cache

from msgspec.structs import replace

from robot.files.names import plain
from robot.judging.contest import judge_filings
from robot.judging.corrections import read_correction
from robot.judging.decisions import Decision
from robot.judging.model import Filing
from robot.judging.regions import ELSEWHERE
from robot.judging.words import categories_in
from robot.language import Phrase, RobotError
from robot.logs import fields
from robot.logs.model import Qso
from robot.post.arguments import spans
from robot.radio.calls import fold
from robot.radio.oblasts import OBLASTS
from robot.regulation.entry_rules import CHECKLOG
from robot.regulation.schema import Rules
from robot.settings.mistakes import unknown


class Entries:
    """A contest's logs by call. Each is read only if a command needs its lines."""

    def __init__(self, rules: Rules, calls: Collection[str], read: Callable[[str], list[Filing]]) -> None:
        self.rules = rules
        self.calls = calls
        self.filings = cache(read)

    def named(self, text: str) -> str:
        return call_among(self.calls, text, self.rules)


def call_among(calls: Collection[str], text: str, rules: Rules) -> str:
    call = fields.station_call(text, rules.qso.dropped_suffixes)
    if call in calls:
        return call
    typed = plain(fold(text))
    if near := get_close_matches(typed, calls, n=3, cutoff=0.8):
        raise RobotError(Phrase("commands.no_such_entry", call=typed, calls=near))
    raise RobotError(Phrase("commands.no_entry", call=typed))


def entry_decisions(
    blank: Decision, arguments: Sequence[str], entries: Entries, journal: Sequence[Decision]
) -> list[Decision]:
    """`blank` has the verb, the reason and the signature. Raises RobotError if the command makes no sense."""
    call, *values = arguments
    decision, rules = replace(blank, call=entries.named(call)), entries.rules
    match blank.verb:
        case "restore" | "void":
            own = [_on_line(decision, file, qso, rules) for file, qso in _lines(decision.call, values[0], entries)]
            return [*own, *_for_partners(own, entries, journal)] if values[1] else own
        case "category" if categories_in(values[0], rules) == [CHECKLOG]:
            return [replace(decision, verb="checklog", value="yes")]
        case "category":
            return [replace(decision, value=_category(values[0], rules))]
        case "region":
            return [replace(decision, value=_region(values[0], rules))]
        case "correct":
            return [replace(decision, value=read_correction(values[0], values[1], rules))]
        case "penalty" if values[0].endswith("%") and Decimal(values[0][:-1]) > 100:
            raise RobotError(Phrase("settings.not_percent"))
    return [replace(decision, value=plain("".join(values), 300))]


def _category(text: str, rules: Rules) -> str:
    named = categories_in(text, rules)
    # `SOAB-HP` names SOAB, and then something that the contest does not have.
    if len(named) != 1 or (
        categories_in(text.rpartition("-")[0], rules) == named and fold(text) not in _names(named[0], rules)
    ):
        raise RobotError(unknown(text, rules.category_by_id))
    return named[0]


def _names(category: str, rules: Rules) -> list[str]:
    return [fold(name).replace(" ", "-") for name in (category, *rules.category_by_id[category].aliases)]


def _region(text: str, rules: Rules) -> str:
    districts = [district for region in rules.regions.values() for district in region.districts]
    choices = {fold(name): name for name in (*rules.regions, *districts, ELSEWHERE)} | {fold("другой"): ELSEWHERE}
    if fold(text) not in choices and fold(text) not in OBLASTS:
        raise RobotError(unknown(text, choices.values()))
    return choices.get(fold(text), fold(text))


def _lines(call: str, place: str, entries: Entries) -> list[tuple[str, Qso]]:
    file, _, numbers = place.rpartition(":")
    logs = [filing.log for filing in entries.filings(call)]
    by_number: dict[int, list[tuple[str, Qso]]] = {}
    for log in logs:
        if fold(file) in ("", fold(log.file)):
            for qso in log.qsos:
                by_number.setdefault(qso.line, []).append((log.file, qso))
    chosen = {}
    for number in (number for span in spans(numbers) for number in span):
        found = by_number.get(number, [])
        if not found:
            where = plain(f"{file}:{number}" if file else str(number))
            raise RobotError(Phrase("commands.no_line", place=where, files=[log.file for log in logs]))
        if len(found) > 1:
            raise RobotError(Phrase("commands.which_file", places=[f"{name}:{number}" for name, _ in found]))
        chosen[number] = found[0]
    return list(chosen.values())


def _on_line(decision: Decision, file: str, qso: Qso, rules: Rules) -> Decision:
    if decision.verb == "restore" and not (qso.readable and qso.minute and qso.band in rules.qso.bands):
        raise RobotError(Phrase("commands.cannot_score", place=plain(f"{file}:{qso.line}")))
    return replace(decision, target=qso.line, value=qso.text, file=file)


def _for_partners(own: list[Decision], entries: Entries, journal: Sequence[Decision]) -> Iterator[Decision]:
    """Pairs the entry with just those logs whose calls its lines name, or could be miscopies of."""
    call, places = own[0].call, {(decision.file, decision.target) for decision in own}
    logs = [filing.log for filing in entries.filings(call)]
    copied = {qso.call for log in logs for qso in log.qsos if (log.file, qso.line) in places}
    calls = {call, *(near for name in copied for near in get_close_matches(name, entries.calls, n=5))}
    results = judge_filings([filing for name in calls for filing in entries.filings(name)], entries.rules, journal)
    lines = {
        (line.file, line.qso.line): line
        for found in results.entries
        if found.entry.call == call
        for line in found.lines
    }
    for decision in own:
        line = lines.get((decision.file, decision.target))
        if line is None or line.partner is None:
            raise RobotError(Phrase("commands.no_partner", place=plain(f"{decision.file}:{decision.target}")))
        yield _on_line(replace(decision, call=line.partner.own), line.partner.file, line.partner.qso, entries.rules)
