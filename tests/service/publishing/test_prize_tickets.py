"""An open question about a prize holds the finals, until one click answers it or their deadline comes."""

from datetime import UTC, datetime

import pytest

from robot.files.kinds import File
from tests.support.command import run_command
from tests.support.logs import DFO, round_robin
from tests.support.world import CLOSED, FINAL, JUDGE, PAST_UNDO_WINDOW, address_of

SLOW = pytest.mark.slow
NO_RANK = {"operators": ["Образцов, Иван, Ильич, 1970"]}
FINALS_DUE = datetime(2025, 4, 28, 15, 59, tzinfo=UTC)


def contest(winner=None, last=None):
    """Return the logs of four stations. R0CAA wins and R0CDD is fourth; the arguments are options for their logs."""
    stations = {"R0CAA": ("HK06", 6, winner or {}), "R0CBB": ("HK06", 4), "R0CCC": ("HK06", 2)}
    return round_robin(stations | {"R0CDD": ("HK06", 0, last or {})})


def with_wrong_clock():
    """Return the contest with the winner's clock ten minutes fast."""
    winner, *others = contest()
    data = winner.data.replace(b"00 R0CAA", b"10 R0CAA").replace(b"30 R0CAA", b"40 R0CAA")
    return [File(winner.name, data), *others]


def publish(world, logs, winner_category="SOAB"):
    """Send the logs, publish the preliminary results, and return the judges' digest."""
    for log in logs:
        call = log.name.removesuffix(".LOG")
        world.submit(call, log, subject=f"{call} {winner_category if call == 'R0CAA' else 'SOAB'}")
    return world.tick(CLOSED).one("digest")


@pytest.mark.parametrize(
    ("logs", "category", "button", "outcome"),
    [
        pytest.param(contest(NO_RANK), "SOAB", "группа R0CAA SOAB", "SOAB", id="confirmed"),
        pytest.param(contest(NO_RANK), "SOAB", "группа R0CAA SO-DX-DFO", "SO-DX-DFO", id="no rank", marks=SLOW),
        pytest.param(contest({"category": "MOAB"}), "MOAB", "контроль R0CAA", "CHECKLOG", id="crew", marks=SLOW),
        pytest.param(with_wrong_clock(), "SOAB", "сдвиг R0CAA", "SOAB", id="corrected"),
        pytest.param(with_wrong_clock(), "SOAB", "закрыть 1", "SOAB", id="left as it is", marks=SLOW),
    ],
)
def test_one_click_answers_a_question(world, logs, category, button, outcome):
    digest = publish(world, logs, category)
    assert "Вопрос о награде № 1: R0CAA" in digest.text
    assert world.tick(FINAL).of("final") == []
    world.mail(JUDGE, *digest.link(button))
    world.tick()
    world.tick(PAST_UNDO_WINDOW)
    assert world.status()["contests"][0]["matters"] == []
    world.tick(FINAL.replace(day=27))  # a changed result gets three days for a protest
    assert world.sent.of("final", address_of("R0CAA"))
    assert world.results()["R0CAA"]["category"] == outcome


def test_an_unanswered_question_holds_the_finals_only_until_their_deadline(world):
    publish(world, contest(NO_RANK))
    assert "не указан разряд" in world.sent.one("receipt", address_of("R0CAA")).text.lower()
    assert world.tick(FINALS_DUE).of("final") == []
    assert len(world.tick().of("final")) == 5


def test_the_question_shows_the_winners_own_reply_and_says_when_the_title_has_gone_out(world):
    world.submit("R0CAA", contest(NO_RANK)[0])
    world.reply(world.tick().one("receipt"), "Разрядом не обзавёлся")
    assert "в прежнем ничего не изменилось" in world.tick().one("help").text
    world.decide("close 1")
    question = publish(world, contest()[1:]).text.partition("Вопрос о награде")[2]
    assert "Разрядом не обзавёлся" in question.partition("подтвердить награду")[0]
    digest = world.tick(FINALS_DUE + PAST_UNDO_WINDOW).one("digest")
    assert "награды разосланы, хотя вопросы о них не решены: R0CAA" in digest.text
    assert "этот вопрос остался открытым" in digest.text


def test_an_undone_answer_opens_the_question_again(world):
    publish(world, contest(NO_RANK))
    world.decide("category R0CAA SOAB разряд подтверждён")
    world.tick()
    world.decide("undo 1 ошибка")
    assert world.tick(FINAL).of("final") == []
    assert world.status()["contests"][0]["matters"] == [1]


def test_a_missing_rank_outside_the_prizes_holds_nothing(world):
    publish(world, contest(last=NO_RANK))
    assert len(world.tick(FINAL).of("final")) == 5


def test_judging_a_folder_prints_the_questions_with_commands_that_answer_them(tmp_path):
    (logs := tmp_path / "logs").mkdir()
    for log in contest(NO_RANK):
        (logs / log.name).write_bytes(log.data)
    arguments = ["judge", "--rules", DFO, logs, "--out", tmp_path / "out", "--quick"]
    printed = run_command(*arguments).out
    assert "SO-DX-DFO" in printed
    command = next(line for line in printed.splitlines() if "R0CAA SOAB" in line).strip()
    (tmp_path / "decisions.txt").write_text(command, "utf-8")
    assert "SO-DX-DFO" not in run_command(*arguments, "--decisions", tmp_path / "decisions.txt").out
