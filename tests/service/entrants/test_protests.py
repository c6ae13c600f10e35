"""The entrant says whether an email is a protest, and every reply says what happens next."""

import shutil
from datetime import UTC, datetime

import pytest

from robot.files.folders import shipped_folder
from tests.support.logs import DFO
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, DAY, EVERYONE, FINAL, JUDGE, LOGS, PAST_UNDO_WINDOW

A, B, C = EVERYONE
FINALS_DUE = datetime(2025, 4, 28, 15, 59, tzinfo=UTC)
SIGNATURE = "\n\nИнженер отдела связи Образцов И. И.\nЗвонить с 9 до 18"


@pytest.fixture
def published(world):
    world.submit_all()
    world.tick(CLOSED)
    return world


def write(world, text, sender=A):
    """Reply to the preliminary results, and return what the robot sends."""
    world.reply(world.sent.one("preliminary", sender), text)
    return world.tick()


def click(world, email, words, more=""):
    subject, body = email.link(words)
    world.mail(email.to, subject, body + more)
    return world.tick()


def protests(world):
    return [contest["protests"] for contest in world.status()["contests"]]


def test_congratulations_and_withdrawals_of_nothing_hold_nothing(published):
    assert write(published, "Поздравляю победителей! Спасибо всем за связи").of("help") == []
    assert "отзывать нечего" in write(published, "Вопрос снят", B).one("help").text
    assert "отзывать нечего" in write(published, "Протест отзываю", C).one("help").text
    assert published.tick(FINAL).of("final").recipients == EVERYONE


def test_the_button_in_the_results_makes_a_protest_and_its_sender_can_withdraw_it(published):
    sent = click(published, published.sent.one("preliminary", A), "Протест", "Строка 8 верна")
    assert "Строка 8 верна" in sent.one("protest", JUDGE).text
    assert published.tick(FINAL).of("final") == []
    sent = click(published, sent.one("protest-receipt", A), "Отзываю", SIGNATURE)
    assert "Протест № 1 отозван" in sent.one("help", A).text
    assert sent.of("final").recipients == EVERYONE


@pytest.mark.parametrize("words", ["Протест отзываю", "Вопрос снят, спасибо"])
def test_a_typed_withdrawal_counts_only_from_the_protests_sender(published, words):
    write(published, "Протест: строка 8 верна")
    write(published, f"{words} № 1", B)
    assert protests(published) == [[1]]
    write(published, f"{words}\n-- \nИван Образцов, инженер отдела")
    assert published.status()["contests"][0]["matters"] == []
    assert "отзывает обращение № 1" in published.tick(DAY).one("digest").text


def test_an_unclear_email_holds_the_finals_until_its_sender_says_that_it_is_no_protest(published):
    reply = write(published, "Посмотрите восьмую строку").one("help", A)
    assert "зарегистрирован" not in reply.text
    assert published.tick(FINAL).of("final") == []
    assert click(published, reply, "Это не протест", SIGNATURE).of("final").recipients == EVERYONE
    assert published.status()["contests"][0]["matters"] == [1]


@pytest.mark.parametrize("by_button", sweep([True, False], quick=True))
def test_an_email_that_came_in_time_can_be_called_a_protest_after_the_window(published, by_button):
    reply = write(published, "Посмотрите восьмую строку").one("help", A)
    published.tick(FINAL)
    published.mail(A, *reply.link("Это протест")) if by_button else published.reply(reply, "Да, это протест")
    sent = published.tick()
    assert "зарегистрирован" in sent.one("protest-receipt", A).text
    assert "восьмую строку" in sent.one("protest", JUDGE).text
    assert published.tick(FINALS_DUE + DAY).of("final") == []


def test_with_nobody_at_a_keyboard_an_unclear_email_holds_the_finals_until_their_deadline(published):
    write(published, "Погода была дрянь")
    assert published.tick(FINALS_DUE).of("final") == []
    assert published.tick().of("final").recipients == EVERYONE
    assert published.sent.of("overdue") == []


def test_with_no_deadline_in_the_regulation_it_holds_them_for_two_weeks(world):
    rules = (shipped_folder("rules") / f"{DFO}.toml").read_text("utf-8").replace("final_days", "# final_days")
    (world.folder / "own.toml").write_text(rules, "utf-8")
    world.configure(rules="own.toml")
    world.submit_all()
    world.tick(CLOSED)
    write(world, "Погода была дрянь")
    assert world.tick(FINAL + 13 * DAY).of("final") == []
    assert world.tick(DAY).of("final").recipients == EVERYONE


def test_overdue_finals_are_announced_once(published):
    write(published, "Протест: строка 8 верна")
    assert published.tick(FINALS_DUE).of("overdue") == []
    assert published.tick(DAY).of("overdue").recipients == EVERYONE
    assert published.tick(9 * DAY).of("overdue") == []


def test_one_button_closes_all_but_the_protests_even_one_that_was_declared_later(published):
    write(published, "Протест: строка 8 верна")
    reply = write(published, "Посмотрите седьмую строку", B).one("help")
    write(published, "Когда дипломы?", C)
    digest = published.tick(DAY).one("digest")
    click(published, reply, "Это протест")
    click(published, digest, "закрыть 2-3")
    assert published.status()["contests"][0]["matters"] == protests(published)[0] == [1, 4]


def test_a_protest_holds_two_contests_until_its_sender_says_which(world):
    for name in ("first", "second"):
        shutil.copy(shipped_folder("rules") / f"{DFO}.toml", world.folder / f"{name}.toml")
    world.configure(f'[[contest]]\nrules = "second.toml"\njudges = ["{JUDGE}"]', rules="first.toml")
    for call in LOGS:
        for name in ("first", "second"):
            world.submit(call, subject=f"{call} SOAB {name}")
    world.tick(CLOSED)
    world.mail(A, "Протест", "Строка 8 верна")
    reply = world.tick().one("protest-receipt", A)
    assert protests(world) == [[1], [2]]
    assert world.tick(FINAL).of("final") == []
    assert click(world, reply, "Это протест (письмо № 2)").of("final").recipients == EVERYONE
    assert protests(world) == [[], [2]]


def test_a_protest_from_an_entrant_whose_log_was_refused_gets_a_protest_receipt(world):
    world.submit(subject="отчёт")
    world.submit("R0JBB")
    world.submit("R0LCC")
    world.tick(CLOSED)
    world.mail(A, "Протест R0CAA", "Отчёт был отправлен вовремя")
    assert "не принят" not in world.tick().one("protest-receipt", A).text


def test_a_pasted_log_is_filed_under_its_own_call(world):
    world.submit("R0JBB")
    world.mail(A, "R0CAA SOAB", LOGS["R0CAA"].data.decode())
    sent = world.tick()
    assert f"от R0CAA ({A})" in sent.one("digest").text
    assert "R0JBB" not in sent.one("receipt", A).text


@pytest.mark.parametrize("words", ["Направляю отчет. Прошу подтвердить получение", "У нас отключали свет"])
def test_a_receipt_opens_with_the_logs_status(world, words):
    world.mail(A, "R0CAA SOAB", words, [LOGS["R0CAA"]])
    assert world.tick().one("receipt").text.splitlines()[2] == "Отчёт R0CAA принят"


def test_every_acknowledgement_gives_the_next_date(world):
    def ask():
        world.mail(A, "Вопрос", "Когда будут результаты?")
        return world.tick().one("help", A).text

    world.submit_all()
    assert "после 10.03.2025" in ask()
    world.tick(CLOSED)
    assert "до 21.03.2025 23:59" in ask()
    world.decide("close 2")
    world.tick(FINAL)
    assert "Итоги подведены 22.03.2025" in ask()


def test_a_withdrawn_log_is_not_called_refused(world):
    world.submit_all()
    world.decide("withdraw R0CAA по просьбе участника")
    receipt = world.tick().one("receipt", A)
    assert "Отчёт R0CAA отозван" in receipt.text
    assert "не принят" not in receipt.text


def test_a_correction_gives_the_result_before_and_after(published):
    published.decide("penalty R0CAA 3 опоздание")
    text = published.tick().one("correction", A).text
    assert "Было: результат 10, место 2 (SOAB)" in text
    assert "Стало: результат 7, место 3 (SOAB)" in text


def test_a_changed_name_is_not_announced_as_a_changed_result(published):
    published.tick(FINAL)
    published.decide("name R0CAA «Образцов Иоанн Ильич»")
    email = published.tick(PAST_UNDO_WINDOW).one("correction", A)
    assert "результат изменился" not in email.subject
    assert "Было: Образцов Иван Ильич" in email.text
    assert "Стало: Образцов Иоанн Ильич" in email.text


def test_a_denial_among_other_words_leaves_a_protest_open_and_offers_the_button(published):
    write(published, "Протест: строка 8 верна")
    sent = write(published, "Это не протест, а просьба проверить")
    assert protests(published) == [[1]]
    click(published, sent.one("help", A), "Отзываю")
    assert protests(published) == [[]]


def test_a_question_that_borrows_the_protest_button_is_asked_about(published):
    sent = click(published, published.sent.one("preliminary", A), "Протест", "Я не протестую. Где взять диплом?")
    assert "Это протест?" in sent.one("help", A).text
    assert protests(published) == [[]]
