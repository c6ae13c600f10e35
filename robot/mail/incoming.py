"""A raw letter to what matters in it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from msgspec import Struct

from robot.files import limits
from robot.files.archives import unpack
from robot.files.decoding import decode
from robot.files.kinds import LOG_KINDS, File, kind_of, marked_kind
from robot.files.limits import LimitError
from robot.mail.bodies import LONGEST_BODY, has_cloud_link, html_to_text
from robot.mail.headers import address, decode_header, message_ids
from robot.mail.nature import Nature, is_forged, is_marked_spam, nature_of
from robot.mail.parts import Parts, parse_headers
from robot.mail.quotations import opening, unquoted

_NOT_FILES = (".p7s", ".vcf", ".asc", ".sig", ".ics")


class Letter(Struct, kw_only=True):
    sender: str  # empty if the letter has no usable address
    subject: str
    message_id: str
    references: list[str]  # the letters that it answers; for a bounce, any that it names
    dated: datetime | None
    nature: Nature
    ours: bool
    spam: bool
    forged: bool
    body: str = ""  # all of its text; quotations in HTML are marked by `>`
    text: str = ""  # without quotations
    opening: str = ""  # the words above the first quotation, the only ones to act on
    forwarded_senders: list[str] = []  # outermost first
    forwarded_subjects: list[str] = []
    files: list[File] = []  # archives unpacked
    pasted_log: bool = False
    cloud_link: bool = False
    links: bool = False
    failed_recipients: str = ""
    delayed: bool = False  # a bounce that only warns: the server is still trying
    stub: bool = False  # our server could not hand the letter over, and names only its sender and subject
    over_limit: LimitError | None = None

    @property
    def logs(self) -> list[File]:
        return [file for file in self.files if kind_of(file.data) in LOG_KINDS]


def parse_letter(raw: bytes, own_servers: Sequence[str] = (), oversized: bool = False) -> Letter:
    """Of an oversized letter only the headers were fetched."""
    headers = parse_headers(raw)
    sender, subject = address(headers.get("From", "")), decode_header(headers.get("Subject", ""))
    letter = Letter(
        sender=sender,
        subject=subject,
        message_id=next(iter(message_ids(headers.get("Message-ID", ""))), ""),
        references=message_ids(f"{headers.get('References', '')} {headers.get('In-Reply-To', '')}")[-20:],
        dated=_date(headers.get("Date", "")),
        nature=nature_of(headers, sender, subject),
        ours="X-Logrobot-Kind" in headers and "Auto-Submitted" in headers,
        spam=is_marked_spam(headers),
        forged=is_forged(headers, own_servers),
    )
    if letter.nature == "bounce":  # before looking for attachments: it may carry the original
        letter.references += message_ids(raw[:LONGEST_BODY].decode("latin-1"))[:200]
        letter.failed_recipients = address(headers.get("X-Failed-Recipients", ""))
    elif oversized:
        letter.over_limit = LimitError("letter_too_big", limits.LETTER_BYTES // limits.MEGABYTE)
    else:
        try:
            _fill(letter, Parts(raw))
        except LimitError as error:
            letter.over_limit = error
    return letter


def unread_letter(raw: bytes, own_servers: Sequence[str], why: LimitError) -> Letter:
    """What the headers alone say."""
    letter = parse_letter(raw, own_servers, oversized=True)
    letter.over_limit = why
    return letter


def _fill(letter: Letter, parts: Parts) -> None:
    body = "\n".join(parts.plain).strip() or html_to_text("\n".join(parts.html))
    letter.body, letter.text, letter.opening = body[:LONGEST_BODY], unquoted(body), opening(body)
    letter.forwarded_subjects = parts.forwarded_subjects
    # A reply may quote the QSO lines of our own letter.
    written = letter.text if letter.references else body
    letter.pasted_log = any(marked_kind(text) in LOG_KINDS for text in (written, *parts.forwarded))
    # Yandex puts its links to large files in an attached page.
    pages = [decode(file.data[:LONGEST_BODY]) for file in parts.files if file.name.lower().endswith((".html", ".url"))]
    texts = [text[:LONGEST_BODY] for text in (*parts.plain, *parts.html, *pages)]
    letter.cloud_link = any(map(has_cloud_link, texts))
    letter.links = any("http://" in text or "https://" in text or "www." in text for text in texts)
    letter.files = unpack(file for file in parts.files if not file.name.lower().endswith(_NOT_FILES))


def _date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
