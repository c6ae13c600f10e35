"""Text from a `mailto:` link that the client decoded as cp1251 is repaired, and no other text is changed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.demo.mail_client import compose_email
from robot.mail.incoming import parse_email
from robot.mail.mojibake import repair_mojibake
from tests.support.emails import as_cp1251

WORDS = st.text("абвгдеёжзийклмнопрстуфхцчшщъыьэюяИРСЭЁ", min_size=2, max_size=8)


@given(st.lists(WORDS, min_size=1, max_size=6))
def test_any_russian_text_is_repaired(words):
    text = f"ответ № 1 «{' '.join(words)}» — R0CAA"
    assert repair_mojibake(as_cp1251(text)) == text


@pytest.mark.parametrize(("lost", "instead"), [("\xa0", " "), ("\x98", "?"), ("\x98", "\ufffd"), ("\xad", "")])
def test_a_byte_that_the_client_lost_is_put_back(lost, instead):
    text = "Это Иван, ответ: Результат верен"
    assert repair_mojibake(as_cp1251(text).replace(lost, instead)) == text


def test_what_the_sender_typed_beside_it_is_kept():
    assert repair_mojibake(as_cp1251("ответ 1") + " Сёмин прав, «СРР» тоже") == "ответ 1 Сёмин прав, «СРР» тоже"


def test_the_subject_and_the_text_of_an_email_are_repaired():
    raw = compose_email("a@example.org", "b@example.org", as_cp1251("Это протест"), as_cp1251("да, это я")).as_bytes()
    email = parse_email(raw)
    assert (email.subject, email.text) == ("Это протест", "да, это я")
