"""What servers write, and people's letters that only look like it."""

import pytest

from robot.mail.incoming import parse_letter
from tests.support.letters import LOG, STUB, letter, report, with_log

PATH = b"Return-Path: <postmaster@example.org>"
POSTMASTER = b"From: postmaster@example.org"


@pytest.mark.parametrize(
    ("raw", "nature"),
    [
        (with_log(PATH, POSTMASTER), "person"),
        (with_log(POSTMASTER), "person"),
        (with_log(b"From: mailer-daemon@example.org"), "bounce"),
        (with_log(b"X-Failed-Recipients: a@example.org"), "person"),
        (with_log().replace(b"cut", b"delivery-status"), "person"),
        (letter(PATH, POSTMASTER, "Subject: Вопрос".encode()), "person"),
        (letter(PATH, POSTMASTER, b"Subject: Undeliverable: results"), "bounce"),
        (letter(b"Return-Path: <>", POSTMASTER), "bounce"),
        (letter(b"Return-Path: <>", b"Subject: failure notice"), "bounce"),
        (letter("Subject: Не доставлен отчёт?".encode()), "person"),
        (report(with_log(), ("a@example.org", "failed")), "bounce"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bounce_is_told_by_more_than_its_sender(raw, nature):
    parsed = parse_letter(raw)
    assert (parsed.nature, [file.data for file in parsed.logs]) == (nature, [LOG] * (b"R0CAA.LOG" in raw))


@pytest.mark.parametrize(
    ("actions", "failed"),
    [
        (["failed"], "0@example.org"),
        (["delayed"], ""),
        (["Delayed (will retry)", "FAILED"], "1@example.org"),
        (["delivered", "relayed"], ""),
    ],
)
def test_a_report_says_who_has_failed(actions, failed):
    returned = letter(b"Message-ID: <ours@example.org>", body=b"Action: failed")
    parsed = parse_letter(report(returned, *((f"{n}@example.org", action) for n, action in enumerate(actions))))
    assert (parsed.failed_recipients, parsed.delayed) == (failed, not failed)
    assert "<ours@example.org>" in parsed.references


@pytest.mark.parametrize(
    ("subject", "delayed"),
    [("Warning: message 1a2B delayed 24 hours", True), ("Undeliverable: Re: my log is delayed", False)],
)
def test_a_warning_with_no_report_is_known_by_its_subject(subject, delayed):
    assert parse_letter(letter(b"From: mailer-daemon@example.org", f"Subject: {subject}".encode())).delayed == delayed


def test_the_files_of_our_own_returned_letter_are_nobodys_log():
    ours = with_log(b"X-Logrobot-Kind: digest", b"Auto-Submitted: auto-generated")
    assert parse_letter(report(ours, ("a@example.org", "failed"))).files == []


def test_a_stub_names_the_letter_that_it_stands_for():
    parsed = parse_letter(STUB)
    assert (parsed.stub, parsed.sender, parsed.subject) == (True, "r0caa@example.org", "R0CAA SOAB")
    assert (parsed.nature, parsed.opening) == ("automatic", "")
