"""Simulates the QSOs of any contest, with the mistakes that real operators make. The same seed gives the same QSOs."""

import random
from collections.abc import Iterator

from robot.demo.stations import Contact, Station, StationGenerator
from robot.judging.evaluation.evaluator import RuleEvaluator, condition_holds
from robot.judging.model import Line
from robot.logs.model import Qso
from robot.radio.bands import BAND_EDGES_KHZ, Band
from robot.radio.exchange import ABSENT, Exchange, Value
from robot.regulation.schema import Rules

_FAULTS = ("call", "exchange", "time", "missing")
_MAX_PAIR_ATTEMPTS = 8  # attempts to find two stations that may work each other
_MAX_STATION_ATTEMPTS = 200  # attempts to invent a station that has somebody to work
_RULE_BREAK_SHARE = 0.1  # Two stations make a forbidden QSO with this probability, times the fault rate.
# Where phone begins on each HF band, in kHz. CW is at the band's lower edge.
_PHONE_START_KHZ = {
    Band.M160: 1850,
    Band.M80: 3610,
    Band.M40: 7070,
    Band.M20: 14_150,
    Band.M15: 21_200,
    Band.M10: 28_400,
}

Channel = tuple[Band, str]  # a band and a mode


class Simulation:
    """A seeded simulation of one contest.

    `fault_rate` is the share of QSOs that one side logs wrongly or not at all.
    """

    def __init__(self, rules: Rules, seed: int = 1, fault_rate: float = 0.06) -> None:
        self.rules = rules
        self.random = random.Random(seed)
        self.fault_rate = fault_rate
        self._generator = StationGenerator(rules, self.random)
        self._min_gap_minutes = max((gap.minutes or 1 for gap in rules.limits.gaps), default=0)
        self._worked: set[tuple[object, ...]] = set()
        self._min_stay_minutes = max((limit.minutes for limit in rules.limits.band_stays), default=0)
        self._channel_since: dict[Station, tuple[Channel, int]] = {}
        self._last_qso_minute: dict[tuple[str, str], int] = {}

    def run(self, stations: int, qsos_each: int) -> list[Station]:
        """Simulate the contest and return the stations that send logs, each with about `qsos_each` QSOs.

        A few more stations are on the air, but send no log.
        """
        everyone: list[Station] = []
        for index in range(stations + max(1, stations // 25)):
            everyone.append(self._new_station(index, everyone[-1] if everyone else None))
        stop_minutes = {station: self._stop_minute(station) for station in everyone}
        moments = list(self._schedule())
        total, pick = len(everyone) * qsos_each // 2, self.random.randrange
        for number in range(total):
            minute, tour, channel = moments[number * len(moments) // total]
            for _ in range(_MAX_PAIR_ATTEMPTS):
                index = pick(len(everyone))
                first, second = everyone[index], everyone[(index + pick(1, len(everyone))) % len(everyone)]
                on_air = minute < min(stop_minutes[first], stop_minutes[second])
                if on_air and self._reserve_qso(first, second, minute, tour, channel):
                    self._log_qso(first, second, minute, channel)
                    break
        return [station for station in everyone[:stations] if station.contacts]

    def _new_station(self, index: int, previous: Station | None) -> Station:
        """Return a new station, if possible one that the `forbidden` rules let work the previous one.

        Where guests may work only hosts, as in a QSO party, this makes about half of the stations hosts.
        """
        channels = [(band, mode) for band in self.rules.qso.bands for mode in self.rules.qso.modes]
        for _ in range(_MAX_STATION_ATTEMPTS):
            station = self._generator.new_station(index)
            if previous is None or not all(self._is_banned(station, previous, 1, channel) for channel in channels):
                break
        return station

    def _schedule(self) -> Iterator[tuple[int, int, Channel]]:
        """Yield (minute, tour, channel) for each minute of the contest. The channel is where all activity is then."""
        rules, tours = self.rules, self.rules.calendar.tour_by_minute
        channels = [(band, mode) for band in rules.qso.bands[:6] for mode in list(rules.qso.modes)[:3]]
        stay = max(1, len(tours) // (3 * len(channels)), 2 * self._min_stay_minutes)
        stay = max([stay, *(60 // (limit.at_most or 1) + 1 for limit in rules.limits.band_changes)])
        for number, (minute, tour) in enumerate(tours.items()):
            limits = [limit for limit in rules.limits.tours if tour in limit.tours]
            allowed = [
                (band, mode)
                for band, mode in channels
                if all(band in (limit.bands or [band]) and mode in (limit.modes or [mode]) for limit in limits)
            ] or channels
            yield minute, tour, allowed[number // stay % len(allowed)]

    def _stop_minute(self, station: Station) -> int:
        """Return the minute at which a station stops: when its operating time runs out, or when the contest ends."""
        calendar, directory = self.rules.calendar, self._generator.directory
        limits = (
            limit for limit in self.rules.limits.operating_time if condition_holds(limit.when, station.entry, directory)
        )
        return min((calendar.tours[0].start + limit.total_minutes for limit in limits), default=calendar.tours[-1].stop)

    def _reserve_qso(self, first: Station, second: Station, minute: int, tour: int, channel: Channel) -> bool:
        """Decide whether two stations make a QSO now and, if so, record it for later checks of repeats and limits.

        A QSO that breaks the rules is occasionally allowed, as it would be on the air.
        """
        band, mode = channel
        pair = (first.call, second.call) if first.call < second.call else (second.call, first.call)
        scope = {"band": band, "mode": mode, "tour": tour}
        repeat = (*pair, *map(scope.get, self.rules.repeats.per))
        allowed = (
            repeat not in self._worked
            and minute - self._last_qso_minute.get(pair, 0) >= self._min_gap_minutes
            and self._may_call(first, second, minute, tour, channel)
            and self._may_call(second, first, minute, tour, channel)
        )
        if not allowed and self.random.random() >= _RULE_BREAK_SHARE * self.fault_rate:
            return False
        self._worked.add(repeat)
        if self._min_gap_minutes:
            self._last_qso_minute[pair] = minute
        if self._min_stay_minutes:
            for station in (first, second):
                if station not in self._channel_since or self._channel_since[station][0] != channel:
                    self._channel_since[station] = channel, minute
        return True

    def _may_call(self, station: Station, other: Station, minute: int, tour: int, channel: Channel) -> bool:
        """Return True if the rules and its category let `station` work `other` on this band and mode now."""
        band, mode = channel
        category = station.category
        current_channel, since = self._channel_since.get(station, (channel, 0))
        return (
            (current_channel == channel or minute - since >= self._min_stay_minutes)
            and (not station.bands or band in station.bands)
            and (not category.modes or mode in category.modes)
            and (not category.tours or tour in category.tours)
            and not self._is_banned(station, other, tour, channel)
        )

    def _is_banned(self, station: Station, other: Station, tour: int, channel: Channel) -> bool:
        """Return True if a `forbidden` rule bars `station` from working `other` in this tour on this channel."""
        if not self.rules.qso.forbidden:
            return False
        parts = range(len(self.rules.exchange))
        sent, received = (tuple(one.parts.get(part, ABSENT) or ABSENT for part in parts) for one in (station, other))
        qso = Qso(0, "", band=channel[0], call=other.call, sent=sent, received=received)
        sheet = RuleEvaluator(
            self._generator.directory, station.entry, [Line(qso, "", station.call, 0, tour, channel[1], "", "")]
        )
        return any(sheet.where(ban.when)[0] for ban in self.rules.qso.forbidden)

    def _log_qso(self, first: Station, second: Station, minute: int, channel: Channel) -> None:
        """Add a QSO to both stations' logs. The first station sometimes logs it wrongly or omits it."""
        band, mode = channel[0], self.rules.qso.modes[channel[1]][0]
        report = "59" if mode in ("SSB", "FM", "AM") else "599"
        khz = self._random_frequency(band, phone=report == "59")
        sent, received = self._next_exchange(first, band, report), self._next_exchange(second, band, report)
        second.contacts.append(Contact(minute, band, khz, mode, first.call, received, sent))
        contact = Contact(minute, band, khz, mode, second.call, sent, received)
        if self.random.random() >= self.fault_rate or self._add_fault(contact):
            first.contacts.append(contact)

    def _random_frequency(self, band: Band, phone: bool) -> int:
        """Return a random frequency in kHz on the band, in its phone or CW segment."""
        low, high = BAND_EDGES_KHZ[band]
        segments = [
            (max(start, low + 1), end) for start, end in self.rules.qso.frequencies if start <= high and end > low
        ]
        if segments:
            return self.random.randint(*segments[-1 if phone else 0])
        return (_PHONE_START_KHZ.get(band, high - 45) if phone else low + 10) + self.random.randrange(30)

    def _next_exchange(self, station: Station, band: Band, report: str) -> Exchange:
        """Return the exchange that a station sends next, and advance its serial numbers."""
        values: list[Value] = []
        for index, field in enumerate(self.rules.exchange):
            value = station.parts.get(index, ABSENT)
            if value is None and field.kind == "serial":
                key = (index, band if field.per_band else None)
                station.serials[key] += 1
                value = station.serials[key]
            values.append(report if value is None else value)
        return tuple(values)

    def _add_fault(self, contact: Contact) -> bool:
        """Give the QSO a random fault: a wrong call, exchange or time. Return False if it is to be left out instead."""
        fault = self.random.choice(_FAULTS)
        if fault == "call":
            contact.call = contact.call[:-1] + ("X" if contact.call[-1] != "X" else "Y")
        elif fault == "exchange":
            contact.received = tuple(value + 1 if isinstance(value, int) else value for value in contact.received)
        elif fault == "time":
            contact.minute += self.rules.checking.tolerance_minutes + self.random.randint(1, 5)
        return fault != "missing"
