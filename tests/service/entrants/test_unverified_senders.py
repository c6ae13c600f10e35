"""A log whose From address the provider does not verify is held, and is never dropped without a word."""

from tests.support.logs import dfo
from tests.support.world import CLOSED, DAY, FINAL, JUDGE, LOGS, PAST_UNDO_WINDOW

ENTRANT, LOG = "r0caa@example.org", LOGS["R0CAA"]
OTHER_LOG = dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13")
ALIAS = {"Authentication-Results": "mx.example.org; spf=pass; dkim=pass; dmarc=fail (p=NONE sp=NONE dis=NONE)"}
FORGED = {"Authentication-Results": "mx.example.org; dmarc=fail (p=REJECT)"}


def held(world):
    return world.status()["contests"][0]["held"]


def test_a_log_sent_through_an_alias_counts_once_its_sender_confirms_it(world):
    world.submit(headers=ALIAS)
    sent = world.tick()
    assert sent.one("receipt", ENTRANT).status == "held"
    assert held(world) == [1]
    assert f"на {ENTRANT} код подтверждения" in sent.one("digest").text
    world.mail(ENTRANT, *sent.one("confirmation", ENTRANT).link("Подтверждаю"), headers=ALIAS, at=CLOSED)
    receipt = world.tick().one("receipt", ENTRANT)
    assert receipt.status == "accepted"
    assert "Вы подтвердили" in receipt.text
    assert world.counted_files() == [LOG.data]


def test_a_log_in_the_entrants_name_replaces_nothing_and_can_be_disowned(world):
    world.submit()
    world.submit(file=OTHER_LOG, headers=ALIAS)
    world.reply(world.tick().one("confirmation", ENTRANT), "Это не я")
    assert [email.kind for email in world.tick() if email.to == ENTRANT] == ["disowned"]
    assert held(world) == []
    assert world.counted_files() == [LOG.data]


def test_only_the_owner_of_a_call_is_asked_about_another_senders_log(world):
    world.submit()
    world.submit(file=OTHER_LOG, sender="stranger@example.net", headers=ALIAS)
    assert world.tick().of("confirmation").recipients == [ENTRANT]


def test_confirming_the_latest_version_leaves_no_earlier_one_waiting(world):
    world.submit(file=OTHER_LOG, headers=ALIAS)
    world.submit(headers=ALIAS)
    world.mail(ENTRANT, *world.tick().of("confirmation")[-1].link("Подтверждаю"), headers=ALIAS)
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["accepted"]
    assert held(world) == []


def test_a_forged_log_holds_the_finals_until_a_judge_decides(world):
    world.submit(headers=FORGED)
    for call in ("R0JBB", "R0LCC"):
        world.submit(call)
    assert ENTRANT not in world.tick().recipients
    world.tick(CLOSED)
    sent = world.tick(FINAL)
    assert sent.of("final") == []
    world.mail(JUDGE, *sent.one("digest").link("отклонить"))
    world.tick()
    assert len(world.tick(PAST_UNDO_WINDOW).of("final")) == 2


def test_a_judge_who_writes_through_an_alias_needs_only_a_valid_token(world):
    world.submit(headers=FORGED)
    subject, text = world.tick().one("digest").link("принять")
    world.mail(JUDGE, "", text, headers=ALIAS)
    world.tick()
    assert held(world) == [1]
    world.mail(JUDGE, subject, text, headers=ALIAS)
    world.tick()
    assert world.counted_files() == [LOG.data]


def test_a_judge_confirms_a_log_forwarded_through_an_alias(world):
    world.submit(sender=JUDGE, subject="Fwd: R0CAA SOAB", headers=ALIAS)
    world.mail(JUDGE, *world.tick().one("confirmation", JUDGE).link("Подтверждаю"), headers=ALIAS)
    world.tick()
    assert world.counted_files() == [LOG.data]


def test_a_plain_yes_in_reply_to_the_request_confirms_the_senders_own_log(world):
    world.submit(headers=ALIAS)
    request = world.tick().one("confirmation", ENTRANT)
    world.reply(request, "Спасибо! 73", headers=ALIAS)
    world.tick()
    world.reply(request, "Вроде бы я, а что случилось?", headers=ALIAS)
    answer = world.tick().one("help", ENTRANT).text
    assert answer.index("Робот не понял") < answer.index("передано судьям")
    assert "Чтобы сдать отчёт" not in answer
    assert held(world) == [1]
    world.reply(request, "Да, это я. Спасибо! 73", headers=ALIAS)
    world.tick()
    assert world.counted_files() == [LOG.data]
    assert "подтвердил, что отчёт прислал он" in world.tick(DAY).one("digest").text


def test_an_unverified_email_withdraws_a_protest_only_as_a_reply_to_the_robot(world):
    world.submit_all()
    world.reply(world.tick(CLOSED).one("preliminary", ENTRANT), "Протест: в строке 8 номер принят верно.")
    receipt = world.tick().one("protest-receipt", ENTRANT)
    world.mail(ENTRANT, "", "Отзываю протест", headers=ALIAS)
    world.tick()
    assert world.status()["contests"][0]["protests"] == [1]
    world.reply(receipt, "Отзываю протест", headers=ALIAS)
    world.tick()
    assert world.status()["contests"][0]["protests"] == []
