"""Which texts are only greetings or thanks, and need no answer from the judges."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.service.entrants.small_talk import is_covering_note, is_no, is_thanks, is_yes

THANKS = [
    "Спасибо",
    "Спасибо, 73! С результатом согласен",
    "протестов не имею",
    "Добрый день! Претензий к судейству нет.\nС уважением, Митрофан Образцов, R0CAA\n+7 900 000-00-00",
    "Всё верно, замечаний и вопросов нет",
    "TNX 73 de UA0AAA",
    "Спасибо!\n\nЭто сообщение проверено на вирусы антивирусом.\nwww.example.org",
    "Thanks for the nice contest, see you next year!",
    "Спасибо за диплом!\n\nОтправлено из мобильной Почты",
]
UNCLEAR_TEXTS = [
    "",
    "Не согласен",
    "Несогласен, 73",
    "Спасибо! Протестую.",
    "Спасибо, но не согласен",
    "Спасибо?",
    "73! Пересчитайте",
    "Спасибо, строка 61",
    "Не получил диплом, спасибо",
    "Спасибо, всё неверно",
    "Протест имею",
    "Вопросов нет, кроме одного",
    "с результатом",
]


@pytest.mark.parametrize("text", THANKS)
def test_plain_thanks(text):
    assert is_thanks(text)


@pytest.mark.parametrize("text", UNCLEAR_TEXTS)
def test_anything_more_is_left_to_a_judge(text):
    assert not is_thanks(text)


@given(
    st.sampled_from(THANKS), st.sampled_from(["снята связь", "ошибка", "почему", "?", "строка 12", "не так"]), st.data()
)
def test_a_word_of_substance_anywhere_spoils_thanks(thanks, complaint, data):
    words = thanks.partition("\n\n")[0].split(" ")
    words.insert(data.draw(st.integers(0, len(words))), complaint)
    assert not (is_thanks(" ".join(words)) or is_covering_note(" ".join(words)))


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("", "yes"),
        ("Да, мой:", "yes"),
        ("Подтверждаю. С уважением, Иван", "yes"),
        ("Это не я!", "no"),
        ("Нет, я ничего не посылал", "no"),
        ("This is not my log", "no"),
        ("Не подтверждаю", "no"),
        ("Что это за код?", None),
        ("Нет, подождите, это мой сын прислал", None),
        ("Да нет наверное", None),
        ("Нет, всё правильно, это мой отчёт", None),
    ],
)
def test_a_yes_or_a_no_has_nothing_else_in_it(text, answer):
    assert (is_yes(text), is_no(text)) == (answer == "yes", answer == "no")
