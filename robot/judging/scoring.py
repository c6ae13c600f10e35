"""From lines with verdicts to a score: repeats, points, bonuses, multipliers and penalties."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from operator import attrgetter

from robot.judging.listeners import as_contacts
from robot.judging.model import BandTotal, BonusTotal, Deduction, Entry, Line, Number, Result, Score, exact
from robot.judging.points import Tariff
from robot.logs.model import Heard
from robot.radio.bands import Band
from robot.regulation.parts import Scope
from robot.regulation.result_rules import Bonus, Multiplier
from robot.regulation.schema import Rules

_SCOPES = {"band": "qso.band", "mode": "mode", "tour": "tour"}


def _key(per: Sequence[Scope], *leading: str) -> Callable[[Line], Hashable]:
    names = [*leading, *(_SCOPES[scope] for scope in per)]
    return attrgetter(*names) if names else lambda line: None


class Scorer:
    def __init__(self, rules: Rules, seen_in_logs: Mapping[str, int]) -> None:
        """`seen_in_logs` counts, for each call that sent no log, the logs that name it."""
        self.rules = rules
        self.seen_in_logs = seen_in_logs
        self.tariff = Tariff(rules)
        self._repeat_key = _key(rules.repeats.per, "qso.call")

    def result(self, entry: Entry, lines: list[Line], heard: Mapping[Line, Sequence[Heard]]) -> Result:
        """Settle the repeats and points of the lines, and total them."""
        contacts = self._listened(entry, lines, heard) if entry.listener else self._without_repeats(lines)
        tally = Counter(map(attrgetter("qso.band", "verdict"), lines))
        points: dict[Band | None, Number] = dict.fromkeys((band for band, _ in tally), 0)
        for line in contacts:
            points[line.qso.band] += line.points
        claimed: Counter[Band | None] = Counter()
        for (band, verdict), count in tally.items():
            claimed[band] += 0 if verdict == "not_claimed" else count
        bands = tuple(
            BandTotal(band, claimed[band], tally[band, "ok"], exact(points[band])) for band in Band if claimed[band]
        )
        confirmed = sum(count for (_, verdict), count in tally.items() if verdict == "ok")
        score = self._total(entry, contacts, bands, exact(sum(points.values())))
        return Result(entry, lines, score, claimed.total(), confirmed)

    def _without_repeats(self, lines: list[Line]) -> list[Line]:
        """The lines that score. Of those that would, under one repeat key, the earliest does."""
        wait, credits = self.rules.repeats.after_minutes, self.rules.checking.credits
        key_of, points_of = self._repeat_key, self.tariff.points
        candidates = [line for line in lines if line.verdict == "ok" or (credits and self._credit(line))]
        candidates.sort(key=attrgetter("minute"))
        last: dict[Hashable, Line] = {}
        scoring = []
        for line in candidates:
            key = key_of(line)
            earlier = last.get(key)
            if earlier and not line.decision and not (wait and line.minute - earlier.minute >= wait):
                line.earlier = earlier
                if line.verdict == "ok":
                    line.verdict = "dupe"
                continue
            last[key] = line
            line.points = points_of(line) if line.verdict == "ok" else self._credit(line)
            scoring.append(line)
        return scoring

    def _listened(self, entry: Entry, lines: list[Line], heard: Mapping[Line, Sequence[Heard]]) -> list[Line]:
        parts = {
            line: as_contacts(line, heard.get(line, line.qso.heard), entry, self.rules)
            for line in lines
            if line.verdict == "ok"
        }
        scoring = self._without_repeats([contact for contacts in parts.values() for contact in contacts])
        for line, contacts in parts.items():
            line.points = sum(contact.points for contact in contacts)
            if all(contact.verdict == "dupe" for contact in contacts):
                line.verdict, line.earlier = "dupe", contacts[0].earlier
        return scoring

    def _credit(self, line: Line) -> Number:
        for credit in self.rules.checking.credits:
            if credit.verdict != line.verdict or self.seen_in_logs.get(line.qso.call, 0) < credit.seen_in_logs:
                continue
            index = self.rules.field_index.get(credit.known)
            if index is None or line.qso.received[index] in self.rules.known_values[index]:
                return exact(credit.points)
        return 0

    def _total(self, entry: Entry, contacts: list[Line], bands: tuple[BandTotal, ...], qso_points: Number) -> Score:
        scoring = self.rules.scoring
        bonuses = tuple(self._bonus(bonus, contacts) for bonus in scoring.bonuses)
        gross = qso_points + sum(bonus.points for bonus in bonuses)
        multipliers = None
        if scoring.multipliers:
            multipliers = sum(len(self._distinct(rule, contacts)) for rule in scoring.multipliers)
            gross *= multipliers
        deductions = tuple(self._deductions(entry, gross))
        total = max(0, gross - sum(deduction.points for deduction in deductions))
        return Score(bands, qso_points, bonuses, multipliers, exact(gross), deductions, exact(total))

    def _bonus(self, bonus: Bonus, contacts: list[Line]) -> BonusTotal:
        firsts = self._distinct(bonus, contacts).values()
        times = len(firsts)
        if bonus.times_own:
            sent = (line.qso.sent[self.rules.field_index[bonus.times_own]] for line in firsts)
            times = sum(value for value in sent if isinstance(value, int))
        return BonusTotal(bonus, len(firsts), exact(bonus.points * times))

    def _distinct(self, rule: Multiplier, contacts: list[Line]) -> dict[Hashable, Line]:
        """The first line for each different thing that the rule counts."""
        if rule.each in ("call", "band"):
            key = _key(rule.per, f"qso.{rule.each}")
            return {key(line): line for line in reversed(contacts)}
        index, scope = self.rules.field_index[rule.each], _key(rule.per)
        return {
            (line.qso.received[index], scope(line)): line
            for line in reversed(contacts)
            # A line on partial credit counts only if this field was copied right.
            if line.verdict == "ok" or not line.partner or line.partner.qso.sent[index] == line.qso.received[index]
        }

    def _deductions(self, entry: Entry, gross: Number) -> Iterator[Deduction]:
        codes = {finding.code for finding in entry.findings}
        for penalty in self.rules.scoring.penalties:
            if codes.intersection(penalty.findings):
                yield Deduction(penalty.reason, penalty.clause, exact(penalty.percent), _share(gross, penalty.percent))
        for decision in entry.decisions:
            if decision.verb == "penalty":
                amount = Decimal(decision.value.removesuffix("%"))
                if decision.value.endswith("%"):
                    yield Deduction(decision.reason, "", exact(amount), _share(gross, amount))
                else:
                    yield Deduction(decision.reason, "", None, exact(amount))


def _share(total: Number, percent: Decimal) -> Number:
    return exact(total * percent / 100)
