"""A letter's MIME tree, flattened to its text and its files."""

import re
from email.message import Message

from robot.files import limits
from robot.files.kinds import LOG_KINDS, File, kind_of
from robot.files.limits import LimitError
from robot.files.names import base_name
from robot.mail.headers import decode_text, parameter
from robot.mail.mime import Entity, read_entity, read_letter
from robot.mail.wrappings import TNEF_MAGIC, from_winmail, is_encrypted, signed_content, without_uuencoded

_LETTERS = ("message/rfc822", "message/global", "text/rfc822-headers", "message/global-headers")
_REPORTS = ("message/delivery-status", "message/global-delivery-status")
_CLUTTER = ("application/applefile", "message/disposition-notification")
_SIGNED_NAME = re.compile(r"\.(p7m|p7s|sig|sgn)$", re.IGNORECASE)
_MOST_BYTES = 8 * limits.LETTER_BYTES  # a part is looked through once for each part around it
_MOST_HEADER_BYTES = 8 * limits.HEADER_BYTES
_MOST_LINES = 1_000_000
_MOST_DASHED = 100_000


class Parts:
    """`plain` and `html` are the letter's own bodies; `forwarded` are those of letters inside it."""

    def __init__(self, letter: Entity) -> None:
        self.plain: list[str] = []
        self.html: list[str] = []
        self.forwarded: list[str] = []
        self.enclosed: list[Message] = []  # the headers of the letters inside it, outermost first
        self.files: list[File] = []
        self.own_files: list[File] = []  # those that are not in an enclosed letter
        self.report = ""  # its own delivery status (RFC 3464)
        self._count = self._bytes = self._header_bytes = self._lines = self._dashed = 0
        self._has_body = False
        if is_encrypted(letter):
            raise LimitError("letter_encrypted", 0)
        self._walk(letter, 0, inner=False)

    def _walk(self, part: Entity, depth: int, inner: bool) -> None:
        self._count += 1
        self._bytes += len(part.body)
        if depth > limits.MIME_DEPTH or self._count > limits.MIME_PARTS or self._bytes > _MOST_BYTES:
            raise _too_complex()
        content_type, count = part.content_type, self._count
        if content_type.startswith("multipart/"):
            dashed = part.dashed_lines(_MOST_DASHED + 1)
            self._dashed += len(dashed)
            if self._dashed > _MOST_DASHED:
                raise _too_complex()
            for child in part.parts(parameter(part.headers.get("Content-Type", ""), "boundary"), dashed):
                entity = self._counted(read_entity(child), len(child))
                if content_type == "multipart/digest" and "Content-Type" not in entity.headers:
                    entity.headers.set_raw("Content-Type", "message/rfc822")  # RFC 2046, 5.1.5
                self._walk(entity, depth + 1, inner)
            if self._count > count:
                return
        if content_type in _LETTERS:
            self._enter(part.decoded(), depth)
        elif content_type in _REPORTS:
            self.report = self.report if inner else decode_text(part.decoded()[: limits.HEADER_BYTES])
        elif content_type not in _CLUTTER:
            self._leaf(part, depth, inner)

    def _counted(self, entity: Entity, length: int) -> Entity:
        self._header_bytes += length - len(entity.body)
        if self._header_bytes > _MOST_HEADER_BYTES:
            raise _too_complex()
        return entity

    def _enter(self, raw: bytes, depth: int) -> None:
        letter = self._counted(read_letter(raw), len(raw))
        self.enclosed.append(letter.headers)
        had_body, self._has_body = self._has_body, False
        self._walk(letter, depth + 1, inner=True)
        self._has_body = had_body

    def _leaf(self, part: Entity, depth: int, inner: bool) -> None:
        data = part.decoded()
        content_type, disposition = (part.headers.get(name, "") for name in ("Content-Type", "Content-Disposition"))
        name = base_name(parameter(disposition, "filename") or parameter(content_type, "name"))
        main_type, _, subtype = part.content_type.partition("/")
        is_declared = name or disposition.lower().startswith("attachment")
        is_uuencoded = "uue" in part.headers.get("Content-Transfer-Encoding", "").lower() or name.endswith(".uue")
        # The first text is the body. A log in any later one is an attachment that nobody declared.
        is_body = subtype == "html" or (subtype == "plain" and not self._has_body)
        if is_uuencoded and (files := self._uuencoded(decode_text(data))[1]):
            self._add(files, inner)
        elif main_type in ("text", "multipart") and not is_declared and (is_body or kind_of(data) not in LOG_KINDS):
            self._has_body = True
            text, files = self._uuencoded(decode_text(data, parameter(content_type, "charset")))
            (self.forwarded if inner else self.html if subtype == "html" else self.plain).append(text)
            self._add(files, inner)
        else:
            self._attachment(File(name or f"attachment-{len(self.files) + 1}", data), depth, inner)

    def _attachment(self, file: File, depth: int, inner: bool) -> None:
        if content := signed_content(file.data):
            signed = self._counted(read_letter(content), len(content))
            if "Content-Type" in signed.headers:
                self._walk(signed, depth + 1, inner)
            else:  # a file that was signed by itself
                self._add([File(_SIGNED_NAME.sub("", file.name), content)], inner)
        elif file.data.startswith(TNEF_MAGIC):
            self._add(from_winmail(file.data) or [file], inner)
        elif file.name.lower().endswith(".eml") and "From" in read_letter(file.data).headers:
            self._enter(file.data, depth)
        else:
            self._add([file], inner)

    def _uuencoded(self, text: str) -> tuple[str, list[File]]:
        if "begin" not in text:
            return text, []
        self._lines += text.count("\n")
        if self._lines > _MOST_LINES:
            raise _too_complex()
        return without_uuencoded(text, limits.FILES + 1)

    def _add(self, files: list[File], inner: bool) -> None:
        self.files += files
        self.own_files += [] if inner else files
        if len(self.files) > limits.MIME_PARTS:
            raise LimitError("too_many_files", limits.FILES)


def _too_complex() -> LimitError:
    return LimitError("letter_too_complex", limits.MIME_PARTS)
