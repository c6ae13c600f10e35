"""Quotations are separated from the writer's own text, however a mail client marks or wraps them."""

import pytest

from robot.mail.quotations import strip_quotations, text_above_quotation

OWN_TEXT = "принять 1 своё"
QUOTED_TEXT = "принять 2 цитата"
ATTRIBUTIONS = [
    "сб, 1 мар. 2025 г. в 10:00, Робот <contest@example.org>:",
    "сб, 1 мар. 2025 г. в 10:00, Робот судейской коллегии <\ncontest@example.org>:",
    "On Sat, Mar 1, 2025 at 10:00 AM The judges' robot <contest@example.org>\nwrote:",
    "Суббота, 1 марта 2025, 10:00 +03:00 от Робот судейской коллегии\n<contest@example.org>:",
    "01.03.2025 10:00, Робот пишет:",
    "1 марта 2025 г., в 10:00, Робот <contest@example.org> написал(а):",
    "Вы писали 1 марта 2025 г., 10:00:00:",
    "Робот писал 2025-03-01 10:00:",
    "Am 01.03.25 um 10:00 schrieb Robot:",
    "-----Original Message-----",
    "-------- Исходное сообщение --------",
    "________________________________",
    "From: contest@example.org",
    "From: Робот\nSent: Saturday, March 1, 2025 10:00 AM\nSubject: Сводка",
    "*От:* Робот\n*Отправлено:* 1 марта 2025 г. 10:00",
    "Кому: judge@example.org\nТема: Сводка",
    "[logrobot] Чемпионат",
]


@pytest.mark.parametrize("attribution", ATTRIBUTIONS)
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_text_after_an_attribution_is_a_quotation_even_if_unmarked(attribution, gap):
    for mark in ("", "> "):
        text = f"{OWN_TEXT}{gap}{attribution}\n{mark}{QUOTED_TEXT}"
        assert (text_above_quotation(text), strip_quotations(text)) == (OWN_TEXT, OWN_TEXT)


@pytest.mark.parametrize(
    "mark", [">", ">> ", " > ", "| ", "СК> ", "РСК>> ", "robot> ", "» ", ": ", "&gt; ", "Subject: "]
)
def test_a_wrapped_line_that_lost_its_mark_is_not_in_the_opening(mark):
    assert text_above_quotation(f"{OWN_TEXT}\n{mark}слова, за которыми идёт\n{QUOTED_TEXT}") == OWN_TEXT


def test_words_between_quotations_are_kept_for_reading_but_not_for_acting():
    text = "Здравствуйте\nСК> Строка 8 снята\nНе согласен\n> Строка 9 снята\nТоже"
    assert (strip_quotations(text), text_above_quotation(text)) == ("Здравствуйте\nНе согласен\nТоже", "Здравствуйте")


@pytest.mark.parametrize(
    "text",
    [
        "Кому: главному судье\nОт кого: R0CAA\nТема: протест\n\nПрошу пересмотреть строку 8",
        "28.02.2025 в 12:10 я провёл такую связь:\nR0JBB 002 AM13",
    ],
)
def test_a_persons_own_headings_are_not_taken_for_a_quotation(text):
    assert strip_quotations(text) == text
