"""Tests that the rule language can express contests that are not shipped, on a few QSOs with known scores."""

import re
from decimal import Decimal

from tests.support.contests import Played, contest

RST = 'exchange = [{ kind = "rst" }, { kind = "serial" }]'
MULTI = "CATEGORY-OPERATOR: MULTI-OP"


def test_rda_contest():
    points = """
    repeats.per = ["band", "mode"]
    scoring.points = [
        { when = { inside = "RU", partner = { inside = "RU", call = "*/P" } }, points = 10 },
        { when = { inside = "RU", partner.inside = "RU", same = "continent" }, points = 1 },
        { when = { inside = "RU", partner.inside = "RU" }, points = 2 },
        { when = { inside = "RU", same = "continent" }, points = 3 },
        { when.inside = "RU", points = 5 },
        { when.partner.inside = "RU", points = 10 },
        { points = 0 },
    ]
    """
    recipes = ("An exchange that differs by sender", "Multipliers for some entrants only", "Ten minutes on a band")
    played = Played(
        contest(*recipes, points),
        """
        0 14010 CW R3AAA 599 MA01 | R1AAA 599 SP02
        1 14010 CW R3AAA 599 MA01 | R9CAA 599 SV03
        2 14010 CW R3AAA 599 MA01 | DL1AA 599 #
        3 14010 CW R3AAA 599 MA01 | K1AA 599 #
        9 7010 CW R3AAA 599 MA01 | DL1AA 599 #
        10 7010 CW R3AAA 599 MA01 | R1AAB/P 599 SP02
        11 7010 CW DL1AA 599 # | K1AA 599 #
        """,
        R3AAA=MULTI,
    )
    assert played.verdicts("R3AAA") == ["ok", "ok", "ok", "ok", "band_change", "ok"]
    assert played.points("R3AAA") == [1, 2, 3, 5, 0, 10]
    assert played.score("R3AAA") == 21 * (2 + 4 + 1)
    assert (played.points("DL1AA"), played.score("DL1AA")) == ([10, 10, 0], 20 * 1)


def test_championship_of_russia():
    bonuses = """
    repeats.per = ["band"]
    scoring.bonuses = [{ each = "zone", per = ["band"], points = 50 }, { each = "oblast", points = 50 }]
    """
    played = Played(
        contest("A table by two zones", bonuses),
        """
        0 7010 CW R3AAA 2# | R0LAA 7#
        1 7010 CW R3AAA 2 # | R9CAA 3 #
        2 14010 CW R3AAA 2# | R8CAA 3#
        """,
    )
    assert played.points("R3AAA") == [23, 12, 12]
    assert played.score("R3AAA") == 47 + 3 * 50 + 2 * 50


def test_cup_of_russia_on_hf():
    more = """
    period = { stages = [{ start = 2027-01-09T13:00:00Z }, { start = 2027-01-10T04:00:00Z }], tour_minutes = 240 }
    categories = [{ id = "SOAB", title = "оба тура" }, { id = "SO2T", title = "второй тур", tours = [2] }]
    scoring.multipliers = [{ each = "field", per = ["band"] }]
    """
    played = Played(
        contest("Steps of distance between squares", more),
        """
        0 7010 CW R3AAA # KO85 | R3DAA # KO86
        1 7010 CW R3AAA # KO85 | R9MAA # MO64
        900 14010 CW R3AAA # KO85 | R0LAA # PN53
        901 14010 CW R3AAA # KO85 | R9MAA # MO64
        """,
        R9MAA="CATEGORY: SO2T",
    )
    assert played.points("R3AAA") == [35, 38, 57, 38]  # 111, 2270 and 6400 km
    assert played.score("R3AAA") == 168 * 4
    assert (played.verdicts("R9MAA"), played.score("R9MAA")) == (["not_claimed", "ok"], 38)


def test_central_federal_district():
    exchange = 'exchange = [{ kind = "rst" }, { kind = "serial" }, { kind = "square" }]'
    played = Played(
        contest("A mode to each tour", exchange),
        """
        0 3610 PH R3AAA 59 # KO85 | R3YAA 59 # KO73
        119 3510 CW R3AAA 599 # KO85 | R3YAA 599 # KO73
        120 3510 CW R3AAA 599 # KO85 | R3YAA 599 # KO73
        121 3610 PH R3AAA 59 # KO85 | R3YAA 59 # KO73
        """,
    )
    assert played.verdicts("R3AAA") == ["ok", "wrong_tour", "ok", "wrong_tour"]
    assert "в туре 1 разрешено только: PH" in played.report("R3AAA")


def test_rrtc():
    rules = """
    exchange = [{ kind = "rst" }, { kind = "zone" }, { kind = "word", name = "team", instead_of = "zone" }]
    scoring.points = [{ when.partner.team = true, points = 1 }, { same = "zone", points = 2 }, { points = 3 }]
    scoring.multipliers = [{ each = "zone", per = ["band"] }, { each = "team", per = ["band"] }]
    """
    played = Played(
        contest(rules),
        """
        0 7010 CW R3AAA 599 29 | R31A 599 XQ7
        1 7010 CW R3AAA 599 29 | R6AAA 599 29
        2 7010 CW R3AAA 599 29 | K1AA 599 08
        3 14010 CW R3AAA 599 29 | R31A 599 XQ7
        """,
    )
    assert (played.points("R3AAA"), played.score("R3AAA")) == ([1, 2, 3, 1], 7 * 4)


def test_za_drugi_svoya():
    played = Played(
        contest(RST, "Points by who the partner is", "Three minutes between repeats on a band"),
        """
        0 3510 CW R3AAA 599 # | R3ZAA 599 #
        1 7010 CW R3AAA 599 # | R3ZAA 599 #
        1 3510 CW R3AAA 599 # | R3ZZ 599 #
        2 3610 PH R3AAA 59 # | R3ZAA 59 #
        4 7110 PH R3AAA 59 # | R3ZAA 59 #
        5 7110 PH R3AAA 59 # | R6AAA 59 #
        """,
    )
    assert played.verdicts("R3AAA") == ["ok", "ok", "ok", "too_soon", "ok", "ok"]
    assert played.points("R3AAA") == [5, 5, 15, 0, 5, 1]


def test_nakhodka_cup():
    points = 'scoring.points = [{ modes = ["PH"], points = 10 }, { modes = ["CW"], points = 15 }]'
    played = Played(
        contest(RST, "Five minutes or another QSO between", points),
        """
        0 3510 CW R0LAA 599 # | R0LBB 599 #
        1 3510 CW R0LAA 599 # | R0LCC 599 #
        2 3610 PH R0LAA 59 # | R0LBB 59 #
        28 3610 PH R0LAA 59 # | R0LCC 59 #
        33 3610 PH R0LAA 59 # | R0LCC 59 #
        """,
    )
    assert played.points("R0LAA") == [15, 15, 10, 10, 10]
    assert played.verdicts("R0LBB") == ["ok", "too_soon"]


def test_primorye_vhf():
    more = 'repeats.per = ["tour", "band"]\nlimits.gaps = [{ minutes = 2, qsos = 1 }]'
    played = Played(
        contest(RST, "A point for each 10 km begun, times a band's factor", more),
        """
        0 144 FM R0LAA 59 # | R0LBB 59 #
        1 432 FM R0LAA 59 # | R0LBB 59 #
        3 1.2G FM R0LAA 59 # | R0LBB 59 #
        4 432 FM R0LAA 59 # | R0LCC 59 #
        """,
        R0LAA="LOCATION: PN53WC",
        R0LBB="GRID-LOCATOR: PN53WH",  # 23 km to the north
        R0LCC="GRID-LOCATOR: pn53wc",
    )
    assert played.points("R0LAA") == [3, 0, 12, 3]


def test_moscow_vhf():
    rules = """
    qso = { bands = ["144MHz"], modes = { PH = ["FM"] } }
    exchange = [{ kind = "rst" }, { kind = "serial" }, { kind = "locator" }]
    repeats.per = []
    scoring = { points = [{ points = "distance" }], multipliers = [{ each = "square" }] }
    """
    played = Played(
        contest(rules, "Half points for a station that sent no log"),
        """
        0 144 FM R3AAA 59 # KO85AA | R3DAA 59 # KO86AA
        1 144 FM R3AAA 59 # KO85AA | R3SIL 59 # KO85AB
        2 144 FM R3AAA 59 # KO85AA | R3ONE 59 # KO95AA
        3 144 FM R3DAA 59 # KO86AA | R3SIL 59 # KO85AB
        4 144 FM R3DBB 59 # KO86AA | R3SIL 59 # KO85AB
        40 144 FM R3AAA 59 # KO85AA | R3DAA 59 # KO86AA
        """,
        silent="R3SIL R3ONE",
    )
    assert played.verdicts("R3AAA") == ["ok", "no_log", "no_log", "dupe"]
    assert (played.points("R3AAA"), played.score("R3AAA")) == ([112, Decimal("2.5"), 0, 0], 229)


def test_cup_of_russia_on_vhf():
    bands = """
    qso = { bands = ["432MHz", "1296MHz"], modes = { PH = ["SSB"] } }
    scoring.points = [{ bands = ["432MHz"], points = 1 }, { points = 4 }]
    """
    played = Played(
        contest(bands, "A standing for each band, and one for a tour"),
        """
        0 432 PH R3AAA # | R3DAA #
        1 432 PH R3DBB # | R3DAA #
        30 1.2G PH R3AAA # | R3DBB #
        """,
    )
    assert played.tables == {
        "ALL": [("R3AAA", 5), ("R3DBB", 5), ("R3DAA", 2)],
        "BAND-432MHz": [("R3DAA", 2), ("R3AAA", 1), ("R3DBB", 1)],
        "BAND-1296MHz": [("R3AAA", 4), ("R3DBB", 4)],
        "FIRST": [("R3DAA", 2), ("R3AAA", 1), ("R3DBB", 1)],
    }
    assert re.search("1 из 2 .*По диапазонам, 1296 МГц.*; результат в нём — 4", played.report("R3AAA"))


def test_old_new_year():
    rules = 'exchange = [{ kind = "rst" }, { kind = "number" }]\nscoring.points = [{ points = "number" }]'
    played = Played(
        contest(rules, "Overlays, and a least number of QSOs"),
        """
        0 7010 CW R3AAA 599 105 | R3DAA 599 22
        1 7010 CW R3AAA 599 105 | R3DBB 599 60
        """,
        R3DAA="CATEGORY-OVERLAY: youth",
        R3DBB="CATEGORY-OVERLAY: ROOKIE",
    )
    assert played.tables == {"ALL": [("R3AAA", 82)], "OVERLAY-YOUTH": [("R3DAA", 105)]}
    assert played["R3DBB"].status == "unranked"


def test_pamyat():
    played = Played(
        contest("An optional part, and points that are received"),
        """
        0 7010 CW R3AAA 599 45 | R3DAA 599 60 UA3XX 82
        1 7010 CW R3AAA 599 45 | R3DBB 599 33
        2 7010 CW R3DAA 599 60 UA3XX 82 | R3DCC 599 51/UA1YY/70
        """,
    )
    assert (played.points("R3AAA"), played.points("R3DAA")) == ([142, 33], [45, 121])


def test_popov_youth_cup():
    played = Played(
        contest("Clubs by points, and oblasts by places"),
        """
        0 7010 CW R3AAA # | R1AAA #
        1 7010 CW R3AAA # | R9CAA #
        30 7010 CW R1AAA # | R3ABB #
        31 3510 CW R1AAA # | R3AAA #
        """,
        R3AAA="CLUB: Клуб «Заря»",
        R9CAA="CLUB: КЛУБ ЗАРЯ",
    )
    # The places are 1, 2, 2 in the first tour and 1, 2, 2 in the second, from which SV is absent.
    assert played.tables["OBLASTS"] == [("MA", 1 + 2), ("SP", 2 + 1), ("SV", 2 + 4)]
    assert played.places("OBLASTS") == [(1, "MA"), (1, "SP"), (3, "SV")]
    assert played.tables["CLUBS"] == [("Клуб «Заря»", 3 + 1)]


def test_iaru_region_1_six_hours():
    rules = """
    period = { stages = [{ start = 2027-05-01T14:00:00Z }], tour_minutes = 1440 }
    qso = { bands = ["144MHz"], modes = { PH = ["SSB"] } }
    exchange = [{ kind = "rs" }, { kind = "serial" }, { kind = "locator" }]
    scoring.points = [{ points = "distance" }]
    """
    # 100 minutes, a break, then a second period, in which a three-hour pause does not count as a break.
    minutes = (0, 100, 400, 580, 659, 660)
    script = "\n".join(f"{at} 144 PH OK1AA 59 # JO70AA | OK2A{'ABCDEF'[n]} 59 # JO71AA" for n, at in enumerate(minutes))
    played = Played(contest(rules, "A six-hour section"), script, OK1AA="CATEGORY-TIME: 6-HOURS")
    assert (played.score("OK1AA"), played.tables["6H"]) == (6 * 112, [("OK1AA", 5 * 112)])
