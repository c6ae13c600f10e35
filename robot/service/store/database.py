"""The SQLite connection: opening, migrations, transactions and backups."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from robot.files.folders import create_private_file
from robot.language import Phrase, RobotError
from robot.platforms import replace_file

T = TypeVar("T")
MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
_APPLICATION_ID = 0x4C4F4752  # "LOGR"
_LOCK_TIMEOUT_S = 60  # how long to wait for another process to end its transaction


class Database:
    """An SQLite database file. The constructor creates it if necessary, and migrates it to the current schema."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._savepoint_depth = 0
        create_private_file(path)
        try:
            with closing(sqlite3.connect(path, timeout=_LOCK_TIMEOUT_S)) as connection:
                _checked_version(connection, path)
                connection.execute("PRAGMA journal_mode=WAL")
                self._migrate()
        except BaseException:
            self.close()
            raise

    @cached_property
    def _connection(self) -> sqlite3.Connection:
        uri = f"{self.path.resolve().as_uri()}?mode=rw"
        connection = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=_LOCK_TIMEOUT_S)
        connection.row_factory = sqlite3.Row
        # With FULL, the record of a reply that may have been sent survives a power cut.
        connection.executescript("PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON")
        return connection

    def close(self) -> None:
        """Close the connection. The next query opens a new one."""
        if connection := vars(self).pop("_connection", None):
            connection.close()

    @contextmanager
    def relaxed_durability(self) -> Iterator[None]:
        """Do not sync the block's commits to disk. They are certain to be there only after a later, ordinary commit."""
        self._connection.execute("PRAGMA synchronous=NORMAL")
        try:
            yield
        finally:
            self._connection.execute("PRAGMA synchronous=FULL")

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Run the block in a write transaction, and roll back if it raises.

        A nested call is a savepoint: if its block raises, only that block's changes are rolled back.
        """
        if self._connection.in_transaction:
            with self._savepoint():
                yield
            return
        self._begin()
        try:
            yield
            self._connection.execute("COMMIT")
        finally:
            self._connection.rollback()

    @contextmanager
    def _savepoint(self) -> Iterator[None]:
        """Roll back the block's changes if it raises, and leave the enclosing transaction open."""
        name = f"level_{self._savepoint_depth}"
        self._connection.execute(f"SAVEPOINT {name}")
        self._savepoint_depth += 1
        try:
            yield
        except BaseException:
            if self._connection.in_transaction:  # after some errors, such as a full disk, SQLite has rolled back all
                self._connection.execute(f"ROLLBACK TO {name}")
            raise
        finally:
            self._savepoint_depth -= 1
            if self._connection.in_transaction:
                self._connection.execute(f"RELEASE {name}")

    def _begin(self) -> None:
        """Begin a write transaction, retrying until the lock is free or the timeout has passed.

        It uses many short waits. SQLite's own waits grow longer, and would miss the gaps that a busy writer leaves.
        """
        began = time.monotonic()
        self._connection.execute("PRAGMA busy_timeout=20")
        try:
            while True:
                try:
                    self._connection.execute("BEGIN IMMEDIATE")
                    return
                except sqlite3.OperationalError as error:
                    is_busy = error.sqlite_errorname.startswith("SQLITE_BUSY")
                    if not is_busy or time.monotonic() - began > _LOCK_TIMEOUT_S:
                        raise
        finally:
            self._connection.execute(f"PRAGMA busy_timeout={_LOCK_TIMEOUT_S * 1000}")

    def execute(self, sql: str, *params: object) -> sqlite3.Cursor:
        """Run one SQL statement. Datetime parameters are converted to Unix timestamps."""
        values = [value.timestamp() if isinstance(value, datetime) else value for value in params]
        return self._connection.execute(sql, values)

    def insert(self, table: str, on_conflict: str = "ABORT", /, **values: object) -> int:
        """Insert a row and return its id, or 0 if the row was ignored.

        Only the values may be untrusted. The table name, column names and `on_conflict` go into the SQL text.
        """
        placeholders = ", ".join("?" * len(values))
        cursor = self.execute(
            f"INSERT OR {on_conflict} INTO {table} ({', '.join(values)}) VALUES ({placeholders})", *values.values()
        )
        return (cursor.lastrowid or 0) if cursor.rowcount else 0

    def rows(self, kind: type[T], sql: str, *params: object) -> list[T]:
        """Run a query, and return each row converted to `kind` by column name."""
        return [msgspec.convert(dict(row), kind, strict=False) for row in self.execute(sql, *params).fetchall()]

    def row(self, kind: type[T], sql: str, *params: object) -> T | None:
        """Run a query, and return its first row converted to `kind`, or None if there are no rows."""
        return next(iter(self.rows(kind, sql, *params)), None)

    def value(self, sql: str, *params: object) -> Any:
        """Run a query, and return the first column of its first row, or None if there are no rows."""
        rows = self.execute(sql, *params).fetchall()
        return rows[0][0] if rows else None

    def _migrate(self) -> None:
        """Apply each missing migration in its own transaction."""
        while _checked_version(self._connection, self.path) < len(MIGRATIONS):
            with self.transaction():
                # Read the version again under the lock, because another process may have migrated first.
                version = _checked_version(self._connection, self.path)
                if version < len(MIGRATIONS):
                    for statement in _split_statements(MIGRATIONS[version].read_text("utf-8")):
                        self._connection.execute(statement)
                    self._connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                    self._connection.execute(f"PRAGMA user_version = {version + 1}")


def copy_database(source: Path, target: Path) -> None:
    """Make a consistent copy of the database, even while the robot is writing to it.

    The target appears only after an integrity check. Raise RobotError if the source is damaged or not the robot's.
    """
    partial = target.with_name(f".{target.name}.partial")
    partial.unlink(missing_ok=True)
    create_private_file(partial)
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
        replace_file(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def check_is_robot_database(path: Path) -> None:
    """Raise RobotError unless the file is a database of the robot's. The file is only read."""
    with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as connection:
        if not _checked_version(connection, path):
            raise RobotError(Phrase("service.not_our_data", file=path))


def _checked_version(connection: sqlite3.Connection, path: Path) -> int:
    """Return the schema version. Raise RobotError if the database is another program's or a newer release's.

    It only reads, so data that this release does not understand stays untouched.
    """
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


def _split_statements(script: str) -> Iterator[str]:
    """Yield the statements of an SQL script one by one.

    `executescript` cannot be used: it commits first, and a migration must be one transaction.
    """
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


class Queries:
    """Base class for the queries on one group of tables."""

    def __init__(self, database: Database) -> None:
        self.db = database
