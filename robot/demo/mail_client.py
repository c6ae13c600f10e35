"""Writes and reads emails, as the mail program of an entrant or a judge would."""

import re
from collections.abc import Sequence
from email import message_from_bytes, policy
from email.message import EmailMessage
from email.utils import make_msgid
from urllib.parse import unquote

from robot.files.kinds import File


def compose_email(
    sender: str, to: str, subject: str, text: str = "", files: Sequence[File] = (), in_reply_to: str = ""
) -> EmailMessage:
    """Return a new email with a plain text body and the given files attached."""
    message = EmailMessage(policy.SMTP.clone(max_line_length=900))
    message["From"], message["To"], message["Subject"] = sender, to, subject
    message["Message-ID"] = make_msgid(domain="example.org")
    if in_reply_to:
        message["In-Reply-To"] = in_reply_to
    message.set_content(text)
    for file in files:
        message.add_attachment(file.data, "application", "octet-stream", filename=file.name)
    return message


def open_email(raw: bytes) -> EmailMessage:
    """Parse the bytes of an email with the standard library's parser."""
    return message_from_bytes(raw, policy=policy.default)


def body_of(message: EmailMessage, subtype: str = "plain") -> str:
    """Return the email's text body, or its HTML body if `subtype` is "html". Return "" if there is none."""
    body = message.get_body((subtype,))
    return str(body.get_content()).replace("\r\n", "\n") if body else ""


def mailto_links(message: EmailMessage) -> list[tuple[str, str]]:
    """Return the (subject, body) that each `mailto:` link in the email's text would fill in."""
    links = re.findall(r"mailto:[^?\s]+\?subject=([^&\s]+)&body=(\S+)", body_of(message))
    return [(unquote(subject), unquote(body)) for subject, body in links]
