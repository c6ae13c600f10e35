"""Taking the stored letters in a worker, so that one which is slow, greedy or fatal costs only itself.

A letter's `attempts` say where it stands. With none, it is taken in its turn, in little room. With some,
it waits to be taken alone in more. With `_HOPELESS`, it is refused by its headers.
"""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from functools import partial

from robot.daemon.faults import attempt
from robot.daemon.policy import take
from robot.daemon.worker import Room, Worker
from robot.files.limits import MEGABYTE, LimitError
from robot.files.names import plain
from robot.language import Phrase
from robot.mail.incoming import parse_letter, unread_letter
from robot.office.office import Office
from robot.post.tokens import excerpt
from robot.store.letters import StoredLetter

QUICK = Room(seconds=3, memory=300 * MEGABYTE)
ROOMY = Room(seconds=40, memory=1500 * MEGABYTE)
_STINT = 10  # seconds of one worker, so that what many letters leave in its caches is not held against the next
_HOPELESS = 5
_UNREFUSABLE = _HOPELESS + 3
log = logging.getLogger("logrobot")


def quick_letters(office: Office) -> list[int]:
    return [number for number, attempts in office.store.letters.waiting().items() if not 0 < attempts < _HOPELESS]


def slow_letters(office: Office) -> list[int]:
    return [number for number, attempts in office.store.letters.waiting().items() if 0 < attempts < _HOPELESS]


def take_quickly(office: Office, numbers: list[int], meanwhile: Callable[[Worker], None]) -> bool:
    """Take as many as fit in a stint, or up to one that hits a cap. False if the store cannot be written."""
    letters = office.store.letters
    worker = Worker(office, partial(_jobs, office, numbers), QUICK)
    try:
        meanwhile(worker)
        ending = worker.wait()
    finally:
        worker.stop()
    if ending != "finished":
        for number in numbers[len(worker.results) :][:1]:
            if (attempts := letters.waiting().get(number)) is None:  # it was committed at the last instant
                continue
            log.warning("Letter %d was cut short (%s), and will be tried again", number, ending)
            letters.set_attempts(number, attempts + 1)
            if attempts >= _UNREFUSABLE:
                _set_aside(office, letters.get(number), Phrase(f"worker.ending.{ending}"))
    return all(worker.results)


class SecondTry:
    """One slow letter, with more room. It has the store to itself, so it gives way to any other letter."""

    def __init__(self, office: Office, number: int, on_end: Callable[[], None] = lambda: None) -> None:
        self._letters = office.store.letters
        self._number = number
        self._attempts = self._letters.waiting()[number]
        # Counted first, in case it takes the whole machine down.
        self._letters.set_attempts(number, self._attempts + 1)
        self.worker = Worker(office, lambda: [_take_safely(office, number, refusing=False)], ROOMY, on_end)

    def finish(self) -> bool:
        """False if the store cannot be written."""
        try:
            ending = self.worker.wait()
        except BaseException:  # the robot is told to stop
            self.give_way()
            raise
        if ending in ("time", "memory"):
            log.warning("Letter %d was cut short again (%s), and will be refused", self._number, ending)
            self._letters.set_attempts(self._number, _HOPELESS)
        elif not all(self.worker.results):
            self.give_way()
        return all(self.worker.results)

    def give_way(self) -> None:
        """This try is not held against the letter."""
        self.worker.stop()
        self._letters.set_attempts(self._number, self._attempts)


def _jobs(office: Office, numbers: list[int]) -> Iterator[bool]:
    end, attempts = time.monotonic() + _STINT, office.store.letters.waiting()
    # A power cut may undo these commits, and the letters are then taken again. Sending syncs them first.
    office.store.commit_lazily()
    for number in numbers:
        yield (good := _take_safely(office, number, refusing=attempts[number] >= _HOPELESS))
        if not good or time.monotonic() > end:
            return


def _take_safely(office: Office, number: int, refusing: bool) -> bool:
    def work() -> None:
        stored = office.store.letters.get(number)
        try:
            if refusing:
                _refuse(office, stored)
            else:
                take(office, parse_letter(stored.raw, office.config.auth_servers, stored.oversized), stored)
        except (sqlite3.OperationalError, OSError, MemoryError):  # a full disk is no fault of the letter's
            raise
        except Exception as error:
            log.exception("Letter %d could not be handled", number)
            _set_aside(office, stored, plain(f"{type(error).__name__}: {error}"))

    return attempt(office, None, work)


def _refuse(office: Office, stored: StoredLetter) -> None:
    letter = unread_letter(stored.raw, office.config.auth_servers, LimitError("letter_too_heavy", int(ROOMY.seconds)))
    with office.store.transaction():
        take(office, letter, stored)
        facts = {"sender": letter.sender or "—", "subject": excerpt(letter.subject), "time": stored.received}
        _alarm(office, Phrase("worker.too_heavy", number=stored.id, **facts))


def _set_aside(office: Office, stored: StoredLetter, reason: str | Phrase) -> None:
    with office.store.transaction():
        office.store.letters.settle(stored.id, "aside", reason if isinstance(reason, str) else reason.key)
        _alarm(office, Phrase("news.set_aside", number=stored.id, time=stored.received, reason=reason))


def _alarm(office: Office, what: Phrase) -> None:
    """The first of a day brings a digest at once. The others wait for the next, or anyone could ring for one."""
    key, today = "alarm about a letter", f"{office.now():%F}"
    office.report(None, "trouble", what, urgent=office.store.fact(key) != today)
    office.store.set_fact(key, today)
