"""The robot describes the judges' actions accurately."""

import pytest

from robot.files.kinds import File
from tests.support.logs import round_robin
from tests.support.world import JUDGE, LOGS, PAST_UNDO_WINDOW


@pytest.mark.parametrize(
    ("words", "ruling"),
    [
        ("диапазон 160>80", "диапазон 160 м исправлен на 80 м"),
        ("диапазон ?>80", "диапазон ? исправлен на 80 м"),
        ("вид CW>PH", "вид работы CW исправлен на"),
        ("район AM13>AM14", "AM14 вместо AM13"),
    ],
)
def test_a_correction_of_some_lines_says_which(world, words, ruling):
    world.reply(world.submit_all().one("digest"), f"исправить R0JBB {words}")
    assert ruling in " ".join(world.tick().one("decision").text.split())


def test_the_link_for_a_wrong_date_does_not_blame_the_clock(world):
    for file in round_robin({"R0CAA": ("HK06", 6), "R0JBB": ("AM13", 6), "R0LCC": ("PK01", 6)}):
        data = file.data.replace(b"02-28", b"03-01") if file.name == "R0CAA.LOG" else file.data
        world.submit(file.name[:5], File(file.name, data))
    world.mail(JUDGE, *world.tick().one("digest").link("сдвиг R0CAA -1440"))
    assert "Основание: в отчёте указана неверная дата" in world.tick().one("decision").text


def test_an_email_to_an_entrant_is_not_signed_as_a_decision(world):
    world.reply(world.submit_all().one("digest"), "написать R0CAA Уточните мощность.")
    world.tick()
    email = world.sent.of("message") or world.tick(PAST_UNDO_WINDOW).of("message")
    assert "Отправитель: судья" in email[0].text
    assert "Решение" not in email[0].text


def test_imported_logs_are_rows_of_the_digests_table(world):
    world.tick()
    for file in LOGS.values():
        (world.folder / file.name).write_bytes(file.data)
    assert world.command("import", *(world.folder / file.name for file in LOGS.values())).status == 0
    world.mail(JUDGE, "сводка", "сводка")
    digest = world.tick().of("digest")[-1]
    assert [digest.text.count(call) for call in LOGS] == [1, 1, 1]
