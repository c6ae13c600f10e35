"""Header values as real clients write them. `email.policy.default` raises on some and garbles others."""

import base64
import binascii
import codecs
import re
import string
from collections.abc import Iterator
from contextlib import suppress
from email.utils import getaddresses
from itertools import islice
from urllib.parse import unquote_to_bytes

from robot.files.decoding import decode
from robot.files.names import plain

_ENCODED_WORD = re.compile(rb"=\?([\w*.:-]{0,40})\?([bq])\?([^?]*)\?=", re.IGNORECASE)
_PARAMETER = re.compile(r';\s*([\w-]+)(\*[0-9]{1,3})?(\*?)\s*=\s*("(?:[^"\\]|\\.)*"?|[^;]*)', re.DOTALL)
_ADDRESS = re.compile(r"([^\s<>()\[\],;:\\\"@\x00-\x1f\x7f]{1,64})@([\w.-]{1,190})")
_FOLD = re.compile(rb"\r?\n(?=[ \t])")
_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,900}>")
# Mailers put these on Cyrillic text too, so they say nothing.
_UNRELIABLE = ("ascii", "iso8859-1", "cp1252", "utf-8")
# Python's own codecs, which no mailer uses. The first two take quadratic time.
_NOT_CHARSETS = ("punycode", "idna", "unicode-escape", "raw-unicode-escape")
_NOT_BASE64 = bytes(set(range(256)) - set(f"{string.ascii_letters}{string.digits}+/".encode()))
_ADDRESS_IN_TEXT = re.compile(r"[\w.+=-]{1,64}@[\w-][\w.-]{0,188}\w")
_MOST_WORDS = 200


def decode_text(data: bytes, charset: str = "") -> str:
    """Decode as labelled; if the label is unknown, wrong or a mere default, by content."""
    if not charset:
        return decode(data)
    label = re.sub(r"^(x-)?(win|windows|cp|ansi)[-_ ]?(?=[0-9])", "cp", charset.lower().partition("*")[0])
    try:
        if codecs.lookup(label).name not in _UNRELIABLE + _NOT_CHARSETS:
            return data.decode(label).encode("utf-8", "replace").decode()
    except (LookupError, ValueError):
        pass
    return decode(data)


def raw_bytes(value: str) -> bytes:
    """A header as it came: the parser keeps 8-bit bytes as surrogates."""
    return _FOLD.sub(b"", value.encode("utf-8", "surrogateescape"))


def decode_header(value: str) -> str:
    return _decode_words(raw_bytes(value))


def _decode_words(data: bytes) -> str:
    """RFC 2047. Neighbouring words are joined first, since mailers cut them in the middle of a character."""
    if b"=?" not in data:
        return plain(decode(data), 1000)
    pieces: list[tuple[str | None, bytes]] = []
    at = 0
    for word in islice(_ENCODED_WORD.finditer(data), _MOST_WORDS):
        between, charset = data[at : word.start()], word[1].decode().lower()
        if between.strip() or not pieces:
            pieces.append((None, between))
        payload = from_base64(word[3]) if word[2] in b"bB" else binascii.a2b_qp(word[3], header=True)
        if pieces[-1][0] == charset:
            payload = pieces.pop()[1] + payload
        pieces.append((charset, payload))
        at = word.end()
    pieces.append((None, data[at:]))
    return plain("".join(decode_text(payload, charset or "") for charset, payload in pieces), 1000)


def from_base64(data: bytes) -> bytes:
    """As much as can be read."""
    clean = data.translate(None, _NOT_BASE64)
    return base64.b64decode(clean[: -1 if len(clean) % 4 == 1 else None] + b"==")


def parameter(value: str, name: str) -> str:
    """A MIME parameter in any spelling: quoted or not, RFC 2231, RFC 2047, raw 8-bit."""
    whole = b""
    extended: dict[int, bytes] = {}
    charset = ""
    for key, section, starred, text in _PARAMETER.findall(raw_bytes(value).decode("latin-1")):
        if key.lower() != name:
            continue
        text = text.strip()
        if text.startswith('"'):
            text = re.sub(r'\\(["\\])', r"\1", text[1:].removesuffix('"'))
        if starred and section in ("", "*0") and text.count("'") >= 2:
            charset, _, text = text.split("'", 2)
        data = text.encode("latin-1")
        if section or starred:
            extended[int(section[1:] or 0)] = unquote_to_bytes(data) if starred else data
        else:
            whole = whole or data
    joined = b"".join(data for _, data in sorted(extended.items()))
    return plain(decode_text(joined, charset), 1000) if charset else _decode_words(joined or whole)


def address(value: str) -> str:
    """The mailbox in a From header, in the form that compares equal; empty if there is none.

    Encoded words are left alone, so that a display name cannot pass for the address.
    """
    text = decode(raw_bytes(value))[:1000]
    return next(filter(None, map(normal_address, _candidates(text))), "")


def _candidates(header: str) -> Iterator[str]:
    """What may be its address, the likeliest first."""
    if _ADDRESS.fullmatch(header):
        yield header
    unquoted = re.sub(r'"[^"]*"', "", header)
    yield from re.findall(r"<\s*([^<>\s]+)\s*>", unquoted)[-1:]
    with suppress(RecursionError):  # comments nested hundreds deep
        yield from (found for _, found in getaddresses([header]))
    yield from unquoted.split()


def first_address(line: str) -> str:
    """In a line of text, where it may stand in any brackets, or after `mailto:` or `rfc822;`."""
    found = _ADDRESS_IN_TEXT.search(line[:1000])
    return normal_address(found[0]) if found else ""


def normal_address(text: str) -> str:
    """Lower case, and the domain in punycode, which aiosmtplib does not do for `.рф`."""
    found = _ADDRESS.fullmatch(text.strip())
    try:
        return f"{found[1]}@{found[2].encode('idna').decode()}".lower() if found else ""
    except UnicodeError:
        return ""


def message_ids(text: str) -> list[str]:
    return _MESSAGE_ID.findall(text)
