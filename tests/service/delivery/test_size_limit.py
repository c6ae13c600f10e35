"""The robot's emails stay within the size limit and are always sent."""

import io
import random
import zipfile

from robot.documents.blocks import Banner, Paragraph
from robot.files.kinds import File
from robot.mail.outgoing import MAX_EMAIL_BYTES
from tests.support.outbox import queue_notice

SMALL = File("R0CAA.pdf", b"%PDF" + bytes(1000))


def sent(world, **parts):
    queue_notice(world, **parts)
    email = world.tick().one("notice")
    assert len(email.raw) <= MAX_EMAIL_BYTES
    return email


def test_a_long_report_is_packed(world):
    report = File("R0CAA.txt", "Связи нет в отчёте корреспондента\n".encode() * 500_000)
    email = sent(world, files=[report, SMALL])
    assert zipfile.ZipFile(io.BytesIO(email.files["R0CAA.zip"])).read("R0CAA.txt") == report.data
    assert email.files[SMALL.name] == SMALL.data
    assert "упакованы в ZIP: R0CAA.txt" in email.text


def test_what_cannot_be_packed_is_left_out_and_named(world):
    photos = [File(f"{size}.jpg", random.Random(size).randbytes(size * 1_000_000)) for size in (3, 5)]
    email = sent(world, files=[*photos, SMALL])
    assert list(email.files) == ["3.jpg", SMALL.name]
    assert "не приложены: 5.jpg." in email.text


def test_an_endless_text_is_cut_and_keeps_its_files(world):
    email = sent(world, blocks=[Banner("Главное"), *[Paragraph("я" * 2000)] * 1500], files=[SMALL])
    assert email.text.index("Главное") < email.text.index("конец пришлось опустить") < email.text.index("яяя")
    assert list(email.files) == [SMALL.name]


def test_an_email_that_fits_is_left_as_it_is(world):
    log = File("R0CAA.LOG", b"QSO\n" * 1_700_000)
    assert sent(world, files=[log]).files == {log.name: log.data}
