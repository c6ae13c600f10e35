from decimal import Decimal

import pytest

from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.language import Language
from tests.support.logs import OMSK, SAMARA, Judged, codes, edi, reviewed, rules_named


def in_omsk(**keys):
    mine = edi("R9MAA", "MO64RA", "211218;1400;R9MBB;1;40;001;20;001;;MO64RA", **keys)
    return Judged(OMSK, mine, edi("R9MBB", "MO64RA", "211218;1400;R9MAA;1;20;001;40;001;;MO64RA"))


@pytest.mark.parametrize(
    "keys",
    [
        {"category": "СОМВ"},
        {"category": "Юниоры"},
        {"category": "SOSB 144 МГц"},
        {"PCall": "R9МАА", "PWWLo": "МО64RА"},
        {"PAdr1": "Primerоvkа"},
        {"RName": "Пробин Я.И.", "MOpe1": "КМС"},
        {"RName": "Yakov Probin", "MOpe1": "Пробин;Яков;Ильич;КМС"},
        {"MOpe1": "Образцов;Иван;Ильич;KMC"},
        {"MOpe1": "Образцов;Иван;Ильич;III"},
    ],
)
def test_these_are_no_faults(keys):
    assert in_omsk(**keys)["R9MAA"].score.total == 60


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"PAdr1": "Тара"}, "не тем алфавитом: место, откуда работала станция"),
        ({"category": "СОМБ"}, "не тем алфавитом: зачётная группа"),
        ({"category": "OPEN"}, "не полностью или неверно: зачётная группа"),
        ({"RName": "Яков", "MOpe1": "МС"}, "не полностью или неверно: Ф. И. О."),
        ({"RName": "Yakov Probin", "MOpe1": "МС"}, "не тем алфавитом: Ф. И. О."),
        ({"RAdr1": ""}, "не заполнена графа «почтовый адрес»"),
    ],
)
def test_a_fault_costs_five_percent_and_the_check_report_names_it(keys, named):
    judged, say = in_omsk(**keys), Language("ru")
    assert judged["R9MAA"].score.total == Decimal(57)
    assert named in page_text(
        CheckReporter(judged.results, DocumentContext(rules_named(OMSK), say)).page(judged["R9MAA"]), say
    )


@pytest.mark.parametrize(
    ("name", "listed", "remarked"),
    [
        ("Пробин Я.И.", "КМС", True),
        ("Пробин Яков", "КМС", True),
        ("Пробин Я.И.", "Пробин;Яков;Ильич;КМС", False),
        ("Ли Ян Петрович", "КМС", False),
    ],
)
def test_samara_asks_for_the_name_in_full(name, listed, remarked):
    file = edi("R4HAA", "LO43RA", "241109;1700;R4HBB;1;59;001;59;001;;LO43RB", RName=name, MOpe1=listed)
    assert ("title_incomplete" in codes(reviewed(SAMARA, file))) == remarked
