"""What one QSO is worth."""

import math
from functools import cache

from robot.judging.model import Line, Number, exact
from robot.logs.model import Qso
from robot.radio.bands import Band
from robot.radio.locators import distance, is_locator
from robot.regulation.result_rules import Points
from robot.regulation.schema import Rules


class Tariff:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._locator = rules.index_of("locator")
        self._rules_for = cache(self._find_rules)

    def points(self, line: Line) -> Number:
        """By the first rule that matches."""
        qso = line.qso
        for rule, points in self._rules_for(qso.band, line.mode):
            if rule.same and qso.sent[index := self.rules.field_index[rule.same]] != qso.received[index]:
                continue
            for name in rule.times:
                points *= self._factor(name, qso)
            return points
        return 0

    def km(self, qso: Qso) -> int:
        """As the regulation rounds them; none if a locator is malformed."""
        if self._locator is None:
            return 0
        here, there = str(qso.sent[self._locator]), str(qso.received[self._locator])
        if not (is_locator(here) and is_locator(there)):
            return 0
        km = distance(here, there)
        return int(km) + 1 if self.rules.scoring.distance == "iaru" else math.ceil(km)

    def _factor(self, name: str, qso: Qso) -> Number:
        if name == "distance":
            return self.km(qso)
        if name == "bracket":
            km = self.km(qso)
            return next(exact(step.factor) for step in self.rules.scoring.brackets if km <= (step.up_to_km or km))
        value = qso.received[self.rules.field_index[name]]
        return value if isinstance(value, int) else 0

    def _find_rules(self, band: Band | None, mode: str) -> list[tuple[Points, Number]]:
        return [
            (rule, exact(rule.points))
            for rule in self.rules.scoring.points
            if (not rule.bands or band in rule.bands) and (not rule.modes or mode in rule.modes)
        ]
