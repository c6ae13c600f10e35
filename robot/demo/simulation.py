"""An invented running of any contest, with the mistakes that real operators make. Seeded."""

import random
from collections.abc import Iterator

from robot.demo.stations import Cast, Contact, Station
from robot.judging.model import Line
from robot.judging.sheet import Sheet, holds
from robot.logs.model import Qso
from robot.radio.bands import EDGES, Band
from robot.radio.exchange import ABSENT, Exchange, Value
from robot.regulation.schema import Rules

_FAULTS = ("call", "exchange", "time", "missing")
_TRIES = 8  # to find two stations that may work each other
_CARELESS = 0.1  # of the rate of faults: how often two stations work each other although they should not
# Where phone begins on each HF band, in kHz. CW is at the band's lower edge.
_PHONE = {Band.M160: 1850, Band.M80: 3610, Band.M40: 7070, Band.M20: 14_150, Band.M15: 21_200, Band.M10: 28_400}

Channel = tuple[Band, str]


class Simulation:
    def __init__(self, rules: Rules, seed: int = 1, fault_rate: float = 0.06) -> None:
        self.rules = rules
        self.random = random.Random(seed)
        self.fault_rate = fault_rate
        self._cast = Cast(rules, self.random)
        self._gap = max((gap.minutes or 1 for gap in rules.limits.gaps), default=0)
        self._worked: set[tuple[object, ...]] = set()
        self._stay = max((limit.minutes for limit in rules.limits.band_stays), default=0)
        self._arrivals: dict[Station, tuple[Channel, int]] = {}
        self._last: dict[tuple[str, str], int] = {}

    def run(self, stations: int, qsos_each: int) -> list[Station]:
        """The stations that send logs. A few more were on the air, and send none."""
        everyone = [self._cast.station(index) for index in range(stations + max(1, stations // 25))]
        bedtimes = {station: self._bedtime(station) for station in everyone}
        moments = list(self._moments())
        total, pick = len(everyone) * qsos_each // 2, self.random.randrange
        for number in range(total):
            minute, tour, channel = moments[number * len(moments) // total]
            for _ in range(_TRIES):
                at = pick(len(everyone))
                first, second = everyone[at], everyone[(at + pick(1, len(everyone))) % len(everyone)]
                awake = minute < min(bedtimes[first], bedtimes[second])
                if awake and self._may_work(first, second, minute, tour, channel):
                    self._work(first, second, minute, channel)
                    break
        return [station for station in everyone[:stations] if station.contacts]

    def _moments(self) -> Iterator[tuple[int, int, Channel]]:
        """Each minute with its tour, and the band and mode where the activity then is."""
        rules, tours = self.rules, self.rules.calendar.tour_by_minute
        channels = [(band, mode) for band in rules.qso.bands[:6] for mode in list(rules.qso.modes)[:3]]
        stay = max(1, len(tours) // (3 * len(channels)), 2 * self._stay)
        stay = max([stay, *(60 // (limit.at_most or 1) + 1 for limit in rules.limits.band_changes)])
        for number, (minute, tour) in enumerate(tours.items()):
            limits = [limit for limit in rules.limits.tours if tour in limit.tours]
            allowed = [
                (band, mode)
                for band, mode in channels
                if all(band in (limit.bands or [band]) and mode in (limit.modes or [mode]) for limit in limits)
            ] or channels
            yield minute, tour, allowed[number // stay % len(allowed)]

    def _bedtime(self, station: Station) -> int:
        calendar, directory = self.rules.calendar, self._cast.directory
        limits = (one for one in self.rules.limits.operating_time if holds(one.when, station.entry, directory))
        return min((calendar.tours[0].start + limit.length for limit in limits), default=calendar.tours[-1].stop)

    def _may_work(self, first: Station, second: Station, minute: int, tour: int, channel: Channel) -> bool:
        band, mode = channel
        pair = (first.call, second.call) if first.call < second.call else (second.call, first.call)
        scope = {"band": band, "mode": mode, "tour": tour}
        repeat = (*pair, *map(scope.get, self.rules.repeats.per))
        proper = repeat not in self._worked and minute - self._last.get(pair, 0) >= self._gap
        for station, other in ((first, second), (second, first)):
            category, (where, since) = station.category, self._arrivals.get(station, (channel, 0))
            proper = proper and (where == channel or minute - since >= self._stay)
            proper = proper and band in (station.bands or [band]) and mode in (category.modes or [mode])
            proper = (
                proper and tour in (category.tours or [tour]) and not self._is_banned(station, other, tour, channel)
            )
        if not proper and self.random.random() >= _CARELESS * self.fault_rate:
            return False
        self._worked.add(repeat)
        if self._gap:
            self._last[pair] = minute
        for station in (first, second) if self._stay else ():
            if station not in self._arrivals or self._arrivals[station][0] != channel:
                self._arrivals[station] = channel, minute
        return True

    def _is_banned(self, station: Station, other: Station, tour: int, channel: Channel) -> bool:
        if not self.rules.qso.forbidden:
            return False
        parts = range(len(self.rules.exchange))
        sent, received = (tuple(one.parts.get(part, ABSENT) or ABSENT for part in parts) for one in (station, other))
        qso = Qso(0, "", band=channel[0], call=other.call, sent=sent, received=received)
        sheet = Sheet(self._cast.directory, station.entry, [Line(qso, "", station.call, 0, tour, channel[1], "", "")])
        return any(sheet.where(ban.when)[0] for ban in self.rules.qso.forbidden)

    def _work(self, first: Station, second: Station, minute: int, channel: Channel) -> None:
        band, mode = channel[0], self.rules.qso.modes[channel[1]][0]
        report = "59" if mode in ("SSB", "FM", "AM") else "599"
        khz = self._frequency(band, phone=report == "59")
        sent, received = self._exchange(first, band, report), self._exchange(second, band, report)
        second.contacts.append(Contact(minute, band, khz, mode, first.call, received, sent))
        contact = Contact(minute, band, khz, mode, second.call, sent, received)
        if self.random.random() >= self.fault_rate or self._spoil(contact):
            first.contacts.append(contact)

    def _frequency(self, band: Band, phone: bool) -> int:
        low, high = EDGES[band]
        segments = [
            (max(one, low + 1), other) for one, other in self.rules.qso.frequencies if one <= high and other > low
        ]
        if segments:
            return self.random.randint(*segments[-1 if phone else 0])
        return (_PHONE.get(band, high - 45) if phone else low + 10) + self.random.randrange(30)

    def _exchange(self, station: Station, band: Band, report: str) -> Exchange:
        values: list[Value] = []
        for index, field in enumerate(self.rules.exchange):
            value = station.parts.get(index, ABSENT)
            if value is None and field.kind == "serial":
                station.serials[key := (index, field.per_band and band)] += 1
                value = station.serials[key]
            values.append(report if value is None else value)
        return tuple(values)

    def _spoil(self, contact: Contact) -> bool:
        """Returns whether the contact is still logged."""
        fault = self.random.choice(_FAULTS)
        if fault == "call":
            contact.call = contact.call[:-1] + ("X" if contact.call[-1] != "X" else "Y")
        elif fault == "exchange":
            contact.received = tuple(value + 1 if isinstance(value, int) else value for value in contact.received)
        elif fault == "time":
            contact.minute += self.rules.checking.tolerance_minutes + self.random.randint(1, 5)
        return fault != "missing"
