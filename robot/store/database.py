"""The connection: opening, migrating, transactions and backups."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from robot.files.folders import create_private
from robot.language import Phrase, RobotError

T = TypeVar("T")
MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
_APPLICATION_ID = 0x4C4F4752  # "LOGR"
_PATIENCE = 60  # seconds of waiting for another process to end its transaction


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        # Called again and again while another process holds the lock, with the seconds of this wait and of all.
        self.while_locked: Callable[[float, float], None] = lambda waited, in_all: None
        create_private(path)
        try:
            with closing(sqlite3.connect(path, timeout=_PATIENCE)) as first:
                _checked_version(first, path)
                first.execute("PRAGMA journal_mode=WAL")
                self._migrate()
        except BaseException:
            self.close()
            raise

    @cached_property
    def _connection(self) -> sqlite3.Connection:
        uri = f"{self.path.resolve().as_uri()}?mode=rw"
        connection = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=_PATIENCE)
        connection.row_factory = sqlite3.Row
        # FULL: once a reply may have left, the record of it must outlive a power cut.
        connection.executescript("PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON")
        return connection

    def close(self) -> None:
        """The next query opens it again."""
        if connection := vars(self).pop("_connection", None):
            connection.close()

    def commit_lazily(self) -> None:
        """Until it is closed, a commit reaches the disk for certain only with a later one by another connection."""
        self._connection.execute("PRAGMA synchronous=NORMAL")

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. Inside another transaction it is simply a part of that one."""
        if self._connection.in_transaction:
            yield
            return
        self._begin()
        try:
            yield
            self._connection.execute("COMMIT")
        finally:
            self._connection.rollback()

    def _begin(self) -> None:
        """In short waits: SQLite's own grow longer and longer, and would miss the gaps that a busy writer leaves."""
        began = last = time.monotonic()
        self._connection.execute("PRAGMA busy_timeout=20")
        try:
            while True:
                try:
                    self._connection.execute("BEGIN IMMEDIATE")
                    return
                except sqlite3.OperationalError as error:
                    now = time.monotonic()
                    if not error.sqlite_errorname.startswith("SQLITE_BUSY") or now - began > _PATIENCE:
                        raise
                self.while_locked(now - last, now - began)
                last = now
        finally:
            self._connection.execute(f"PRAGMA busy_timeout={_PATIENCE * 1000}")

    def execute(self, sql: str, *params: object) -> sqlite3.Cursor:
        values = [value.timestamp() if isinstance(value, datetime) else value for value in params]
        return self._connection.execute(sql, values)

    def insert(self, table: str, on_conflict: str = "ABORT", /, **values: object) -> int:
        """The new row's id, or 0 if it was ignored. Only the values may come from outside."""
        marks = ", ".join("?" * len(values))
        cursor = self.execute(
            f"INSERT OR {on_conflict} INTO {table} ({', '.join(values)}) VALUES ({marks})", *values.values()
        )
        return (cursor.lastrowid or 0) if cursor.rowcount else 0

    def rows(self, kind: type[T], sql: str, *params: object) -> list[T]:
        return [msgspec.convert(dict(row), kind, strict=False) for row in self.execute(sql, *params).fetchall()]

    def row(self, kind: type[T], sql: str, *params: object) -> T | None:
        return next(iter(self.rows(kind, sql, *params)), None)

    def value(self, sql: str, *params: object) -> Any:
        rows = self.execute(sql, *params).fetchall()
        return rows[0][0] if rows else None

    def fact(self, key: str) -> str:
        return str(self.value("SELECT value FROM facts WHERE key = ?", key) or "")

    def moment(self, key: str) -> datetime | None:
        return datetime.fromisoformat(text) if (text := self.fact(key)) else None

    def set_fact(self, key: str, value: str | datetime) -> None:
        text = value.isoformat() if isinstance(value, datetime) else value
        if text != self.fact(key):
            self.insert("facts", "REPLACE", key=key, value=text)

    def _migrate(self) -> None:
        while _checked_version(self._connection, self.path) < len(MIGRATIONS):
            with self.transaction():
                # Read again under the lock: another process may have got here first.
                version = _checked_version(self._connection, self.path)
                for script in MIGRATIONS[version : version + 1]:
                    for statement in _statements(script.read_text("utf-8")):
                        self._connection.execute(statement)
                    self._connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                    self._connection.execute(f"PRAGMA user_version = {version + 1}")


def copy_database(source: Path, target: Path) -> None:
    """A consistent copy, even while the robot is writing. The target appears only once it is checked."""
    partial = target.with_name(f".{target.name}.partial")
    partial.unlink(missing_ok=True)
    create_private(partial)
    try:
        with (
            closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=rw", uri=True, timeout=60)) as original,
            closing(sqlite3.connect(partial)) as copy,
        ):
            if not _checked_version(original, source):
                raise RobotError(Phrase("service.not_our_data", file=source))
            original.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")
            if copy.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
                raise RobotError(Phrase("service.not_our_data", file=source))
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def check_ours(path: Path) -> None:
    """Raises RobotError unless this is a database of the robot's. It is only read."""
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as connection:
        if not _checked_version(connection, path):
            raise RobotError(Phrase("service.not_our_data", file=path))


def _checked_version(connection: sqlite3.Connection, path: Path) -> int:
    """Only reads, so that data which this version does not understand stays untouched."""
    try:
        query = "SELECT * FROM pragma_user_version, pragma_application_id, (SELECT count(*) FROM sqlite_master)"
        version, application, tables = connection.execute(query).fetchone()
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError as error:
        raise RobotError(Phrase("service.not_our_data", file=path)) from error
    if tables and application != _APPLICATION_ID:
        raise RobotError(Phrase("service.not_our_data", file=path))
    if version > len(MIGRATIONS):
        raise RobotError(Phrase("service.newer_data", file=path, version=version, known=len(MIGRATIONS)))
    return int(version)


def _statements(script: str) -> Iterator[str]:
    """`executescript` would commit first, and a migration must be one transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


class Queries:
    """The queries of one group of tables."""

    def __init__(self, database: Database) -> None:
        self.db = database
