"""Find cloud storage links and the senders of forwarded emails in an email's text."""

import re
from itertools import islice

from robot.mail.headers import first_address

MAX_BODY_CHARS = 200_000

_CLOUD_LINK = re.compile(
    r"\b(cloud\.mail\.ru|files\.mail\.ru|yadi\.sk|disk\.(360\.)?yandex\.\w{1,10}|(drive|docs)\.google\.com|dropbox\.com"
    r"|1drv\.ms|onedrive\.live\.com|we\.tl|wetransfer\.com|mega\.nz|icloud\.com|dropmefiles\.com)/",
    re.IGNORECASE,
)
_FORWARD_SUBJECT = re.compile(r"\W{0,3}(fwd?|пересл\w*|wg)\b", re.IGNORECASE)
_FORWARD_MARK = re.compile(
    r"(forwarded|пересылаемое|пересланное|перенаправленное|переадресованного) (message|сообщени|письмо)", re.IGNORECASE
)
_FROM_LINE = re.compile(r"\*?(from|от|от кого|отправитель)\s?\*?:", re.IGNORECASE)
_DATED_SENDER_LINE = re.compile(r".{0,20}[0-9]{4}.*:$")  # Yandex: `01.03.2025, 10:00, "Иван" <a@example.org>:`
_MAX_HEADER_LINES = 8
_MAX_FORWARDS = 10


def has_cloud_link(text: str) -> bool:
    """Return True if the text links to a known cloud storage or file sharing service."""
    return _CLOUD_LINK.search(text) is not None


def inline_forward_senders(subject: str, body: str) -> list[str]:
    """Return the sender addresses of the emails that are forwarded inline in the body.

    The subject is needed because Outlook marks a forward only there. Its body looks like a reply.
    """
    lines = (line[:400].lstrip("> \t").rstrip() for line in body[:MAX_BODY_CHARS].splitlines())
    senders: list[str] = []
    lines_to_search = MAX_BODY_CHARS if _FORWARD_SUBJECT.match(subject) else 0
    for line in filter(None, lines):
        if _FORWARD_MARK.search(line):
            lines_to_search = _MAX_HEADER_LINES
        elif lines_to_search and "@" in line and (_FROM_LINE.match(line) or _DATED_SENDER_LINE.match(line)):
            senders.append(first_address(line))
            lines_to_search = 0
        else:
            lines_to_search = max(0, lines_to_search - 1)
    return list(islice(filter(None, senders), _MAX_FORWARDS))
