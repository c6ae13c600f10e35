"""The digest that the judges receive."""

from datetime import timedelta

import pytest

from robot.files.kinds import File
from robot.mail.outgoing import MAX_EMAIL_BYTES
from robot.service.digest import survey
from tests.support.logs import dfo
from tests.support.world import JUDGE, LOGS

DAY = timedelta(days=1)


def renamed(call, new):
    return File(f"{new.replace('/', '_')}.LOG", LOGS[call].data.replace(call.encode(), new.encode()))


def click(world, email, word):
    world.mail(JUDGE, *email.link(word))
    return world.tick()


def test_it_opens_with_figures_and_lists_logs_in_a_table(world):
    digest = world.submit_all().one("digest")
    assert digest.text.split("\n\n")[1] == "Отчётов: 3, связей: 8, подтверждено 75 %. Ждут решения: 0."
    assert ["2", "R0JBB", "SOAB", "3"] in [line.split() for line in digest.text.split("\n")]


def test_a_note_is_shown_once_and_again_on_request(world):
    world.submit(file=File("R0CAA.LOG", LOGS["R0CAA"].data.replace(b"-28 12", b"-28 22").replace(b" 9 ", b" 2 ")))
    world.submit("R0JBB")
    world.submit("R0LCC")
    assert "сдвиг R0CAA -600" in world.tick().one("digest").text
    world.submit("R0JBB")
    second = world.tick(DAY).one("digest")
    assert "сдвиг R0CAA" not in second.text
    assert "остаются в силе: 1" in second.text
    assert "сдвиг R0CAA -600" in click(world, second, "сводка").one("digest").text


def test_one_remark_on_many_logs_is_made_once(world):
    for call in LOGS:
        world.submit(call, subject=f"{call} SOAB-LP")
    assert "R0CAA, R0JBB, R0LCC: " in world.tick().one("digest").text


def test_a_correction_to_a_whole_log_takes_one_click(world):
    world.submit(file=File("R0CAA.LOG", LOGS["R0CAA"].data.replace(b"HK06", b"HK07").replace(b" 9 ", b" 2 ")))
    world.submit("R0JBB")
    world.submit("R0LCC")
    click(world, world.tick().one("digest"), "исправить R0CAA district HK06")
    assert world.results()["R0CAA"]["confirmed"] == 3


def test_nothing_is_judged_for_a_digest_while_nothing_has_changed(world, monkeypatch):
    digest = world.submit_all().one("digest")
    monkeypatch.setattr(survey, "judge_contest", None)
    world.reply(digest, "сводка")
    assert "Отчётов: 3" in world.tick().one("digest").text


def test_logs_from_one_mailbox_that_confirm_only_each_other_are_pointed_out(world):
    calls = ["R0CZA", "R0CZB", "R0CZC"]
    invented = [f"3650 12{20 + at} {3 + at} {call} 1 HK01" for at, call in enumerate(calls)]
    world.submit_all()
    world.submit("R0LCC", dfo("R0LCC", "PK01", "3650 1205 1 R0CAA 2 HK06", "7080 1215 2 R0JBB 3 AM13", *invented))
    for at, call in enumerate(calls):
        log = dfo(call, "HK01", f"3650 12{20 + at} 1 R0LCC {3 + at} PK01")
        world.submit(call, log, sender=f"r0lcc+{at}@example.org")
    digest = world.tick(DAY).one("digest")
    assert all(words in digest.text for words in ("только друг другом: R0CZA, R0CZB, R0CZC", "связи R0LCC"))
    click(world, digest, "отклонить 5-7")
    assert sorted(world.results()) == sorted(LOGS)


def test_a_club_that_sends_real_logs_from_one_address_draws_no_note(world):
    for call in LOGS:
        world.submit(call, sender=None if call == "R0LCC" else "club@example.org")
    assert "Обратите внимание" not in world.tick().one("digest").text


@pytest.mark.parametrize(
    ("wrong", "sender"),
    [("R0CAB", "r0caa@example.org"), ("UA0CAA", "r0caa@example.org"), ("R0CAA/3", "other@example.org")],
)
def test_one_station_under_two_calls_is_pointed_out(world, wrong, sender):
    world.submit(wrong, renamed("R0CAA", wrong), sender=sender)
    digest = world.submit_all().one("digest")
    assert f"{wrong} и R0CAA — похоже, одна станция" in digest.text
    click(world, digest, f"отозвать {wrong}")
    assert sorted(world.results()) == sorted(LOGS)


def test_many_held_logs_from_one_mailbox_take_one_command(world):
    calls = [f"R0CZ{email}" for email in "ABCDE"]
    logs = [dfo(call, "HK01", "3650 1230 1 R0CYY 1 HK02") for call in calls]
    world.mail("first@example.org", " ".join(calls), "", logs)
    world.mail("second@example.org", " ".join(calls), "", logs)
    digest = world.tick().one("digest")
    assert all(f"№ {number} {call}" in digest.text for number, call in enumerate(calls, 6))
    click(world, digest, "отклонить 6-10")
    assert "Ждут решения: 0" in world.tick(DAY).one("digest").text


def test_a_digest_too_long_for_one_email_is_continued(world):
    world.submit_all()
    with world.store() as store, store.transaction():
        for number in range(1500):
            sql = "INSERT INTO news (contest, time, topic, text, quote, urgent) VALUES (?, ?, 'refused', ?, ?, 1)"
            store.execute(sql, "dfo-hf-2025", world.now, f"Отказ {number}.", "слово " * 100)
    parts = world.tick().of("digest")
    text = "".join(part.text for part in parts)
    assert len(parts) > 1
    assert max(len(part.raw) for part in parts) < MAX_EMAIL_BYTES / 2
    assert [number for number in range(1500) if f"Отказ {number}." not in text] == []
