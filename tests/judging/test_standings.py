from decimal import Decimal

import pytest
from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.documents.results.certificates import certificates_of
from robot.language import Language
from robot.regulation.tables.results import Norms
from tests.support.logs import (
    AMUR,
    DFO,
    OMSK,
    SAMARA,
    Judged,
    amur,
    dfo,
    edi,
    reviewed,
    round_robin,
    rules_named,
)

LOW = {"category": "SOAB-LP"}
CREW = ["Пробин, Яков, Ильич, 1990, 1", "Моделин, Глеб, Юрьевич, 1991, 2", "Эскизов, Юрий, Ильич, 1950, МС, , , Тренер"]
MULTI = {"category": "MOAB", "operators": CREW}


@pytest.mark.parametrize(
    ("district", "options", "category"),
    [
        ("HK06", {"operators": ["Пробин, Яков, Ильич, 2010, 1ю"]}, "SO-DX-DFO"),
        ("HK06", {"operators": ["Пробин, Яков, Ильич, 1990, б/р"], **LOW}, "SO-DX-DFO"),
        ("HK06", {"operators": []}, "SOAB"),
        ("NS01", LOW, "SO-DX-SFO"),
        ("NS01", MULTI, "CHECKLOG"),
        ("MO01", {}, "CHECKLOG"),
    ],
)
def test_eligibility_in_the_far_east(district, options, category):
    assert (
        reviewed(DFO, dfo("R0CAA", district, "3650 1200 1 R0JBB 1 AM13", **options)).claim.entry.category_id == category
    )


def test_equal_scores_share_a_place():
    others = {"R0JBB": "PO30SB", "R0JCC": "PO30SB", "R0JDD": "PO30SA"}
    hub = amur("R0JAA", "PO30SA", *(f"144 PH 1400 {n} {call} {at}1" for n, (call, at) in enumerate(others.items(), 1)))
    logs = [amur(call, at, f"144 PH 1400 1 R0JAA PO30SA{n}") for n, (call, at) in enumerate(others.items(), 1)]
    judged = Judged(AMUR, hub, *logs)
    assert judged.places("D") == [(1, "R0JAA"), (2, "R0JBB"), (2, "R0JCC"), (4, "R0JDD")]
    assert [judged.awards(call) for call in others] == [["diploma D"], ["diploma D"], []]


def test_the_share_of_confirmed_qsos_breaks_a_tie():
    careless = dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", "3650 1205 2 R0LXX 1 PK01")
    assert Judged(DFO, careless, dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06")).places("SOAB") == [
        (1, "R0JBB"),
        (2, "R0CAA"),
    ]


@pytest.fixture(scope="module")
def far_east():
    """Their extra QSOs put them in the order of their calls."""
    stations = {
        "R0CA": ("HK01", 8),
        "R0CB": ("HK01", 7, LOW),
        "R0CC": ("HK01", 6),
        "R0CD": ("HK01", 5, LOW),
        "R0CE": ("AM01", 4, LOW),
        "R0CF": ("AM01", 3, LOW),
        "R0CG": ("PK01", 2, LOW),
        "R0CM": ("HK01", 2, MULTI),
        "R0CN": ("HK01", 1, MULTI),
        "R9OS": ("NS01", 1),
    }
    return stations, Judged(DFO, *round_robin(stations))


def test_a_team_is_three_single_operators_and_one_crew(far_east):
    judged = far_east[1]
    (teams,) = [table for table in judged.results.tables if table.standing.id == "TEAMS"]
    assert {row.name: [member.entry.call for member in row.members] for row in teams.rows} == {
        "HK": ["R0CA", "R0CB", "R0CC", "R0CM"],
        "AM": ["R0CE", "R0CF"],
        "PK": ["R0CG"],
    }
    assert teams.rows[1].score == judged["R0CE"].score.total + judged["R0CF"].score.total


def test_far_eastern_awards(far_east):
    stations, judged = far_east
    assert {call: judged.awards(call) for call in [*stations, "R3ZZZ"]} == {
        "R0CA": ["diploma SOAB", "prize SOAB"],
        "R0CB": ["diploma SOAB", "prize SOAB"],  # and so nothing for winning SOAB-LP
        "R0CC": ["diploma SOAB", "prize SOAB"],
        "R0CD": ["diploma SOAB-LP", "prize SOAB-LP"],
        "R0CE": ["diploma SOAB-LP", "prize SOAB-LP"],
        "R0CF": ["certificate SOAB-LP"],
        "R0CG": ["certificate SOAB-LP"],
        "R0CM": ["diploma MOAB", "prize MOAB"],
        "R0CN": ["diploma MOAB", "prize MOAB"],
        "R9OS": ["diploma SO-DX-SFO"],
        "R3ZZZ": [],
    }


def test_low_power_medals_need_five_entrants(far_east):
    fewer = {call: station for call, station in far_east[0].items() if call != "R0CG"}
    assert Judged(DFO, *round_robin(fewer)).awards("R0CD") == ["diploma SOAB-LP"]


def test_each_operator_and_each_winning_team_is_named_on_a_diploma(far_east):
    certificates = list(certificates_of(far_east[1]["R0CM"], DocumentContext(rules_named(DFO), Language("ru"))))
    assert [certificate.name for certificate in certificates] == [
        "Пробин Яков Ильич",
        "Моделин Глеб Юрьевич",
        "Хабаровского края",
    ]
    assert "R0CM (Пробин Яков Ильич, Моделин Глеб Юрьевич)" in certificates[-1].detail


@pytest.mark.parametrize(("least", "benchmark", "earned"), [(3, 21, ["КМС", "1", None]), (4, None, [None] * 3)])
def test_sport_ranks_follow_from_the_organisers_figures(least, benchmark, earned):
    """The scores are 24, 18 and 6, so the mean of the best two is 21."""
    norms = Norms(standings=("SOAB",), top=2, min_entries=least, percent={"1": Decimal(80), "КМС": Decimal(100)})
    logs = round_robin({"R0CA": ("HK01", 7), "R0CB": ("HK01", 4), "R0CC": ("HK01", 0)})
    table = Judged(replace(rules_named(DFO), norms=norms), *logs).results.tables[0]
    assert [row.score for row in table.rows] == [24, 18, 6]
    assert (table.benchmark, [row.norm for row in table.rows]) == (benchmark, earned)


def test_samara_guests_rank_only_with_a_scoring_qso_with_samara():
    def log(call, *others, **keys):
        return edi(call, "LO43RA", *(f"241109;1700;{other};1;59;001;59;001;;LO43RA" for other in others), **keys)

    judged = Judged(
        SAMARA,
        log("R4HAA", "R4LBB", "UN7DD", "R4HMM"),
        log("R4LBB", "R4HAA", "R4PCC"),
        log("R4PCC", "R4LBB", "R4HAA"),
        log("UN7DD", "R4HAA"),
        log("R4HMM", "R4HAA", category="MOMB"),
    )
    assert (judged.places("SOMB"), judged.places("SOMB-GUESTS")) == ([(1, "R4HAA")], [(1, "R4LBB")])
    assert [judged[call].status for call in ("R4PCC", "UN7DD", "R4HMM")] == ["unranked", "checklog", "checklog"]
    assert (judged.awards("R4HAA"), judged.awards("R4PCC")) == (
        ["diploma SOMB", "prize SOMB", "certificate SOMB"],
        ["certificate"],
    )


def in_omsk(stations, hub="R9MZZ"):
    """Judge stations that each work only the hub, a check log. An older one scores more, as its age is a bonus."""
    logs = [
        edi(call, "MO64RA", f"211218;1400;{hub};1;{age};001;40;001;;MO64RA", category=category)
        for call, (category, age) in stations.items()
    ]
    records = [f"211218;1400;{call};1;40;001;{age};001;;MO64RA" for call, (_, age) in stations.items()]
    return Judged(OMSK, *logs, edi(hub, "MO64RA", *records, category="check log"))


def field(count, category, area="9M", oldest=60):
    return {f"R{area}A{chr(65 + index)}": (category, oldest - index) for index in range(count)}


@pytest.mark.parametrize(("count", "apart", "merged"), [(2, 0, 3), (3, 3, 1)])
def test_a_subgroup_of_fewer_than_three_ranks_in_somb(count, apart, merged):
    judged = in_omsk(field(count, "SOSB-144") | field(1, "SOMB", "9N"))
    assert (len(judged.places("SOSB-144")), len(judged.places("SOMB"))) == (apart, merged)
    assert judged["R9MAA"].entry.category_id == "SOSB-144"


@pytest.mark.parametrize(
    ("count", "category", "area", "hub", "cup"),
    [
        (5, "SOMB", "9M", "R9OZZ", "large"),
        (5, "MOMB", "8N", "R9OZZ", "large"),
        (5, "SOSB-144", "9M", "R9OZZ", "small"),
        (4, "SOMB", "9M", "R9MZZ", None),
        (5, "SOMB", "9O", "R9MZZ", "large"),
        (5, "SOMB", "9O", "R9OZZ", None),
    ],
)
def test_a_cup_needs_five_entrants_and_a_tie_to_omsk(count, category, area, hub, cup):
    judged = in_omsk(field(count, category, area), hub)
    cups = [
        (result.entry.call, grant.title.en)
        for result in judged.results.entries
        for grant in result.awards
        if grant.award.kind == "prize"
    ]
    assert cups == ([(f"R{area}AA", f"{cup} cup")] if cup else [])


def test_juniors_also_rank_apart_and_all_of_them_get_something():
    judged = in_omsk(field(3, "SOMB") | field(5, "SOMB", "9N", oldest=18) | {"R9MXX": ("MOMB", 15)})
    assert judged.places("JUNIORS") == [(1, "R9NAB"), (2, "R9NAC"), (3, "R9NAD"), (4, "R9NAE")]
    assert [judged.awards(call) for call in ("R9NAA", "R9NAD", "R9NAE")] == [
        [],
        ["diploma JUNIORS"],
        ["commendation JUNIORS"],
    ]
