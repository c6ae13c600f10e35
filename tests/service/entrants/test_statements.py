"""Which typed words call an email a protest, deny that, or withdraw one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.service.entrants.statements import read_click, read_statement

STATEMENTS = {
    "protest": [
        "Протест",
        "ПРОТЕСТ R0CAA",
        "R0CAA — протест",
        "Здравствуйте! Подаю протест на снятие связи в строке 8",
        "Протест: связи сняты зря",
        "Прошу считать это письмо протестом.",
        "Спасибо! Протестую.",
        "Подаю протест, строку 8 сняли зря",
        "Протест строка 8 снята зря",
        "Не согласен, подаю протест",
        "Это протест (письмо № 4)",
        "I protest against line 8",
    ],
    "not-protest": ["Это не протест", "Нет, не протест, а вопрос: когда дипломы?", "This is not a protest."],
    "withdraw": [
        "Протест отзываю",
        "Вопрос снят",
        "Протест\nОтзываю свой протест № 3, разобрался. 73, Иван",
        "Прошу отозвать протест R0CAA",
        "I withdraw my protest",
    ],
    None: [
        "Не согласен со строкой 8",
        "Протестов не имею",
        "Протест подавать не буду",
        "Протест на результаты подавать не стану",
        "Протест, конечно, подавать не буду",
        "Протест, это куда писать?",
        "Протест Иванова считаю глупым",
        "Протест — за него надо платить?",
        "Наш протест на прошлом кубке удовлетворили. Когда дипломы?",
        "Мой протест, поданный весной, забыли",
        "Как подать протест?",
        "Протест?",
        "Слышал, что был протест",
        "Протестировал новую антенну",
        "Протест отзываю, если вернёте связь",
        "Протест не отзываю",
        "Не отзываю протест",
        "Вопрос снят, но протест остаётся",
        "Прошу отозвать отчёт",
    ],
}


@pytest.mark.parametrize(("text", "meaning"), [(text, key) for key, texts in STATEMENTS.items() for text in texts])
def test_only_plain_forms_are_statements(text, meaning):
    assert read_statement(text) == meaning


@given(st.sampled_from(STATEMENTS["withdraw"]), st.sampled_from(["не", "если", "?", "пока", "частично"]), st.data())
def test_one_more_word_anywhere_stops_a_withdrawal(withdrawal, word, data):
    words = withdrawal.split(" ")
    words.insert(data.draw(st.integers(0, len(words))), word)
    assert read_statement(" ".join(words)) != "withdraw"


def test_a_reply_that_repeats_a_buttons_subject_is_no_click():
    subject = "Отзываю протест № 3 [withdraw #3 00ff00ff]"
    assert read_click(subject).statement == "withdraw"
    assert read_click(f"Re: {subject}") is None
