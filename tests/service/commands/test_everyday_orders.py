"""Orders in everyday words are obeyed by their grammar, and the answer to any other says what is true."""

import pytest

from robot.demo.mail_client import mailto_links
from tests.service.commands.test_parsing import commands_in
from tests.service.commands.test_previews import text_of
from tests.service.commands.test_unclear_emails import answer_to, click, journal, protest
from tests.support.world import CLOSED, JUDGE, LATE, PAST_UNDO_WINDOW, address_of

DISMISSED = "Протест отклонён, результат оставлен в силе."


@pytest.mark.parametrize(
    "reason",
    [
        "застрял из-за метели", "работа вне разрешённого участка", "ошибка в позывном", "искажён номер",
        "номер принят верно", "письмо попало в карантин", "в связи с болезнью", "у него отключили электричество",
        "использовал WebSDR", "(перепутал клавиши)", "worked outside the segment",
    ],
)  # fmt: skip
def test_a_statement_of_fact_is_a_reason(reason):
    assert commands_in(f"снять R0CAA 7 {reason}") == [("void", "R0CAA", "7", "", reason)]


@pytest.mark.parametrize(
    "remark",
    [
        "крайняя мера", "дело главного судьи", "хотели в прошлом году", "стоило ещё весной", "рука не поднялась",
        "просил секретарь", "за WebSDR не будем", "по мне перебор", "needs a vote", "bad idea",
    ],
)  # fmt: skip
def test_words_about_the_command_are_no_reason(remark):
    assert commands_in(f"дисквалифицировать R0CAA {remark}") is None


@pytest.mark.parametrize("line", ["Написать R0CAA НЕ СТОИТ", "Ответ 2 Я уже послал", "Имя R0CAA Нам Неизвестно"])
def test_a_capital_alone_does_not_make_a_letter_or_a_name(line):
    assert commands_in(line) is None


@pytest.mark.parametrize(
    "text", ["Привет! сводка", "Добрый день, коллеги! Сводка", "сводка\nДо встречи!", "сводка\nС уваж. Пробин"]
)
def test_a_courtesy_may_share_the_line_or_be_abbreviated(text):
    assert commands_in(text) == [("digest", "")]


def test_a_signature_under_a_long_line_is_not_part_of_the_reason():
    line = "дисквалифицировать R0CAA за работу двумя сигналами в последнем туре."
    assert commands_in(f"{line}\nПредседатель ГСК Пробин")[0][-1].endswith("туре.")


def test_a_request_is_served_whatever_comment_follows(world):
    answer = answer_to(world, world.submit_all().one("digest"), "помощь, не помню, как писать")
    assert "Список команд — ниже" in answer.text


def test_a_decision_in_the_comment_on_a_request_is_offered(world):
    world.submit(at=LATE)
    click(world, answer_to(world, world.tick().one("digest"), "Отчёт R0CAA принять"), "принять 1")
    assert journal(world)[0][:2] == ("accept", "R0CAA")


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_a_motto_in_a_signature_neither_stops_a_button_nor_joins_its_answer(gap):
    text = f"ответ 1 {DISMISSED}{gap}Кто ищет, тот всегда найдёт\nR0CZZ"
    assert commands_in(text, from_link=True) == [("answer", "1", DISMISSED)]


def test_words_under_an_answer_button_are_offered_and_not_mailed(world):
    (forward,) = protest(world)
    subject, body = forward.link("ответ 1 Протест отклонён")
    world.mail(JUDGE, subject, f"{body.strip()}\nПетя, он опять будет спорить")
    offers = [text.strip() for _, text in mailto_links(world.tick().one("decision").message)]
    assert journal(world) == []
    assert offers == [f"ответ 1 «{DISMISSED}»", f"ответ 1 «{DISMISSED} Петя, он опять будет спорить»"]


def test_lines_below_a_button_are_not_called_a_signature(world):
    subject, body = protest(world)[0].link("закрыть")
    world.mail(JUDGE, subject, f"{body}\n\nХотя стой, не надо")
    assert "Эти строки робот не учитывал" in world.tick().one("decision").text


def test_a_farewell_is_not_taken_for_a_number(world):
    click(world, answer_to(world, *protest(world), "Обращение 1 закройте, разобрались. 73!"), "закрыть 1")
    assert journal(world)[0][0] == "close"


def test_a_number_that_may_be_a_letter_is_offered_as_the_log_first_and_is_no_protest(world):
    digest = world.submit_all().one("digest")
    world.tick(CLOSED)
    world.mail(address_of("R0JBB"), "Вопрос", "Когда будут дипломы?")
    world.tick()
    answer = answer_to(world, digest, "отклонить 1 это не его файл")
    offers = [text for _, text in mailto_links(answer.message)]
    assert offers[0].startswith("отклонить 1")
    assert offers[-1].startswith("ответ 1 «Ваша просьба отклонена.")
    assert "может означать и обращение, и отчёт" in text_of(answer)


def test_two_extensions_give_entrants_one_protest_deadline(world):
    digest = world.submit_all().one("digest")
    world.tick(CLOSED)
    answer_to(world, digest, "продлить протесты 26.03")
    assert "Протесты принимаются до 31.03" in text_of(answer_to(world, digest, "продлить отчёты 20.03"))
    notices = [text_of(email) for email in world.tick(PAST_UNDO_WINDOW).of("deadline", address_of("R0CAA"))]
    assert len(notices) == 2
    for text in notices:
        assert "Протесты принимаются до 31.03" in text
        assert "26.03" not in text


def test_a_repeated_shift_shows_the_total_and_the_effect(world):
    digest = world.submit_all().one("digest")
    answer_to(world, digest, "сдвиг R0CAA +2 часы отставали")
    offer = answer_to(world, digest, "сдвиг R0CAA +2 часы отставали")
    assert "общий сдвиг R0CAA — +4 мин" in text_of(offer)
    assert "R0CAA: сейчас" in offer.text
    assert "общий сдвиг R0CAA — +4 мин" in text_of(click(world, offer, "сдвиг"))


@pytest.mark.parametrize(
    ("line", "expected", "untrue"),
    [
        ("отозвать R0CAA ему так захотелось", "без причины", "«»"),
        ("продлить протесты 30.02", "даты 30.02 нет", "ни одной команды"),
        ("продлить до 25 марта", "продлить протесты 25.03", "ни одной команды"),
        ("Давайте оштрафуем R0CAA на 5%", "похоже на команду", "это не команда"),
        ("Утвердить бы поскорее", "Ничего не изменено", "Разрешить публикацию"),
    ],
)
def test_a_preview_says_only_what_is_true(world, line, expected, untrue):
    text = text_of(answer_to(world, world.submit_all().one("digest"), line))
    assert expected in text
    assert untrue not in text


def test_a_ruling_in_the_same_preview_needs_no_warning(world):
    text = "Решили так\nзасчитать R0CAA 8 по записи\nответ 1 Протест удовлетворён."
    assert "очков не меняет" not in text_of(answer_to(world, *protest(world), text))


def test_the_buttons_for_a_log_and_a_ticket_name_the_call(world):
    world.submit("R0CAA", at=LATE)
    world.mail(address_of("R0CAA"), "Вопрос", "Почему отчёт только для контроля?")
    text = text_of(world.tick().of("digest")[-1])
    assert "Принять — R0CAA" in text
    assert "Закрыть без ответа — R0CAA" in text
