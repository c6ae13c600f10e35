"""Single values that the robot remembers, as typed fields: `store.state.poll_error = "timeout"`.

Reading a field queries the database, and assigning to it writes there. A new field needs no migration. A field's name
is its key in the table `state`, so renaming one does.
"""

from datetime import date, datetime
from typing import Generic, TypeVar

from msgspec import Struct, json

from robot.service.store.database import Database

T = TypeVar("T")


class State:
    """Base class for the fields that describe one thing. `owner` identifies the thing, such as a contest's key."""

    def __init__(self, database: Database, owner: str = "") -> None:
        self.db = database
        self.owner = owner


class Field(Generic[T]):
    """A typed attribute that is stored as JSON. It has the value `default` until something else is assigned."""

    def __init__(self, kind: object, default: T) -> None:
        self._decoder = json.Decoder(kind, strict=False)
        self._default = default

    def __set_name__(self, owner: type[State], name: str) -> None:
        self._name = name

    def __get__(self, state: State, owner: type[State]) -> T:
        text = state.db.value("SELECT value FROM state WHERE owner = ? AND name = ?", state.owner, self._name)
        value: T = self._default if text is None else self._decoder.decode(text)
        return value

    def __set__(self, state: State, value: T) -> None:
        if value != self.__get__(state, type(state)):  # an idle robot should not write to the disk
            state.db.insert("state", "REPLACE", owner=state.owner, name=self._name, value=json.encode(value).decode())


def text_field() -> Field[str]:
    """Return a field for a text, which is empty by default."""
    return Field(str, "")


def time_field() -> Field[datetime | None]:
    """Return a field for a time, which is None by default."""
    return Field(datetime | None, None)


def date_field() -> Field[date | None]:
    """Return a field for a date, which is None by default."""
    return Field(date | None, None)


class RobotState(State):
    """What the robot remembers about itself and its mail servers."""

    first_start = time_field()
    contest_keys: Field[tuple[str, ...]] = Field(tuple[str, ...], ())  # those in the config when it was last read
    config_error = text_field()  # why the running robot rejected the changed config
    last_good_poll = time_field()  # when it started; it read everything except what `store.unread` lists
    first_failed_poll = time_field()  # set only if no poll has succeeded yet
    poll_error = text_field()
    send_error = text_field()
    sending_paused_until = time_field()
    smtp_settings_at_failure = text_field()  # a fingerprint of them
    last_refused_mailbox = text_field()  # cleared whenever an email is sent
    last_email_alarm = date_field()  # the last day on which a slow or broken email triggered a digest


class UploadFailure(Struct, frozen=True):
    """The last failure of a contest's `publish_command`."""

    time: datetime
    attempts: int  # failures in a row
    command: str  # a digest of it
    reason: str


class WaitingEdit(Struct, frozen=True):
    """An edit of the config that makes accepted logs late, and that their senders have not been told of."""

    seen_at: datetime
    calls: list[str]


class ReleaseCheck(Struct, frozen=True):
    """Whether a release of the robot gives the same results as the published edition has."""

    release: str
    is_same: bool


class ContestState(State):
    """What the robot remembers about one contest."""

    # A digest of the settings, and the version under which an earlier release stored those settings.
    adopted_version: Field[tuple[str, str] | None] = Field(tuple[str, str] | None, None)
    checked_version = text_field()  # the last version of the settings that was checked for a `WaitingEdit`
    waiting_edit: Field[WaitingEdit | None] = Field(WaitingEdit | None, None)
    release_check: Field[ReleaseCheck | None] = Field(ReleaseCheck | None, None)
    uploaded_site = text_field()  # a digest of the site as it was last uploaded
    upload_failure: Field[UploadFailure | None] = Field(UploadFailure | None, None)
    last_digest = time_field()
    last_reminder_check = date_field()
    last_ticket_batch = time_field()
    reported_notes: Field[frozenset[str]] = Field(frozenset[str], frozenset())  # keys of notes, and missing calls
    cached_survey = text_field()  # as JSON


class EntryState(State):
    """What the robot remembers about one station in one contest."""

    cached_category: Field[tuple[str, str]] = Field(tuple[str, str], ("", ""))  # the entry's version, and its category


class JudgeState(State):
    """What the robot remembers about one judge."""

    token_emails: Field[tuple[datetime, ...]] = Field(tuple[datetime, ...], ())  # when a new token was last offered
