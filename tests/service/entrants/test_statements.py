"""Which typed words call an email a protest, deny that, or withdraw one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.service.entrants.statements import read_click, read_statement, words_added_to_button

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
        "Благодарю за труд, однако вынуждена подать протест: потерян множитель",
        "Хочу заявить решительный протест",
        "Просим считать наше обращение формальным протестом",
        "В кубке всё верно, а по первенству заявляю протест",
        "Подаю протест, строка 8 не засчитана",
        "Примите мой протест",
        "Прошу считать сказанное протестом и вернуть очки",
        "Опротестовываем результат",
        "Намерен опротестовать снятие строки 8",
        "В коллегию\nА П Е Л Л Я Ц И Я\nСтрока 8 верна",
        "Протест\nСтрока 8 верна. Других претензий нет",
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
        "Протест\nНикакого протеста не будет, не ждите",
        "Протест из-за одной связи затевать глупо",
        "Протест на это сочинять лень",
        "Хочу узнать как подать протест",
        "Хотел подать протест, да передумал",
        "Если не вернёте связь, буду вынужден подать протест",
        "Не хочу подавать протест",
        "Отказываюсь подавать протест",
        "Прошу отклонить протест соседа",
        "Сосед подал протест",
        "Сосед хочет подать протест",
        "Протестовать не стану",
        "Без протеста",
        "Странный протест",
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


def added(text, earlier=""):
    return words_added_to_button("Отзываю протест № 3 [withdraw #3 00ff00ff]", f"Отзываю протест № 3{text}", earlier)


@pytest.mark.parametrize(
    "signature",
    [
        "",
        ". Спасибо, извините!",
        "\n\nСемён Пробный, мастер цеха\nДнём лучше не звонить\nОтправлено с iPhone",
        "\n-- \nначальник коллективной радиостанции детского технического центра",
        "\nС уважением, Семён\nтел. 8-900-000-00-00",
        "\nГородской радиоклуб «Маяк»\nул. Мира, 5",
        "\n73! R0CAA",
        "\nSam Sample\nradio engineer",
        "\nЭто письмо содержит конфиденциальные сведения",
    ],
)
def test_a_signature_adds_nothing_to_a_button(signature):
    assert added(signature) == ""


@pytest.mark.parametrize(
    "words",
    [
        " частично",
        ", если вернёте связь",
        "\nТолько по связи с R0JBB",
        "\nКроме связи с Ивановым\n73, Семён",
        "\nПервый пункт",
        "\nГруппу всё же поправьте",
        "\n-- \nСемён\nP.S. кроме строки 8",
        "\nСемён Пробный\nа второй довод остаётся",
        "\nonly the first point",
    ],
)
def test_the_senders_own_words_are_found_around_a_signature(words):
    assert added(words)


def test_a_motto_is_a_signature_once_it_has_been_seen():
    motto = "\nСемён\nЭфир объединяет людей"
    assert added(motto)
    assert added(motto, earlier=f"Протест{motto}") == ""
