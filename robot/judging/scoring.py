"""From lines with verdicts to the lines that score and those that cost: repeats, credits, points and forfeits."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import compress
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.directory import Directory
from robot.judging.listeners import as_contacts
from robot.judging.model import BandTotal, Entry, Forfeit, Line, Result
from robot.judging.points import qso_points
from robot.judging.sheet import Sheet
from robot.judging.totals import total_score
from robot.logs.model import Heard
from robot.radio.bands import Band, band_order
from robot.regulation.contact_rules import Credit
from robot.regulation.parts import Number, exact
from robot.regulation.score_rules import Penalty, scopes


class Scorer:
    def __init__(self, directory: Directory, seen_in_logs: Mapping[str, int]) -> None:
        """`seen_in_logs` counts, for each call that sent no log, the logs that name it."""
        self.directory = directory
        self.rules = directory.rules
        self.seen_in_logs = seen_in_logs

    def result(self, entry: Entry, lines: list[Line], heard: Mapping[Line, Sequence[Heard]]) -> Result:
        """Settle the repeats and points of the lines, and total them."""
        if entry.listener:
            return summed(self._listened(entry, lines, heard), lines, ())
        contacts = self._without_repeats(entry, lines)
        return summed(contacts, lines, tuple(self._forfeits(contacts, lines)))

    def _without_repeats(self, entry: Entry, lines: list[Line]) -> Sheet:
        """The lines that score. Of those that would, under one repeat key, the earliest does."""
        credits = self._credits(entry, lines)
        candidates = [line for line in lines if line.verdict == "ok" or (credits and line in credits)]
        candidates.sort(key=attrgetter("minute"))
        sheet = Sheet(self.directory, entry, candidates)
        repeats = self._repeats(sheet)
        for line, points in zip(candidates, qso_points(sheet), strict=True):
            line.points = points
        for line, credit in credits.items():
            line.points = _part_of(line.points, credit)
        for line in repeats:
            line.points, line.verdict = 0, "dupe" if line.verdict == "ok" else line.verdict
        return sheet.rows([line not in repeats for line in candidates]) if repeats else sheet

    def _repeats(self, sheet: Sheet) -> set[Line]:
        """Each is given the line that it repeats."""
        keys, wait = list(repeat_keys(sheet)), self.rules.repeats.after_minutes
        last: dict[Hashable, Line] = {}
        repeats: set[Line] = set()
        for key, line in zip(keys, sheet.lines, strict=True) if len(set(keys)) < len(keys) else ():
            earlier = last.setdefault(key, line)
            if earlier is line or line.decision or (wait and line.minute - earlier.minute >= wait):
                last[key] = line
            else:
                line.earlier = earlier
                repeats.add(line)
        return repeats

    def _listened(self, entry: Entry, lines: list[Line], heard: Mapping[Line, Sequence[Heard]]) -> Sheet:
        parts = {
            line: as_contacts(line, heard.get(line, line.qso.heard), entry, self.rules)
            for line in lines
            if line.verdict == "ok"
        }
        scoring = self._without_repeats(entry, [contact for contacts in parts.values() for contact in contacts])
        for line, contacts in parts.items():
            line.points = sum(contact.points for contact in contacts)
            if all(contact.verdict == "dupe" for contact in contacts):
                line.verdict, line.earlier = "dupe", contacts[0].earlier
        return scoring

    def _credits(self, entry: Entry, lines: list[Line]) -> dict[Line, Credit]:
        """Each line's first credit that applies. One of nothing keeps the line from those below it."""
        found: dict[Line, Credit] = {}
        for credit in reversed(self.rules.checking.credits):
            fitting = [line for line in lines if line.verdict == credit.verdict]
            if credit.seen_in_logs:
                fitting = [line for line in fitting if self.seen_in_logs.get(line.qso.call, 0) >= credit.seen_in_logs]
            if (index := self.rules.field_index.get(credit.known)) is not None:
                fitting = [line for line in fitting if line.qso.received[index] in self.rules.known_values[index]]
            found |= dict.fromkeys(Sheet(self.directory, entry, fitting).select(credit.when), credit)
        return {line: credit for line, credit in found.items() if credit.points or credit.share}

    def _forfeits(self, contacts: Sheet, lines: list[Line]) -> Iterator[Forfeit]:
        for rule in self.rules.scoring.penalties:
            if not (bad := rule.verdicts and [line for line in lines if line.verdict in rule.verdicts]):
                continue
            sheet = Sheet(self.directory, contacts.entry, bad)
            calls = {line.qso.call for line in bad}
            rivals = list(compress(contacts.lines, map(calls.__contains__, contacts.values("qso.call"))))[::-1]
            first = dict(zip(repeat_keys(Sheet(self.directory, contacts.entry, rivals)), rivals, strict=True))
            rows = zip(bad, sheet.where(rule.when), repeat_keys(sheet), qso_points(sheet), strict=True)
            costs = {
                line: _part_of(points, rule)
                for line, applies, key, points in rows
                if applies and not self._is_mere_repeat(line, first.get(key, line))
            }
            if costs:
                yield Forfeit(rule, costs)

    def _is_mere_repeat(self, line: Line, counted: Line) -> bool:
        """It claimed nothing, and the partner need not have logged it: only a penalty for repeats touches it."""
        waited = line.minute - counted.minute
        wait = self.rules.repeats.after_minutes or waited + 1
        return line.verdict != "dupe" and counted is not line and 0 <= waited < wait


def repeat_keys(sheet: Sheet) -> Iterator[Hashable]:
    return sheet.keys(["qso.call", *scopes(sheet.rules.repeats.per)])


def summed(contacts: Sheet, lines: list[Line], forfeits: tuple[Forfeit, ...]) -> Result:
    logged = Counter([line.qso.band for line in lines])
    irregular = [line for line in lines if not line.agreed or line.verdict != "ok"]
    faults = [line for line in irregular if line.verdict != "ok"]
    confirmed = logged - Counter([line.qso.band for line in faults])
    claimed = logged - Counter([line.qso.band for line in faults if line.verdict == "not_claimed"])
    points: dict[Band | None, Number] = dict.fromkeys(logged, 0)
    for line in contacts.lines:
        points[line.qso.band] += line.points
    bands = tuple(
        BandTotal(band, claimed[band], confirmed[band], exact(points[band]))
        for band in sorted(filter(None, claimed), key=band_order)
    )
    score = replace(total_score(contacts, exact(sum(points.values())), forfeits), bands=bands)
    counts = claimed.total(), confirmed.total()
    return Result(contacts.entry, lines, score, *counts, contacts=contacts.lines, irregular=irregular)


def narrowed(result: Result, lines: list[Line], directory: Directory) -> Result:
    """The result on some of its lines alone. Its places and awards are those of the whole."""
    kept = set(lines)
    if result.entry.listener:  # its contacts are made from its lines, and share their numbers
        numbers = {line.qso.line for line in lines}
        kept.update(line for line in result.contacts if line.qso.line in numbers)
    contacts = [line for line in result.contacts if line in kept]
    forfeits = tuple(
        Forfeit(forfeit.rule, costs)
        for forfeit in result.score.forfeits
        if (costs := {line: cost for line, cost in forfeit.costs.items() if line in kept})
    )
    part = summed(Sheet(directory, result.entry, contacts), lines, forfeits)
    return replace(part, status="ranked", places=result.places, awards=result.awards)


def _part_of(points: Number, rule: Credit | Penalty) -> Number:
    """A share of a QSO's points, or so many points whatever it is worth."""
    return exact(rule.points or 0) if rule.share is None else points if rule.share == 1 else exact(points * rule.share)
