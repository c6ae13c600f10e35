"""Bounces and stubs from mail servers, and people's emails that only look like them."""

import pytest

from robot.mail.incoming import parse_email
from tests.support.emails import LOG, STUB, raw_email, report, with_log

RETURN_PATH = b"Return-Path: <postmaster@example.org>"
POSTMASTER = b"From: postmaster@example.org"


@pytest.mark.parametrize(
    ("raw", "nature"),
    [
        (with_log(RETURN_PATH, POSTMASTER), "person"),
        (with_log(POSTMASTER), "person"),
        (with_log(b"From: mailer-daemon@example.org"), "bounce"),
        (with_log(b"X-Failed-Recipients: a@example.org"), "person"),
        (with_log().replace(b"cut", b"delivery-status"), "person"),
        (raw_email(RETURN_PATH, POSTMASTER, "Subject: Вопрос".encode()), "person"),
        (raw_email(RETURN_PATH, POSTMASTER, b"Subject: Undeliverable: results"), "bounce"),
        (raw_email(b"Return-Path: <>", POSTMASTER), "bounce"),
        (raw_email(b"Return-Path: <>", b"Subject: failure notice"), "bounce"),
        (raw_email("Subject: Не доставлен отчёт?".encode()), "person"),
        (report(with_log(), ("a@example.org", "failed")), "bounce"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_sender_alone_does_not_decide_what_is_a_bounce(raw, nature):
    parsed = parse_email(raw)
    assert parsed.sender_kind == nature
    assert [file.data for file in parsed.logs] == ([LOG] if b"R0CAA.LOG" in raw else [])


@pytest.mark.parametrize(
    ("actions", "failed"),
    [
        (["failed"], "0@example.org"),
        (["delayed"], ""),
        (["Delayed (will retry)", "FAILED"], "1@example.org"),
        (["delivered", "relayed"], ""),
    ],
)
def test_a_delivery_report_gives_the_failed_recipient(actions, failed):
    returned = raw_email(b"Message-ID: <ours@example.org>", body=b"Action: failed")
    parsed = parse_email(report(returned, *((f"{n}@example.org", action) for n, action in enumerate(actions))))
    assert parsed.failed_recipients == failed
    assert parsed.delayed == (not failed)
    assert "<ours@example.org>" in parsed.references


@pytest.mark.parametrize(
    ("subject", "delayed"),
    [("Warning: message 1a2B delayed 24 hours", True), ("Undeliverable: Re: my log is delayed", False)],
)
def test_a_delay_warning_without_a_report_is_recognised_by_its_subject(subject, delayed):
    assert parse_email(raw_email(b"From: mailer-daemon@example.org", f"Subject: {subject}".encode())).delayed == delayed


def test_the_files_of_our_own_bounced_email_are_ignored():
    ours = with_log(b"X-Logrobot-Kind: digest", b"Auto-Submitted: auto-generated")
    assert parse_email(report(ours, ("a@example.org", "failed"))).files == []


def test_an_exchange_stub_gives_the_original_sender_and_subject():
    parsed = parse_email(STUB)
    assert parsed.stub
    assert (parsed.sender, parsed.subject) == ("r0caa@example.org", "R0CAA SOAB")
    assert (parsed.sender_kind, parsed.opening) == ("automatic", "")
