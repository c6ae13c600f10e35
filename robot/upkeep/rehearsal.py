"""Past mail played through the real robot, under a clock of its own and with no server to talk to."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from msgspec.structs import replace

from robot.daemon.cycle import run_cycle
from robot.files.folders import write_whole
from robot.files.names import safe_name
from robot.language import LanguageCode, Phrase, RobotError
from robot.mail.account import Login
from robot.office.config import Config
from robot.office.office import Office
from robot.office.window import window_end
from robot.post.polling import LAST_GOOD_POLL
from robot.post.sending import Maker
from robot.progress import Progress
from robot.publishing.stages import Situation
from robot.store.outbox import Priority
from robot.upkeep.absent_judge import AbsentJudge
from robot.upkeep.past_mail import PastLetter

_NOWHERE = "rehearsal.invalid"  # RFC 2606
_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)
_MOST_ROUNDS = 100  # of letters; more than so many are fetched several at a time, as after a pause in polling
_LONGEST_PAUSE = timedelta(hours=1)
_MOST_FAILURES = 3  # in a row
_MOST_DECISIONS = 5  # at one moment
_ENDLESS = timedelta(days=400)


class RehearsalConfig(Config):
    """An organiser's settings, with a data folder of their own and no login to any server."""

    def __init__(self, path: Path, data_dir: Path, start: datetime | None, tour_minutes: int | None) -> None:
        super().__init__(path)
        self.real_data_dir, self.data_dir = self.data_dir, data_dir
        changes: dict[str, object] = {"start": start, "deadline": None, "checklog_deadline": None} if start else {}
        changes |= {"tour_minutes": tour_minutes} if tour_minutes else {}
        if changes:
            moved = (replace(contest, **changes) for contest in self.settings.contest)
            self.contests = [self._contest(index, contest) for index, contest in enumerate(moved)]

    def login(self, protocol: str) -> Login:
        raise RuntimeError("a rehearsal talks to no server")


def write_bare_config(path: Path, rules: Path, address: str, language: LanguageCode) -> None:
    """For a rehearsal that has only a rule file."""
    lines = [
        f'language = "{language}"',
        "[mailbox]",
        f"address = {json.dumps(address or f'contest@{_NOWHERE}', ensure_ascii=False)}",
        'password_env = "NONE"',
        f'imap.host = "{_NOWHERE}"',
        f'smtp.host = "{_NOWHERE}"',
        "[[contest]]",
        f"rules = {json.dumps(str(rules.resolve()), ensure_ascii=False)}",
        f'judges = ["judge@{_NOWHERE}"]',
    ]
    path.write_text("\n".join(lines), "utf-8")


class Rehearsal:
    def __init__(self, config: RehearsalConfig, letters: Sequence[PastLetter], sent_folder: Path) -> None:
        self.sent: Counter[str] = Counter()
        self._sent_folder = sent_folder
        self._coming = sorted(letters, key=lambda letter: letter.received)[::-1]  # those of one time stay in order
        starts = [contest.context.rules.calendar.start for contest in config.contests]
        self._now = min(*starts, self._coming[-1].received)
        self.office = Office(config, lambda: self._now)
        self.judges = [AbsentJudge(self.office, contest) for contest in self.office.contests]

    def play(self, progress: Progress) -> None:
        """From the first letter to the finals, and on to the last letter."""
        self._work()
        for moment in progress(list(self._polls()), "rehearsing"):
            self._live_until(moment)
        self._live_until(None)

    def _polls(self) -> Iterator[datetime]:
        times = [letter.received for letter in reversed(self._coming)]
        pause = min((times[-1] - times[0]) / _MOST_ROUNDS, _LONGEST_PAUSE) if len(times) > _MOST_ROUNDS else timedelta()
        first = times[0]
        for moment, following in zip(times, [*times[1:], None], strict=True):
            if following is None or following > first + pause:
                yield moment
                first = following or first

    def _live_until(self, end: datetime | None) -> None:
        while (moment := self._next_event()) and (end is None or moment < end):
            self._now = moment
            self._work()
        if end:
            self._now = end
            self._work()

    def _next_event(self) -> datetime | None:
        """A contest's dates, and between them each day, for the digests. None after the finals."""
        moments = []
        for contest in self.office.contests:
            calendar = contest.calendar
            if self._now < calendar.start:
                moments.append(calendar.start)
            elif Situation(self.office, contest).stage != "final":
                if self._now > calendar.closing + _ENDLESS:
                    raise RobotError(Phrase("rehearsal.failed", time=self._now))
                dates = (calendar.closing, window_end(self.office, contest))
                moments += [self._now + _DAY, *(date + _MINUTE for date in dates if date and date >= self._now)]
        return min(moments, default=None)

    def _work(self) -> None:
        for _ in range(_MOST_DECISIONS):
            if not any(run_cycle(self.office, self._fetch, self._send, steps_here=True) for _ in range(_MOST_FAILURES)):
                raise RobotError(Phrase("rehearsal.failed", time=self._now))
            if not sum(judge.step_in() for judge in self.judges):
                return

    def _fetch(self, office: Office) -> None:
        with office.store.transaction():
            while self._coming and self._coming[-1].received <= self._now:
                letter = self._coming.pop()
                folder = "Spam" if letter.spam else "INBOX"
                office.store.letters.add(
                    letter.path.read_bytes(), letter.received, folder, letter.spam, letter.oversized
                )
            office.store.set_fact(LAST_GOOD_POLL, self._now)

    def _send(self, office: Office, lowest: Priority, make: Maker) -> bool:
        """Into files, with no budget."""
        outbox = office.store.outbox
        while turn := sorted((due.priority, due.id) for due in outbox.due(self._now) if due.priority <= lowest):
            for _, number in turn:
                if (waiting := outbox.waiting(number)) and (letter := make(office, waiting)):
                    self.sent[letter.kind] += 1
                    name = safe_name(f"{self.sent.total():05}-{letter.kind}-{letter.recipient[:50]}")
                    write_whole(self._sent_folder / f"{name}.eml", letter.raw)
                    outbox.mark_sent(letter, self._now, "common")
        return True
