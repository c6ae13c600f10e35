"""SQLite: the schema, its migrations, and every query."""

from pathlib import Path

from robot.store.contests import Contests
from robot.store.database import Database
from robot.store.journal import Journal
from robot.store.letters import Letters
from robot.store.news import News
from robot.store.outbox import Outbox
from robot.store.submissions import Submissions
from robot.store.unread import UnreadMail

DATABASE = "logrobot.sqlite3"


class Store(Database):
    def __init__(self, data_dir: Path) -> None:
        super().__init__(data_dir / DATABASE)
        self.letters = Letters(self)
        self.unread = UnreadMail(self)
        self.submissions = Submissions(self)
        self.contests = Contests(self)
        self.journal = Journal(self)
        self.news = News(self)
        self.outbox = Outbox(self)
