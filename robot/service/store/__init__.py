"""The SQLite database: its schema, its migrations and every query."""

from pathlib import Path

from robot.service.store.contests import ContestQueries
from robot.service.store.database import Database
from robot.service.store.editions import EditionQueries
from robot.service.store.emails import EmailQueries
from robot.service.store.events import EventQueries
from robot.service.store.fetch_failures import FetchFailureQueries
from robot.service.store.journal import JournalQueries
from robot.service.store.outbox import OutboxQueries
from robot.service.store.state import ContestState, EntryState, JudgeState, RobotState
from robot.service.store.submissions import SubmissionQueries
from robot.service.store.tickets import TicketQueries
from robot.service.store.withholding import WithholdingQueries

DATABASE_FILE = "logrobot.sqlite3"


class Store(Database):
    """The robot's database, with one attribute for each group of queries."""

    def __init__(self, data_dir: Path, name: str = DATABASE_FILE) -> None:
        super().__init__(data_dir / name)
        self.emails = EmailQueries(self)
        self.unread = FetchFailureQueries(self)
        self.submissions = SubmissionQueries(self)
        self.contests = ContestQueries(self)
        self.editions = EditionQueries(self)
        self.tickets = TicketQueries(self)
        self.journal = JournalQueries(self)
        self.events = EventQueries(self)
        self.outbox = OutboxQueries(self)
        self.withholding = WithholdingQueries(self)
        self.state = RobotState(self)

    def contest_state(self, contest_key: str) -> ContestState:
        """Return the stored fields of a contest."""
        return ContestState(self, contest_key)

    def entry_state(self, contest_key: str, call: str) -> EntryState:
        """Return the stored fields of a station in a contest."""
        return EntryState(self, f"{contest_key} {call}")

    def judge_state(self, address: str) -> JudgeState:
        """Return the stored fields of a judge."""
        return JudgeState(self, address)
