"""The SQLite database: its schema, its migrations and every query."""

from pathlib import Path

from robot.service.store.contests import Contests
from robot.service.store.database import Database
from robot.service.store.editions import Editions
from robot.service.store.emails import Letters
from robot.service.store.events import News
from robot.service.store.fetch_failures import UnreadMail
from robot.service.store.journal import Journal
from robot.service.store.outbox import Outbox
from robot.service.store.submissions import Submissions
from robot.service.store.tickets import Matters
from robot.service.store.withholding import Withholding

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
