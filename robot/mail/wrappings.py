"""What mail programs wrap files in, other than MIME: winmail.dat, an opaque signature and uuencode."""

import binascii
import re
from contextlib import suppress

from robot.files.kinds import File
from robot.files.names import base_name
from robot.mail.headers import from_base64
from robot.mail.mime import Entity

TNEF_MAGIC = b"\x78\x9f\x3e\x22"
_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")  # the object identifiers of RFC 5652, 5.1 and 4
_DATA = bytes.fromhex("06092a864886f70d010701")
_ENVELOPED_DATA = (bytes.fromhex("06092a864886f70d010703"), bytes.fromhex("060b2a864886f70d0109100117"))
_OCTET_STRING, _CONSTRUCTED = 0x04, 0x20
_MOST_PIECES = 100_000
_UU_BEGIN = re.compile(r"^begin(-base64)? [0-7]{3,4} +(\S.{0,255})$", re.MULTILINE)
_UU_END = re.compile(r"^(?:end|====)[ \t]{0,10}\r?$|^(?=begin)|\Z", re.MULTILINE)


def from_winmail(data: bytes) -> list[File]:
    from tnefparse import TNEF

    try:
        files = [(found.long_filename(), found.data) for found in TNEF(data, do_checksum=False).attachments]
        return [File(base_name(name), body) for name, body in files if isinstance(body, bytes)]
    except MemoryError:
        raise
    except Exception:  # tnefparse raises whatever a damaged file leads it to; the file is then named as unreadable
        return []


def signed_content(data: bytes) -> bytes:
    """What an opaque signature holds (RFC 8551, 3.5.2); empty for anything else. The signature is not checked.

    Programs that stream cut the content into pieces and give no lengths around them (X.690, 8.1.3.6 and 8.7.3).
    """
    found = data.find(_DATA, 0, 1000) if data.startswith(b"\x30") and _SIGNED_DATA in data[:20] else -1
    at = found + len(_DATA)
    pieces: list[bytes] = []
    for _ in range(_MOST_PIECES if found >= 0 else 0):
        if at + 2 > len(data) or data[at] not in (0xA0, _OCTET_STRING, _OCTET_STRING | _CONSTRUCTED):
            break
        tag, length, at = data[at], data[at + 1], at + 2
        if tag == 0xA0 and pieces:  # the certificates
            break
        if length & 0x80:
            length, at = int.from_bytes(data[at : at + (length & 0x7F)]), at + (length & 0x7F)
        if tag == _OCTET_STRING:
            pieces.append(data[at : at + length])
            at += length
    return b"".join(pieces)


def is_encrypted(part: Entity) -> bool:
    is_enveloped = "pkcs7-mime" in part.content_type and any(oid in part.decoded()[:24] for oid in _ENVELOPED_DATA)
    return is_enveloped or part.content_type == "multipart/encrypted"


def without_uuencoded(text: str, most: int) -> tuple[str, list[File]]:
    """The text apart from the files that are written into it, and no more than `most` of those."""
    rest: list[str] = []
    files: list[File] = []
    at = 0
    while len(files) < most and (begin := _UU_BEGIN.search(text, at)):
        end = _UU_END.search(text, begin.end())
        assert end
        block = text[begin.end() : end.start()].encode("ascii", "ignore")
        files.append(File(base_name(begin[2]), from_base64(block) if begin[1] else _uudecode(block)))
        rest.append(text[at : begin.start()])
        at = end.end()
    return "".join(rest) + text[at:], files


def _uudecode(block: bytes) -> bytes:
    data = bytearray()
    for line in re.finditer(rb"(?m)^[!-M][ -`]*", block):
        # Some encoders pad a line past the length that its first character gives.
        with suppress(binascii.Error):
            data += binascii.a2b_uu(line[0][: ((line[0][0] - 32) * 4 + 5) // 3])
    return bytes(data)
