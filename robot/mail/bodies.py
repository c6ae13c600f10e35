"""Signs in a letter's text: links to a cloud, and whose letter it passes on."""

import re
from itertools import islice

from robot.mail.headers import first_address

LONGEST_BODY = 200_000

_CLOUD = re.compile(
    r"\b(cloud\.mail\.ru|files\.mail\.ru|yadi\.sk|disk\.(360\.)?yandex\.\w{1,10}|(drive|docs)\.google\.com|dropbox\.com"
    r"|1drv\.ms|onedrive\.live\.com|we\.tl|wetransfer\.com|mega\.nz|icloud\.com|dropmefiles\.com)/",
    re.IGNORECASE,
)
_FORWARD_SUBJECT = re.compile(r"\W{0,3}(fwd?|пересл\w*|wg)\b", re.IGNORECASE)
_FORWARD_MARK = re.compile(
    r"(forwarded|пересылаемое|пересланное|перенаправленное|переадресованного) (message|сообщени|письмо)", re.IGNORECASE
)
_FROM = re.compile(r"\*?(from|от|от кого|отправитель)\s?\*?:", re.IGNORECASE)
_DATED = re.compile(r".{0,20}[0-9]{4}.*:$")  # Yandex: `01.03.2025, 10:00, "Иван" <a@example.org>:`
_HEADER_LINES = 8
_MOST_FORWARDS = 10


def has_cloud_link(text: str) -> bool:
    return _CLOUD.search(text) is not None


def inline_senders(subject: str, body: str) -> list[str]:
    """Of the letters that are forwarded in the text. Outlook marks one only in the subject, and else as a reply."""
    lines = (line[:400].lstrip("> \t").rstrip() for line in body[:LONGEST_BODY].splitlines())
    senders: list[str] = []
    expected = LONGEST_BODY if _FORWARD_SUBJECT.match(subject) else 0
    for line in filter(None, lines):
        if _FORWARD_MARK.search(line):
            expected = _HEADER_LINES
        elif expected and "@" in line and (_FROM.match(line) or _DATED.match(line)):
            senders.append(first_address(line))
            expected = 0
        else:
            expected = max(0, expected - 1)
    return list(islice(filter(None, senders), _MOST_FORWARDS))
