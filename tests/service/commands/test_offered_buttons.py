"""An order in free words gets a button with the judge's reason, and no button appears that nobody asked for."""

import pytest

from robot.demo.mail_client import mailto_links
from robot.service.commands.parsing.durations import find_period
from robot.service.commands.parsing.guessing import guess_commands
from robot.service.delivery.command_grammar import format_command
from tests.service.commands.test_parsing import CONTEXT, commands_in
from tests.service.commands.test_previews import text_of
from tests.service.commands.test_unclear_emails import answer_to, click, journal, protest
from tests.support.world import CLOSED, PAST_UNDO_WINDOW, SECOND_JUDGE, address_of


def guesses(line):
    return [format_command(guess, "en") for guess in guess_commands(line, CONTEXT.rules)]


def buttons(answer):
    return [text.strip() for _, text in mailto_links(answer.message)]


@pytest.mark.parametrize(
    ("line", "first"),
    [
        ("Ответ по 7: медали вручим на слёте", "answer 7 «медали вручим на слёте»"),
        ("Ответьте, пожалуйста, на письмо №7 — ждите 2 недели", "answer 7 «ждите 2 недели»"),
        ("На вопрос 7 ответьте: через 2 недели", "answer 7 «через 2 недели»"),
        ("Напишите оператору R0CAA: нужна запись", "write R0CAA «нужна запись»"),
        ("Заявку 5 принимаем, почта подвела", "accept 5 «почта подвела»"),
        ("Оштрафуйте R0CAA на 3 очка за повторы", "penalty R0CAA 3 «за повторы»"),
        ("Вычеркните у R0CAA строку 9 — чужой диапазон", "void R0CAA 9 «чужой диапазон»"),
        ("R0CAA снимаем с зачёта, работали вдвоём", "disqualify R0CAA «работали вдвоём»"),
        ("Оштрафуйте R0CAA на 3 очка, пожалуйста", "penalty R0CAA 3"),
    ],
)
def test_an_order_in_free_order_is_offered_with_its_words_and_not_obeyed(line, first):
    assert guesses(line)[0] == first
    assert commands_in(line) is None


@pytest.mark.parametrize(
    ("line", "verbs"),
    [
        ("Имя R0CAA где-то встречалось", set()),
        ("Одобряю.", {"approve"}),
        ("штраф R0CAA 5 мы его предупреждали и пересылали правила", {"penalty"}),
        ("Уберите отчёт R0CAA", {"withdraw"}),
        ("штраф R0CAA 5, а лучше дисквалифицировать", {"penalty", "disqualify"}),
    ],
)
def test_only_the_commands_that_the_line_names_are_guessed(line, verbs):
    assert {guess.split()[0] for guess in guesses(line)} == verbs


@pytest.mark.parametrize(
    ("words", "days"),
    [("на 5 дней", 5), ("на неделю", 7), ("на двое суток", 2), ("by two weeks", 14), ("на эти дни", None)],
)
def test_a_period_is_read_in_days(words, days):
    assert find_period(f"продлить {words}") == (days and (days, ""))


def test_an_extension_by_a_period_is_offered_as_a_date(world):
    digest = world.submit_all().one("digest")
    world.tick(CLOSED)
    answer_to(world, digest, "продлить протесты 26.03")
    answer = answer_to(world, digest, "продлить протесты на 4 дня, сайт лежал")
    assert buttons(answer)[:2] == ["продлить протесты 30.03.2025 «сайт лежал»", "продлить протесты 30.03.2025"]


def test_an_answer_may_name_its_ticket_by_the_call(world):
    click(world, answer_to(world, *protest(world), "Ответ для R0CAA: запись прослушаем"), "ответ 1 «запись")
    assert [(verb, reason) for verb, _, _, reason in journal(world)] == [("answer", "запись прослушаем")]


def test_a_reply_says_only_what_is_true_of_its_buttons(world):
    digest = world.submit_all().one("digest")
    assert "кнопку" not in text_of(answer_to(world, digest, "штраф R0CAA побольше"))
    opposite = text_of(answer_to(world, digest, "Пусть R0CAA идёт в контроль"))
    assert "Для контроля или в зачёт" not in opposite
    assert opposite.count("R0CAA: отчёт переведён в контрольные") == 2  # the preview's title and its button
    copied = text_of(answer_to(world, digest, "штраф R0CAA 5 небрежность", headers={"Cc": SECOND_JUDGE}))
    assert f"не только роботу, но и {SECOND_JUDGE}" in copied
    assert "в кавычках" not in copied


def test_an_answer_that_waited_gives_the_deadline_that_holds_when_it_is_sent(world):
    (forward,) = protest(world)
    answer_to(world, forward, "ответ 1 Протест отклонён.")
    answer_to(world, forward, "продлить протесты 27.03")
    answer = world.tick(PAST_UNDO_WINDOW).one("protest-answer", address_of("R0CAA"))
    assert "Протесты принимаются до 27.03" in text_of(answer)
