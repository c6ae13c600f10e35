"""Who gets the day's budget for sending: everybody in turn, so that nobody can take it from the rest."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby

from robot.mail.aliases import mailbox_of
from robot.store.outbox import Due, Fund, Priority, Spent

_SHARE = 5  # letters of one priority to a mailbox in a day, once half of the budget has gone
_FIRST_REPLIES = 2  # a refusal, and the receipt for the mended log
_PACE = timedelta(hours=6)  # in which no more than half of the reserve for first replies goes
_HANDFUL = 5
_WAVE = timedelta(seconds=20)  # letters queued within it came together


def _domain(address: str) -> str:
    return mailbox_of(address).rpartition("@")[2]


def _site(address: str) -> str:
    """Whoever has a domain has all its subdomains."""
    return ".".join(_domain(address).split(".")[-2:])


class Budget:
    """Three funds: a common one, a tenth for first replies and a twentieth for the judges. A limit of 0 is none."""

    def __init__(self, per_day: int, judges: Collection[str], spent: Iterable[Spent], now: datetime) -> None:
        """`spent` is the letters of the last 24 hours."""
        self.per_day = per_day
        self.sizes: dict[Fund, int] = {"first": per_day // 10, "judges": round(per_day / 20)}
        self.sizes["common"] = per_day - sum(self.sizes.values())
        self._judges = set(judges)
        self._now = now
        self._spent: list[Spent] = []
        self._paid: dict[Fund, list[datetime]] = {fund: [] for fund in self.sizes}
        self._had: Counter[tuple[str, Priority]] = Counter()
        for letter in spent:
            self.spend(letter)

    def spend(self, letter: Spent) -> None:
        self._spent.append(letter)
        self._paid[letter.fund].append(letter.sent)
        self._had[mailbox_of(letter.recipient), letter.priority] += 1

    def left(self, fund: Fund) -> int:
        return min(self.sizes[fund] - len(self._paid[fund]), self.per_day - len(self._spent))

    def grant(self, due: Sequence[Due]) -> Iterator[tuple[Due, Fund]]:
        """The letters that may go, in order. Call `spend` for each that did, before asking for the next."""
        passed_over = []
        for letter in self._in_order(due):
            if not self.per_day or (self.left("common") > 0 and self._within_share(letter)):
                yield letter, "common"
            elif self._may_use_judges_reserve(letter):
                yield letter, "judges"
            elif letter.priority == Priority.REPLY:
                passed_over.append(letter)
        yield from ((letter, "first") for letter in self._first_replies(passed_over))

    def _first_replies(self, replies: list[Due]) -> Iterator[Due]:
        """A flood gets only a few from the reserve, which is for those who write after it.

        Those few are its newest, in case an honest letter came with its tail. A trickle cannot spend it all at once.
        """
        size = self.sizes["first"]
        handful = max(_HANDFUL, size // 2)
        oldest = {mailbox_of(letter.recipient): letter for letter in sorted(replies, key=lambda letter: -letter.id)}
        firsts = [letter for letter in oldest.values() if self._count(letter) < _FIRST_REPLIES]
        times = sorted(letter.queued for letter in firsts)
        flood = {letter.id for letter in firsts if len(times) - bisect_left(times, letter.queued - _WAVE) > handful}
        firsts.sort(key=lambda letter: (True, -letter.id) if letter.id in flood else (False, letter.id))
        for letter in self._in_turn(firsts):
            paid = self._paid["first"]
            if self.left("first") <= 0 or sum(sent > self._now - _PACE for sent in paid) >= handful:
                return
            if letter.id not in flood or sum(sent >= letter.queued for sent in paid) < max(1, size // 8):
                yield letter

    def _in_order(self, due: Sequence[Due]) -> Iterator[Due]:
        is_short = self.per_day > 0 and len(due) > self.left("common")
        had, replies = self._had.copy(), sum(letter.priority == Priority.REPLY for letter in self._spent)
        lanes = {}
        for letter in sorted(due, key=lambda letter: letter.id):
            had[key := (mailbox_of(letter.recipient), letter.priority)] += 1
            lanes[letter.id] = (had[key] > self._share(letter), letter.attempts > 1, letter.priority, letter.attempts)
        crowded_out = []
        ordered = sorted(due, key=lambda letter: (lanes[letter.id], letter.id))
        for _, lane in groupby(ordered, lambda letter: lanes[letter.id]):
            for letter in self._in_turn(list(lane)):
                replies += letter.priority == Priority.REPLY
                # Anybody can draw replies, so when there is not enough for all they leave half for the results.
                if is_short and letter.priority == Priority.REPLY and replies > (self.per_day + 1) // 2:
                    crowded_out.append(letter)
                else:
                    yield letter
        yield from crowded_out

    def _in_turn(self, letters: list[Due]) -> list[Due]:
        """Sites take turns, their domains take turns, and so do their mailboxes; what each has had today counts."""
        owners: tuple[Callable[[str], str], ...] = (mailbox_of, _domain, _site)
        for owner in owners if len(letters) > 1 else ():
            had = Counter(owner(letter.recipient) for letter in self._spent)
            turns = []
            for place, letter in enumerate(letters):
                had[key := owner(letter.recipient)] += 1
                turns.append((had[key], place))
            letters = [letters[place] for _, place in sorted(turns)]
        return letters

    def _count(self, letter: Due) -> int:
        return self._had[mailbox_of(letter.recipient), letter.priority]

    def _share(self, letter: Due) -> float:
        if letter.priority == Priority.ALARM:
            return float("inf")
        return max(_SHARE, self.per_day // 10) if letter.recipient in self._judges else _SHARE

    def _within_share(self, letter: Due) -> bool:
        return self._count(letter) < self._share(letter) or len(self._spent) < self.per_day // 2

    def _may_use_judges_reserve(self, letter: Due) -> bool:
        if letter.priority == Priority.ALARM:
            return self.left("judges") > 0
        return letter.recipient in self._judges and self.left("judges") > (self.sizes["judges"] + 1) // 2
