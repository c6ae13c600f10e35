"""Adverts cost the entrants nothing, and a log in the spam folder is still a log."""

import random
from datetime import timedelta

import pytest

from robot.files.kinds import File
from robot.mail.incoming import parse_email
from tests.support.world import CLOSED, FINAL, JUDGE, LOGS

SHOP, ENTRANT = "shop@example.net", "r0caa@example.org"
ADVERTS = {
    "Диплом без экзаменов": "Недорого и быстро",
    "Сдача отчетности под ключ": "Подробности: https://example.net/buh",
    "Окна со скидкой": "Звоните: 8 900 000-73-00",
    "Рассылки B2B": "Предложение во вложении",
}


def send_adverts(world, **options):
    for number, (subject, text) in enumerate(ADVERTS.items()):
        files = [File("Прайс B2B.pdf", b"%PDF-1.4 prices")] if "B2B" in subject else []
        world.mail(f"shop{number}@example.net", subject, text, files, **options)


@pytest.mark.parametrize("marked", [{"folder": "Spam"}, {"headers": {"X-Spam-Flag": "YES"}}])
def test_marked_spam_gets_no_reply_and_is_listed_for_the_judges(world, marked):
    send_adverts(world, **marked)
    world.submit()
    sent = world.tick()
    assert sent.recipients == [JUDGE, ENTRANT]
    assert [subject for subject in ADVERTS if subject not in sent.one("digest").text] == []
    assert world.status()["contests"][0]["matters"] == []


def test_no_reply_repeats_the_subject_of_a_stranger(world):
    send_adverts(world)
    replies = [email for email in world.tick() if email.to != JUDGE]
    assert replies
    assert [subject for subject in ADVERTS for email in replies if subject in email.subject + email.text] == []


def test_a_forgotten_log_can_be_sent_as_a_reply(world):
    world.mail(ENTRANT, "Отчёт R0CAA SOAB")
    world.reply(world.tick().one("receipt"), "", files=[LOGS["R0CAA"]])
    assert world.tick().one("receipt").status == "accepted"


def test_an_attempt_to_send_a_log_is_answered_even_from_the_spam_folder(world):
    world.mail(ENTRANT, "R0CAA SOAB", files=[File("r0caa.rar", b"Rar!\x1a\x07\x00 data")], folder="Spam")
    assert world.tick().one("receipt").status == "refused"


def test_an_entry_without_a_file_in_the_spam_folder_waits_for_the_judges(world):
    world.mail(ENTRANT, "R0CAA SOAB", folder="Spam")
    assert world.tick().recipients == [JUDGE]
    assert world.status()["contests"][0]["matters"] == [1]


def test_an_entrants_question_is_answered_even_from_the_spam_folder(world):
    world.submit()
    world.mail(ENTRANT, "Когда будут итоги?", folder="Spam")
    assert world.tick().one("help", ENTRANT).subject == "Re: Когда будут итоги?"


@pytest.mark.parametrize(
    ("refusal", "failed"),
    [("554 5.7.1 Message rejected under suspicion of SPAM", 2), ("451 Ratelimit exceeded", 0), ("554 No", 0)],
)
def test_a_refused_reply_to_a_stranger_does_not_pause_receipts(world, refusal, failed):
    world.tick()
    world.smtp.refuse_recipients[JUDGE] = "450 4.2.0 Greylisted"
    world.smtp.refuse_data = refusal
    for sender in (SHOP, "school@example.com"):
        world.mail(sender, "Диплом без экзаменов")
    world.tick()
    assert world.status()["queue"]["failed"] == failed
    world.smtp.refuse_data = ""
    world.submit()
    assert world.tick(timedelta(seconds=1)).one("receipt", ENTRANT).status == "accepted"


def test_the_bodies_of_spam_are_dropped_after_the_finals(world):
    catalogue = File("catalogue.pdf", b"%PDF-1.4" + random.Random(1).randbytes(1_500_000))
    advert = world.mail(SHOP, "Каталог", files=[catalogue], folder="Spam").as_bytes()
    world.submit_all()
    world.tick(CLOSED)
    with world.store() as store:
        before = [store.emails.get(number).raw for number in store.emails.ids("done")]
        database = store.path
    assert len(before[0]) > 1_500_000
    world.tick(FINAL)
    with world.store() as store:
        after = [store.emails.get(number).raw for number in store.emails.ids("done")]
        assert not store.emails.add(before[0], world.now, "INBOX", spam=False)
    assert after[0] == advert.partition(b"\r\n\r\n")[0] + b"\r\n\r\n"
    assert after[1:] == before[1:]
    assert database.stat().st_size < 1_000_000


@pytest.mark.parametrize(
    ("subject", "file_name", "is_answered"),
    [
        ("", "r0caa_dfo2025.rar", True),
        ("", "R0CAA (1).rar", True),
        ("", "отчет.rar", False),
        ("Отчет R0CAA", "", False),
    ],
)
def test_an_email_with_two_signs_of_an_entry_is_a_ticket_even_in_the_spam_folder(
    world, subject, file_name, is_answered
):
    world.mail(ENTRANT, subject, files=[File(file_name, b"Rar!\x1a\x07\x00 data")] if file_name else [], folder="Spam")
    assert (ENTRANT in world.tick().recipients) == is_answered
    assert world.status()["contests"][0]["matters"] == [1]


def test_the_list_of_spam_names_attachments(world):
    world.mail(SHOP, "", files=[File("новый.rar", b"Rar!\x1a\x07\x00 data")], folder="Spam")
    world.submit()
    assert "новый.rar" in world.tick().one("digest").text


@pytest.mark.parametrize(
    ("header", "is_marked"),
    [
        ("X-Spam: Probable Spam", True),
        ("X-Mras: PROBABLE_SPAM", True),
        ("X-Rspamd-Action: add header", True),
        ("X-KLMS-AntiSpam-Status: spam", True),
        ("X-MS-Exchange-Organization-SCL: 9", True),
        ("Subject: ***SPAM*** Окна", True),
        ("Subject: [!!SPAM] Окна", True),
        ("X-Spam: Not detected", False),
        ("X-Spam-Status: No, score=1", False),
        ("X-Spam-Checker-Version: SpamAssassin 4.0", False),
        ("X-MS-Exchange-Organization-SCL: -1", False),
        ("Subject: Спам съел мой отчёт", False),
    ],
)
def test_the_marks_of_spam_filters(header, is_marked):
    assert parse_email(f"From: {SHOP}\r\n{header}\r\n\r\nText".encode()).spam == is_marked
