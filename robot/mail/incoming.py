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
from robot.files.kinds import LOG_KINDS, File, detect_kind, detect_text_kind
from robot.files.limits import LimitError
from robot.files.names import sanitise_line
from robot.mail import bounces
from robot.mail.authenticity import check_authenticity
from robot.mail.body_text import MAX_BODY_CHARS, has_cloud_link, inline_forward_senders
from robot.mail.headers import addresses_in, decode_header, message_ids, sender_address
from robot.mail.html_text import html_to_text
from robot.mail.mime import split_email
from robot.mail.mojibake import repair_mojibake
from robot.mail.parts import EmailParts
from robot.mail.quotations import signature_text, strip_quotations, text_above_quotation
from robot.mail.sender_kind import SenderKind, classify_sender, is_marked_spam

_IGNORED_EXTENSIONS = (".p7s", ".vcf", ".asc", ".sig", ".ics")
_MAX_TEXTS = 5  # of each kind, searched for links and logs


class IncomingEmail(Struct, kw_only=True, dict=True):
    """A parsed incoming email."""

    sender: str  # empty if the email has no usable address
    recipients: list[str] = []  # the addresses in To and Cc
    subject: str
    message_id: str
    references: list[str]  # Message-IDs that it replies to; for a bounce, all that it mentions
    date_header: datetime | None
    sender_kind: SenderKind = "person"
    has_robot_headers: bool  # it has the headers that the robot puts on its own emails
    spam: bool
    forged: bool  # our provider says that it did not come from `sender`
    unverified: bool = False  # it may be answered, but only a code or a token proves that it came from `sender`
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
        return [file for file in self.files if detect_kind(file.data) in LOG_KINDS]


def parse_email(raw: bytes, own_servers: Sequence[str] = (), oversized: bool = False) -> IncomingEmail:
    """Parse a raw email. If it exceeds a limit, parse only its headers and set `over_limit`.

    `own_servers` are the names whose Authentication-Results are trusted. `oversized` means that only the headers
    were fetched.
    """
    if oversized:
        return parse_email_headers(
            raw, own_servers, LimitError("letter_too_big", limits.MAX_EMAIL_BYTES // limits.MEGABYTE)
        )
    entity = split_email(raw)
    email = _from_headers(entity.headers, own_servers)
    try:
        parts = EmailParts(entity)
        _fill_content(email, parts)
    except LimitError as error:
        return parse_email_headers(raw, own_servers, error)
    _classify(email, entity.headers, raw, parts)
    return email


def parse_email_headers(raw: bytes, own_servers: Sequence[str], error: LimitError) -> IncomingEmail:
    """Parse only the headers of an email, and record in `over_limit` why its content is not read."""
    headers = split_email(raw).headers
    email = _from_headers(headers, own_servers)
    email.over_limit = error
    _classify(email, headers, raw, None)
    return email


def _from_headers(headers: Message, own_servers: Sequence[str]) -> IncomingEmail:
    """Create an `IncomingEmail` with only the fields that come from its headers."""
    authenticity = check_authenticity(headers, own_servers)
    subject = decode_header(headers.get("Subject", ""))
    return IncomingEmail(
        sender=sender_address(headers.get("From", "")),
        recipients=addresses_in([*headers.get_all("To", []), *headers.get_all("Cc", [])]),
        subject=subject,
        message_id=next(iter(message_ids(headers.get("Message-ID", ""))), ""),
        references=message_ids(f"{headers.get('References', '')} {headers.get('In-Reply-To', '')}")[-20:],
        date_header=_parse_date(headers.get("Date", "")),
        has_robot_headers=_has_robot_headers(headers),
        spam=is_marked_spam(headers, subject),
        forged=authenticity == "forged",
        unverified=authenticity == "unverified",
    )


def _fill_content(email: IncomingEmail, parts: EmailParts) -> None:
    """Set the email's text, files, links and forwarding fields from its MIME parts."""
    body = "\n".join(parts.plain).strip() or (html_to_text("\n".join(parts.html)) if parts.html else "")
    email.body = body = repair_mojibake(body[:MAX_BODY_CHARS])
    email.text, email.opening, email.signature = (
        strip_quotations(body),
        text_above_quotation(body),
        signature_text(body),
    )
    enclosed = parts.enclosed[: limits.MAX_FILES]
    email.forwarded_subjects = [decode_header(headers.get("Subject", "")) for headers in enclosed]
    senders = [
        *inline_forward_senders(email.subject, body),
        *(sender_address(headers.get("From", "")) for headers in enclosed),
    ]
    email.forwarded_senders = list(filter(None, senders))
    # A reply may quote QSO lines from our own email. They are not a pasted log.
    own_text = email.text if email.references else body
    email.pasted_log = any(detect_text_kind(text) in LOG_KINDS for text in (own_text, *parts.forwarded[:_MAX_TEXTS]))
    # Yandex puts its links to large files in an attached HTML page.
    pages = [file.data for file in parts.files if file.name.lower().endswith((".html", ".url"))][:_MAX_TEXTS]
    texts = [*parts.plain[:_MAX_TEXTS], *parts.html[:_MAX_TEXTS], *(decode(page[:MAX_BODY_CHARS]) for page in pages)]
    texts = [text[:MAX_BODY_CHARS] for text in texts]
    email.cloud_link = any(map(has_cloud_link, texts))
    email.links = any("http://" in text or "https://" in text or "www." in text for text in texts)
    email.files = unpack(file for file in parts.files if not _is_ignored_file(file))


def _classify(email: IncomingEmail, headers: Message, raw: bytes, parts: EmailParts | None) -> None:
    """Classify the email as personal, automatic, bulk or a bounce, and fill in the details of a bounce or stub."""
    has_log = bool(email.logs)
    has_own_log = bool(has_log and parts and parts.own_files and not parts.report)
    email.sender_kind = classify_sender(headers, email.sender, email.subject, has_own_log)
    if not has_log and bounces.is_exchange_stub(headers, email.sender, email.subject):
        email.sender, subject = bounces.parse_exchange_stub(email.body)
        email.subject, email.text, email.opening = sanitise_line(subject, 1000) or email.subject, email.body, ""
        email.stub, email.sender_kind = True, "automatic"
    elif email.sender_kind == "bounce":
        returned = parts.enclosed[:1] if parts else []
        email.references += [
            message_id for enclosed in returned for message_id in message_ids(enclosed.get("Message-ID", ""))
        ]
        email.references += message_ids(raw[:MAX_BODY_CHARS].decode("latin-1"))[:200]
        status = parts.report if parts else ""
        email.failed_recipients, email.delayed = bounces.parse_delivery_report(headers, email.subject, status)
        if parts and any(map(_has_robot_headers, returned)):
            email.files, email.pasted_log = [file for file in email.files if file in parts.own_files], False
            del email.logs


def _has_robot_headers(headers: Message) -> bool:
    """Return True if the headers are those that the robot puts on its own emails."""
    return "X-Logrobot-Kind" in headers and "Auto-Submitted" in headers


def _is_ignored_file(file: File) -> bool:
    """Return True if the file is a signature, contact card or calendar entry rather than a log."""
    return file.name.lower().endswith(_IGNORED_EXTENSIONS) and detect_kind(file.data) not in LOG_KINDS


def _parse_date(text: str) -> datetime | None:
    """Parse a Date header into a UTC time, or return None if it is invalid."""
    try:
        moment = parsedate_to_datetime(text[:200])
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError, IndexError):
        return None
