"""What a judge's email changes depends on its structure. What is not carried out is previewed, one click away."""

import subprocess
import sys
from datetime import timedelta

import pytest

from robot.demo.mail_client import mailto_links
from tests.service.commands.test_unclear_emails import TWO_JUDGES, answer_to, click, journal, protest
from tests.support.emails import as_cp1251
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, JUDGE, LATE, PAST_UNDO_WINDOW, SECOND_JUDGE

SIGNATURE = "Секретарь соревнований Пробин П.П.\nЗвонить с 10 до 19\nАдрес: Примерная, 1\nЕсли не отвечаю, пишите"


def text_of(email):
    return " ".join(email.text.split())


def test_a_preview_shows_whose_score_and_place_would_change(world):
    answer = answer_to(world, world.submit_all().one("digest"), "штраф R0CAA 50% strikes me as excessive")
    assert journal(world) == []
    assert "R0CAA: сейчас 10 очков, 2-е место (SOAB); станет 5 очков, 3-е место (SOAB)" in text_of(answer)
    click(world, answer, "штраф")
    assert world.results()["R0CAA"]["score"] == 5


def test_the_preview_of_an_extension_shows_whom_it_admits(world):
    world.submit(at=LATE)
    answer = answer_to(world, world.tick().one("digest"), "Давайте продлим отчёты до 8 марта")
    assert "R0CAA: сейчас 0 очков, для контроля; станет" in text_of(answer)
    click(world, answer, "продлить")
    assert journal(world) == [("extend", "", "logs 2025-03-08", "")]


@pytest.mark.parametrize("line", ["Отклонить 1 связь не подтверждена", "Отклонить протест 1 связь не подтверждена"])
def test_a_number_in_reply_to_a_protest_may_mean_the_protest_or_a_log(world, line):
    world.submit("R0JBB")
    answer = answer_to(world, *protest(world), line)
    assert journal(world) == []
    assert "Ответить на обращение: R0CAA" in answer.text
    assert "Отклонить отчёт: R0JBB" in answer.text
    click(world, answer, "ответ 1")
    assert journal(world)[0][3] == "Протест отклонён, результат оставлен в силе. Связь не подтверждена"
    click(world, answer, "отклонить 1")
    assert journal(world)[1][:2] == ("reject", "R0JBB")


def test_a_verdict_in_reply_to_a_protest_needs_no_number(world):
    click(world, answer_to(world, *protest(world), "Отклонить, связи нет"), "ответ 1 «Протест отклонён")
    assert journal(world)[0][:2] == ("answer", "R0CAA")


def test_a_log_may_be_named_by_its_call(world):
    world.submit(at=LATE)
    click(world, answer_to(world, world.tick().one("digest"), "Принять отчёт R0CAA"), "принять 1")
    assert journal(world)[0][:2] == ("accept", "R0CAA")


def test_nothing_is_obeyed_in_an_email_with_a_second_recipient(world):
    (forward,) = protest(world)
    for line in ("Ответ 1 пусть пишет Петров", "Написать R0CAA бесполезно", "штраф R0CAA 1 «за заголовок»"):
        answer = answer_to(world, forward, line, headers={"Cc": "Коллега <colleague@example.org>"})
    assert journal(world) == []
    assert "colleague@example.org" in answer.text
    click(world, answer, "штраф")
    assert len(journal(world)) == 1


@pytest.mark.parametrize("gap", sweep(["\n", "\n\n", "\n-- \n"]))
def test_any_signature_may_follow_a_button(world, gap):
    (forward,) = protest(world)
    for word in ("засчитать", "ответ 1 Протест отклонён"):
        subject, body = forward.link(word)
        world.mail(JUDGE, subject, body + gap + SIGNATURE)
    world.tick()
    assert [decision[3] for decision in journal(world)] == [
        "по итогам сверки отчётов",
        "Протест отклонён, результат оставлен в силе.",
    ]


def test_an_empty_answer_is_not_sent(world):
    (forward,) = protest(world)
    subject, body = next(link for link in mailto_links(forward.message) if link[1].strip() == "ответ 1")
    world.mail(JUDGE, subject, f"{body}\n\n{SIGNATURE}")
    assert "допишите текст" in world.tick().one("decision").text
    assert journal(world) == []


def test_a_button_works_in_a_client_that_decodes_it_as_cp1251(world):
    world.submit(at=LATE)
    world.mail(JUDGE, *map(as_cp1251, world.tick().one("digest").link("принять")))
    world.tick()
    assert journal(world) == [("accept", "R0CAA", "", "по решению судейской коллегии")]


def test_plain_words_in_reply_to_a_protest_are_offered_as_the_answer(world):
    words = "Уважаемый Пётр Ильич! Связи нет в отчёте корреспондента"
    answer = answer_to(world, *protest(world), f"{words}\n\nС уважением,\nПробин")
    assert journal(world) == []
    click(world, answer, "ответ 1")
    assert words in text_of(world.tick(PAST_UNDO_WINDOW).one("protest-answer"))


def test_commands_between_quoted_lines_are_listed_and_not_carried_out(world):
    text = "штраф R0CAA 1 опоздание\n> Сводка\nштраф R0JBB 2 опоздание\n> Отчёты\nснять R0LCC 6 повтор"
    answer = answer_to(world, world.submit_all().one("digest"), text)
    assert [decision[1] for decision in journal(world)] == ["R0CAA"]
    click(world, answer, "штраф R0JBB")
    click(world, answer, "снять R0LCC")
    assert [decision[1] for decision in journal(world)] == ["R0CAA", "R0JBB", "R0LCC"]


def test_upholding_a_protest_without_a_ruling_is_previewed_with_a_warning(world):
    (forward,) = protest(world)
    assert "сам ответ очков не меняет" in text_of(click(world, forward, "ответ 1 Протест удовлетворён"))
    assert journal(world) == []
    click(world, forward, "засчитать")
    assert "сам ответ очков не меняет" not in text_of(click(world, forward, "ответ 1 Протест удовлетворён"))
    assert journal(world)[-1][0] == "answer"


def test_an_approval_cannot_be_undone_after_its_results_have_left(world):
    world.configure('publish = "approval"')
    world.submit_all()
    answer = click(world, click(world, world.tick(CLOSED).one("digest"), "утвердить"), "отменить")
    assert "вернуть их нельзя" in text_of(answer)
    assert "никто не узнает" not in text_of(answer)
    assert [decision[0] for decision in journal(world)] == ["approve"]


def test_undoing_a_message_that_has_left_says_so(world):
    answer = answer_to(world, world.submit_all().one("digest"), "написать R0CAA Уточните мощность.")
    world.tick(timedelta(hours=2))
    assert "не вернёт отправленных писем" in text_of(click(world, answer, "отменить"))


def test_a_line_that_already_counts_is_shown_and_not_restored(world):
    answer = answer_to(world, world.submit_all().one("digest"), "засчитать R0CAA 6 есть запись эфира")
    assert "строка 6 уже засчитана: QSO: 3650" in text_of(answer)
    assert journal(world) == []


@pytest.mark.parametrize(
    ("words", "code", "reason"),
    [
        ("Хабаровский край", "HK", "Хабаровский край"),
        ("Новосибирская обл. работал на выезде", "NS", "работал на выезде"),
        ("Бурятия «по заявке»", "BU", "по заявке"),
    ],
)
def test_a_region_may_be_named_in_words(world, words, code, reason):
    answer_to(world, world.submit_all().one("digest"), f"регион R0CAA {words}")
    assert journal(world) == [("region", "R0CAA", code, reason)]


def test_the_other_judges_are_told_when_one_rules_on_their_own_entry(world):
    world.configure(TWO_JUDGES)
    world.submit("R0JBB", sender=JUDGE)
    world.reply(world.tick().one("digest", JUDGE), "группа R0JBB SOAB LP по заявке")
    assert "по собственной станции R0JBB" in text_of(world.tick().one("digest", SECOND_JUDGE))


def test_the_dictionary_is_not_loaded_until_a_word_needs_it():
    code = "import sys, robot.service.commands.intake; sys.exit('pymorphy3' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
