"""Parsing emails as real mail clients write them, and composing our own."""

import base64
import quopri
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.demo.mail_client import body_of, compose_email, open_email
from robot.files.kinds import File
from robot.mail.html_text import html_to_text
from robot.mail.incoming import parse_email
from robot.mail.outgoing import OutgoingEmail, compose
from robot.mail.quotations import strip_quotations
from tests.support.emails import LOG, attached, multipart, raw_email, uuencoded, with_log
from tests.support.files import winmail, zipped
from tests.support.world import LOGS


def encoded_word(text, codec, label=None):
    """Return the text as an RFC 2047 encoded word, optionally with a charset label that differs from the codec."""
    return b"=?%s?B?%s?=" % ((label or codec).encode(), base64.b64encode(text.encode(codec)))


@pytest.mark.parametrize(
    "header",
    [
        "Отчёт R0CAA".encode(),
        "Отчёт R0CAA".encode("cp1251"),
        "Отчёт R0CAA".encode("koi8-r"),
        encoded_word("Отчёт R0CAA", "koi8-r"),
        encoded_word("Отчёт", "cp1251", "win-1251") + b" R0CAA",
        encoded_word("Отчёт R0CAA", "cp1251", "iso-8859-1"),
        encoded_word("Отчёт R0CAA", "cp1251", "x-unknown"),
        b"=?utf-8?q?=D0=9E=D1?=\n =?utf-8?q?=82=D1=87=D1=91=D1=82_R0CAA?=",
    ],
)
def test_a_subject_is_decoded_from_any_encoding(header):
    assert parse_email(raw_email(b"Subject: " + header)).subject == "Отчёт R0CAA"


@pytest.mark.parametrize(
    ("header", "sender"),
    [
        ("Иванов, Иван <R0CAA@Example.org>".encode("cp1251"), "r0caa@example.org"),
        (b'"judge@example.org" <r0caa@example.org>', "r0caa@example.org"),
        (encoded_word("<judge@example.org>", "utf-8") + b" <r0caa@example.org>", "r0caa@example.org"),
        (b"r0caa@example.org (Ivan", "r0caa@example.org"),
        ("r0caa@пример.example.org".encode(), "r0caa@xn--e1afmkfd.example.org"),
        (b"<>", ""),
    ],
)
def test_the_sender_is_read_from_any_form_of_the_from_header(header, sender):
    assert parse_email(b"From: " + header + b"\n\ntext").sender == sender


@pytest.mark.parametrize(
    "header",
    [
        'Content-Disposition: attachment; filename="мой лог.cbr"'.encode("cp1251"),
        "Content-Disposition: attachment; filename=мой лог.cbr".encode(),
        'Content-Disposition: inline; filename="C:\\Logs\\мой лог.cbr"'.encode(),
        b"Content-Disposition: attachment; filename=" + encoded_word("мой лог.cbr", "koi8-r"),
        b"Content-Disposition: attachment; filename*=windows-1251''%EC%EE%E9%20%EB%EE%E3.cbr",
        b"Content-Disposition: attachment;\n filename*0*=utf-8''%D0%BC%D0%BE%D0%B9%20%D0;\n"
        b" filename*1*=%BB%D0%BE%D0%B3; filename*2=.cbr",
        b'Content-Type: application/octet-stream; NAME="' + encoded_word("мой лог.cbr", "utf-8") + b'"',
    ],
)
def test_a_file_name_is_decoded_from_any_encoding(header):
    assert parse_email(multipart(attached(header))).files == [File("мой лог.cbr", LOG)]


INNER = multipart(attached(b"Content-Type: text/plain; name=R0CAA.LOG")).replace(b"cut", b"inner")
FORWARD = b"Content-Type: message/rfc822"
EMAILS_WITH_LOG = {
    "undeclared": multipart(attached(b"Content-Type: application/octet-stream")),
    "second text": multipart(b"Content-Type: text/plain; charset=utf-8\n\n" + LOG),
    "the body is the file": raw_email(
        b"Content-Type: text/plain; name=R0CAA.LOG", b"Content-Transfer-Encoding: base64", body=base64.encodebytes(LOG)
    ),
    "mislabelled": multipart(attached(b"Content-Type: application/pdf; name=R0CAA.pdf")),
    "forwarded": multipart(FORWARD + b"\n\n" + INNER),
    "forwarded in base64": multipart(attached(FORWARD, INNER)),
    "forwarded as quoted-printable": multipart(
        FORWARD + b"\nContent-Transfer-Encoding: quoted-printable\n\n" + quopri.encodestring(INNER)
    ),
    "attached .eml": multipart(attached(b"Content-Type: application/octet-stream; name=log.eml", INNER)),
    "winmail": multipart(attached(b"Content-Type: application/ms-tnef; name=winmail.dat", winmail("R0CAA.LOG", LOG))),
    "zip": multipart(attached(b"Content-Type: application/zip; name=a.zip", zipped({"logs/R0CAA.LOG": LOG}))),
    "signature picture": multipart(
        attached(b"Content-Type: image/png\nContent-ID: <1>", b"\x89PNG\r\n"),
        attached(b"Content-Type: text/plain; name=R0CAA.LOG"),
    ),
    "uuencoded in the body": raw_email(body=b"73!\n\n" + uuencoded("R0CAA.LOG") + b"\nIvan"),
    "uuencoded with spaces": raw_email(body=uuencoded("R0CAA.LOG", backtick=False).replace(b"\n", b"\r\n")),
    "uuencoded as base64": raw_email(body=b"begin-base64 644 R0CAA.LOG\n" + base64.encodebytes(LOG) + b"====\n"),
    "uuencoded archive": raw_email(body=uuencoded("a.zip", zipped({"R0CAA.LOG": LOG}))),
    "uuencoded part": multipart(b"Content-Transfer-Encoding: x-uuencode\n\n" + uuencoded("R0CAA.LOG")),
    "beside a stored document": multipart(
        attached(b"Content-Type: application/zip", zipped({"a.docx": zipped({"word/document.xml": b""}), "a": LOG}, 0))
    ),
    "named as a signature": multipart(attached(b"Content-Type: text/plain; name=R0CAA.asc")),
    "wrong boundary": INNER.replace(b'boundary="inner"', b'boundary="other"'),
    "boundary on a line of its own": INNER.replace(b"; boundary", b";\nboundary"),
    "broken header in the part": multipart(attached(b"Content-Type: text/plain; name=R0CAA.LOG\nstray words")),
    "part with no headers": multipart(LOG),
    "no blank line under the headers": INNER.replace(b"\n\n--inner", b"\n--inner", 1),
    "base64 with no padding": INNER.replace(b"=\n", b"\n").replace(b"=\n", b"\n"),
    "carriage returns alone": INNER.replace(b"\n", b"\r"),
    "doubled carriage returns": INNER.replace(b"\n", b"\r\r\n"),
    "digest": multipart(b"\n" + INNER).replace(b"multipart/mixed", b"multipart/digest", 1),
    "no closing boundary": INNER.removesuffix(b"--inner--\n"),
}


@pytest.mark.parametrize("case", EMAILS_WITH_LOG)
def test_the_log_is_found_however_it_is_attached(case):
    assert [file.data for file in parse_email(EMAILS_WITH_LOG[case]).logs] == [LOG]


@pytest.mark.parametrize(
    ("header", "nature"),
    [
        (b"Auto-Submitted: no", "person"),
        (b"Auto-Submitted: auto-replied", "automatic"),
        (b"Return-Path: <>", "automatic"),
        ("Subject: Автоответ: в отпуске".encode(), "automatic"),
        (b"X-Failed-Recipients: a@example.org", "bounce"),
        (b"From: MAILER-DAEMON@example.org", "bounce"),
        (b"List-Id: <news.example.org>", "bulk"),
        (b"Precedence: bulk", "bulk"),
        (b"From: no-reply@example.org", "bulk"),
    ],
)
def test_automatic_and_bulk_emails_are_recognised(header, nature):
    assert parse_email(raw_email(header)).sender_kind == nature


@pytest.mark.parametrize(
    ("results", "forged"),
    [
        ([], False),
        (["mx.example.org; spf=pass; dmarc=fail (p=reject)"], True),
        (["mx.example.org; spf=fail; dkim=none"], True),
        (["mx.example.org; spf=fail; dkim=pass"], False),
        (["mx.example.org; spf=softfail"], False),
        (["mx.example.org; dmarc=fail", "mx.example.org; dmarc=pass"], True),
        (["mx.example.org; dmarc=pass", "mx.example.org; dmarc=fail"], False),
        (["mx.example.org; spf=fail", "mx.example.org; dkim=pass"], False),
        (["mx.example.org; dkim=fail", "mx.example.org; dkim=pass", "mx.example.org; spf=fail"], False),
        (["mx.example.org; dkim=none", "mx.example.org; spf=pass", "mx.example.org; dmarc=fail"], True),
        (["mx.example.org; spf=fail; dkim=none", "mx.example.org; dkim=pass"], True),
        (["mx.example.org; spf=fail", "mx.example.org; dkim=none", "mx.example.org; dkim=pass"], True),
        (["mx.example.org; spf=fail\nReceived: from stranger.example.net", "mx.example.org; dkim=pass"], True),
        (["mx.example.org; dkim=none\nReceived: from a.example.net", "mx.example.org; dmarc=fail"], True),
        (["mx.example.org; spf=fail\nReceived: by mx.example.org", "mx.example.org; dkim=pass"], False),
        (["mx.example.org; spf=fail", "mx.example.net; dkim=pass"], True),
        (['mx.example.org; spf=fail smtp.mailfrom="a; dkim=pass"@example.net'], True),
        (["mx.example.org; spf=fail (from (a); dkim=pass (b))"], True),
        (["mx.notexample.org; dmarc=fail"], False),
    ],
)
def test_only_our_providers_topmost_verdict_marks_a_forgery(results, forged):
    raw = raw_email(*(f"Authentication-Results: {result}".encode() for result in results))
    assert parse_email(raw, ["example.org"]).forged == forged


@pytest.mark.parametrize(
    "history",
    [
        "> принять 2 цитата",
        "1 марта, 10:00, Робот <contest@example.org>:\nпринять 2 цитата",
        "-----Original Message-----\nпринять 2 цитата",
        "От: contest@example.org\nпринять 2 цитата",
        "[logrobot] Сводка\nпринять 2 цитата",
        html_to_text("<blockquote><div>принять 2 цитата</div></blockquote>"),
    ],
)
def test_quotations_are_stripped(history):
    assert strip_quotations(f"принять 1 своё\n\n{history}") == "принять 1 своё"


@pytest.mark.parametrize(
    "line",
    [b"no colon here", "строка без двоеточия".encode(), b"From a@example.org Sat Mar  1", b"", b"\xef\xbb\xbfX: 1"],
)
def test_a_broken_header_line_hides_none_of_the_others(line):
    for raw in (with_log(line), with_log(b"Received: by mx.example.org", line or b":")):
        parsed = parse_email(raw)
        assert (parsed.sender, parsed.subject, parsed.logs) == ("r0caa@example.org", "R0CAA SOAB", [LOGS["R0CAA"]])


def test_text_straight_under_the_headers_is_the_body():
    parsed = parse_email("From : r0caa@example.org\nЗдравствуйте!\nPS: спасибо".encode())
    assert (parsed.sender, parsed.text) == ("r0caa@example.org", "Здравствуйте!\nPS: спасибо")


@pytest.mark.parametrize(
    ("subject", "body", "senders"),
    [
        ("log", "---------- Forwarded message ---------\nFrom: Ivan <a@example.org>\nTo: b@example.org", 1),
        ("log", "-------- Пересылаемое сообщение --------\nКому: b@example.org\nОт кого: Иван <a@example.org>", 1),
        ("log", '-------- Пересылаемое сообщение --------\n01.03.2025, 10:00, "Иван" <a@example.org>:', 1),
        ("log", "Begin forwarded message:\n\n> From: a@example.org", 1),
        ("FW: log", "Смотрите ниже\n\nFrom: Ivan [mailto:a@example.org]\nSent: Saturday", 1),
        ("RE: log", "Спасибо\n\nFrom: Ivan [mailto:a@example.org]\nSent: Saturday", 0),
    ],
)
def test_the_sender_of_an_inline_forward_is_found(subject, body, senders):
    raw = raw_email(f"Subject: {subject}".encode(), body=body.encode())
    assert parse_email(raw).forwarded_senders == ["a@example.org"] * senders


def test_the_sender_of_an_attached_email_is_found():
    assert parse_email(EMAILS_WITH_LOG["forwarded"]).forwarded_senders == ["r0caa@example.org"]


def test_a_deeply_nested_email_exceeds_the_limit():
    nested = compose_email("a@example.org", "b@example.org", "log", "", [LOGS["R0CAA"]]).as_bytes()
    for _ in range(30):
        nested = raw_email(FORWARD, body=nested)
    assert parse_email(nested).over_limit.code == "letter_too_complex"


@given(st.lists(st.text("абвёЖ=?_AZ09,:", min_size=1, max_size=12), min_size=1, max_size=15).map(" ".join))
def test_our_subjects_survive_folding_and_add_no_header(subject):
    long_id = f"<{'x' * 120}@example.org>"
    draft = OutgoingEmail(
        recipient="a@example.org", subject=f"{subject}\nBcc: x", text="", html="", headers={}, thread=[long_id]
    )
    raw = compose(draft, "contest@example.org", "Робот", datetime(2025, 3, 1, tzinfo=UTC))[1]
    assert (parse_email(raw).subject, open_email(raw)["Bcc"]) == (f"{subject} Bcc: x", None)
    assert raw.isascii()
    assert f"In-Reply-To: {long_id}\r\n".encode() in raw


@pytest.mark.parametrize("name", ["R0CAA.txt", 'a "b"; c\\.pdf', "Диплом № 1.pdf"])
def test_our_emails_are_valid_mime(name):
    draft = OutgoingEmail(
        recipient="a@example.org", subject="s", text="Текст", html="<p>Текст", headers={}, files=[File(name, LOG)]
    )
    message = open_email(compose(draft, "contest@example.org", "Робот, судья", datetime(2025, 3, 1, tzinfo=UTC))[1])
    assert [defect for part in message.walk() for defect in part.defects] == []
    assert (body_of(message), body_of(message, "html")) == ("Текст", "<p>Текст")
    assert [(part.get_filename(), part.get_payload(decode=True)) for part in message.iter_attachments()] == [
        (name, LOG.replace(b"\n", b"\r\n") if name.endswith(".txt") else LOG)
    ]
    assert message["From"].addresses[0].display_name == "Робот, судья"
