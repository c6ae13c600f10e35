"""The SQLite database: its schema, its migrations and every query."""

from pathlib import Path

from robot.store.contests import Contests
from robot.store.database import Database
from robot.store.editions import Editions
from robot.store.journal import Journal
from robot.store.letters import Letters
from robot.store.matters import Matters
from robot.store.news import News
from robot.store.outbox import Outbox
from robot.store.submissions import Submissions
from robot.store.unread import UnreadMail
from robot.store.withholding import Withholding

DATABASE = "logrobot.sqlite3"


class Store(Database):
    """The robot's database, with one attribute for each group of queries."""

    def __init__(self, data_dir: Path, name: str = DATABASE) -> None:
        super().__init__(data_dir / name)
        self.letters = Letters(self)
        self.unread = UnreadMail(self)
        self.submissions = Submissions(self)
        self.contests = Contests(self)
        self.editions = Editions(self)
        self.matters = Matters(self)
        self.journal = Journal(self)
        self.news = News(self)
        self.outbox = Outbox(self)
        self.withholding = Withholding(self)
