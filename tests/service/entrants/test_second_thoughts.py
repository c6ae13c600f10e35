"""What follows a first email in the protest window: answers, withdrawals, reminders, and closing by a judge."""

import pytest

from tests.service.entrants.test_protests import FINALS_DUE, A, B, C, click, write
from tests.service.entrants.test_tickets import PHOTO
from tests.support.world import CLOSED, DAY, FINAL, JUDGE, PAST_UNDO_WINDOW


@pytest.fixture
def published(world):
    world.submit_all()
    world.tick(CLOSED)
    return world


def test_a_button_with_a_reservation_withdraws_nothing_and_asks_again(published):
    receipt = write(published, "Протест: строки 7 и 8 верны").one("protest-receipt")
    reply = click(published, receipt, "Отзываю", "\nкроме восьмой строки").one("help", A)
    assert "№ 1 пока не отозвано" in reply.text
    assert published.tick(FINAL).of("final") == []
    assert "кроме восьмой строки" in "".join(email.text for email in published.sent if email.to == JUDGE)
    sent = click(published, reply, "Отзываю", "\n\nСемён Пробный, мастер цеха\nДнём лучше не звонить")
    assert "Протест № 1 отозван" in sent.one("help", A).text
    assert published.status()["contests"][0]["matters"] == []


def test_a_large_picture_in_a_signature_does_not_stop_a_second_click(published):
    button = write(published, "Протест: строка 8 верна").one("protest-receipt").link("Отзываю")
    for outcome in ("пока не отозвано", "Протест № 1 отозван"):
        published.mail(A, *button, [PHOTO])
        assert outcome in published.tick().one("help", A).text


def test_a_follow_up_is_told_that_the_protest_stands(published):
    receipt = write(published, "Протест: строка 8 верна").one("protest-receipt")
    published.reply(receipt, "Сам нашёл свою ошибку, не тратьте время")
    assert "Протест не отозван" in published.tick().one("protest-receipt", A).text


def test_clicks_do_not_use_up_the_days_acknowledgements(published):
    question = write(published, "Посмотрите восьмую строку").one("help")
    click(published, question, "Это не протест", "\nпросто интересно")
    published.reply(click(published, question, "Это протест").one("protest-receipt"), "Есть запись эфира")
    assert published.tick().of("protest-receipt", A)


def test_a_bare_yes_or_no_answers_only_the_question_whether_it_is_a_protest(published):
    first, second = (write(published, "Посмотрите восьмую строку", sender).one("help") for sender in (A, B))
    published.reply(first, "Да")
    published.reply(second, "Нет.")
    assert "не считается протестом" in published.tick().one("help", B).text
    assert published.sent.of("protest-receipt").recipients == [A]
    assert write(published, "Да", C).of("protest-receipt") == []


def test_the_sender_of_an_unclear_email_is_told_that_it_is_closed_and_can_still_protest(published):
    write(published, "Посмотрите восьмую строку")
    subject, _ = published.sent.of("digest")[-1].link("закрыть")
    published.tick(FINAL)
    published.mail(JUDGE, subject, "закрыть 1 «пустое»")
    assert published.tick().of("closed") == []
    notice = published.tick(PAST_UNDO_WINDOW).one("closed", A)
    assert "пустое" not in notice.text
    sent = click(published, notice, "Это протест")
    assert "письмо пришло в срок" in sent.one("protest-receipt", A).text
    assert "восьмую строку" in sent.one("protest", JUDGE).text


def test_closing_all_leaves_an_unclear_email_that_speaks_of_a_protest(published):
    write(published, "Не пора ли мне писать протест по строке 8?")
    write(published, "Протестов нет, но когда дипломы?", B)
    write(published, "Погода была дрянь", C)
    click(published, published.tick(DAY).one("digest"), "закрыть 2-3")
    assert published.status()["contests"][0]["matters"] == [1]


def test_the_sender_of_an_unclear_email_is_reminded_once_after_the_window(published):
    write(published, "Погода была дрянь")
    assert published.tick(FINAL - DAY).of("reminder") == []
    reminder = published.tick(FINAL).one("reminder", A)
    assert published.tick(3 * DAY).of("reminder") == []
    assert len(click(published, reminder, "Это не протест").of("final")) == 3


def test_while_the_finals_are_overdue_each_entrant_hears_what_concerns_them(published):
    write(published, "Протест: строка 8 верна")
    sent = published.tick(FINALS_DUE + DAY)
    assert [email.to for email in sent.of("overdue") if "ваш протест № 1" in email.text] == [A]
    assert "протестом оно не считается" not in write(published, "Скоро ли грамоты?", B).one("protest-late", B).text
    assert "протестом оно не считается" in write(published, "Подаю протест", C).one("protest-late", C).text


def test_a_strangers_protest_is_not_called_that_of_the_station_which_it_is_against(published):
    published.mail("listener@example.org", "Протест", "R0LCC работал вне диапазона")
    assert "Протест зарегистрирован под № 1" in published.tick().one("protest-receipt").text
