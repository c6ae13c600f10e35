"""A raw letter to what matters in it."""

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
from robot.mail.bodies import LONGEST_BODY, has_cloud_link, inline_senders
from robot.mail.headers import address, decode_header, message_ids
from robot.mail.markup import html_to_text
from robot.mail.mime import read_letter
from robot.mail.nature import Nature, is_marked_spam, nature_of
from robot.mail.parts import Parts
from robot.mail.quotations import opening, signature, unquoted

_NOT_FILES = (".p7s", ".vcf", ".asc", ".sig", ".ics")
_MOST_TEXTS = 5  # of each sort, that are searched for links and logs


class Letter(Struct, kw_only=True, dict=True):
    sender: str  # empty if the letter has no usable address
    subject: str
    message_id: str
    references: list[str]  # the letters that it answers; for a bounce, any that it names
    dated: datetime | None
    nature: Nature = "person"
    ours: bool
    spam: bool
    forged: bool
    body: str = ""  # all of its text; quotations in HTML are marked by `>`
    text: str = ""  # without quotations
    opening: str = ""  # the words above the first quotation, the only ones to act on
    signature: str = ""  # under the opening's `--`
    forwarded_senders: list[str] = []  # outermost first
    forwarded_subjects: list[str] = []
    files: list[File] = []  # archives unpacked; whatever its nature, but for our own that a bounce returns
    pasted_log: bool = False
    cloud_link: bool = False
    links: bool = False
    failed_recipients: str = ""
    delayed: bool = False  # a bounce that tells of no failure: the server is still trying, or has delivered
    stub: bool = False  # our server could not hand the letter over, and names only its sender and subject
    over_limit: LimitError | None = None

    @cached_property
    def logs(self) -> list[File]:
        return [file for file in self.files if kind_of(file.data) in LOG_KINDS]


def parse_letter(raw: bytes, own_servers: Sequence[str] = (), oversized: bool = False) -> Letter:
    """Of an oversized letter only the headers were fetched."""
    if oversized:
        return unread_letter(raw, own_servers, LimitError("letter_too_big", limits.LETTER_BYTES // limits.MEGABYTE))
    entity = read_letter(raw)
    letter = _from_headers(entity.headers, own_servers)
    try:
        parts = Parts(entity)
        _fill(letter, parts)
    except LimitError as error:
        return unread_letter(raw, own_servers, error)
    _tell_nature(letter, entity.headers, raw, parts)
    return letter


def unread_letter(raw: bytes, own_servers: Sequence[str], why: LimitError) -> Letter:
    """What the headers alone say."""
    headers = read_letter(raw).headers
    letter = _from_headers(headers, own_servers)
    letter.over_limit = why
    _tell_nature(letter, headers, raw, None)
    return letter


def _from_headers(headers: Message, own_servers: Sequence[str]) -> Letter:
    return Letter(
        sender=address(headers.get("From", "")),
        subject=decode_header(headers.get("Subject", "")),
        message_id=next(iter(message_ids(headers.get("Message-ID", ""))), ""),
        references=message_ids(f"{headers.get('References', '')} {headers.get('In-Reply-To', '')}")[-20:],
        dated=_date(headers.get("Date", "")),
        ours=_is_ours(headers),
        spam=is_marked_spam(headers),
        forged=is_forged(headers, own_servers),
    )


def _fill(letter: Letter, parts: Parts) -> None:
    body = "\n".join(parts.plain).strip() or (html_to_text("\n".join(parts.html)) if parts.html else "")
    letter.body = body = body[:LONGEST_BODY]
    letter.text, letter.opening, letter.signature = unquoted(body), opening(body), signature(body)
    enclosed = parts.enclosed[: limits.FILES]
    letter.forwarded_subjects = [decode_header(headers.get("Subject", "")) for headers in enclosed]
    senders = [*inline_senders(letter.subject, body), *(address(headers.get("From", "")) for headers in enclosed)]
    letter.forwarded_senders = list(filter(None, senders))
    # A reply may quote the QSO lines of our own letter.
    written = letter.text if letter.references else body
    letter.pasted_log = any(marked_kind(text) in LOG_KINDS for text in (written, *parts.forwarded[:_MOST_TEXTS]))
    # Yandex puts its links to large files in an attached page.
    pages = [file.data for file in parts.files if file.name.lower().endswith((".html", ".url"))][:_MOST_TEXTS]
    texts = [*parts.plain[:_MOST_TEXTS], *parts.html[:_MOST_TEXTS], *(decode(page[:LONGEST_BODY]) for page in pages)]
    texts = [text[:LONGEST_BODY] for text in texts]
    letter.cloud_link = any(map(has_cloud_link, texts))
    letter.links = any("http://" in text or "https://" in text or "www." in text for text in texts)
    letter.files = unpack(file for file in parts.files if not _is_clutter(file))


def _tell_nature(letter: Letter, headers: Message, raw: bytes, parts: Parts | None) -> None:
    has_log = bool(letter.logs)
    has_own_log = bool(has_log and parts and parts.own_files and not parts.report)
    letter.nature = nature_of(headers, letter.sender, letter.subject, has_own_log)
    if not has_log and bounces.is_stub(headers, letter.sender, letter.subject):
        letter.sender, subject = bounces.read_stub(letter.body)
        letter.subject, letter.text, letter.opening = plain(subject, 1000) or letter.subject, letter.body, ""
        letter.stub, letter.nature = True, "automatic"
    elif letter.nature == "bounce":
        returned = parts.enclosed[:1] if parts else []
        letter.references += [found for each in returned for found in message_ids(each.get("Message-ID", ""))]
        letter.references += message_ids(raw[:LONGEST_BODY].decode("latin-1"))[:200]
        status = parts.report if parts else ""
        letter.failed_recipients, letter.delayed = bounces.read_report(headers, letter.subject, status)
        if parts and any(map(_is_ours, returned)):
            letter.files, letter.pasted_log = [file for file in letter.files if file in parts.own_files], False
            del letter.logs


def _is_ours(headers: Message) -> bool:
    return "X-Logrobot-Kind" in headers and "Auto-Submitted" in headers


def _is_clutter(file: File) -> bool:
    return file.name.lower().endswith(_NOT_FILES) and kind_of(file.data) not in LOG_KINDS


def _date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text[:200])
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError, IndexError):
        return None
