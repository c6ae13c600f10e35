"""Loads and checks the config file, and resolves its paths, servers and each contest's rules."""

import re
from collections.abc import Iterator
from pathlib import Path

from msgspec import Struct
from msgspec.structs import asdict, replace

from robot.documents.context import CertificateDesign, DocumentContext
from robot.language import Language, Phrase, UsageError
from robot.mail.account import Credentials, Provider, Server, provider_of, punycode_username
from robot.mail.headers import normalise_address
from robot.regulation.loading import find_rules, read_rules, reschedule
from robot.regulation.schema import Rules
from robot.regulation.validation.consistency import country_file_mistakes, time_zone_mistakes
from robot.regulation.validation.results import norms_mistakes
from robot.service.app.config_schema import ContestSettings, ServerSettings, Settings
from robot.service.app.password import PasswordSource
from robot.settings.document import TomlFile
from robot.settings.mistakes import KeyPath, Mistake

_DEFAULT_PORTS = {"imap": {"tls": 993, "starttls": 143, "none": 143}, "smtp": {"tls": 465, "starttls": 587, "none": 25}}
# A host, any folders, and perhaps the front page. A last part with a file's extension is some other page.
_SITE_URL = re.compile(r"https?://[^\s/?#@]+(/[^\s/?#]+)*?(/index\.html|(?<!\.html)(?<!\.htm)(?<!\.php)/?)", re.I)
_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")


class ContestConfig(Struct, frozen=True):
    """One `[[contest]]` table of the config, with its rule file loaded and the config's overrides applied."""

    name: str  # the rule file's name without the extension
    settings: ContestSettings
    context: DocumentContext
    judges: tuple[str, ...]
    rules_path: Path


class Config:
    """The loaded config file. The constructor raises UsageError if the file has mistakes."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.folder = path.resolve().parent
        self._document = TomlFile(path)
        self.settings = self._document.convert(Settings)
        self.mailbox = self.settings.mailbox
        self.address = normalise_address(self.mailbox.address)
        password_file = self.folder / self.mailbox.password_file if self.mailbox.password_file else None
        self.password = PasswordSource(self.mailbox.password_env, password_file)
        self.provider: Provider = provider_of(self.address, self.mailbox.imap.host if self.mailbox.imap else "")
        self._document.raise_if_any(self._mistakes())
        self.data_dir = self.folder / self.settings.data_dir
        self.contests = [self._load_contest(index, contest) for index, contest in enumerate(self.settings.contest)]
        identities = [(contest.name, contest.context.rules.calendar.start) for contest in self.contests]
        self._document.raise_if_any(
            (("contest", index), Phrase("settings.repeated", value=identity[0]))
            for index, identity in enumerate(identities)
            if identity in identities[:index]
        )

    @property
    def send_per_minute(self) -> int:
        """Return the limit on emails sent per minute: the config's if it sets one, else the provider's."""
        return self._smtp_provider.per_minute if self.mailbox.send_per_minute is None else self.mailbox.send_per_minute

    @property
    def send_per_day(self) -> int:
        """Return the limit on emails sent per day: the config's if it sets one, else the provider's."""
        return self._smtp_provider.per_day if self.mailbox.send_per_day is None else self.mailbox.send_per_day

    @property
    def _smtp_provider(self) -> Provider:
        """Return the provider whose sending limits apply: the SMTP server's if it is known, else the mailbox's."""
        by_server = provider_of("", self.server("smtp").host)
        return by_server if by_server.domains else self.provider

    @property
    def username(self) -> str:
        """Return the login name for the mail servers, which by default is the mailbox's address."""
        return punycode_username(self.mailbox.username or self.mailbox.address)

    @property
    def imap_account(self) -> str:
        """Return the login, host and port that identify the IMAP mailbox, as one string.

        Another server or login has its own UIDs, even if its UIDVALIDITY is the same.
        """
        server = self.server("imap")
        return f"{self.username} {server.host}:{server.port}"

    @property
    def auth_servers(self) -> tuple[str, ...]:
        """Return the domains that our own provider names in the Authentication-Results headers that it adds."""
        host = self.server("imap").host.lower()
        guessed = self.provider.auth_servers or (self.address.partition("@")[2], host.removeprefix("imap."))
        return tuple(name.lower() for name in self.mailbox.auth_servers) or guessed

    def server(self, protocol: str) -> Server:
        """Return the server for "imap" or "smtp": the one in the config, else the provider's known one."""
        configured: ServerSettings | None = getattr(self.mailbox, protocol)
        if configured is None:
            known: Server = getattr(self.provider, protocol)
            return known
        security = configured.security or ("starttls" if configured.port in (143, 587, 25) else "tls")
        ca_file = str(self.folder / configured.ca_file) if configured.ca_file else ""
        return Server(configured.host, configured.port or _DEFAULT_PORTS[protocol][security], security, ca_file)

    def login(self, protocol: str) -> Credentials:
        """Return the server, credentials and timeout for "imap" or "smtp".

        The password is not read before this call, so commands that do not use the mailbox work without it.
        """
        return Credentials(self.server(protocol), self.username, self._read_password(), self.mailbox.timeout_seconds)

    def modification_times(self) -> list[float]:
        """Return the modification times of the config and its rule files, with 0 for a missing file."""
        paths = [self.path, *(contest.rules_path for contest in self.contests)]
        return [path.stat().st_mtime if path.exists() else 0 for path in paths]

    def smtp_fingerprint(self) -> str:
        """Return a string that changes when the SMTP server, the login or the password file changes."""
        server = self.server("smtp")
        endpoint = f"{server.host}:{server.port} {server.security}"
        return f"{self.address} {self.username} {endpoint} {self.password.modified_at()}"

    def _read_password(self) -> str:
        """Return the mailbox's password. Raise UsageError if there is none."""
        if password := self.password.read():
            return password
        if name := self.mailbox.password_env:
            mistake = ("mailbox", "password_env"), Phrase("settings.no_variable", name=name)
        else:
            mistake = ("mailbox", "password_file"), Phrase("settings.no_password", file=self.mailbox.password_file)
        raise self._document.make_error([mistake])

    def _mistakes(self) -> Iterator[Mistake]:
        """Yield the mistakes in the config that the schema cannot detect."""
        mailbox = self.mailbox
        if not self.address:
            yield ("mailbox", "address"), Phrase("settings.bad_address", value=mailbox.address)
        if bool(mailbox.password_env) == bool(mailbox.password_file):
            yield ("mailbox",), Phrase("settings.one_of", keys=["password_env", "password_file"])
        for protocol in _DEFAULT_PORTS:
            path = ("mailbox", protocol)
            if not (getattr(mailbox, protocol) or getattr(self.provider, protocol)):
                yield path, Phrase("settings.no_server", protocol=protocol, port=_DEFAULT_PORTS[protocol]["tls"])
                continue
            server = self.server(protocol)
            if server.security == "none" and not server.is_local:
                yield (*path, "security"), Phrase("settings.clear_text")
            yield from self._missing_file_mistakes(server.ca_file, (*path, "ca_file"))
        for index, contest in enumerate(self.settings.contest):
            yield from self._contest_mistakes(contest, ("contest", index))

    def _contest_mistakes(self, contest: ContestSettings, path: KeyPath) -> Iterator[Mistake]:
        """Yield the mistakes in a contest's judge addresses, site, time zone and certificate images."""
        for judge in contest.judges:
            if not normalise_address(judge):
                yield (*path, "judges"), Phrase("settings.bad_address", value=judge)
        if contest.site_url and not _SITE_URL.fullmatch(contest.site_url):
            yield (*path, "site_url"), Phrase("site.bad_url", value=contest.site_url)
        if contest.publish_command and not contest.publish_command[0].strip():
            yield (*path, "publish_command"), Phrase("site.upload.no_program", program="")
        if contest.time_zone:
            yield from time_zone_mistakes(contest.time_zone, (*path, "time_zone"))
        for key in ("logo", "background"):
            name = getattr(contest.certificate, key)
            yield from self._missing_file_mistakes(name, (*path, "certificate", key))
            if name and not name.lower().endswith(_IMAGE_SUFFIXES):
                yield (*path, "certificate", key), Phrase("settings.not_a_picture", kinds=_IMAGE_SUFFIXES)

    def _missing_file_mistakes(self, name: str, path: KeyPath) -> Iterator[Mistake]:
        """Yield a mistake if the config names a file that does not exist."""
        if name and not (self.folder / name).is_file():
            yield path, Phrase("settings.no_file", file=self.folder / name)

    def _load_contest(self, index: int, contest: ContestSettings) -> ContestConfig:
        """Load the rule file of one `[[contest]]` table, and combine it with that table's settings."""
        try:
            source = find_rules(contest.rules, self.folder)
        except UsageError as error:
            raise self._document.make_error([(("contest", index, "rules"), error.phrases[0])]) from None
        rules = self._apply_overrides(read_rules(source), contest, ("contest", index))
        say = Language(contest.language or self.settings.language, self.folder / "templates")
        certificate = contest.certificate
        logo, background = (self.folder / name if name else None for name in (certificate.logo, certificate.background))
        context = DocumentContext(
            rules,
            say,
            contest.officials,
            CertificateDesign(logo, background, certificate.signatories),
            contest.site_url,
        )
        judges = tuple(dict.fromkeys(map(normalise_address, contest.judges)))
        return ContestConfig(source.stem, contest, context, judges, source)

    def _apply_overrides(self, rules: Rules, contest: ContestSettings, path: KeyPath) -> Rules:
        """Return the rules with the dates, title and other overrides from the config applied.

        Raise UsageError if the resulting rules are inconsistent.
        """
        try:
            rules = reschedule(rules, contest.start, contest.tour_minutes, contest.deadline, contest.checklog_deadline)
        except UsageError as error:
            key_by_message = {"settings.deadline_early": "deadline", "settings.stages_overlap": "tour_minutes"}
            mistakes = (
                ((*path, key_by_message.get(phrase.key, "checklog_deadline")), phrase) for phrase in error.phrases
            )
            raise self._document.make_error(mistakes) from None
        protest_days = rules.deadlines.protest_days if contest.protest_days is None else contest.protest_days
        norms = contest.norms or rules.norms
        event = {key: value for key, value in asdict(contest.event).items() if value}
        rules = replace(
            rules,
            event=replace(rules.event, **{"title": contest.title or rules.event.title, **event}),
            title=contest.title or rules.title,
            time_zone=contest.time_zone or rules.time_zone,
            deadlines=replace(rules.deadlines, protest_days=protest_days),
            norms=replace(norms, standings=norms.standings or rules.norms.standings),
            removal=contest.removal or rules.removal,
        )
        if contest.country_file:
            rules = replace(rules, country_file=str((self.folder / contest.country_file).resolve()))
            self._document.raise_if_any(((*path, *place), problem) for place, problem in country_file_mistakes(rules))
        self._document.raise_if_any(((*path, *place), problem) for place, problem in norms_mistakes(rules))
        return rules
