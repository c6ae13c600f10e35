"""Server addresses, credentials and connection errors, with the default settings of the free mail providers."""

import ipaddress
import re
import ssl
from functools import lru_cache
from pathlib import Path
from typing import Literal

from msgspec import Struct

Security = Literal["tls", "starttls", "none"]
ErrorKind = Literal["unreachable", "certificate", "login", "insecure", "protocol", "slow", "unavailable"]
_BYTES_REPR = re.compile(r"""^b(['"])(.*)\1$""")  # imaplib reports a server's reply as the repr of bytes


class Server(Struct, frozen=True):
    """The address and TLS settings of an IMAP or SMTP server."""

    host: str
    port: int
    security: Security = "tls"
    ca_file: str = ""

    @property
    def is_local(self) -> bool:
        """Return True if the host is localhost or a loopback address."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


class Provider(Struct, frozen=True):
    """A mail provider's domains, servers and default send quotas."""

    name: str
    domains: tuple[str, ...] = ()
    imap: Server | None = None
    smtp: Server | None = None
    auth_servers: tuple[str, ...] = ()  # the names that it uses in Authentication-Results headers
    per_minute: int = 60
    per_day: int = 1000


# These quotas are below the limits that the providers publish. mail.ru publishes no limits.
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
_UNKNOWN_PROVIDER = Provider("other")


def provider_of(address: str, host: str = "") -> Provider:
    """Return the provider for an email address, or generic defaults if it is unknown.

    If the address has a custom domain, the provider is recognised by the server's `host`.
    """
    domains = (address.rpartition("@")[2], ".".join(host.lower().rstrip(".").split(".")[-2:]))
    for domain in domains:
        for provider in PROVIDERS:
            if domain in provider.domains:
                return provider
    return _UNKNOWN_PROVIDER


def punycode_username(username: str) -> str:
    """Return the user name with its domain in punycode. Servers accept a `.рф` domain only in that form."""
    name, at, domain = username.strip().rpartition("@")
    try:
        return f"{name}@{domain.encode('idna').decode()}" if at else username
    except UnicodeError:
        return username


class Credentials(Struct, frozen=True):
    """A server and the credentials for it. Its repr omits the password."""

    server: Server
    username: str
    password: str
    timeout: float | None = None  # seconds to wait for a reply; None means the protocol's default

    def __repr__(self) -> str:
        return f"Login({self.username}, {self.server.host})"

    def describe_error(self, error: BaseException) -> str:
        """Return a short text of the error that is safe to log. The password is masked, as a server may echo it."""
        text = (str(error) or type(error).__name__).replace(self.password, "***")
        return _BYTES_REPR.sub(r"\2", text)[:300]


class MailError(Exception):
    """A mail server cannot be used at the moment."""

    def __init__(self, trouble: ErrorKind, detail: str) -> None:
        super().__init__(detail)
        self.kind = trouble
        self.detail = detail


def tls_context(ca_file: str) -> ssl.SSLContext:
    """Return a TLS context that always verifies the certificate and the host name.

    The trusted certificates are read on every call, so a renewed file takes effect without a restart.
    """
    path = ca_file or ssl.get_default_verify_paths().cafile
    return _cached_tls_context(ca_file, Path(path).read_bytes() if path else b"")


@lru_cache(maxsize=4)
def _cached_tls_context(ca_file: str, content: bytes) -> ssl.SSLContext:
    """Build a TLS context, which is slow. `content` serves only as a part of the cache key."""
    return ssl.create_default_context(cafile=ca_file or None)


def classify_network_error(error: BaseException) -> ErrorKind:
    """Classify a connection error as a bad certificate, a protocol error or an unreachable server."""
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return "certificate"
    # an SSL error means that the server did answer, but not in TLS
    return "protocol" if "[SSL" in str(error) else "unreachable"
