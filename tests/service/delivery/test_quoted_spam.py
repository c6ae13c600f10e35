"""An email that carries a stranger's words never delays a receipt. Nor does a refusal about one recipient."""

from datetime import timedelta

import pytest

from robot.files.kinds import File
from tests.service.delivery.test_retry_policy import run, world  # noqa: F401
from tests.support.world import EVERYONE, JUDGE, LOGS, SentEmail, SentEmails

SPAM = "554 5.7.1 Message rejected under suspicion of SPAM"
SHOP, (A, B, C) = "shop@example.net", EVERYONE
SECOND = timedelta(seconds=1)
RAR = b"Rar!\x1a\x07\x00 data"
FILES = [
    File("B2B.zip", b"PK\x05\x06" + bytes(18)),
    File("MP3HIT.rar", RAR),
    File("Наша лотерея.log", b"win"),
    File("price.pdf", b"%PDF-1.4 prices"),
]


@pytest.mark.parametrize("folder", ["INBOX", "Spam"])
def test_no_refused_reply_ticket_or_digest_pauses_receipts(world, folder):  # noqa: F811
    for number, file in enumerate(FILES):
        world.mail(f"shop{number}@example.net", "Лотерея 2X2A", "Выигрыш ждёт", [file], folder=folder)
    world.mail("fake@example.net", "Лотерея", files=[File("a.cbr", b"START-OF-LOG: 3.0\n")], folder=folder)
    world.smtp.rule = lambda stage, recipient: stage == "DATA" and recipient != A and SPAM
    run(world, SECOND)
    world.submit()
    assert run(world, SECOND).one("receipt", A).status == "accepted"
    assert world.status()["paused_until"] is None


def test_a_reply_repeats_neither_the_subject_nor_the_file_name_of_a_stranger(world):  # noqa: F811
    for number, file in enumerate(FILES):
        world.mail(f"shop{number}@example.net", "Лотерея 2X2A", files=[file])
    replies = world.tick().of("receipt")
    assert len(replies) == len(FILES)
    assert [reply for reply in replies if "лотерея" in (reply.subject + reply.text).lower()] == []


def test_the_judges_get_a_refused_ticket_and_digest_without_the_quotation(world):  # noqa: F811
    async def filter_spam(server, session, envelope):
        email = SentEmail(envelope.rcpt_tos[0], envelope.content)
        return SPAM if "Выигрыш" in email.text else await accept(server, session, envelope)

    accept, world.smtp.handle_DATA = world.smtp.handle_DATA, filter_spam
    world.mail(SHOP, "Лотерея", "Выигрыш ждёт", [FILES[-1]])
    sent = SentEmails(run(world, SECOND) + run(world, SECOND))
    assert sent.one("matter", JUDGE).files == {}
    assert "без цитат" in sent.one("digest").text
    world.mail(JUDGE, *sent.one("digest").link("закрыть"))
    run(world, SECOND)
    assert world.status()["contests"][0]["matters"] == []


@pytest.mark.parametrize(
    ("stage", "refusal"),
    [
        ("RCPT", f"554 5.7.1 <{A}>: Recipient address rejected: Access denied"),
        ("DATA", "450 4.2.1 The recipient has exceeded message rate limit"),
    ],
)
def test_a_refusal_that_may_be_about_one_recipient_delays_no_other(world, stage, refusal):  # noqa: F811
    world.smtp.rule = lambda at, recipient: (at, recipient) == (stage, A) and refusal
    for call in LOGS:
        world.submit(call)
    assert run(world, SECOND).of("receipt").recipients == [B, C]
    run(world, timedelta(minutes=10))
    assert "cannot be sent" not in str(world.status()["problems"])
