"""Builds raw emails by hand, so that they can be malformed in any way."""

import base64
import binascii

from tests.support.world import LOGS

LOG = LOGS["R0CAA"].data
BASE64 = b"Content-Transfer-Encoding: base64\n\n"


def raw_email(*headers, body=b"text"):
    """Return a raw email from R0CAA with these extra headers."""
    return b"\n".join([*headers, b"From: r0caa@example.org", b"", body])


def multipart(*parts, headers=()):
    """Return a raw multipart email with a short text followed by these parts."""
    body = b"".join(b"--cut\n" + part + b"\n" for part in (b"Content-Type: text/plain\n\n73!", *parts))
    return raw_email(*headers, b'Content-Type: multipart/mixed; boundary="cut"', body=body + b"--cut--\n")


def attached(headers, data=LOG):
    """Return a MIME part with these headers and the data in base64."""
    return headers + b"\n" + BASE64 + base64.encodebytes(data)


def with_log(*headers):
    """Return a raw email that submits R0CAA's log and has these extra headers."""
    return multipart(attached(b"Content-Type: text/plain; name=R0CAA.LOG"), headers=[*headers, b"Subject: R0CAA SOAB"])


def uuencoded(name, data=LOG, backtick=True):
    lines = (binascii.b2a_uu(data[at : at + 45], backtick=backtick) for at in range(0, len(data), 45))
    return b"begin 644 %s\n%s`\nend\n" % (name.encode(), b"".join(lines))


def report(returned, *actions, subject="Delivery Status Notification"):
    """Return a delivery status notification (RFC 3464) about the email `returned`.

    Each action is a pair: a recipient's address and what happened to the email.
    """
    status = "".join(f"\nFinal-Recipient: rfc822; {to}\nAction: {action}\nStatus: 4.4.1\n" for to, action in actions)
    head = f"Return-Path: <>\nFrom: MAILER-DAEMON@example.org\nSubject: {subject}\n"
    head += 'Content-Type: multipart/report; report-type=delivery-status; boundary="dsn"\n\n--dsn\n\nSorry.\n'
    head += f"--dsn\nContent-Type: message/delivery-status\n\nReporting-MTA: dns; mx.example.org\n{status}\n"
    return head.encode() + b"--dsn\nContent-Type: message/rfc822\n\n" + returned + b"\n--dsn--\n"


STUB = b"""From: Microsoft Exchange Server 2010
Subject: Retrieval using the IMAP4 protocol failed for the following
 message: 17

The server couldn't retrieve the following message:

Subject: "R0CAA SOAB"
From: "Ivan" <r0caa@example.org>
Sent date: 3/1/2025 8:00:00 AM
"""


def as_cp1251(text):
    """Return the text as a mail client shows it that decodes a `mailto:` link as cp1251."""
    return "".join(bytes([byte]).decode("cp1251", "ignore") or chr(byte) for byte in text.encode())
