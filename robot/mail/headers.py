"""Decode header values as real mail clients write them.

`email.policy.default` is not used, because it raises on some of these values and garbles others.
"""

import base64
import binascii
import codecs
import re
import string
from collections.abc import Iterable, Iterator
from contextlib import suppress
from email.utils import getaddresses
from itertools import islice
from urllib.parse import unquote_to_bytes

from robot.files.decoding import decode
from robot.files.names import sanitise_line
from robot.mail.mojibake import repair_mojibake

_ENCODED_WORD = re.compile(rb"=\?([\w*.:-]{0,40})\?([bq])\?([^?]*)\?=", re.IGNORECASE)
_PARAMETER = re.compile(r';\s*([\w-]+)(\*[0-9]{1,3})?(\*?)\s*=\s*("(?:[^"\\]|\\.)*"?|[^;]*)', re.DOTALL)
_ADDRESS = re.compile(r"([^\s<>()\[\],;:\\\"@\x00-\x1f\x7f]{1,64})@([\w.-]{1,190})")
_FOLD = re.compile(rb"\r?\n(?=[ \t])")
_MESSAGE_ID = re.compile(r"<[!-;=?-~]{1,900}>")
# Mail clients put these labels on Cyrillic text too, so they cannot be trusted.
_UNRELIABLE_CHARSETS = ("ascii", "iso8859-1", "cp1252", "utf-8")
# Python-specific codecs that no mail client uses. The first two take quadratic time.
_NOT_CHARSETS = ("punycode", "idna", "unicode-escape", "raw-unicode-escape")
_NOT_BASE64 = bytes(set(range(256)) - set(f"{string.ascii_letters}{string.digits}+/".encode()))
_ADDRESS_IN_TEXT = re.compile(r"[\w.+=-]{1,64}@[\w-][\w.-]{0,188}\w")
_MAX_ENCODED_WORDS = 200
_MAX_ADDRESS_LIST_CHARS = 5000


def decode_text(data: bytes, charset: str = "") -> str:
    """Decode bytes with the given charset.

    If the charset is missing, unknown, wrong or a common default, the encoding is detected from the content.
    """
    if not charset:
        return decode(data)
    label = re.sub(r"^(x-)?(win|windows|cp|ansi)[-_ ]?(?=[0-9])", "cp", charset.lower().partition("*")[0])
    try:
        if codecs.lookup(label).name not in _UNRELIABLE_CHARSETS + _NOT_CHARSETS:
            return data.decode(label).encode("utf-8", "replace").decode()
    except (LookupError, ValueError):
        pass
    return decode(data)


def header_bytes(value: str) -> bytes:
    """Return the original bytes of a header value, unfolded. The parser stores 8-bit bytes as surrogates."""
    return _FOLD.sub(b"", value.encode("utf-8", "surrogateescape"))


def decode_header(value: str) -> str:
    """Return a header value as one line of readable text, with encoded words and 8-bit bytes decoded."""
    return _decode_words(header_bytes(value))


def _decode_words(data: bytes) -> str:
    """Decode header bytes that may contain encoded words (RFC 2047).

    Adjacent words are joined before decoding, because some clients split them in the middle of a character.
    """
    if b"=?" not in data:
        return sanitise_line(repair_mojibake(decode(data)), 1000)
    pieces: list[tuple[str | None, bytes]] = []
    offset = 0
    for word in islice(_ENCODED_WORD.finditer(data), _MAX_ENCODED_WORDS):
        between, charset = data[offset : word.start()], word[1].decode().lower()
        if between.strip() or not pieces:
            pieces.append((None, between))
        payload = decode_base64(word[3]) if word[2] in b"bB" else binascii.a2b_qp(word[3], header=True)
        if pieces[-1][0] == charset:
            payload = pieces.pop()[1] + payload
        pieces.append((charset, payload))
        offset = word.end()
    pieces.append((None, data[offset:]))
    text = "".join(decode_text(payload, charset or "") for charset, payload in pieces)
    return sanitise_line(repair_mojibake(text), 1000)


def decode_base64(data: bytes) -> bytes:
    """Decode as much base64 as possible, ignoring invalid characters and missing padding."""
    clean = data.translate(None, _NOT_BASE64)
    if len(clean) % 4 == 1:  # a single character cannot encode a byte
        clean = clean[:-1]
    return base64.b64decode(clean + b"==")


def mime_parameter(value: str, name: str) -> str:
    """Return the decoded MIME parameter `name` of a header value, or "" if it is absent.

    It may be quoted or not, and encoded by RFC 2231, by RFC 2047 or as raw 8-bit bytes.
    """
    simple_value = b""
    sections: dict[int, bytes] = {}
    charset = ""
    for key, section, starred, text in _PARAMETER.findall(header_bytes(value).decode("latin-1")):
        if key.lower() != name:
            continue
        text = text.strip()
        if text.startswith('"'):
            text = re.sub(r'\\(["\\])', r"\1", text[1:].removesuffix('"'))
        if starred and section in ("", "*0") and text.count("'") >= 2:
            charset, _, text = text.split("'", 2)
        data = text.encode("latin-1")
        if section or starred:
            sections[int(section[1:] or 0)] = unquote_to_bytes(data) if starred else data
        else:
            simple_value = simple_value or data
    joined = b"".join(data for _, data in sorted(sections.items()))
    return sanitise_line(decode_text(joined, charset), 1000) if charset else _decode_words(joined or simple_value)


def sender_address(value: str) -> str:
    """Return the normalised address in a From header, or "" if there is none.

    Encoded words are not decoded, so that a display name cannot be mistaken for the address.
    """
    text = decode(header_bytes(value))[:1000]
    return next(filter(None, map(normalise_address, _address_candidates(text))), "")


def _address_candidates(header: str) -> Iterator[str]:
    """Yield the strings in a header that may be its address, the most likely first."""
    if _ADDRESS.fullmatch(header):
        yield header
    unquoted = re.sub(r'"[^"]*"', "", header)
    yield from re.findall(r"<\s*([^<>\s]+)\s*>", unquoted)[-1:]
    with suppress(RecursionError):  # raised for comments nested hundreds deep
        yield from (candidate for _, candidate in getaddresses([header]))
    yield from unquoted.split()


def addresses_in(values: Iterable[str]) -> list[str]:
    """Return the different addresses in the values of headers such as To and Cc, normalised."""
    text = re.sub(r'"[^"]*"', "", decode(header_bytes(", ".join(values)[:_MAX_ADDRESS_LIST_CHARS])))
    return list(dict.fromkeys(filter(None, map(normalise_address, _ADDRESS_IN_TEXT.findall(text)))))


def first_address(line: str) -> str:
    """Return the first address in a line of text, normalised, or "" if there is none.

    The address may be in any kind of brackets, or follow `mailto:` or `rfc822;`.
    """
    match = _ADDRESS_IN_TEXT.search(line[:1000])
    return normalise_address(match[0]) if match else ""


def normalise_address(text: str) -> str:
    """Return an address in lower case with its domain in punycode, or "" if it is not a valid address.

    aiosmtplib does not convert a domain such as `.рф` itself.
    """
    match = _ADDRESS.fullmatch(text.strip())
    try:
        return f"{match[1]}@{match[2].encode('idna').decode()}".lower() if match else ""
    except UnicodeError:
        return ""


def message_ids(text: str) -> list[str]:
    """Return all the Message-IDs in the text, with their angle brackets."""
    return _MESSAGE_ID.findall(text)
