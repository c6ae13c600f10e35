"""Create an entry's QSO lines, with the verdicts that need no other log."""

import sys
from collections.abc import Sequence
from functools import cache
from typing import Literal

from robot.judging.model import Entry, Line
from robot.logs.model import Log
from robot.radio.bands import Band
from robot.radio.exchange import BLANKS
from robot.radio.modes import Mode
from robot.regulation.schema import Rules

_BandModeVerdict = Literal["not_allowed", "not_claimed", ""]


class LineFactory:
    """Creates the `Line` objects of entries.

    Use one for a whole contest: it caches the few hundred combinations of band, mode and category.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._modes = rules.qso.mode_of
        # EDI allows a QSO with no mode, and has a mode for SSB in one direction and CW in the other.
        self._modes.setdefault("UNKNOWN", next(iter(rules.qso.modes)))
        if "CW" in self._modes and "SSB" in self._modes:
            self._modes.setdefault("MIXED", "MIXED")
        self._segments = rules.qso.allowed_segments
        self._classify = cache(self._classify_uncached)
        self._is_off_segment = cache(self._is_off_segment_uncached)

    def lines(self, entry: Entry) -> list[Line]:
        """Return a line for each QSO of the entry, with a verdict if the QSO alone shows that it cannot count."""
        tour_of = self.rules.calendar.tour_by_minute.get
        classify, own, category = self._classify, entry.call, entry.category_id
        forbidden_suffixes = self.rules.qso.forbidden_suffixes
        own_call_forbidden = bool(forbidden_suffixes) and own.endswith(forbidden_suffixes)
        lines = []
        for log, shift in zip(entry.logs, entry.clock_shifts, strict=True):
            file, is_check_band = log.file, log.band in entry.check_bands
            off_segment = self._off_segment_frequencies(log)
            band, emission = None, None
            for qso in log.qsos:
                if qso.band is not band or qso.mode is not emission:
                    band, emission = qso.band, qso.mode
                    own_verdict, mode, channel = classify(band, emission, category)
                minute = qso.minute + shift if shift else qso.minute
                line = Line(qso, file, own, minute, tour_of(minute, 0), mode, channel, own_verdict)
                if not qso.readable:
                    line.verdict = "unreadable"
                elif band is None and "band" in qso.unread:  # a file with no band can only confirm others
                    line.verdict = "not_claimed"
                elif (
                    qso.call == own
                    or own_call_forbidden
                    or (forbidden_suffixes and qso.call.endswith(forbidden_suffixes))
                    or (off_segment and qso.khz in off_segment)
                ):
                    line.verdict = "not_allowed"
                elif own_verdict:
                    pass
                elif is_check_band or not qso.claimed:
                    line.verdict = "not_claimed"
                elif not line.tour:
                    line.verdict = "out_of_period"
                lines.append(line)
        return lines

    def _off_segment_frequencies(self, log: Log) -> set[int | None]:
        """Return the log's frequencies that are outside the allowed segments."""
        frequencies = {qso.khz for qso in log.qsos} if self.rules.qso.frequencies else ()
        return set(filter(self._is_off_segment, frequencies))

    def _is_off_segment_uncached(self, khz: int | None) -> bool:
        """Return True if the frequency is known and lies outside every allowed segment."""
        return not any(low <= khz <= high for low, high in self._segments) if khz else False

    def _classify_uncached(
        self, band: Band | None, emission: Mode, category_id: str
    ) -> tuple[_BandModeVerdict, str, str]:
        """Return the verdict (or ""), the mode group and the channel for a QSO on this band and mode."""
        allowed = self.rules.qso
        mode = self._modes.get(emission, "")
        channel = sys.intern(f"{band} {mode or emission}" if self.rules.checking.compare_modes else f"{band}")
        if band not in allowed.bands or not mode:
            return "not_allowed", mode, channel
        category = self.rules.category_by_id.get(category_id)
        if category and (band not in (category.bands or allowed.bands) or mode not in (category.modes or [mode])):
            return "not_claimed", mode, channel
        return "", mode, channel


def mark_repeated_serials(lines: Sequence[Line], rules: Rules) -> list[Line]:
    """Return the lines that reuse a serial sent on an earlier line, and set their `earlier`.

    The earlier line's verdict does not matter. But if its partner copied another number, the serial was only mistyped
    and does not count as sent.
    """
    index = rules.index_of("serial")
    if index is None or len({sent[index] for line in lines if (sent := line.qso.sent)}) == len(lines):
        return []
    per_band = rules.exchange[index].per_band
    first: dict[object, Line] = {}
    repeated = []
    for line in lines:
        if (sent := line.qso.sent) and sent[index] not in BLANKS:
            key = (line.qso.band, sent[index]) if per_band else sent[index]
            earlier = first.setdefault(key, line)
            if earlier is not line and _is_mistyped(earlier, index):
                first[key] = line
            elif earlier is not line:
                line.earlier = earlier
                repeated.append(line)
    return repeated


def _is_mistyped(line: Line, index: int) -> bool:
    """Return True if the partner copied another serial than this line says it sent."""
    copied = line.partner.qso.received[index] if line.partner and line.partner.qso.received else None
    return isinstance(copied, int) and copied != line.qso.sent[index]
