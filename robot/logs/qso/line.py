"""Parses a Cabrillo QSO line that does not fit the layout of its log, field by field."""

from collections.abc import Sequence
from typing import NamedTuple

from robot.logs import fields
from robot.logs.finding_collector import FindingCollector
from robot.logs.model import HeardStation, Qso, is_readable
from robot.logs.qso.calls import call_positions, is_exchange_part, join_split_call, split_joined_calls
from robot.logs.qso.exchange_formats import ExchangeGrammar
from robot.logs.qso.head import QsoHead, split_head
from robot.logs.qso.log_layout import LogLayout
from robot.logs.qso.sides import TRANSMITTER_IDS, SideLayout, SideReading, match_exchange, read_side
from robot.logs.qso.typos import split_qso_line
from robot.radio.calls import is_possible_call, is_usual_call
from robot.radio.exchange import Exchange
from robot.radio.locators import is_locator

_MAX_CALL_CANDIDATES = 4


class _HeardReading(NamedTuple):
    """One way to read a listener's line."""

    second_call: str
    exchanges: list[Exchange]
    malformed: str  # the text that is not a valid exchange


class LineReader:
    """Parses single QSO lines of one log, and records a finding for each problem."""

    def __init__(
        self, grammar: ExchangeGrammar, log_layout: LogLayout, own_call: str, collector: FindingCollector
    ) -> None:
        self.grammar = grammar
        self.log_layout = log_layout
        self.own_call = own_call
        self.collector = collector
        self._calls = fields.calls(grammar.layout.dropped_suffixes)

    def read(self, number: int, text: str, columns: str, claimed: bool, listener: bool) -> Qso:
        """Parse one line into a QSO. `text` is the whole line, and `columns` is the part after the tag."""
        collector, tokens = self.collector, split_qso_line(columns)
        collector.start_line(number, text)
        head, rest = split_head(tokens, "" if listener else self.own_call)
        if not rest:
            collector.add("qso_columns")
            return Qso(number, text, claimed=claimed, readable=False, unread=("date", "time", "band", "mode", "call"))
        if head.own != self.own_call and head.own + rest[0] == self.own_call and len(rest) > 1:
            collector.add("call_joined", call=self.own_call)
            head, rest = head._replace(own=self.own_call), rest[1:]
        frequency, mode = fields.FREQUENCIES[head.frequency], fields.MODES[head.mode]
        if frequency is None:
            collector.add("qso_frequency", "band", head.frequency)
        if mode is None:
            collector.add("qso_mode", "mode", head.mode)
        minute = collector.read_minute(head.date, head.time)
        heard = self._read_heard(head.own, rest) if listener else ()
        call, sent, received, transmitter = ("", (), (), 0) if listener else self._read_contact(head, rest)
        band, khz = frequency or (None, None)
        readable, unread = is_readable(collector.unread), tuple(collector.unread)
        signed = "" if listener or head.own == self.own_call else self._calls[head.own] or ""
        return Qso(
            number,
            text,
            minute=minute,
            band=band,
            khz=khz,
            mode=mode or "UNKNOWN",
            call=call,
            sent=sent,
            received=received,
            claimed=claimed,
            readable=readable,
            heard=heard,
            transmitter=transmitter,
            unread=unread,
            differing_own_call=signed,
        )

    def _read_contact(self, head: QsoHead, tokens: Sequence[str]) -> tuple[str, Exchange, Exchange, int]:
        """Return the other call, the sent and received exchanges and the transmitter from the tokens after the head."""
        collector, own = self.collector, head.own
        if not (positions := call_positions(self.grammar, tokens)):
            if joined := join_split_call(self.grammar, tokens):
                tokens, index = joined
                collector.add("call_joined", call=tokens[index])
            elif repaired := split_joined_calls(self.grammar, own, tokens, self.own_call):
                collector.add("qso_pulled_apart", value=" ".join(repaired))
                own, *tokens = repaired
            elif self._lacks_own_call(own, tokens):
                own, tokens = "", [own, *tokens]
            positions = call_positions(self.grammar, tokens)
        if self.own_call and self._calls[own] != self.own_call:
            collector.add("own_call_differs", value=own, call=self.own_call)
        readings = sorted(
            (self._penalty(tokens, position), position) for position in positions or self._call_candidates(tokens)
        )
        if not readings:
            return "", *self._read_without_call(tokens), 0
        if len(readings) > 1 and readings[0][0] == readings[1][0]:
            collector.add("qso_ambiguous", "call")
        position = readings[0][1]
        sent, received = self._read_sides(tokens, position)
        for reading, start in ((sent, 0), (received, position + 1)):
            if reading.side and reading.side.extra:
                collector.add("qso_extra", value=" ".join(tokens[start + offset] for offset in reading.side.extra))
        received_width = len(tokens) - position - 1
        has_transmitter_id = received.side and len(received.side.kept) + len(received.side.extra) < received_width
        return (
            self._calls[tokens[position]] or tokens[position],
            collector.repair_sent(sent.values, sent.bad_columns),
            collector.mark_received(received.values, received.bad_columns),
            TRANSMITTER_IDS[tokens[-1]] if has_transmitter_id else 0,
        )

    def _lacks_own_call(self, first: str, tokens: Sequence[str]) -> bool:
        """Return True if the own call is missing, so that `first` is the sent exchange or the other call."""
        if not is_usual_call(first):
            return bool(call_positions(self.grammar, [first, *tokens]))
        return self.own_call not in ("", self._calls[first]) and match_exchange(self.grammar, tokens) is not None

    def _call_candidates(self, tokens: Sequence[str]) -> list[int]:
        """Return the positions where the other call may be on a damaged line.

        The token must look like a call, or be where the log usually has its calls.
        """
        return [
            position
            for position, token in enumerate(tokens)
            if is_usual_call(token) or (position == self.log_layout.position and is_possible_call(token))
            if not is_exchange_part(self.grammar, token)
        ][:_MAX_CALL_CANDIDATES]

    def _penalty(self, tokens: Sequence[str], position: int) -> tuple[int, bool, bool]:
        """Return a sort key for taking the token at `position` as the other call. Lower is more likely."""
        sent, received = self._read_sides(tokens, position)
        is_odd = not is_usual_call(tokens[position]) or is_locator(tokens[position])
        return sent.cost + received.cost, is_odd, position != self.log_layout.position

    def _read_sides(self, tokens: Sequence[str], position: int) -> tuple[SideReading, SideReading]:
        """Parse the sent exchange before the call at `position`, and the received exchange after it."""
        sent = read_side(self.grammar, tokens[:position], self.log_layout.sent)
        usual = self.log_layout.received
        if usual.has_report is None and sent.side:
            usual = SideLayout(usual.side, sent.side.exchange_format.has_report)
        return sent, read_side(self.grammar, tokens[position + 1 :], usual, max(position, 1))

    def _read_without_call(self, tokens: Sequence[str]) -> tuple[Exchange, Exchange]:
        """Return the sent and received exchanges of a line with no readable call, and record a finding.

        The exchanges can still identify the partner, and the sent serial still counts as used.
        """
        sent: Exchange = ()
        for end in range(min(len(tokens), len(self.grammar.columns) + 2), 0, -1):
            if not (before := match_exchange(self.grammar, tokens[:end])):
                continue
            sent = before.parse(tokens) or ()
            for start in range(end, end + 3):
                if after := match_exchange(self.grammar, tokens[start:], end):
                    self.collector.add(
                        "qso_call" if start > end else "qso_no_call", "call", " ".join(tokens[end:start])
                    )
                    return sent, after.parse(tokens[start:]) or ()
        joined = [token for token in tokens if len(token) > 7 and not is_exchange_part(self.grammar, token)]
        self.collector.add("qso_run_together" if joined else "qso_no_call", "call", "".join(joined[:1]))
        return sent, ()

    def _read_heard(self, first: str, tokens: Sequence[str]) -> tuple[HeardStation, ...]:
        """Return the two stations on a listener's line, or record a finding and return none.

        Each call is followed by the exchange that it sent, and one exchange is enough. `first` is the first call.
        """
        readings: list[_HeardReading] = []
        for position, token in enumerate(tokens):
            if len(readings) == _MAX_CALL_CANDIDATES:
                break
            if is_possible_call(token) and not is_exchange_part(self.grammar, token):
                reading = self._split_heard(tokens, position)
                if any(reading.exchanges) and (not reading.malformed or is_usual_call(token)):
                    readings.append(reading)
        readings = [reading for reading in readings if not reading.malformed] or readings
        if len(readings) != 1 or not self._calls[first]:
            self.collector.add("qso_listener", "call")
            return ()
        second, exchanges, malformed = readings[0]
        if malformed:
            self.collector.add("heard_odd_value", value=malformed)
        return tuple(
            HeardStation(self._calls[call] or call, sent) for call, sent in zip((first, second), exchanges, strict=True)
        )

    def _split_heard(self, tokens: Sequence[str], position: int) -> _HeardReading:
        """Parse the two exchanges of a listener's line, taking the token at `position` as the second call."""
        before, after = tokens[:position], tokens[position + 1 :]
        if all(token in TRANSMITTER_IDS for token in after):
            after = ()
        exchanges: list[Exchange] = []
        malformed: list[str] = []
        for written, sent_width in ((before, 0), (after, max(position, 1))):
            if side := match_exchange(self.grammar, written, sent_width):
                exchanges.append(side.parse(written) or ())
            else:
                exchanges.append(())
                malformed += written
        return _HeardReading(tokens[position], exchanges, " ".join(malformed))
