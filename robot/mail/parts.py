"""Flatten an email's MIME tree into its texts and its files."""

import re
from email.message import Message

from robot.files import limits
from robot.files.kinds import LOG_KINDS, File, detect_kind
from robot.files.limits import LimitError
from robot.files.names import base_name
from robot.mail.containers import TNEF_MAGIC, extract_uuencoded, extract_winmail, is_encrypted, signed_content
from robot.mail.headers import decode_text, mime_parameter
from robot.mail.mime import Entity, split_email, split_entity

_EMAIL_TYPES = ("message/rfc822", "message/global", "text/rfc822-headers", "message/global-headers")
_REPORT_TYPES = ("message/delivery-status", "message/global-delivery-status")
_IGNORED_TYPES = ("application/applefile", "message/disposition-notification")
_SIGNED_NAME = re.compile(r"\.(p7m|p7s|sig|sgn)$", re.IGNORECASE)
_MAX_SCANNED_BYTES = 8 * limits.MAX_EMAIL_BYTES  # a part is scanned again for each part that encloses it
_MAX_HEADER_BYTES = 8 * limits.MAX_HEADER_BYTES
_MAX_UUENCODE_LINES = 1_000_000
_MAX_BOUNDARY_CANDIDATES = 100_000


class EmailParts:
    """The texts and files of an email. Raises LimitError if the email is encrypted or too complex.

    `plain` and `html` are the email's own bodies. `forwarded` holds the bodies of the emails attached to it.
    """

    def __init__(self, email: Entity) -> None:
        self.plain: list[str] = []
        self.html: list[str] = []
        self.forwarded: list[str] = []
        self.enclosed: list[Message] = []  # the headers of attached emails, outermost first
        self.files: list[File] = []
        self.own_files: list[File] = []  # the files that are not inside an attached email
        self.report = ""  # the email's own delivery status report (RFC 3464)
        self._part_count = self._scanned_bytes = self._header_bytes = self._line_count = self._candidate_count = 0
        self._has_body = False
        if is_encrypted(email):
            raise LimitError("letter_encrypted", 0)
        self._walk(email, 0, is_enclosed=False)

    def _walk(self, part: Entity, depth: int, is_enclosed: bool) -> None:
        """Collect the texts and files of a part, recursively. `is_enclosed` is True inside an attached email."""
        self._part_count += 1
        self._scanned_bytes += len(part.body)
        if (
            depth > limits.MAX_MIME_DEPTH
            or self._part_count > limits.MAX_MIME_PARTS
            or self._scanned_bytes > _MAX_SCANNED_BYTES
        ):
            raise _too_complex_error()
        content_type, count = part.content_type, self._part_count
        if content_type.startswith("multipart/"):
            candidates = part.boundary_candidates(_MAX_BOUNDARY_CANDIDATES + 1)
            self._candidate_count += len(candidates)
            if self._candidate_count > _MAX_BOUNDARY_CANDIDATES:
                raise _too_complex_error()
            for child in part.parts(mime_parameter(part.headers.get("Content-Type", ""), "boundary"), candidates):
                entity = self._count_header_bytes(split_entity(child), len(child))
                if content_type == "multipart/digest" and "Content-Type" not in entity.headers:
                    entity.headers.set_raw("Content-Type", "message/rfc822")  # RFC 2046, 5.1.5
                self._walk(entity, depth + 1, is_enclosed)
            if self._part_count > count:
                return
        if content_type in _EMAIL_TYPES:
            self._walk_enclosed_email(part.decoded_body(), depth)
        elif content_type in _REPORT_TYPES:
            self.report = self.report if is_enclosed else decode_text(part.decoded_body()[: limits.MAX_HEADER_BYTES])
        elif content_type not in _IGNORED_TYPES:
            self._add_leaf(part, depth, is_enclosed)

    def _count_header_bytes(self, entity: Entity, length: int) -> Entity:
        """Add the size of an entity's headers to the total and return the entity. Raises LimitError over the limit."""
        self._header_bytes += length - len(entity.body)
        if self._header_bytes > _MAX_HEADER_BYTES:
            raise _too_complex_error()
        return entity

    def _walk_enclosed_email(self, raw: bytes, depth: int) -> None:
        """Record the headers of an attached email, and collect its texts and files."""
        email = self._count_header_bytes(split_email(raw), len(raw))
        self.enclosed.append(email.headers)
        had_body, self._has_body = self._has_body, False
        self._walk(email, depth + 1, is_enclosed=True)
        self._has_body = had_body

    def _add_leaf(self, part: Entity, depth: int, is_enclosed: bool) -> None:
        """Record a part that has no children, either as body text or as a file."""
        data = part.decoded_body()
        content_type, disposition = (part.headers.get(name, "") for name in ("Content-Type", "Content-Disposition"))
        name = base_name(mime_parameter(disposition, "filename") or mime_parameter(content_type, "name"))
        main_type, _, subtype = part.content_type.partition("/")
        is_declared = name or disposition.lower().startswith("attachment")
        is_uuencoded = "uue" in part.headers.get("Content-Transfer-Encoding", "").lower() or name.endswith(".uue")
        # The first text part is the body. A log in a later text part is an undeclared attachment.
        is_body = subtype == "html" or (subtype == "plain" and not self._has_body)
        if is_uuencoded and (files := self._split_uuencoded(decode_text(data))[1]):
            self._add_files(files, is_enclosed)
        elif main_type in ("text", "multipart") and not is_declared and (is_body or detect_kind(data) not in LOG_KINDS):
            self._has_body = True
            text, files = self._split_uuencoded(decode_text(data, mime_parameter(content_type, "charset")))
            if is_enclosed:
                self.forwarded.append(text)
            elif subtype == "html":
                self.html.append(text)
            else:
                self.plain.append(text)
            self._add_files(files, is_enclosed)
        else:
            self._add_attachment(File(name or f"attachment-{len(self.files) + 1}", data), depth, is_enclosed)

    def _add_attachment(self, file: File, depth: int, is_enclosed: bool) -> None:
        """Record an attached file. An S/MIME signature, a winmail.dat or an `.eml` file is unpacked first."""
        if content := signed_content(file.data):
            signed = self._count_header_bytes(split_email(content), len(content))
            if "Content-Type" in signed.headers:
                self._walk(signed, depth + 1, is_enclosed)
            else:  # a signed file rather than a signed MIME part
                self._add_files([File(_SIGNED_NAME.sub("", file.name), content)], is_enclosed)
        elif file.data.startswith(TNEF_MAGIC):
            self._add_files(extract_winmail(file.data) or [file], is_enclosed)
        elif file.name.lower().endswith(".eml") and "From" in split_email(file.data).headers:
            self._walk_enclosed_email(file.data, depth)
        else:
            self._add_files([file], is_enclosed)

    def _split_uuencoded(self, text: str) -> tuple[str, list[File]]:
        """Return the text without its uuencoded files, and those files decoded."""
        if "begin" not in text:
            return text, []
        self._line_count += text.count("\n")
        if self._line_count > _MAX_UUENCODE_LINES:
            raise _too_complex_error()
        return extract_uuencoded(text, limits.MAX_FILES + 1)

    def _add_files(self, files: list[File], is_enclosed: bool) -> None:
        """Record files. Raises LimitError if there are too many."""
        self.files += files
        if not is_enclosed:
            self.own_files += files
        if len(self.files) > limits.MAX_MIME_PARTS:
            raise LimitError("too_many_files", limits.MAX_FILES)


def _too_complex_error() -> LimitError:
    return LimitError("letter_too_complex", limits.MAX_MIME_PARTS)
