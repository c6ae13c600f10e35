"""Nobody wins, or is left out, for a reason that the regulation does not give."""

import pytest
from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.documents.results.certificates import certificates_of
from robot.language import Language
from tests.support.logs import DFO, OMSK, SAMARA, Judged, dfo, edi, rules_named

CREW = ["Пробин, Яков, Ильич, 1990, 1", "Моделин, Глеб, Юрьевич, 1991, 2"]


def test_a_place_earns_nothing_without_a_scoring_qso():
    judged = Judged(
        DFO,
        dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"),
        dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06"),
        dfo("RK0LCC", "PK01", "3650 1200 1 R0FXX 1 SL01", category="MOAB", operators=CREW),
    )
    assert (judged.places("MOAB"), judged.places("TEAMS")[-1]) == ([(1, "RK0LCC")], (3, "PK"))
    assert [grant.award.kind for grant in judged["RK0LCC"].awards] == ["certificate"]


@pytest.mark.parametrize(
    ("tie_break", "order"),
    [
        ("confirmed_share_without_repeats", [("R0JBB", (1, 1)), ("R0CAA", (1, 2))]),
        ("confirmed_share", [("R0CAA", (1, 2)), ("R0JBB", (1, 3))]),
        ("none", [("R0CAA", None), ("R0JBB", None)]),
    ],
)
def test_repeats_do_not_weigh_in_the_tie_break(tie_break, order):
    rules = rules_named(DFO)
    judged = Judged(
        replace(rules, scoring=replace(rules.scoring, tie_break=tie_break)),
        dfo("R0CAA", "HK06", "3650 1200 1 R0LZZ 1 PK01", "3650 1201 2 R0FXX 1 SL01"),
        dfo("R0JBB", "AM13", *(f"3650 120{n} {n} R0LZZ {n + 1} PK01" for n in (1, 2, 3))),
        dfo(
            "R0LZZ",
            "PK01",
            "3650 1200 1 R0CAA 1 HK06",
            *(f"3650 120{n} {n + 1} R0JBB {n} AM13" for n in (1, 2, 3)),
            category="CHECKLOG",
        ),
    )
    assert [(row.name, row.tie_breaks.get(tie_break)) for row in judged.results.tables[0].rows] == order


@pytest.mark.parametrize(
    ("age", "years", "commended"),
    [
        (13, ("2008", "2008"), ["Пробин Яков Ильич", "Моделин Глеб Юрьевич"]),
        (13, ("", ""), ["Пробин Яков Ильич", "Моделин Глеб Юрьевич"]),
        (30, ("1975", "2007"), ["Моделин Глеб Юрьевич"]),
        (16, ("2009", "2001"), ["Пробин Яков Ильич"]),
        (30, ("", ""), []),
    ],
)
def test_a_junior_in_a_crew_gets_a_commendation(age, years, commended):
    ages = {"RK9MA": 60, "RK9MB": 61, "RK9MC": 62, "RK9MJ": age}
    crew = {"MOpe1": f"Пробин;Яков;Ильич;{years[0]};1ю", "MOpe2": f"Моделин;Глеб;Юрьевич;{years[1]};1ю"}
    logs = [
        edi(call, "MO64RA", f"211218;1400;R9MZZ;1;{sent};001;40;001;;MO64RA", category="MOMB", RName="", **crew)
        for call, sent in ages.items()
    ]
    hub = edi("R9MZZ", "MO64RA", *(f"211218;1400;{call};1;40;001;{sent};001;;MO64RA" for call, sent in ages.items()))
    judged, context = Judged(OMSK, hub, *logs), DocumentContext(rules_named(OMSK), Language("ru"))
    assert [(one.kind, one.name) for one in certificates_of(judged["RK9MJ"], context)] == [
        ("commendation", name) for name in commended
    ]
    assert judged.awards("RK9MA") == ["diploma MOMB"]


def test_standings_whose_titles_differ_only_in_punctuation_share_no_file():
    rules = rules_named(DFO)
    twins = [
        replace(rules.standings[0], id=f"TWIN{number}", title=title)
        for number, title in enumerate(["Возраст <18", "Возраст >18", "ВОЗРАСТ 18+", "возраст  18"])
    ]
    diploma = replace(rules.awards[0], standings=tuple(twin.id for twin in twins))
    rules = replace(rules, standings=(*rules.standings, *twins), awards=(diploma,))
    judged = Judged(
        rules, dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"), dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06")
    )
    files = [one.file for one in certificates_of(judged["R0CAA"], DocumentContext(rules, Language("ru")))]
    assert (len({file.casefold() for file in files}), files[0]) == (4, "R0CAA-diploma-Возраст__18.pdf")


def test_an_unranked_entrant_is_told_why():
    def log(call, other, **keys):
        return edi(call, "LO45RG", f"241109;1700;{other};1;59;001;59;001;;LO45RG", **keys)

    judged = Judged(SAMARA, log("R4PAA", "UN7BB"), log("UN7BB", "R4PAA"), log("R4PCC", "UN7BB", category="check log"))
    assert list(map(DocumentContext(rules_named(SAMARA), Language("ru")).unranked_reason, judged.results.entries)) == [
        "вне зачёта (нет ни одной засчитанной связи с регионом «Самарская область»)",
        "отчёт для контроля",
        "отчёт для контроля (в зачёт входят только российские станции)",
    ]
