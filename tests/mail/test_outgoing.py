"""Outgoing emails follow the mail standards."""

import re
from datetime import UTC, datetime
from email import message_from_bytes, policy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.language import Language
from robot.mail.headers import decode_header
from robot.mail.outgoing import OutgoingEmail, compose

SENDER = "contest@example.org"


def composed(name="Робот", subject="Тема", files=()):
    email = OutgoingEmail(
        recipient="a@example.org", subject=subject, text="а\nб\r\nв\n", html="<p>\n</p>", headers={}, files=files
    )
    return compose(email, SENDER, name, datetime(2025, 3, 1, tzinfo=UTC))[1]


def contents(raw):
    return [part.get_payload(decode=True) for part in message_from_bytes(raw).walk() if not part.is_multipart()]


def test_automatic_replies_are_suppressed_but_bounces_are_not():
    assert message_from_bytes(composed())["X-Auto-Response-Suppress"] == "DR, RN, NRN, OOF, AutoReply"


def test_text_parts_and_text_reports_have_crlf_line_ends():
    raw = composed(files=[File("R0CAA.txt", "Итог\n10\n".encode())])
    assert contents(raw) == ["а\r\nб\r\nв\r\n".encode(), b"<p>\r\n</p>", "Итог\r\n10\r\n".encode()]


@pytest.mark.parametrize(
    "file", [File("R0CAA.LOG", b"a\nb\n"), File("R0CAA.txt", "а\nб\n".encode("utf-16")), File("a.pdf", b"%PDF\n")]
)
def test_other_attachments_keep_their_bytes(file):
    assert contents(composed(files=[file]))[-1] == file.data


TEXT = st.text('абвгд abc,"—📻', min_size=1, max_size=80).map(lambda text: sanitise_line(f"Я{text}", 60))


@settings(max_examples=60, derandomize=True)
@given(st.just("Робот судейской коллегии") | TEXT, TEXT)
def test_encoded_words_fit_their_limits_and_decode_to_the_same_text(name, subject):
    raw = composed(name, subject)
    assert max(map(len, re.findall(rb"=\?utf-8\?.\?[^?]*\?=", raw))) <= 75
    assert max(len(line) for line in raw.split(b"\r\n") if b"=?utf-8?" in line) <= 76
    headers = message_from_bytes(raw)
    assert decode_header(headers["From"]) == f"{name} <{SENDER}>"
    assert decode_header(headers["Subject"]) == subject


def test_the_default_sender_name_is_read_without_an_extra_space():
    name = Language("ru")("words.sender")
    email = OutgoingEmail(recipient="a@example.org", subject="", text="", html="", headers={})
    _, raw = compose(email, SENDER, name, datetime(2025, 3, 1, tzinfo=UTC))
    assert message_from_bytes(raw, policy=policy.default)["From"].addresses[0].display_name == name
