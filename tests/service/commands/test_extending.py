"""The `extend` command moves a deadline, tells the entrants, and can be undone."""

from datetime import UTC, datetime

import pytest

from robot.language import RobotError
from robot.service.delivery.command_grammar import format_command, parse_command
from tests.support.world import CLOSED, EVERYONE, FINAL, JUDGE, LATE, PAST_UNDO_WINDOW


@pytest.mark.parametrize(
    ("line", "arguments"),
    [
        ("extend logs 08.03.2025", ("logs", "08.03.2025")),
        ("extend logs 2025-03-08", ("logs", "08.03.2025")),
        ("extend protests until March 8, 2025", ("protests", "08.03.2025")),
        ("продлить отчеты до 8.3.25", ("logs", "08.03.2025")),
        ("Продлить приём отчётов до 8 марта 2025 г.", ("logs", "08.03.2025")),
        ("продлить срок подачи протестов по 8 мая включительно", ("protests", "08.05")),
    ],
)
def test_a_date_is_read_as_people_write_it(line, arguments):
    command = parse_command(line)
    assert (command.arguments, command.reason) == (arguments, "")
    assert parse_command(format_command(command, "ru")) == command


def test_a_day_that_does_not_exist_is_refused():
    with pytest.raises(RobotError):
        parse_command("extend logs 31.02.2025")


def test_an_extension_admits_a_late_log_and_is_announced_after_the_undo_window(world):
    world.submit("R0JBB")
    world.submit(at=LATE)
    world.reply(world.tick().one("digest"), "продлить отчёты 15.03")
    assert world.tick().recipients == [JUDGE]
    sent = world.tick(PAST_UNDO_WINDOW)
    assert sent.one("receipt", "r0caa@example.org").status == "accepted"
    assert "15.03.2025 23:59" in sent.one("deadline", "r0jbb@example.org").text
    assert world.tick(CLOSED).of("preliminary") == []
    world.decide("undo 1 a slip")
    sent = world.tick()
    assert "отменено" in sent.one("deadline", "r0jbb@example.org").text
    assert world.results()["R0CAA"]["status"] == "checklog"


def test_an_extension_that_is_undone_in_time_is_never_announced(world):
    world.submit(at=LATE)
    world.reply(world.tick().one("digest"), "extend logs 2025-03-15")
    world.mail(JUDGE, *world.tick().one("decision").link("отменить"))
    assert {*world.tick().recipients, *world.tick(PAST_UNDO_WINDOW).recipients} == {JUDGE}


def test_the_finals_wait_for_an_extended_protest_window(world):
    world.submit_all()
    world.tick(CLOSED)
    world.decide("продлить протесты 25.03.2025")
    assert world.tick().of("deadline").recipients == EVERYONE
    assert world.tick(FINAL).of("final") == []
    assert world.tick(datetime(2025, 3, 26, 0, 1, tzinfo=UTC)).of("final").recipients == EVERYONE
    assert world.command("decide", "extend", "protests", "30.03.2025").status == 1


@pytest.mark.parametrize(("day", "cause"), [("02.03.2025", "only be made later"), ("08.03.2052", "Check the date")])
def test_an_earlier_or_a_distant_date_is_refused(world, day, cause):
    world.tick()
    assert cause in world.command("decide", "extend", "logs", day).err
