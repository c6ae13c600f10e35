"""Parse a raw email into its sender, text, files and the flags that the robot acts on."""

from collections.abc import Sequence
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from functools import cached_property

from msgspec import Struct

from robot.files import limits
from robot.files.archives import unpack
from robot.files.decoding import decode
from robot.files.kinds import LOG_KINDS, File, kind_of, marked_kind
from robot.files.limits import LimitError
from robot.files.names import plain
from robot.mail import bounces
from robot.mail.authenticity import is_forged
from robot.mail.body_text import LONGEST_BODY, has_cloud_link, inline_senders
from robot.mail.headers import address, decode_header, message_ids
from robot.mail.html_text import html_to_text
from robot.mail.mime import read_letter
from robot.mail.parts import Parts
from robot.mail.quotations import opening, signature, unquoted
from robot.mail.sender_kind import Nature, is_marked_spam, nature_of

_IGNORED_EXTENSIONS = (".p7s", ".vcf", ".asc", ".sig", ".ics")
_MAX_TEXTS = 5  # of each kind, searched for links and logs


class Letter(Struct, kw_only=True, dict=True):
    """A parsed incoming email."""

    sender: str  # empty if the email has no usable address
    subject: str
    message_id: str
    references: list[str]  # Message-IDs that it replies to; for a bounce, all that it mentions
    dated: datetime | None
    nature: Nature = "person"
    ours: bool  # it has the headers that the robot puts on its own emails
    spam: bool
    forged: bool
    body: str = ""  # the whole text; quotations in HTML are marked with `>`
    text: str = ""  # the text without quotations
    opening: str = ""  # the text above the first quotation; only this may be acted on
    signature: str = ""  # the text below a `--` line that ends the opening
    forwarded_senders: list[str] = []  # outermost first
    forwarded_subjects: list[str] = []
    # Archives are unpacked. Filled for any kind of sender, but without the files of our own email that a bounce
    # returns.
    files: list[File] = []
    pasted_log: bool = False  # a log is in the text rather than attached
    cloud_link: bool = False
    links: bool = False
    failed_recipients: str = ""
    delayed: bool = False  # a bounce that reports no failure: the server is still trying, or has delivered
    stub: bool = False  # our server could not return the email, and gave only its sender and subject
    over_limit: LimitError | None = None

    @cached_property
    def logs(self) -> list[File]:
        """Return the files that are contest logs."""
        return [file for file in self.files if kind_of(file.data) in LOG_KINDS]


def parse_letter(raw: bytes, own_servers: Sequence[str] = (), oversized: bool = False) -> Letter:
    """Parse a raw email. If it exceeds a limit, parse only its headers and set `over_limit`.

    `own_servers` are the names whose Authentication-Results are trusted. `oversized` means that only the headers
    were fetched.
    """
    if oversized:
        return unread_letter(raw, own_servers, LimitError("letter_too_big", limits.LETTER_BYTES // limits.MEGABYTE))
    entity = read_letter(raw)
    email = _from_headers(entity.headers, own_servers)
    try:
        parts = Parts(entity)
        _fill_content(email, parts)
    except LimitError as error:
        return unread_letter(raw, own_servers, error)
    _classify(email, entity.headers, raw, parts)
    return email


def unread_letter(raw: bytes, own_servers: Sequence[str], error: LimitError) -> Letter:
    """Parse only the headers of an email, and record in `over_limit` why its content is not read."""
    headers = read_letter(raw).headers
    email = _from_headers(headers, own_servers)
    email.over_limit = error
    _classify(email, headers, raw, None)
    return email


def _from_headers(headers: Message, own_servers: Sequence[str]) -> Letter:
    """Create an `IncomingEmail` with only the fields that come from its headers."""
    return Letter(
        sender=address(headers.get("From", "")),
        subject=decode_header(headers.get("Subject", "")),
        message_id=next(iter(message_ids(headers.get("Message-ID", ""))), ""),
        references=message_ids(f"{headers.get('References', '')} {headers.get('In-Reply-To', '')}")[-20:],
        dated=_parse_date(headers.get("Date", "")),
        ours=_has_robot_headers(headers),
        spam=is_marked_spam(headers),
        forged=is_forged(headers, own_servers),
    )


def _fill_content(email: Letter, parts: Parts) -> None:
    """Set the email's text, files, links and forwarding fields from its MIME parts."""
    body = "\n".join(parts.plain).strip() or (html_to_text("\n".join(parts.html)) if parts.html else "")
    email.body = body = body[:LONGEST_BODY]
    email.text, email.opening, email.signature = unquoted(body), opening(body), signature(body)
    enclosed = parts.enclosed[: limits.FILES]
    email.forwarded_subjects = [decode_header(headers.get("Subject", "")) for headers in enclosed]
    senders = [*inline_senders(email.subject, body), *(address(headers.get("From", "")) for headers in enclosed)]
    email.forwarded_senders = list(filter(None, senders))
    # A reply may quote QSO lines from our own email. They are not a pasted log.
    own_text = email.text if email.references else body
    email.pasted_log = any(marked_kind(text) in LOG_KINDS for text in (own_text, *parts.forwarded[:_MAX_TEXTS]))
    # Yandex puts its links to large files in an attached HTML page.
    pages = [file.data for file in parts.files if file.name.lower().endswith((".html", ".url"))][:_MAX_TEXTS]
    texts = [*parts.plain[:_MAX_TEXTS], *parts.html[:_MAX_TEXTS], *(decode(page[:LONGEST_BODY]) for page in pages)]
    texts = [text[:LONGEST_BODY] for text in texts]
    email.cloud_link = any(map(has_cloud_link, texts))
    email.links = any("http://" in text or "https://" in text or "www." in text for text in texts)
    email.files = unpack(file for file in parts.files if not _is_ignored_file(file))


def _classify(email: Letter, headers: Message, raw: bytes, parts: Parts | None) -> None:
    """Classify the email as personal, automatic, bulk or a bounce, and fill in the details of a bounce or stub."""
    has_log = bool(email.logs)
    has_own_log = bool(has_log and parts and parts.own_files and not parts.report)
    email.nature = nature_of(headers, email.sender, email.subject, has_own_log)
    if not has_log and bounces.is_stub(headers, email.sender, email.subject):
        email.sender, subject = bounces.read_stub(email.body)
        email.subject, email.text, email.opening = plain(subject, 1000) or email.subject, email.body, ""
        email.stub, email.nature = True, "automatic"
    elif email.nature == "bounce":
        returned = parts.enclosed[:1] if parts else []
        email.references += [
            message_id for enclosed in returned for message_id in message_ids(enclosed.get("Message-ID", ""))
        ]
        email.references += message_ids(raw[:LONGEST_BODY].decode("latin-1"))[:200]
        status = parts.report if parts else ""
        email.failed_recipients, email.delayed = bounces.read_report(headers, email.subject, status)
        if parts and any(map(_has_robot_headers, returned)):
            email.files, email.pasted_log = [file for file in email.files if file in parts.own_files], False
            del email.logs


def _has_robot_headers(headers: Message) -> bool:
    """Return True if the headers are those that the robot puts on its own emails."""
    return "X-Logrobot-Kind" in headers and "Auto-Submitted" in headers


def _is_ignored_file(file: File) -> bool:
    """Return True if the file is a signature, contact card or calendar entry rather than a log."""
    return file.name.lower().endswith(_IGNORED_EXTENSIONS) and kind_of(file.data) not in LOG_KINDS


def _parse_date(text: str) -> datetime | None:
    """Parse a Date header into a UTC time, or return None if it is invalid."""
    try:
        moment = parsedate_to_datetime(text[:200])
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError, IndexError):
        return None
