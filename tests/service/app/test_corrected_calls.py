"""A suggested call correction can be carried out for any entry, and the public documents show its outcome."""

from zipfile import ZipFile

import pytest

from tests.service.app.test_corrected_logs import ALL_CONFIRMED, confirmed, own_log, start, words
from tests.support.world import CLOSED, DAY, FINAL, JUDGE, PAST_UNDO_WINDOW, address_of


def listed_logs(world):
    return next(world.folder.rglob("logs.html")).read_text("utf-8")


def protocol(world):
    assert world.command("results", "--out", world.folder / "now").status == 0
    with ZipFile(next((world.folder / "now").rglob("*.xlsx"))) as workbook:
        return b"".join(map(workbook.read, workbook.namelist())).decode()


def test_the_button_corrects_a_call_without_a_digit_and_the_list_follows_after_the_undo_window(world):
    digest = start(world, own_log(call="RCAA"), "RCAA").one("digest", JUDGE)
    world.mail(JUDGE, *digest.link("исправить"))
    world.tick()
    assert confirmed(world) == ALL_CONFIRMED
    assert "RCAA" in listed_logs(world)
    world.tick(PAST_UNDO_WINDOW)
    assert "RCAA" not in listed_logs(world)
    assert "R0CAA" in listed_logs(world)


def test_the_finals_wait_for_the_question_about_a_call_without_a_digit(world):
    world.configure(contest="brake_percent = 0")
    start(world, own_log(call="RCAA"), "RCAA")
    for time in (CLOSED, FINAL):
        world.tick(time)
    assert world.sent.of("preliminary")
    assert not world.sent.of("final")


@pytest.mark.parametrize(
    ("text", "preview"),
    [
        ("надо исправить RCAA позывной на R0CAA", "RCAA: позывной исправлен на R0CAA"),
        ("надо бы оштрафовать R0CAA на 5 очков", "штраф"),
    ],
)
def test_an_unclear_command_about_a_corrected_call_gets_a_working_preview(world, text, preview):
    digest = start(world, own_log(call="RCAA"), "RCAA").one("digest", JUDGE)
    if preview == "штраф":
        world.decide("исправить RCAA позывной R0CAA")
    world.reply(digest, text)
    answer = next(email for email in world.tick() if email.to == JUDGE and text in words(email))
    assert preview in words(answer)
    world.mail(JUDGE, *answer.link("штраф" if preview == "штраф" else "исправить"))
    world.tick()
    assert world.results()["R0CAA"]["score"] == (2 if preview == "штраф" else 7)


def test_the_protocol_marks_a_shift_that_no_longer_applies(world):
    start(world, own_log("2210"))
    world.decide("сдвиг R0CAA -600 местное время")
    assert "не применяется" not in protocol(world)
    world.submit("R0CAA", own_log("1210"))
    world.tick(DAY)
    assert "Это решение больше не применяется" in protocol(world)


def test_the_protocol_marks_a_call_correction_whose_log_was_replaced(world):
    start(world, own_log(call="R0CAZ"), "R0CAZ")
    world.decide("исправить R0CAZ позывной R0CAA")
    assert "не применяется" not in protocol(world)
    world.submit("R0CAA", own_log(), sender=address_of("R0CAZ"))
    world.tick(DAY)
    assert "Это решение больше не применяется" in protocol(world)
