"""What entrants and judges do with their mail programs."""

import re
from collections.abc import Sequence
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.utils import make_msgid
from urllib.parse import unquote

from robot.files.kinds import File


def write_letter(
    sender: str, to: str, subject: str, text: str = "", files: Sequence[File] = (), in_reply_to: str = ""
) -> EmailMessage:
    letter = EmailMessage(policy.SMTP.clone(max_line_length=900))
    letter["From"], letter["To"], letter["Subject"] = sender, to, subject
    letter["Message-ID"] = make_msgid(domain="example.org")
    if in_reply_to:
        letter["In-Reply-To"] = in_reply_to
    letter.set_content(text)
    for file in files:
        letter.add_attachment(file.data, "application", "octet-stream", filename=file.name)
    return letter


def open_letter(raw: bytes) -> EmailMessage:
    return message_from_bytes(raw, policy=policy.default)


def body_of(letter: EmailMessage, subtype: str = "plain") -> str:
    body = letter.get_body((subtype,))
    return str(body.get_content()) if body else ""


def links_in(letter: EmailMessage) -> list[tuple[str, str]]:
    """The subject and the text that each `mailto:` link would fill in."""
    found = re.findall(r"mailto:[^?\s]+\?subject=([^&\s]+)&body=(\S+)", body_of(letter))
    return [(unquote(subject), unquote(body)) for subject, body in found]
