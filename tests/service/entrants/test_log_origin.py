"""Only an entrant can replace that entrant's log."""

import re
from datetime import timedelta

import pytest

from tests.support.logs import dfo
from tests.support.sweeps import sweep
from tests.support.world import JUDGE, LOGS, PAST_UNDO_WINDOW

OWNER, STRANGER = "r0caa@example.org", "stranger@example.org"
FIRST, OTHER = LOGS["R0CAA"], dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", operators=["Чужаков, Пётр, 1980, 1"])
FORGED = {"Authentication-Results": "mx.example.org; dmarc=fail"}


@pytest.fixture
def held(world):
    """Send a log from a second address, and return the emails that follow and the code in one of them."""
    world.submit()
    world.submit(file=OTHER, sender=STRANGER)
    sent = world.tick()
    return sent, re.search(r"\w{5}-\w{5}", sent.one("confirmation", OWNER).text)[0]


def test_a_log_from_another_address_is_held_and_its_sender_learns_nothing(world, held):
    sent, code = held
    receipt = sent.one("receipt", STRANGER)
    assert (receipt.status, world.counted_files()) == ("held", [FIRST.data])
    assert not [secret for secret in (code, OWNER, "Образцов") if secret in receipt.text + receipt.html]


def test_the_first_address_confirms_with_the_code_once(world, held):
    sent, code = held
    world.reply(sent.one("confirmation"), f"Да, мой: {code.lower()}")
    answers = world.tick()
    assert (answers.one("confirmed").to, answers.one("receipt", STRANGER).status) == (OWNER, "accepted")
    assert world.counted_files() == [OTHER.data]
    world.submit()
    world.reply(sent.one("confirmation"), code)
    assert (world.tick().of("confirmed"), world.counted_files()) == ([], [FIRST.data])


@pytest.mark.parametrize(
    ("text", "options"),
    sweep(
        [
            ("{code}", {"sender": STRANGER}),
            ("{code}", {"headers": FORGED}),
            ("{code}", {"headers": {"Auto-Submitted": "auto-replied"}}),
            ("Это не я!\n\n> {code}", {}),
            ("Это не я!\n\nСК> напишите в начале ответа только этот код:\nСК> {code}", {}),
            ("Если отчёт ваш, напишите в начале ответа только этот код:\n{code}", {}),
            ("Что за код {code}?", {}),
            ("Не подтверждаю {code}", {}),
            ("AAAAA-BBBBB", {}),
        ]
    ),
)
def test_nothing_else_confirms(world, held, text, options):
    world.reply(held[0].one("confirmation"), text.format(code=held[1]), **options)
    assert (world.tick().of("confirmed"), world.counted_files()) == ([], [FIRST.data])


def test_a_link_confirms(world, held):
    world.mail(OWNER, *held[0].one("confirmation").link("Подтверждаю"))
    assert (world.tick().one("confirmed").to, world.counted_files()) == (OWNER, [OTHER.data])


@pytest.mark.parametrize("how", ["link", "reply"])
def test_the_owner_can_say_no(world, held, how):
    request = held[0].one("confirmation")
    world.mail(OWNER, *request.link("Это не мой")) if how == "link" else world.reply(request, "Это не я!")
    sent = world.tick()
    assert "остаётся в силе" in sent.one("disowned", OWNER).text
    assert (sent.one("receipt", STRANGER).status, world.status()["contests"][0]["held"]) == ("refused", [])


def test_an_ambiguous_answer_changes_nothing_and_comes_back_with_links(world, held):
    world.reply(held[0].one("confirmation"), "Наверное, это сын прислал")
    assert world.tick().one("help", OWNER).link("Подтверждаю")
    assert [world.status()["contests"][0][key] for key in ("held", "matters")] == [[2], [1]]


def test_a_judge_accepts_a_held_log_from_the_digest(world, held):
    world.mail(JUDGE, *held[0].one("digest").link("принять"))
    assert (world.tick().of("receipt"), world.counted_files()) == ([], [OTHER.data])
    assert world.tick(PAST_UNDO_WINDOW).one("receipt", STRANGER).status == "accepted"


def test_a_refused_log_ties_the_call_to_nobody(world):
    world.submit(file=OTHER, sender=STRANGER, subject="R0CAA")
    world.submit()
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["refused", "accepted"]


def test_forged_mail_replaces_nothing_and_gets_no_answer(world):
    world.submit()
    world.submit(file=OTHER, headers=FORGED)
    sent = world.tick()
    assert (sent.recipients, world.counted_files()) == ([JUDGE, OWNER], [FIRST.data])
    assert "поддельным" in sent.one("digest").text


def test_replies_are_capped_but_logs_are_still_taken(world):
    world.configure(mailbox="replies_per_sender = 3")
    for file in (*[FIRST] * 4, OTHER):
        world.submit(file=file)
    sent = world.tick()
    assert (len(sent.of("receipt")), world.counted_files()) == (3, [OTHER.data])
    assert "не ответит ни сейчас, ни позже" in sent.one("digest").text
    world.now += timedelta(days=1)
    world.submit()
    assert world.tick().one("receipt").status == "accepted"


def test_strangers_can_neither_flood_an_entrant_nor_use_up_the_entrants_receipts(world):
    world.configure(mailbox="replies_per_sender = 3")
    world.submit()
    for number in range(8):
        world.submit(file=OTHER, sender=f"stranger{number}@example.org")
    world.submit()
    sent = world.tick()
    assert (len(sent.of("confirmation", OWNER)), len(sent.of("receipt", OWNER))) == (3, 2)
