"""The judges' remaining commands, by email and on the command line."""

import io
import random
import zipfile
from datetime import UTC, datetime, timedelta

import pytest

from robot import load_rules
from robot.files.kinds import File
from robot.judging.model import Filing
from robot.language import RobotError
from robot.service.commands import answering
from robot.service.commands.folder import split_archive
from robot.service.commands.script import read_decisions
from tests.support.files import pdf_text
from tests.support.logs import DFO, dfo, read
from tests.support.world import CLOSED, FINAL, JUDGE, LOGS

AFTER_UNDO_WINDOW = timedelta(hours=2)
ENTRANT = "r0caa@example.org"


def order(world, text):
    """Make a decision, and return all that the robot sends until its undo window has passed."""
    world.reply([email for email in world.sent if email.to == JUDGE][-1], text)
    sent = world.tick()
    sent += world.tick(AFTER_UNDO_WINDOW)
    return sent


def test_an_email_to_an_entrant_is_sent_and_not_published(world):
    world.submit_all()
    email = order(world, "написать R0CAA Уточните, пожалуйста, мощность.\nОтвет нужен до пятницы.").one(
        "message", ENTRANT
    )
    assert "мощность. Ответ нужен до пятницы." in email.text
    assert JUDGE not in email.text
    assert "мощность" not in world.tick(CLOSED).one("preliminary", ENTRANT).files["R0CAA.txt"].decode()


def test_an_address_takes_the_call_over(world):
    world.submit_all()
    corrected = File("R0CAA.LOG", LOGS["R0CAA"].data.replace(b" 9 ", b" 2 "))
    world.submit(file=corrected, sender="new@example.org")
    assert world.tick().one("receipt").status == "held"
    order(world, "адрес R0CAA New@example.org")
    assert corrected.data in world.counted_files()
    world.submit()
    assert world.tick().one("receipt", ENTRANT).status == "held"
    sent = world.tick(CLOSED)
    assert (len(sent.of("preliminary", "new@example.org")), sent.of("preliminary", ENTRANT)) == (1, [])
    assert "new@example.org" not in pdf_text(sent.one("results").files["protocol.pdf"])


def test_a_corrected_name_is_on_the_diploma(world):
    world.submit_all()
    world.tick(CLOSED)
    order(world, "имя R0CAA Пробина Анна Ильинична")
    final = world.tick(FINAL).one("final", ENTRANT)
    assert any("Пробина" in pdf_text(data) for name, data in final.files.items() if name.endswith(".pdf"))


def test_a_withdrawal_takes_out_every_version_but_not_a_later_log(world):
    world.submit()
    world.submit_all()
    told = order(world, "отозвать R0CAA по просьбе участника").one("receipt", ENTRANT)
    assert "R0CAA" not in world.results()
    assert "по просьбе участника" in told.text
    world.decide("undo 1 a slip")
    assert "R0CAA" in world.results()
    world.decide("withdraw R0CAA")
    world.submit(sender="true-owner@example.org")
    assert world.tick().one("receipt", "true-owner@example.org").status == "accepted"
    assert "R0CAA" in world.results()


def test_a_result_is_sent_again_on_request(world):
    world.submit_all()
    assert "Не выполнено" in order(world, "выслать R0CAA").one("decision").text
    world.tick(CLOSED)
    first = world.tick(FINAL).one("final", ENTRANT)
    again = order(world, "выслать R0CAA").of("final")
    assert (again.recipients, again[0].files.keys()) == ([ENTRANT], first.files.keys())
    world.decide("resend R0JBB")
    assert world.tick().of("final").recipients == ["r0jbb@example.org"]


def verdicts(world):
    results = world.results()
    return results["R0CAA"]["qsos"][2]["verdict"], results["R0JBB"]["qsos"][1]["verdict"]


@pytest.mark.parametrize("copied", [b"R0JBB", b"R0JBV"])
def test_a_qso_is_restored_for_both_sides_at_once(world, copied):
    world.submit_all()
    head, _, tail = LOGS["R0CAA"].data.rpartition(b"R0JBB")
    world.submit(file=File("R0CAA.LOG", head + copied + (tail if copied == b"R0JBB" else tail.replace(b" 9 ", b" 2 "))))
    answer = order(world, "засчитать R0CAA 8 обоим есть запись").one("decision")
    assert verdicts(world) == ("ok", "ok")
    world.mail(JUDGE, *answer.link("отменить"))
    world.tick()
    assert "ok" not in verdicts(world)


def test_a_qso_restored_for_one_side_is_offered_for_the_other(world):
    world.submit_all()
    world.mail(JUDGE, *order(world, "засчитать R0CAA 8 есть запись").one("decision").link("засчитать R0JBB"))
    world.tick()
    assert verdicts(world) == ("ok", "ok")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("группа R0CAA SOAB LP", "SOAB-LP"),
        ("контроль R0CAA да", "контрольные"),
        ("дисквалифицировать R0CAA", "дисквалификация"),
    ],
)
def test_an_entrant_is_told_of_a_new_category_or_status_after_the_undo_window(world, command, words):
    world.reply(world.submit_all().one("digest"), f"{command} по заявке участника")
    assert world.tick().recipients == [JUDGE]
    told = world.tick(AFTER_UNDO_WINDOW).one("ruling", ENTRANT)
    assert words in told.text
    assert "по заявке участника" in told.text
    world.decide("undo 1 a slip")
    assert "Отменено решение № 1" in world.tick().one("ruling", ENTRANT).text


def test_an_entrant_hears_nothing_of_a_decision_undone_in_time(world):
    world.reply(world.submit_all().one("digest"), "дисквалифицировать R0CAA за мощность")
    world.mail(JUDGE, *world.tick().one("decision").link("отменить"))
    assert ENTRANT not in world.tick().recipients + world.tick(AFTER_UNDO_WINDOW).recipients


@pytest.mark.parametrize("which", ["4-9", "все от Junk@example.org"])
def test_many_logs_are_rejected_in_one_command(world, which):
    world.submit_all()
    for number, email in enumerate("ABCDEF"):
        call = f"R0CZ{email}"
        world.submit(call, dfo(call, "HK01", "3650 1230 1 R0CYY 1 HK02"), sender=f"junk+{number}@example.org")
    world.tick()
    answer = order(world, f"отклонить {which} поддельные отчёты").one("decision")
    assert sorted(world.results()) == sorted(LOGS)
    assert "R0CZF" in answer.text
    world.mail(JUDGE, *answer.link("отменить"))
    world.tick()
    assert len(world.results()) == 9


def test_a_range_must_end_in_logs_that_exist(world):
    world.submit_all()
    done = world.command("decide", "reject", "2-999999999", "junk")
    assert (done.status, len(world.results())) == (1, 3)


def test_the_folder_comes_on_request(world):
    world.submit_all()
    (data,) = order(world, "папка").one("folder", JUDGE).files.values()
    folder = zipfile.ZipFile(io.BytesIO(data))
    assert {file.data for file in LOGS.values()} <= {folder.read(name) for name in folder.namelist()}


def test_a_big_folder_comes_in_parts_that_each_open():
    files = {f"logs/{number}.LOG": random.Random(number).randbytes(4000) for number in range(10)}
    with zipfile.ZipFile(whole := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    parts = split_archive(File("judges.zip", whole.getvalue()), 10_000)
    assert len(parts) == 5
    assert max(len(part.data) for part in parts) <= 10_000
    opened = [zipfile.ZipFile(io.BytesIO(part.data)) for part in parts]
    assert {name: part.read(name) for part in opened for name in part.namelist()} == files


def test_a_protest_comes_with_both_lines_and_a_link_that_restores_them(world):
    world.submit_all()
    world.reply(world.tick(CLOSED).one("preliminary", ENTRANT), "Протест: не согласен со снятием связи в строке 8")
    email = world.tick().one("protest", JUDGE)
    assert all(place in email.text for place in ("R0CAA.LOG:8", "R0JBB.LOG:7"))
    world.mail(JUDGE, *email.link("засчитать R0CAA 8 обоим"))
    answer = world.tick().one("decision")
    assert verdicts(world) == ("ok", "ok")
    assert "меняются результаты, места или дипломы: R0CAA, R0JBB" in answer.text


def test_an_answer_goes_without_results_if_the_contest_cannot_be_judged(world, monkeypatch):
    world.reply(world.submit_all().one("digest"), "штраф R0CAA 1 за заголовок")
    monkeypatch.setattr(answering, "judge_contest", None)
    assert world.tick(status=1).of("decision") + world.tick(status=1).of("decision") == []
    assert "Выполнено, решение № 1" in world.tick().one("decision").text


def test_the_commands_are_listed_only_on_request(world):
    assert "ПОЗЫВНОЙ" not in world.submit_all().one("digest").text
    assert "штраф ПОЗЫВНОЙ" in order(world, "помощь").one("decision").text


def scripted(text):
    filings = [Filing(log) for file in LOGS.values() for log in [read(DFO, file)]]
    return read_decisions(text, filings, load_rules(DFO), "Судья", datetime(2025, 3, 12, tzinfo=UTC))


def test_a_file_of_commands_needs_no_store():
    decisions = scripted("# the panel's\n\nrestore R0CAA 8 both on tape\r\nисправить r0lcc район PK-02\n")
    assert [(decision.number, decision.verb, decision.call, decision.target) for decision in decisions] == [
        (1, "restore", "R0CAA", 8), (2, "restore", "R0JBB", 7), (3, "correct", "R0LCC", 0),
    ]  # fmt: skip
    assert decisions[2].value == "district PK02"


def test_every_bad_line_of_a_file_is_named():
    with pytest.raises(RobotError) as caught:
        scripted("void R0CAA 6 fine\nvoid R0CAA 6 7 which\naccept 1 no mailbox\ncategory R0CAA SOAB-HP none such")
    assert [line.partition(",")[0] for line in str(caught.value).split("\n")] == ["Line 2", "Line 3", "Line 4"]
