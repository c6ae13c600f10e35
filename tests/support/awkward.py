"""Emails that could make a parser use much time or memory.

Each is a function of its size, so that a test can measure how the cost grows.
"""

from collections.abc import Callable

from tests.support.emails import attached, multipart, raw_email
from tests.support.files import zipped


def _html(body):
    return raw_email(b"Content-Type: text/html", body=body)


def _nested(depth, body):
    for level in range(depth):
        body = b'Content-Type: multipart/mixed; boundary="b%d"\n\n--b%d\n%s\n--b%d--' % (level, level, body, level)
    return b"From: r0caa@example.org\n" + body


def _zip(members):
    return multipart(attached(b"Content-Type: application/zip; name=a.zip", zipped(members)))


def _stations(first, count):
    line = "QSO: 3650 PH 2025-02-28 1200 R{0}AA 59 1 HK06 R0JBB 59 1 AM13"
    return "".join(
        f"START-OF-LOG: 3.0\nCALLSIGN: R{n}AA\n{line.format(n)}\nEND-OF-LOG:\n" for n in range(first, first + count)
    )


# A size of 40,000 is the largest that the tests send.
AWKWARD: dict[str, Callable[[int], bytes]] = {
    "a tag that never ends": lambda n: _html(b"<" + b"a" * n),
    "tags that never end": lambda n: _html(b"<a " * n),
    "comments that never end": lambda n: _html(b"<!--" * n),
    "stray end tags": lambda n: _html(b"<b>" * n + b"</i>" * n),
    "a huge character number": lambda n: _html(b"&#" + b"1" * n),
    "an answer of short lines": lambda n: raw_email(body="ответ 1 я\n".encode() + b"a\n" * n),
    "headers in the text": lambda n: raw_email(body=b"To: a\n" * n),
    "dates in the text": lambda n: raw_email(b"Subject: Fwd", body=b"On 1.2.2025 @\n" * n),
    "nested past the limit": lambda n: _nested(190, b"\n" + b"a\n" * 4 * n),
    "nested to the limit": lambda n: _nested(19, b"\n" + b"\n--b" * 4 * n),
    "many parts": lambda n: multipart(*[b""] * n),
    "many headers": lambda n: raw_email(*[b"To: b"] * n),
    "parts with no headers": lambda n: multipart(*[b"a\n" * 1000] * (n // 100)),
    "encoded words": lambda n: raw_email(b"Subject: " + b"=?a?q?=E0?= =?b?q?=E1?= " * n),
    "comments in an address": lambda n: raw_email(b"From: " + b"(" * n),
    "a codec that is no charset": lambda n: raw_email(b"Content-Type: text/plain; charset=punycode", body=b"a" * 9 * n),
    "uuencode that never ends": lambda n: raw_email(body=b"begin 644 a\n" * n),
    "one long line in an archive": lambda n: _zip({"a.log": b"START-OF-LOG: 3.0\nQSO: " + b"1 " * 300 * n}),
    "many logs in an archive": lambda n: _zip({f"{k}.log": _stations(k * 40, 200) for k in range(n // 200)}),
}
