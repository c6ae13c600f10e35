"""A mailbox's servers and limits, and what is known of the free providers."""

import ipaddress
import re
import ssl
from functools import cache
from typing import Literal

from msgspec import Struct

Security = Literal["tls", "starttls", "none"]
Trouble = Literal["unreachable", "certificate", "login", "insecure", "protocol", "slow"]
_AS_BYTES = re.compile(r"""^b(['"])(.*)\1$""")  # how imaplib gives a server's words


class Server(Struct, frozen=True):
    host: str
    port: int
    security: Security = "tls"
    ca_file: str = ""

    @property
    def is_local(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


class Provider(Struct, frozen=True):
    name: str
    domains: tuple[str, ...] = ()
    imap: Server | None = None
    smtp: Server | None = None
    auth_servers: tuple[str, ...] = ()
    per_minute: int = 60
    per_day: int = 1000


# The budgets keep below what the providers publish; mail.ru publishes nothing.
PROVIDERS = (
    Provider(
        "mailru",
        ("mail.ru", "bk.ru", "list.ru", "inbox.ru", "internet.ru"),
        Server("imap.mail.ru", 993),
        Server("smtp.mail.ru", 465),
        ("mail.ru",),
        per_minute=10,
        per_day=300,
    ),
    Provider(
        "yandex",
        ("yandex.ru", "ya.ru", "yandex.com", "yandex.by", "yandex.kz"),
        Server("imap.yandex.ru", 993),
        Server("smtp.yandex.ru", 465),
        ("yandex.net", "yandex.ru"),
        per_minute=10,
        per_day=250,
    ),
    Provider(
        "gmail",
        ("gmail.com", "googlemail.com"),
        Server("imap.gmail.com", 993),
        Server("smtp.gmail.com", 465),
        ("google.com",),
        per_minute=20,
        per_day=400,
    ),
)
_OTHER = Provider("other")


def provider_of(address: str, host: str = "") -> Provider:
    """By the address, or by the server for an own domain that a provider hosts."""
    domains = (address.rpartition("@")[2], ".".join(host.lower().rstrip(".").split(".")[-2:]))
    return next((found for domain in domains for found in PROVIDERS if domain in found.domains), _OTHER)


def ascii_login(username: str) -> str:
    """Servers know a `.рф` domain only in punycode."""
    name, at, domain = username.strip().rpartition("@")
    try:
        return f"{name}@{domain.encode('idna').decode()}" if at else username
    except UnicodeError:
        return username


class Login(Struct, frozen=True):
    server: Server
    username: str
    password: str
    timeout: float | None = None  # for a silent server; by default, what suits its protocol

    def __repr__(self) -> str:
        return f"Login({self.username}, {self.server.host})"

    def describe(self, error: BaseException) -> str:
        """An error's text, fit for a log: a server may echo the password."""
        text = (str(error) or type(error).__name__).replace(self.password, "***")
        return _AS_BYTES.sub(r"\2", text)[:300]


class MailError(Exception):
    """A server cannot be used just now."""

    def __init__(self, trouble: Trouble, detail: str) -> None:
        super().__init__(detail)
        self.trouble = trouble
        self.detail = detail


@cache
def tls_context(ca_file: str) -> ssl.SSLContext:
    """Always verifies the certificate and the host's name."""
    return ssl.create_default_context(cafile=ca_file or None)


def network_trouble(error: BaseException) -> Trouble:
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return "certificate"
    return "protocol" if "[SSL" in str(error) else "unreachable"  # it did answer, though not in TLS
