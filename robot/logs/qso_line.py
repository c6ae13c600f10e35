"""The columns of a Cabrillo QSO line after the time: calls and exchanges."""

from collections.abc import Iterable, Sequence
from functools import cache

from robot.logs import fields
from robot.logs.exchange_grammar import ExchangeGrammar
from robot.logs.model import Heard, Layout, UnreadableError
from robot.radio.calls import fold, is_possible_call, is_usual_call
from robot.radio.exchange import Exchange

# A line's tokens: tag, frequency, mode, date, time, own call, sent exchange...
OWN_CALL = 5
SENT = 6
MOST_TOKENS = 24
_LONGEST_TOKEN = 24
_MOST_CACHED = 250_000
TRANSMITTERS = frozenset("012")


class Columns:
    """Finds the other station's call: the one token with a whole exchange on either side of it."""

    def __init__(self, layout: Layout) -> None:
        self._grammar = ExchangeGrammar(layout.kinds)
        # Besides saving time, the caches let all logs share one object for equal values.
        self.sent = cache(self._grammar.parse)
        self.call = fields.call_reader(layout.dropped_suffixes)

    def trim_cache(self) -> None:
        """Between files. Keeping so large a cache in order of use would cost more than it saves."""
        if self.sent.cache_info().currsize > _MOST_CACHED:
            self.sent.cache_clear()

    def exchanges(self, table: Sequence[Sequence[str]]) -> Iterable[Exchange | None]:
        """`sent` for each row of these columns."""
        return self._grammar.parse_plain(table) or map(self.sent, *table)

    def received(self, tokens: Sequence[str], width: int) -> Exchange | None:
        """The exchange that ends a line, where a transmitter number may follow.

        `59 AM13 1` can be read both ways, so the sent exchange, of `width` tokens, shows which is meant.
        """
        if not tokens or tokens[-1] not in TRANSMITTERS:
            return self.sent(*tokens)
        whole, shorter = self.sent(*tokens), self.sent(*tokens[:-1])
        return shorter or whole if len(tokens) == width + 1 else whole or shorter

    def call_positions(self, tokens: list[str]) -> list[int]:
        return [
            position
            for position in range(SENT + 1, len(tokens) - 1)
            if is_possible_call(fold(tokens[position]))
            and self.sent(*tokens[SENT:position])
            and self.received(tokens[position + 1 :], position - SENT)
        ]

    def pull_apart(self, tokens: list[str]) -> list[str] | None:
        """Split a call that ran into an exchange, if just one split gives a whole line."""
        if len(tokens) > SENT + 2 * len(self._grammar.kinds) + 4:  # too many for two of them to have joined
            return None
        repairs = []
        for index, token in enumerate(tokens[OWN_CALL:], OWN_CALL):
            # A whole call stays whole: `R0JBB` must not become `R0J` and the district `BB`.
            if len(token) > _LONGEST_TOKEN or is_usual_call(fold(token)):
                continue
            for cut in range(1, len(token)):
                for call_at, part in ((index, token[:cut]), (index + 1, token[cut:])):
                    if is_usual_call(fold(part)):
                        repaired = [*tokens[:index], token[:cut], token[cut:], *tokens[index + 1 :]]
                        positions = self.call_positions(repaired)
                        if len(positions) == 1 and call_at in (OWN_CALL, positions[0]):
                            repairs.append(repaired)
        return repairs[0] if len(repairs) == 1 else None

    def fault(self, tokens: list[str]) -> UnreadableError:
        """Why no position fits."""
        rest = range(SENT, len(tokens))
        calls = [at for at in rest if is_usual_call(fold(tokens[at])) and not self._is_part(tokens[at])]
        if not calls:
            if any(len(token) > 7 and not self.sent(token) for token in tokens[SENT:]):
                return UnreadableError("qso_run_together", max(tokens[SENT:], key=len))
            return UnreadableError("qso_no_call")
        sent, received = tokens[SENT : calls[0]], tokens[calls[0] + 1 :]
        if not sent or (sent in (["59"], ["599"]) and not self.sent(*sent)):
            return UnreadableError("qso_no_sent")
        side = received if self.sent(*sent) else sent
        if not side:
            return UnreadableError("qso_no_received")
        return UnreadableError("qso_cut_short" if self._grammar.is_cut_short(side) else "qso_exchange", " ".join(side))

    def salvage_sent(self, tokens: list[str]) -> Exchange:
        """What an unreadable line sent, if that much is clear: its serial has been used all the same."""
        for end in range(SENT + 1, min(len(tokens), MOST_TOKENS) + 1):
            if sent := self.sent(*tokens[SENT:end]):
                return sent
        return ()

    def heard(self, tokens: list[str]) -> tuple[Heard, Heard]:
        """A listener's line: two stations, each followed by the exchange it sent. One may be missing."""
        readings = []
        for position in range(SENT, len(tokens)):
            first, second = tokens[SENT:position], tokens[position + 1 :]
            exchanges = self.sent(*first), self.received(second, len(first))
            whole = (exchanges[0] or not first) and (exchanges[1] or TRANSMITTERS.issuperset(second))
            is_call = is_possible_call(fold(tokens[position])) and not self._is_part(tokens[position])
            if whole and any(exchanges) and is_call:
                readings.append(
                    (
                        Heard(self.call(tokens[OWN_CALL]), exchanges[0] or ()),
                        Heard(self.call(tokens[position]), exchanges[1] or ()),
                    )
                )
        if len(readings) != 1:
            raise UnreadableError("qso_listener")
        return readings[0]

    def _is_part(self, token: str) -> bool:
        return bool(self.sent(token)) or self._grammar.is_cut_short([token])
