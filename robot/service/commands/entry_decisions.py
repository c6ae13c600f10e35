"""Turn a command about an entry into decisions. This needs only the logs and the rules, not the store."""

from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cache

from msgspec.structs import replace

from robot.files.names import sanitise_line
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision, in_force
from robot.judging.entries.corrections import corrected_call, parse_correction
from robot.judging.evaluation.regions import NO_REGION
from robot.judging.model import Filing, Line
from robot.judging.text_search import categories_in
from robot.language import Phrase, RobotError
from robot.logs import fields
from robot.logs.model import Qso
from robot.radio.calls import fold
from robot.radio.oblasts import OBLASTS
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG
from robot.service.delivery.command_arguments import parse_number_ranges
from robot.settings.mistakes import unknown_choice_message


class EntryLookup:
    """A look-up of a contest's logs by call. A log is read only when a command needs its QSOs."""

    def __init__(
        self,
        rules: Rules,
        calls: Collection[str],
        read: Callable[[str], list[Filing]],
        journal: Callable[[], Sequence[Decision]],
    ) -> None:
        self.rules = rules
        self.calls = calls
        self.filings = cache(read)
        self._journal = journal

    def resolve_call(self, text: str) -> str:
        """Return the call of the entry that `text` names. Raise RobotError if there is no such entry."""
        return resolve_call(self.calls, text, self.rules, self._journal())


def resolve_call(calls: Collection[str], text: str, rules: Rules, journal: Sequence[Decision]) -> str:
    """Normalise `text` as a call and return it if it is in `calls`. For a corrected call, return the submitted one.

    Otherwise raise RobotError, which suggests any similar calls.
    """
    call = fields.parse_station_call(text, rules.qso.dropped_suffixes)
    if call in calls:
        return call
    for decision in in_force(journal):
        if call and corrected_call(decision, rules) == call and decision.call in calls:
            return decision.call
    typed = sanitise_line(fold(text))
    if similar := get_close_matches(typed, calls, n=3, cutoff=0.8):
        raise RobotError(Phrase("commands.no_such_entry", call=typed, calls=similar))
    raise RobotError(Phrase("commands.no_entry", call=typed))


def draft_entry_decisions(
    template: Decision, arguments: Sequence[str], entries: EntryLookup, journal: Sequence[Decision]
) -> list[Decision]:
    """Return the draft decisions for a command about one entry. Raise RobotError if the command is invalid.

    `template` supplies the verb, reason, author and time. The first argument is the entry's call.
    """
    call, *values = arguments
    decision, rules = replace(template, call=entries.resolve_call(call)), entries.rules
    match template.verb:
        case "restore" | "void":
            own = [
                _qso_decision(decision, file, qso, rules) for file, qso in _find_qsos(decision.call, values[0], entries)
            ]
            return [*own, *_partner_decisions(own, entries, journal)] if values[1] else own
        case "category" if categories_in(values[0], rules) == [CHECKLOG]:
            return [replace(decision, verb="checklog", value="yes")]
        case "category":
            return [replace(decision, value=_resolve_category(values[0], rules))]
        case "region":
            return [replace(decision, value=_resolve_region(values[0], rules))]
        case "correct":
            decision = replace(decision, value=parse_correction(values[0], values[1], rules))
            _require_free_call(decision, entries)
            return [decision]
        case "penalty" if values[0].endswith("%") and Decimal(values[0][:-1]) > 100:
            raise RobotError(Phrase("settings.not_percent"))
    return [replace(decision, value=sanitise_line("".join(values), 300))]


def _require_free_call(decision: Decision, entries: EntryLookup) -> None:
    """Raise RobotError if the decision gives a log a call that already has a log for the same band."""
    call = corrected_call(decision, entries.rules)
    if call != decision.call and call in entries.calls:
        bands = {filing.log.band for filing in entries.filings(decision.call)}
        if any(filing.log.band in bands for filing in entries.filings(call)):
            raise RobotError(Phrase("corrections.call_taken", call=call))


def _resolve_category(text: str, rules: Rules) -> str:
    """Return the id of the one category that `text` names, or raise RobotError."""
    matches = categories_in(text, rules)
    # Reject a name like `SOAB-HP` that starts with a known category but ends in a part that the contest lacks.
    if len(matches) != 1 or (
        categories_in(text.rpartition("-")[0], rules) == matches
        and fold(text) not in _category_names(matches[0], rules)
    ):
        raise RobotError(unknown_choice_message(text, rules.category_by_id))
    return matches[0]


def _category_names(category: str, rules: Rules) -> list[str]:
    """Return the category's id and aliases, normalised and with hyphens for spaces."""
    return [fold(name).replace(" ", "-") for name in (category, *rules.category_by_id[category].aliases)]


def _resolve_region(text: str, rules: Rules) -> str:
    """Return the standard name of the region, district or oblast that `text` names, or raise RobotError."""
    districts = [district for region in rules.regions.values() for district in region.districts]
    choices = {fold(name): name for name in (*rules.regions, *districts, NO_REGION)} | {fold("другой"): NO_REGION}
    if fold(text) not in choices and fold(text) not in OBLASTS:
        raise RobotError(unknown_choice_message(text, choices.values()))
    return choices.get(fold(text), fold(text))


def _find_qsos(call: str, place: str, entries: EntryLookup) -> list[tuple[str, Qso]]:
    """Return (file name, QSO) for each line of the entry's logs that `place`, written as [FILE:]LINES, names.

    Raise RobotError if a line has no QSO, or if several files have a QSO on it.
    """
    file, _, numbers = place.rpartition(":")
    logs = [filing.log for filing in entries.filings(call)]
    by_number: dict[int, list[tuple[str, Qso]]] = {}
    for log in logs:
        if fold(file) in ("", fold(log.file)):
            for qso in log.qsos:
                by_number.setdefault(qso.line, []).append((log.file, qso))
    chosen = {}
    for number in (number for span in parse_number_ranges(numbers) for number in span):
        matches = by_number.get(number, [])
        if not matches:
            where = sanitise_line(f"{file}:{number}" if file else str(number))
            raise RobotError(Phrase("commands.no_line", place=where, files=[log.file for log in logs]))
        if len(matches) > 1:
            raise RobotError(Phrase("commands.which_file", places=[f"{name}:{number}" for name, _ in matches]))
        chosen[number] = matches[0]
    return list(chosen.values())


def _qso_decision(decision: Decision, file: str, qso: Qso, rules: Rules) -> Decision:
    """Return a copy of the decision that targets this QSO.

    Raise RobotError if it would restore a QSO that cannot score.
    """
    if decision.verb == "restore" and not (qso.readable and qso.minute and qso.band in rules.qso.bands):
        raise RobotError(Phrase("commands.cannot_score", place=sanitise_line(f"{file}:{qso.line}")))
    return replace(decision, target=qso.line, value=qso.text, file=file)


def cross_checked_lines(
    own: list[Decision], entries: EntryLookup, journal: Sequence[Decision]
) -> dict[tuple[str, int], Line]:
    """Return the judged lines that these decisions about one entry name, by file and line number.

    To save time, the entry is cross-checked only with logs whose calls equal or resemble those in the QSOs.
    """
    call, places = own[0].call, {(decision.file, decision.target) for decision in own}
    logs = [filing.log for filing in entries.filings(call)]
    copied_calls = {qso.call for log in logs for qso in log.qsos if (log.file, qso.line) in places}
    calls = {call, *(similar for name in copied_calls for similar in get_close_matches(name, entries.calls, n=5))}
    calls |= {decision.call for decision in journal if corrected_call(decision, entries.rules) in copied_calls} & {
        *entries.calls
    }
    results = judge_filings([filing for name in calls for filing in entries.filings(name)], entries.rules, journal)
    return {
        (line.file, line.qso.line): line
        for result in results.entries
        if result.entry.submitted_call == call
        for line in result.lines
        if (line.file, line.qso.line) in places
    }


def _partner_decisions(own: list[Decision], entries: EntryLookup, journal: Sequence[Decision]) -> Iterator[Decision]:
    """Yield the same decision for the partner's side of each QSO in `own`. Raise RobotError if one has none."""
    lines = cross_checked_lines(own, entries, journal)
    for decision in own:
        line = lines.get((decision.file, decision.target))
        if line is None or line.partner is None:
            raise RobotError(Phrase("commands.no_partner", place=sanitise_line(f"{decision.file}:{decision.target}")))
        yield _qso_decision(
            replace(decision, call=entries.resolve_call(line.partner.own)),
            line.partner.file,
            line.partner.qso,
            entries.rules,
        )
