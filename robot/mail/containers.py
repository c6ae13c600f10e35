"""Extract files from containers other than MIME: winmail.dat, opaque S/MIME signatures and uuencode."""

import binascii
import re
from contextlib import suppress

from robot.files.kinds import File
from robot.files.names import base_name
from robot.mail.headers import decode_base64
from robot.mail.mime import Entity

TNEF_MAGIC = b"\x78\x9f\x3e\x22"
_SIGNED_DATA_OID = bytes.fromhex("06092a864886f70d010702")  # the object identifiers of RFC 5652, 5.1 and 4
_DATA_OID = bytes.fromhex("06092a864886f70d010701")
_ENVELOPED_DATA_OIDS = (bytes.fromhex("06092a864886f70d010703"), bytes.fromhex("060b2a864886f70d0109100117"))
_OCTET_STRING, _CONSTRUCTED = 0x04, 0x20
_MAX_PIECES = 100_000
_UU_BEGIN = re.compile(r"^begin(-base64)? [0-7]{3,4} +(\S.{0,255})$", re.MULTILINE)
_UU_END = re.compile(r"^(?:end|====)[ \t]{0,10}\r?$|^(?=begin)|\Z", re.MULTILINE)


def extract_winmail(data: bytes) -> list[File]:
    """Return the files inside a winmail.dat (TNEF) attachment, or an empty list if it is damaged."""
    from tnefparse import TNEF

    try:
        files = [
            (attachment.long_filename(), attachment.data) for attachment in TNEF(data, do_checksum=False).attachments
        ]
        return [File(base_name(name), body) for name, body in files if isinstance(body, bytes)]
    except MemoryError:
        raise
    except Exception:  # tnefparse can raise anything on a damaged file, which is then reported as unreadable
        return []


def signed_content(data: bytes) -> bytes:
    """Return the content inside an opaque S/MIME signature (RFC 8551, 3.5.2), or b"" for any other data.

    The signature is not verified. Streaming programs split the content into pieces and omit the enclosing lengths
    (X.690, 8.1.3.6 and 8.7.3).
    """
    is_signed = data.startswith(b"\x30") and _SIGNED_DATA_OID in data[:20]
    oid_offset = data.find(_DATA_OID, 0, 1000)
    if not is_signed or oid_offset < 0:
        return b""
    offset = oid_offset + len(_DATA_OID)
    pieces: list[bytes] = []
    for _ in range(_MAX_PIECES):
        if offset + 2 > len(data) or data[offset] not in (0xA0, _OCTET_STRING, _OCTET_STRING | _CONSTRUCTED):
            break
        tag, length, offset = data[offset], data[offset + 1], offset + 2
        if tag == 0xA0 and pieces:  # the certificates start here
            break
        if length & 0x80:
            length, offset = int.from_bytes(data[offset : offset + (length & 0x7F)]), offset + (length & 0x7F)
        if tag == _OCTET_STRING:
            pieces.append(data[offset : offset + length])
            offset += length
    return b"".join(pieces)


def is_encrypted(part: Entity) -> bool:
    """Return True if the part is encrypted with S/MIME or PGP/MIME."""
    is_enveloped = "pkcs7-mime" in part.content_type and any(
        oid in part.decoded_body()[:24] for oid in _ENVELOPED_DATA_OIDS
    )
    return is_enveloped or part.content_type == "multipart/encrypted"


def extract_uuencoded(text: str, max_files: int) -> tuple[str, list[File]]:
    """Extract up to `max_files` uuencoded files from a text. Return the remaining text and the files."""
    rest: list[str] = []
    files: list[File] = []
    offset = 0
    while len(files) < max_files and (begin := _UU_BEGIN.search(text, offset)):
        end = _UU_END.search(text, begin.end())
        assert end
        block = text[begin.end() : end.start()].encode("ascii", "ignore")
        files.append(File(base_name(begin[2]), decode_base64(block) if begin[1] else _uudecode(block)))
        rest.append(text[offset : begin.start()])
        offset = end.end()
    return "".join(rest) + text[offset:], files


def _uudecode(block: bytes) -> bytes:
    """Decode the lines of a uuencoded block, skipping invalid ones."""
    data = bytearray()
    for line in re.finditer(rb"(?m)^[!-M][ -`]*", block):
        # Some encoders pad a line past the length that its first character gives.
        with suppress(binascii.Error):
            data += binascii.a2b_uu(line[0][: ((line[0][0] - 32) * 4 + 5) // 3])
    return bytes(data)
