"""Reading saved mail, in the formats that mail clients and providers export."""

import mailbox
import os
from datetime import UTC, datetime

import pytest

from robot.mail.saved import read_saved_emails

MARCH = datetime(2025, 3, 1, 8, tzinfo=UTC)
DATE = "Date: Sat, 1 Mar 2025 11:00:00 +0300\n"


def raw_email(subject, headers=DATE, body="73\n"):
    return f"From: r0caa@example.org\n{headers}Subject: {subject}\n\n{body}".encode()


def read(path):
    """Return the emails saved under a path, and the reason for each skipped file by its name."""
    skipped = {}
    return list(read_saved_emails(path, lambda file, reason: skipped.update({file.name: reason}))), skipped


def test_an_mbox_yields_each_email_unchanged(tmp_path):
    raws = [raw_email("one", body="From the shack\n" + "QSO\n" * 100_000), raw_email("two")]
    box = mailbox.mbox(tmp_path / "mail")
    for raw in raws:
        box.add(raw)
    box.close()
    assert [email.raw for email in read(tmp_path / "mail")[0]] == raws


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
@pytest.mark.parametrize(
    ("separator", "filed"),
    [
        ("From - Sat Mar 01 08:00:00 2025", MARCH),
        ("From 1825@xxx Sat Mar 01 08:00:00 +0000 2025", MARCH),
        ("From MAILER-DAEMON  Sat Mar  1 08:00:00 2025", MARCH),
        ("From ", None),
        ("From r0caa@example.org 2025-03-01T08:00", None),
    ],
)
def test_any_form_of_mbox_separator_is_recognised(tmp_path, separator, filed, newline):
    raw = raw_email("one", "", "From my log, unescaped\n")
    (tmp_path / "Inbox").write_bytes(
        b"\xef\xbb\xbf" + (f"{separator}\n".encode() + raw + b"\n").replace(b"\n", newline) * 2
    )
    actual = [(email.raw, email.received, email.file_time) for email in read(tmp_path)[0]]
    assert actual == [(raw.replace(b"\n", newline), None, filed)] * 2


@pytest.mark.parametrize(
    ("headers", "received"),
    [
        (DATE, MARCH),
        ("Received: by mx.example.org;\n Sat, 1 Mar 2025 08:00:00 +0000 (UTC)\nDate: 1 Jan 2020 00:00 +0000\n", MARCH),
        (f"Received: by mx.example.org\n{DATE}", MARCH),
        ("Date: Thu, 1 Jan 1970 00:00:00 +0000\n", None),
        ("Date: вчера\n", None),
    ],
)
def test_the_received_header_is_preferred_to_the_date_header(tmp_path, headers, received):
    (tmp_path / "1.EML").write_bytes(raw_email("one", headers))
    assert [email.received for email in read(tmp_path / "1.EML")[0]] == [received]


def test_a_maildir_is_read_as_the_robot_reads_a_mailbox(tmp_path):
    box = mailbox.Maildir(tmp_path / "mail")
    box.add(raw_email("inbox"))
    for name in ("INBOX.Logs", "&BCEEPwQwBDw-", "Sent"):
        box.add_folder(name).add(raw_email(name))
    (tmp_path / "mail/tmp/1").write_bytes(raw_email("half written"))
    (tmp_path / "mail/dovecot-uidlist").write_text("3 V1")
    os.utime(next((tmp_path / "mail/new").iterdir()), (MARCH.timestamp(),) * 2)
    emails, skipped = read(tmp_path / "mail")
    expected = [(raw_email("&BCEEPwQwBDw-"), True), (raw_email("INBOX.Logs"), False), (raw_email("inbox"), False)]
    assert [(email.raw, email.spam) for email in emails] == expected
    assert skipped == {".Sent": "unwanted"}
    assert emails[-1].file_time == MARCH


def test_gmail_labels_are_treated_as_folders(tmp_path):
    for name, labels in enumerate(("Inbox,Opened", "Спам", "Archived,Sent")):
        (tmp_path / f"{name}.eml").write_bytes(raw_email("one", f"X-Gmail-Labels: {labels}\n"))
    assert [email.spam for email in read(tmp_path)[0]] == [False, True]


def test_files_that_are_not_mail_are_reported(tmp_path):
    for name, data in {"a.zip": b"PK\x03\x04", "R0CAA.LOG": b"START-OF-LOG: 3.0\n", "empty.eml": b""}.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "gone.eml").symlink_to("nowhere")
    (tmp_path / "loop").symlink_to(tmp_path)
    reasons = {"a.zip": "archive", "R0CAA.LOG": "not_mail", "empty.eml": "not_mail", "gone.eml": "unreadable"}
    assert read(tmp_path) == ([], reasons)
