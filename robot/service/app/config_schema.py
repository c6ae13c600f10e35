"""The schema of the organiser's config file. `docs/config.md` explains every key."""

from typing import Annotated, Literal

from msgspec import Meta

from robot.documents.context import Official
from robot.language import LanguageCode, Wording
from robot.mail.account import Security
from robot.regulation.tables.common import NOT_EMPTY, Count, Days, Minutes, Moment, Positive
from robot.regulation.tables.results import Event, Norms, Removal
from robot.settings.table import Table

Seconds = Annotated[float, Meta(ge=0.01, le=86400)]


class ServerSettings(Table, frozen=True, kw_only=True):
    """The address and security of an IMAP or SMTP server."""

    host: str
    port: Annotated[int, Meta(ge=1, le=65535)] | None = None
    security: Security | None = None
    ca_file: str = ""


class MailboxSettings(Table, frozen=True, kw_only=True):
    """The `[mailbox]` table: the robot's mail account and its limits."""

    address: str
    name: str = ""
    username: str = ""
    password_env: str = ""
    password_file: str = ""
    imap: ServerSettings | None = None
    smtp: ServerSettings | None = None
    folders: tuple[str, ...] = ()
    auth_servers: tuple[str, ...] = ()
    send_per_minute: Count | None = None
    send_per_day: Count | None = None
    replies_per_sender: Positive = 25
    poll_seconds: Seconds = 30
    timeout_seconds: Seconds | None = None


class CertificateSettings(Table, frozen=True, kw_only=True):
    """The images and signatures on a contest's certificates."""

    logo: str = ""
    background: str = ""
    signatories: tuple[Official, ...] = ()


class ContestSettings(Table, frozen=True, kw_only=True):
    """One `[[contest]]` table: the rule file, the judges, the publishing policy and overrides of the rules."""

    rules: str
    judges: Annotated[tuple[str, ...], NOT_EMPTY]
    title: Wording = ""
    event: Event = Event()
    start: Moment | None = None
    tour_minutes: Minutes | None = None
    deadline: Moment | None = None
    checklog_deadline: Moment | None = None
    protest_days: Days | None = None
    time_zone: str = ""
    language: LanguageCode | None = None
    publish: Literal["auto", "approval"] = "auto"
    settle_minutes: Annotated[int, Meta(ge=0, le=7 * 24 * 60)] = 60
    brake_percent: Annotated[int, Meta(ge=0, le=100)] = 50
    site_url: str = ""
    publish_command: tuple[str, ...] = ()
    publish_timeout_seconds: Seconds = 600
    officials: tuple[Official, ...] = ()
    certificate: CertificateSettings = CertificateSettings()
    country_file: str = ""
    norms: Norms | None = None
    removal: Removal | None = None


class Settings(Table, frozen=True, kw_only=True):
    """The whole config file."""

    data_dir: str = "data"
    language: LanguageCode = "ru"
    mailbox: MailboxSettings
    contest: Annotated[tuple[ContestSettings, ...], NOT_EMPTY]
