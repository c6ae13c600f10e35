"""A line that fits no layout of its log, read field by field."""

from collections.abc import Sequence

from robot.logs import fields
from robot.logs.faults import Faults
from robot.logs.model import Heard, Qso, is_readable
from robot.logs.qso.calls import is_part, pulled_apart, whole_positions
from robot.logs.qso.habits import Habits
from robot.logs.qso.head import Head, split_head
from robot.logs.qso.sides import TRANSMITTERS, Copy, Habit, read_side, whole
from robot.logs.qso.spellings import Grammar
from robot.logs.qso.typing_slips import tokens_of
from robot.radio.calls import is_possible_call, is_usual_call
from robot.radio.exchange import Exchange
from robot.radio.locators import is_locator

_MOST_CANDIDATES = 4


class LineReader:
    """Reads the lines of one log."""

    def __init__(self, grammar: Grammar, habits: Habits, own_call: str, faults: Faults) -> None:
        self.grammar = grammar
        self.habits = habits
        self.own_call = own_call
        self.faults = faults
        self._calls = fields.calls(grammar.layout.dropped_suffixes)

    def read(self, number: int, text: str, columns: str, claimed: bool, listener: bool) -> Qso:
        """`columns` is the text after the tag."""
        faults, tokens = self.faults, tokens_of(columns)
        faults.at(number, text)
        head, rest = split_head(tokens, "" if listener else self.own_call)
        if not rest:
            faults.find("qso_columns")
            return Qso(number, text, claimed=claimed, readable=False, unread=("date", "time", "band", "mode", "call"))
        frequency, mode = fields.FREQUENCIES[head.frequency], fields.MODES[head.mode]
        if frequency is None:
            faults.find("qso_frequency", "band", head.frequency)
        if mode is None:
            faults.find("qso_mode", "mode", head.mode)
        minute = faults.minute(head.date, head.time)
        heard = self._heard(head.own, rest) if listener else ()
        call, sent, received, transmitter = ("", (), (), 0) if listener else self._contact(head, rest)
        band, khz = frequency or (None, None)
        readable, unread = is_readable(faults.unread), tuple(faults.unread)
        signed = "" if listener or head.own == self.own_call else self._calls[head.own] or ""
        return Qso(
            number, text, minute, band, khz, mode or "UNKNOWN", call, sent, received,
            claimed, readable, heard, transmitter, unread, signed,
        )  # fmt: skip

    def _contact(self, head: Head, tokens: Sequence[str]) -> tuple[str, Exchange, Exchange, int]:
        faults, own = self.faults, head.own
        if not (positions := whole_positions(self.grammar, tokens)):
            if repaired := pulled_apart(self.grammar, own, tokens):
                faults.find("qso_pulled_apart", value=" ".join(repaired))
                own, *tokens = repaired
            elif self._lacks_own_call(own, tokens):
                own, tokens = "", [own, *tokens]
            positions = whole_positions(self.grammar, tokens)
        if self.own_call and self._calls[own] != self.own_call:
            faults.find("own_call_differs", value=own, call=self.own_call)
        readings = sorted((self._merit(tokens, at), at) for at in positions or self._candidates(tokens))
        if not readings:
            return "", *self._without_call(tokens), 0
        if len(readings) > 1 and readings[0][0] == readings[1][0]:
            faults.find("qso_ambiguous", "call")
        at = readings[0][1]
        sent, received = self._sides(tokens, at)
        for copy, start in ((sent, 0), (received, at + 1)):
            if copy.side and copy.side.extra:
                faults.find("qso_extra", value=" ".join(tokens[start + offset] for offset in copy.side.extra))
        is_marked = received.side and at + 1 + len(received.side.keep) + len(received.side.extra) < len(tokens)
        return (
            self._calls[tokens[at]] or tokens[at],
            faults.sent(sent.values, sent.flaws),
            faults.received(received.values, received.flaws),
            TRANSMITTERS[tokens[-1]] if is_marked else 0,
        )

    def _lacks_own_call(self, first: str, tokens: Sequence[str]) -> bool:
        """Whether the line begins with the sent exchange, or lacks that too and begins with the other station."""
        if not is_usual_call(first):
            return bool(whole_positions(self.grammar, [first, *tokens]))
        return self.own_call not in ("", self._calls[first]) and whole(self.grammar, tokens) is not None

    def _candidates(self, tokens: Sequence[str]) -> list[int]:
        """On a damaged line, a call must look like one or stand where the log has its calls."""
        return [
            at
            for at, token in enumerate(tokens)
            if is_usual_call(token) or (at == self.habits.position and is_possible_call(token))
            if not is_part(self.grammar, token)
        ][:_MOST_CANDIDATES]

    def _merit(self, tokens: Sequence[str], at: int) -> tuple[int, bool, bool]:
        """The lower the better."""
        sent, received = self._sides(tokens, at)
        is_odd = not is_usual_call(tokens[at]) or is_locator(tokens[at])
        return sent.cost + received.cost, is_odd, at != self.habits.position

    def _sides(self, tokens: Sequence[str], at: int) -> tuple[Copy, Copy]:
        sent = read_side(self.grammar, tokens[:at], self.habits.sent)
        habit = self.habits.received
        if habit.report is None and sent.side:
            habit = Habit(habit.side, sent.side.spelling.has_report)
        return sent, read_side(self.grammar, tokens[at + 1 :], habit, max(at, 1))

    def _without_call(self, tokens: Sequence[str]) -> tuple[Exchange, Exchange]:
        """Its exchanges can still find its partner, and its serial has been used all the same."""
        sent: Exchange = ()
        for end in range(min(len(tokens), len(self.grammar.columns) + 2), 0, -1):
            if not (before := whole(self.grammar, tokens[:end])):
                continue
            sent = before.parse(tokens) or ()
            for start in range(end, end + 3):
                if after := whole(self.grammar, tokens[start:], end):
                    self.faults.find("qso_call" if start > end else "qso_no_call", "call", " ".join(tokens[end:start]))
                    return sent, after.parse(tokens[start:]) or ()
        joined = [token for token in tokens if len(token) > 7 and not is_part(self.grammar, token)]
        self.faults.find("qso_run_together" if joined else "qso_no_call", "call", "".join(joined[:1]))
        return sent, ()

    def _heard(self, first: str, tokens: Sequence[str]) -> tuple[Heard, ...]:
        """A listener's line: two stations, each followed by the exchange it sent. One exchange is enough."""
        readings: list[tuple[str, list[Exchange], str]] = []
        for at, token in enumerate(tokens):
            if is_possible_call(token) and not is_part(self.grammar, token) and len(readings) < _MOST_CANDIDATES:
                after = () if TRANSMITTERS.keys() >= set(tokens[at + 1 :]) else tokens[at + 1 :]
                sides = (tokens[:at], whole(self.grammar, tokens[:at])), (after, whole(self.grammar, after, max(at, 1)))
                exchanges = [(side and side.parse(written)) or () for written, side in sides]
                spoilt = " ".join(token for written, side in sides if not side for token in written)
                if any(exchanges) and (not spoilt or is_usual_call(token)):
                    readings.append((token, exchanges, spoilt))
        readings = [reading for reading in readings if not reading[2]] or readings
        if len(readings) != 1 or not self._calls[first]:
            self.faults.find("qso_listener", "call")
            return ()
        second, exchanges, spoilt = readings[0]
        if spoilt:
            self.faults.find("heard_odd_value", value=spoilt)
        return tuple(
            Heard(self._calls[call] or call, sent) for call, sent in zip((first, second), exchanges, strict=True)
        )
