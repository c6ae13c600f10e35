"""Plays past mail through the real robot, with a simulated clock and no mail servers."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from msgspec.structs import replace

from robot.admin.past_mail import PastEmail
from robot.admin.rehearsal_judge import RehearsalJudge
from robot.files.folders import write_atomically
from robot.files.names import safe_name
from robot.language import LanguageCode, Phrase, RobotError
from robot.mail.account import Credentials
from robot.platforms import can_fork
from robot.progress import Progress
from robot.service.app.config import Config
from robot.service.app.core import App
from robot.service.app.protest_window import protest_window_end
from robot.service.daemon.main_loop import MainLoop
from robot.service.daemon.worker import ChildWorker, Worker
from robot.service.delivery.sending import PreSendHook
from robot.service.publishing.stages import ContestState
from robot.service.store.outbox import Priority

_INVALID_DOMAIN = "rehearsal.invalid"  # RFC 2606
_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)
_MAX_POLLS = 100  # With more emails than this, one poll fetches several.
_MAX_POLL_INTERVAL = timedelta(hours=1)
_MAX_FAILURES = 3  # in a row
_MAX_DECISIONS = 5  # at one moment
_MAX_DURATION = timedelta(days=400)


class RehearsalConfig(Config):
    """An organiser's config with a separate data folder, no login to any server, and no `publish_command`."""

    def __init__(self, path: Path, data_dir: Path, start: datetime | None, tour_minutes: int | None) -> None:
        super().__init__(path)
        self.real_data_dir, self.data_dir = self.data_dir, data_dir
        changes: dict[str, object] = {"start": start, "deadline": None, "checklog_deadline": None} if start else {}
        changes |= {"tour_minutes": tour_minutes} if tour_minutes else {}
        changed = (replace(contest, **changes, publish_command=()) for contest in self.settings.contest)
        self.contests = [self._load_contest(index, contest) for index, contest in enumerate(changed)]

    def login(self, protocol: str) -> Credentials:
        raise RuntimeError("a rehearsal talks to no server")


def write_minimal_config(path: Path, rules: Path, address: str, language: LanguageCode) -> None:
    """Write a minimal config for a rehearsal that was given only a rule file."""
    lines = [
        f'language = "{language}"',
        "[mailbox]",
        f"address = {json.dumps(address or f'contest@{_INVALID_DOMAIN}', ensure_ascii=False)}",
        'password_env = "NONE"',
        f'imap.host = "{_INVALID_DOMAIN}"',
        f'smtp.host = "{_INVALID_DOMAIN}"',
        "[[contest]]",
        f"rules = {json.dumps(str(rules.resolve()), ensure_ascii=False)}",
        f'judges = ["judge@{_INVALID_DOMAIN}"]',
    ]
    path.write_text("\n".join(lines), "utf-8")


class Rehearsal:
    """One run of past emails through the robot. Outgoing emails are written to `sent_folder`."""

    def __init__(self, config: RehearsalConfig, emails: Sequence[PastEmail], sent_folder: Path) -> None:
        self.sent: Counter[str] = Counter()
        self._sent_folder = sent_folder
        self._undelivered = sorted(emails, key=lambda email: email.received)[::-1]  # latest first, to pop
        starts = [contest.context.rules.calendar.start for contest in config.contests]
        self._now = min(*starts, self._undelivered[-1].received)
        self.app = App(config, lambda: self._now)
        self.judges = [RehearsalJudge(self.app, contest) for contest in self.app.contests]

    def play(self, progress: Progress) -> None:
        """Play the contest from the first email until the finals are out and the last email is handled."""
        self._run_robot()
        for moment in progress(list(self._poll_times()), "rehearsing"):
            self._advance_to(moment)
        self._advance_to(None)

    def _poll_times(self) -> Iterator[datetime]:
        """Yield the times at which to poll. In a large mailbox, emails that are close in time share one poll."""
        times = [email.received for email in reversed(self._undelivered)]
        pause = min((times[-1] - times[0]) / _MAX_POLLS, _MAX_POLL_INTERVAL) if len(times) > _MAX_POLLS else timedelta()
        first = times[0]
        for moment, following in zip(times, [*times[1:], None], strict=True):
            if following is None or following > first + pause:
                yield moment
                first = following or first

    def _advance_to(self, end: datetime | None) -> None:
        """Advance the clock to `end`, running the robot at each event on the way. None means until the finals."""
        while (moment := self._next_event()) and (end is None or moment < end):
            self._now = moment
            self._run_robot()
        if end:
            self._now = end
            self._run_robot()

    def _next_event(self) -> datetime | None:
        """Return the next time to run the robot: a contest's date, or the next day's digest. None after the finals."""
        moments = []
        for contest in self.app.contests:
            calendar = contest.calendar
            if self._now < calendar.start:
                moments.append(calendar.start)
            elif ContestState(self.app, contest).stage != "final":
                if self._now > calendar.closing + _MAX_DURATION:
                    raise RobotError(Phrase("rehearsal.failed", time=self._now))
                dates = (calendar.closing, protest_window_end(self.app, contest))
                moments += [self._now + _DAY, *(date + _MINUTE for date in dates if date and date >= self._now)]
        return min(moments, default=None)

    def _run_robot(self) -> None:
        """Run the robot and the substitute judges at the current time, until nothing waits for a decision."""
        for _ in range(_MAX_DECISIONS):
            if not any(self._run_cycle() for _ in range(_MAX_FAILURES)):
                raise RobotError(Phrase("rehearsal.failed", time=self._now))
            if not sum(judge.make_blocking_decisions() for judge in self.judges):
                return

    def _run_cycle(self) -> bool:
        """Run one cycle, and return True if nothing failed.

        There are hundreds of cycles, so a child process is used only to parse emails, and only where it starts quickly.
        """
        parser_class = ChildWorker if can_fork() else Worker
        return MainLoop(self.app, self._fetch, self._send, parser_class, steps_class=Worker).run()

    def _fetch(self, app: App) -> None:
        """Store the emails that have arrived by the simulated time, as a poll would."""
        with app.store.transaction():
            while self._undelivered and self._undelivered[-1].received <= self._now:
                email = self._undelivered.pop()
                folder = "Spam" if email.spam else "INBOX"
                app.store.emails.add(email.path.read_bytes(), email.received, folder, email.spam, email.oversized)
            app.store.state.last_good_poll = self._now

    def _send(self, app: App, lowest: Priority, make: PreSendHook) -> bool:
        """Write the due emails of the outbox to files and mark them as sent. No quota applies."""
        outbox = app.store.outbox
        while turn := sorted((due.priority, due.id) for due in outbox.due(self._now) if due.priority <= lowest):
            for _, number in turn:
                if (waiting := outbox.get_sendable(number)) and (email := make(app, waiting)):
                    self.sent[email.kind] += 1
                    name = safe_name(f"{self.sent.total():05}-{email.kind}-{email.recipient[:50]}")
                    write_atomically(self._sent_folder / f"{name}.eml", email.raw)
                    outbox.mark_sent(email, self._now, "common")
        return True
