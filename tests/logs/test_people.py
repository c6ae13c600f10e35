"""Tests for parsing operators from `OPERATORS`, `NAME` and the EDI title page."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from robot.logs.model import Operator
from robot.logs.people.parser import parse_people
from robot.radio.ranks import parse_rank
from tests.support.logs import DFO, OMSK, cabrillo, edi, read

QSO = "QSO: 3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13"
NAME = "Образцов Иван Ильич"
IVAN = Operator(NAME, "R0CAA", "КМС", 1970)
COACH = Operator("Учебнов Лев Львович", coach=True)


def ermak(*operators, header=""):
    return read(DFO, cabrillo("R0CAA", "HK06", [QSO], operators=operators, header=header))


def title_page(**keys):
    return read(OMSK, edi("R9MAA", "MO64RA", "211218;1400;R9MBB;1;50;001;15;002;;MO65RG", **keys))


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("Образцов, Иван, Ильич, 1970, КМС, R0CAA, 1,", [IVAN]),
        ("Образцов Иван Ильич 05.03.1970 кмс R0CAA 2", [IVAN]),
        ("Образцов Иван Ильич.1970.к.м.с.R0CAA", [IVAN]),
        ("Образцов/Иван/Ильич/1970г./КМС/R0CAA", [IVAN]),
        ("R0CAA - КМС Образцов Иван Ильич (1970 г.р.), 1 категория", [IVAN]),
        ("Образцов, Иван, ?, ?, 2, R0CAA, 1", [Operator("Образцов Иван", "R0CAA", "2")]),
        ("Образцов, Иван, Ильич, 1970, ?, R0CAA, 1", [Operator(NAME, "R0CAA", None, 1970)]),
        ("Образцов, Иван, Ильич, 1970, , , 2", [Operator(NAME, birth_year=1970)]),
        ("Образцов, Иван, Ильич, , , , 2", [Operator(NAME)]),
        ("Образцов, Иван, , , 2", [Operator("Образцов Иван", rank="2")]),
        ("Образцов Иван Ильич, разряд: 2", [Operator(NAME, rank="2")]),
        ("Образцов, Иван, Ильич, 1970, КМС, R0CAA, 1, Тренер", [Operator(NAME, "R0CAA", "КМС", 1970, True)]),
        ("Образцов, Иван, Ильич, 1970, КМС, R0CAA, 1, тренер Учебнов Лев Львович", [IVAN, COACH]),
        ("Образцов Иван Ильич 1970 КМС R0CAA (тренер: Учебнов Лев Львович)", [IVAN, COACH]),
        ("Учебнов, Лев, Львович, Тренер; Образцов, Иван, Ильич, 1970, КМС, R0CAA", [COACH, IVAN]),
        ("Образцов Иван Ильич 1970 КМС R0CAA, тренер: нет", [IVAN]),
        ("Образцов,Иван,Ильич,1970,КМС,R0CAA,1; Пробин,Яков,2010,1ю", [IVAN, Operator("Пробин Яков", "", "1ю", 2010)]),
        ("1) Образцов Иван Ильич 2) Пробин Яков 3", [Operator(NAME), Operator("Пробин Яков", rank="3")]),
        ("Образцов Иван Ильич и Пробин Я.И.", [Operator(NAME), Operator("Пробин Я.И.")]),
        ("R0CAA R0CBB, @R0CZZ", [Operator(call="R0CAA"), Operator(call="R0CBB")]),
        ("1 Образцов Иван Ильич, юн. 2", [Operator(NAME, rank="2ю")]),
        ("Край Иван Ильич, без спортивного разряда", [Operator("Край Иван Ильич", rank="б/р")]),
        ("Образцов Иван Ильич, руководитель Учебнов Лев Львович", [Operator(NAME), COACH]),
        ("Образцов Иван Ильич, канд. в мастера спорта, R0CAA, 1 мая 1970 года", [IVAN]),
        ("Фамилия: Образцов, имя: Иван, отчество: Ильич, разряд: не имею", [Operator(NAME, rank="б/р")]),
        ("Фамилия, Имя, Отчество, год рождения, разряд, позывной", []),
        ("Образцов М. С.", [Operator("Образцов М. С.")]),
        ("Образцов М.С., м.с.", [Operator("Образцов М.С.", rank="МС")]),
        ("Б.Р. Образцов, б.р.", [Operator("Б.Р. Образцов", rank="б/р")]),
        ("Образцов Иван Ильич М.С.", [Operator(NAME, rank="МС")]),
        ("Пробов Эльдар Али оглы, 1990", [Operator("Пробов Эльдар Али оглы", birth_year=1990)]),
        ("Черте\u0308жников, Андреи\u0306, Ильич", [Operator("Чертёжников Андрей Ильич")]),
        ("Jan van der Proef, Ann F. Sample", [Operator("Jan van der Proef"), Operator("Ann F. Sample")]),
    ],
)
def test_spellings(text, people):
    parsed = parse_people(text)
    assert (parsed.people, parsed.leftovers) == (people, [])


LEFTOVERS = [
    "Благовещенск", "г. Большой Камень", "Советская Гавань", "Приморский край", "радиоклуб имени А.С. Попова",
    "ivan@example.org", "+7 900 000-00-00", "спасибо за тест", "ex UA0CZZ", "заслуженный связист", "PN78MM",
    "ул. Льва Толстого, д. 3", "ДЮСШ №3", "без тренера", "нет тренера", "работал в поле",
]  # fmt: skip


@pytest.mark.parametrize("rest", LEFTOVERS)
def test_leftover_text_is_reported_and_is_not_a_person(rest):
    line = "Образцов, Иван, Ильич, 1970, КМС, R0CAA"
    for log in (ermak(f"{line}, {rest}"), ermak(line, rest), ermak("R0CAA", header=f"NAME: {NAME}, 1970, КМС, {rest}")):
        assert log.operators == (IVAN,)
        assert [(finding.code, finding.params["value"]) for finding in log.findings] == [("people_leftover", rest)]


RANKS = {
    "б/р": ["б/р", "БР", "б.р.", "без разряда", "б\\р"],
    "1ю": ["1ю", "1 юн.", "I юношеский", "1-й юношеский разряд"],
    "2": ["2", "II", "2 разряд", "2-й р.", "второй", "2р"],
    "КМС": ["КМС", "kmc", "к.м.с.", "К.М.С", "кандидат в мастера спорта"],
    "МС": ["МС", "м.с.", "мастер спорта России", "МС СССР"],
    "МСМК": ["МСМК", "мастер спорта международного класса"],
}
NAMES = [
    ["Образцов Иван Ильич", "Образцов-Пробный Ратибор Саввич", "ОБРАЗЦОВ ИВАН", "Иван Ильич Образцов"],
    ["Станкевич Анна Львовна", "Цой Олег", "пробина ульяна кузьминична"],
    ["Черновых Пётр Фомич", "Макетян Тигран Ашотович"],
]


@st.composite
def written_person(draw, index):
    """Draw one way to write a person, and the operator that it should be parsed as."""
    name, rank = draw(st.sampled_from(NAMES[index])), draw(st.sampled_from([None, *RANKS]))
    year, call = draw(st.sampled_from([None, 1956, 2009])), draw(st.sampled_from(["", f"R0CA{'ABC'[index]}"]))
    born = draw(st.sampled_from(["{}", "{} г.р.", "{}г.", "07.11.{}"])).format(year) if year else ""
    licence = draw(st.sampled_from(["", "2 кат.", *(["1", "3", "4"] if call else [])]))
    parts = [born, draw(st.sampled_from(RANKS[rank])) if rank else "", call, licence]
    separator = draw(st.sampled_from([", ", ",", " ", ";", " / "]))
    words = name.split() if draw(st.booleans()) else [name]
    return separator.join(filter(None, [*words, *parts])), Operator(name, call, rank, year)


@settings(max_examples=300)
@given(st.tuples(*map(written_person, range(3))), st.integers(1, 3), st.data())
def test_generated_spellings(three, count, data):
    texts, people = map(list, zip(*three[:count], strict=True))
    if data.draw(st.booleans()):
        texts = [f"{number}. {text}" for number, text in enumerate(texts, 1)]
    if coach := data.draw(st.sampled_from(["", "тренер {}", "Тренер: {}", "{} (тренер)", "{}, Тренер"])):
        texts.append(coach.format(COACH.name))
    log = ermak(*(texts if data.draw(st.booleans()) else ["; ".join(texts)]))
    assert (list(log.operators), log.findings) == (people + [COACH] * bool(coach), ())


@given(st.text("Ивано вч.,;()-/12 09RКМСтрен@", max_size=40))
def test_any_text_is_read(text):
    assert all(person != Operator() for person in parse_people(text).people)


SURNAMES = "Образцов Станкевич Ким Мастер Иван Оглы"


@settings(max_examples=200)
@given(
    st.tuples(*(st.sampled_from(words.split()) for words in (SURNAMES, "Иван Анна", "Ильич Львовна"))),
    st.sampled_from([" ", ",", ", "]),
    st.tuples(*(st.sampled_from(["", *one.split()]) for one in ("1970 2012", "КМС МСМК I III 1 3", "R0CAA UA9A R3K"))),
    st.sampled_from([",", ", "]),
    st.sampled_from(["", ","]),
    st.booleans(),
)
def test_any_line_in_ermak_order_is_one_person(name, gap, details, comma, end, is_first):
    text = comma.join([gap.join(name), *filter(None, details)]) + end
    year, rank, call = details
    assume(year or not rank)  # without a year, a bare number could be a licence class
    expected = Operator(" ".join(name), call, parse_rank(rank), int(year) if year else None)
    assert parse_people(text, is_first).people == [expected]


def test_the_rank_is_also_kept_as_typed():
    parsed = parse_people("Образцов, Иван, Ильич, 1970, КМС, R0CAA")
    assert parsed.people == [IVAN]
    assert parsed.rank == "КМС"


def test_a_line_of_calls_and_the_lines_of_names_are_the_same_people():
    assert ermak("R0CAA", "Образцов, Иван, Ильич, 1970, КМС, R0CAA").operators == (IVAN,)
    assert ermak("Образцов Иван Ильич 1970 КМС", "R0CAA").operators == (IVAN,)
    crew = ermak("R0CBB R0CCC", NAME, "Пробин Яков").operators
    assert crew == (Operator(NAME, "R0CBB"), Operator("Пробин Яков", "R0CCC"))


def test_a_crew_may_share_the_clubs_call_or_a_surname():
    assert len(ermak("Образцов Иван Ильич, R0CAA", "Образцов Илья Иванович, R0CAA").operators) == 2
    assert len(ermak("R0CBB", NAME, header="CATEGORY-OPERATOR: MULTI-OP").operators) == 2


def test_a_coach_who_worked_alone_is_the_operator():
    assert ermak("Образцов, Иван, Ильич, 1970, КМС, R0CAA, 1, Тренер").operators == (IVAN,)


def test_name_completes_an_operator_and_adds_none():
    assert ermak("Образцов И.И., КМС, R0CAA", header=f"NAME: {NAME}, 1970").operators == (IVAN,)
    assert ermak(NAME, header="NAME: Пробин Яков, МС").operators == (Operator(NAME),)


@pytest.mark.parametrize(
    "keys",
    [
        {"MOpe1": "R9MAA", "MOpe2": "Образцов;Иван;Ильич;КМС"},
        {"MOpe1": NAME, "MOpe2": "КМС"},
        {"MOpe1": "к.м.с."},
        {"MOpe1": "", "RName": f"{NAME}, КМС"},
        {"MOpe1": NAME, "RName": ""},
        {"MOpe1": "R9MAA", "nalOpRazr1": "4"},
        {"MOpe1": "", "nalOpName1": "Образцов;Иван;Ильич", "nalOpRazr1": "4", "nalOpName2": ";;", "nalOpRazr2": "0"},
    ],
)
def test_name_and_rank_are_read_from_anywhere_on_the_title_page(keys):
    log = title_page(**keys, RAdr2="спортивный разряд: КМС" if keys.get("RName") == "" else "")
    assert [(person.name, person.rank) for person in log.operators] == [(NAME, "КМС")]
    assert log.header_value("name") == NAME
    assert log.header_value("rank")


def test_no_rank_is_read_from_an_address():
    assert title_page(MOpe1="", RAdr1="мкр. 1, д. 2, 3-й подъезд, лифта нет").operators == (Operator(NAME),)


def test_a_second_call_in_brackets_is_not_another_person():
    parsed = parse_people("Образцов Иван Ильич, 1970, КМС, R0CAA (UA0CZZ)")
    assert (parsed.people, parsed.leftovers) == ([IVAN], ["UA0CZZ"])


def test_a_coachs_name_may_be_on_the_line_after_the_word():
    assert ermak("Образцов Иван Ильич, 1970, КМС, R0CAA", "Тренер:", COACH.name).operators == (IVAN, COACH)


@pytest.mark.parametrize("second", ["нет", "б/р"])
def test_a_lone_rank_in_the_second_slot_adds_no_operator(second):
    assert title_page(MOpe1="КМС", MOpe2=second).operators == (Operator(NAME, rank="КМС"),)
