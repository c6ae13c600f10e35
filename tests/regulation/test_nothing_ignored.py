"""Whatever a rule file can say either works, is refused, or gets a warning."""

from pathlib import Path

import pytest

from robot import load_rules
from robot.files.kinds import File
from robot.language import Language, UsageError
from robot.regulation.loading import find_rules, read_warnings, shipped_rule_names
from robot.regulation.validation.advice import rule_warnings
from tests.support.contests import PLAIN, RECIPES, Played, complaints, contest, logs_of, unchecked
from tests.support.logs import Judged, codes, reviewed


def points(*conditions):
    rules = "".join(f"{{ when = {{ {when} }}, points = 5 }}, " for when in conditions)
    return f"scoring.points = [{rules}{{ points = 1 }}]\n"


def exchange(*fields):
    return "exchange = [" + ", ".join(f"{{ {field} }}" for field in fields) + "]\n"


def earned(piece, mine, theirs, **headers):
    """Return the points of both stations for one QSO, in which R3AAA sends `mine` and R4HBB sends `theirs`."""
    played = Played(contest(piece), f"0 3510 CW R3AAA {mine} | R4HBB {theirs}", **headers)
    return played.points("R3AAA") + played.points("R4HBB")


def warnings(piece):
    return [(".".join(map(str, path)), Language("en").show(text)) for path, text in rule_warnings(contest(piece))]


@pytest.mark.parametrize(
    ("name", "expected"), [("k", [1, 5]), ("me.k", [1, 5]), ("partner.k", [5, 1]), ("difference.k", [4, 4])]
)
@pytest.mark.parametrize("when", ['me.oblast = "SR"', 'inside = "SAMARA"', 'power = ["QRP"]'])
def test_a_prefix_says_whose_value_the_cases_give(when, name, expected):
    piece = f"""
    regions.SAMARA = {{ title = "Самара", call_areas = ["4h"] }}
    values.k = {{ cases = [{{ when.{when}, value = 5 }}], otherwise = 1 }}
    scoring.points = [{{ points = "{name}" }}]
    """
    assert earned(piece, "#", "#", R4HBB="CATEGORY-POWER: QRP") == expected


@pytest.mark.parametrize(
    ("field", "test", "matching", "other"),
    [
        ('kind = "age"', "1-18", "15", "40"),
        ('kind = "number", digits = 5', "09*", "09001", "90001"),
        ('kind = "number", digits = 5', "9*", "90001", "09001"),
        ('kind = "district"', "sr01-10", "SR07", "SR11"),
        ('kind = "district"', "SR-*", "SR07", "MA07"),
        ('kind = "word"', "EU-*", "EU-005", "AS-005"),
        ('kind = "coordinates"', "53N50E", "53N50O", "53N51O"),
        ('kind = "code"', "????", "ABCD", "AB"),
    ],
)
@pytest.mark.parametrize(
    "use",
    [
        points('partner.part = "TEST"'),
        'values.k = { of = "part", table = { "TEST" = 5 }, otherwise = 1 }',
        'values.k = { of = "part", groups = { 5 = ["TEST"] }, otherwise = 1 }',
        'values.k = { of = ["band", "part"], table = { "*" = [5] }, columns = ["TEST"], otherwise = 1 }',
    ],
    ids=["condition", "table", "groups", "columns"],
)
def test_a_range_or_wildcard_means_the_same_everywhere(use, field, test, matching, other):
    piece = exchange(f'{field}, name = "part"') + use.replace("TEST", test)
    piece += '\nscoring.points = [{ points = "k" }]' if "values" in use else ""
    assert earned(piece, other, matching) == [5, 1]


def test_a_single_value_in_a_table_wins_over_a_range():
    piece = 'values.k = { of = "age", table = { "1-99" = 1, 15 = 7 } }\nscoring.points = [{ points = "k" }]'
    assert earned(exchange('kind = "age"') + piece, "40", "15") == [7, 1]


def test_known_values_take_wildcards():
    rules = contest(exchange('kind = "code", known = ["a*"]'))
    files = logs_of(rules, "0 3510 CW R3AAA AB | R4HBB AC\n1 3510 CW R1AAA AB | R0CCC XY")
    assert ["unknown_value" in codes(reviewed(rules, file)) for file in files] == [False, False, True, True]


@pytest.mark.parametrize(
    "members", ['calls = ["R4H*"]', 'prefixes = ["r4-6"]', 'call_areas = ["4?"]', 'districts = ["sr"]']
)
def test_a_region_takes_wildcards_ranges_and_any_case(members):
    assert earned(f'regions.A = {{ title = "x", {members} }}\n' + points('partner.inside = "A"'), "#", "#") == [5, 1]


def test_a_club_is_tested_by_its_name_as_people_write_it():
    assert earned(points('partner.club = "Red Star"'), "#", "#", R4HBB="CLUB: red-star") == [5, 1]


def test_a_negative_number_can_be_tested():
    assert earned(exchange('kind = "coordinates"') + points("partner.latitude = -33"), "33N18O", "33S18O") == [5, 1]


def test_a_number_is_sliced_with_its_leading_zeros():
    piece = 'values.years = { of = "number", first = 2 }\nscoring.points = [{ points = "years" }]'
    assert earned(exchange('kind = "number", digits = 5') + piece, "15001", "09001") == [9, 15]


def test_any_numeric_value_can_be_rounded():
    piece = 'values.k = { product = ["age", 0.1], rounding = "down" }\nscoring.points = [{ points = "k" }]'
    assert earned(exchange('kind = "age"') + piece, "45", "19") == [1, 4]


@pytest.mark.parametrize(("header", "oblast"), [("", "MA"), ("LOCATION: MO01", "MO")])
def test_a_station_that_sends_an_alternative_keeps_its_oblast(header, oblast):
    piece = exchange('kind = "district"', 'kind = "code", instead_of = "district"')
    assert earned(piece + points(f'partner.oblast = "{oblast}"'), "LF", "SR01", R3AAA=header) == [1, 5]


def test_a_log_that_names_no_category_can_be_made_a_check_log():
    rules = contest('implied_categories = [{ category = "CHECKLOG" }]')
    played = Played(rules, "0 3510 CW R3AAA # | R4HBB #", R4HBB="CATEGORY: SO")
    assert (played["R3AAA"].status, played["R4HBB"].status) == ("checklog", "ranked")


def test_a_foreign_location_is_no_oblast():
    rules = contest(exchange('kind = "district"', 'kind = "serial", instead_of = "district"'))
    assert Played(rules, "0 3510 CW W1AAA # | R4HBB SR01", W1AAA="LOCATION: MA")["W1AAA"].entry.territory == ""


def test_a_station_that_sends_an_alternative_keeps_its_locator():
    piece = exchange('kind = "locator"', 'kind = "code", instead_of = "locator"') + points('partner.square = "KO85"')
    assert earned(piece, "HQ", "LO43RA", R3AAA="GRID-LOCATOR: KO85UR") == [1, 5]


def test_a_segment_restricts_only_its_own_band():
    script = "0 3510 CW R3AAA # | R4HBB #\n1 3590 CW R3AAA # | R1AAA #\n2 7010 CW R3AAA # | R4HBB #"
    assert Played(contest("qso.frequencies = [[3500, 3560]]"), script).verdicts("R3AAA") == ["ok", "not_allowed", "ok"]


@pytest.mark.parametrize("report", ['kind = "rst"', 'kind = "rst", checked = false'])
def test_a_space_in_a_members_number_is_no_miscopy(report):
    rules = contest(exchange(report, 'kind = "zone"', 'kind = "word", instead_of = "zone"'))
    first, second = logs_of(
        rules, "0 3510 CW R3AAA 599 RCC808 | R4HBB 599 29\n1 3510 CW R3AAA 599 RCC808 | R1AAA 599 29"
    )[:2]
    spaced = File(second.name, second.data.replace(b"RCC808", b"RCC 808"))
    assert Judged(rules, first, spaced).verdicts("R4HBB") == ["ok"]
    assert Judged(rules, File(first.name, first.data.replace(b"RCC808", b"RCC 808")), second).verdicts("R4HBB") == [
        "ok"
    ]


def test_an_award_without_places_respects_min_entries():
    played = Played(contest('awards = [{ kind = "certificate", min_entries = 3 }]'), "0 3510 CW R3AAA # | R4HBB #")
    assert played.awards("R3AAA") == []


BY_BAND = 'values.k = { of = "band", table = { "*" = 1, 80m = 2 } }\n'


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (points('partner.serial = "00*"'), "digits = 3"),
        (points("partner.serial = {}"), "at_least, at_most, not"),
        (points('partner.square = "KO85UR"'), "looks like KO85"),
        (BY_BAND + points('same = "k"'), "not of one station"),
        ('scoring.points = [{ points = "difference.call" }]', "not a number"),
        ('values.k.cases = [{ when = {}, value = "partner.cal" }]', "Did you mean “call”?"),
        ('values.k.first_of = ["oblast", 1]\nscoring.points = [{ points = "k" }]', "a number is needed"),
        ('values.a.cases = [{ when = {}, value = "b" }]\nvalues.b.first_of = ["a"]', "in terms of itself"),
        ("values.k = { sum = [1], skip = 2 }", "skip cannot be used with sum"),
        ("values.k = { sum = [1], at_least = 2, at_most = 1 }", "swap them"),
        ('values.k = { of = ["band", "mode"], table = { 80m = [1] }, columns = ["SSB"] }', "CW, PH"),
        ('scoring.points = [{ bands = ["80m"], when.bands = ["40m"], points = 2 }, { points = 1 }]', "when.bands"),
        ('qso.modes = { A = ["CW"], B = ["CW", "SSB"] }', "“CW” is already given"),
        ("qso.frequencies = [[144, 146]]", "in kHz"),
        ('qso.forbidden_suffixes = ["*/MM"]', 'as in "/MM"'),
        ('qso.forbidden = [{ when.qso.verdict = "no_log", reason = "x" }]', "known only after judging"),
        ('eligibility = [{ when.me.seen_in_logs = 1, category = "SO", reason = "x" }]', "known only after judging"),
        ('checking.credits = [{ verdict = "not_in_log", share = 1, seen_in_logs = 3 }]', "seen_in_logs cannot"),
        ('standings = [{ id = "SO" }, { id = "T", when.power = ["LOW"], teams = {} }]', "teams.when"),
        ('standings = [{ id = "SO", operating_time = { hours = 1, when.power = ["LOW"] } }]', "cannot be used"),
        ('categories = [{ id = "MO", title = "x", operators = [3, 2] }]', "lower bound"),
        ('scoring.tie_break = ["most_qsos", "most_qsos"]', "already given"),
    ],
)
def test_what_cannot_work_is_refused(piece, words):
    assert words in "\n".join(text for _, text in complaints(unchecked(piece)))


REGIONS = (
    'regions.A = { title = "x", countries = ["UA"] }\nregions.B = { title = "x", districts = ["MA"], within = "A" }\n'
)


@pytest.mark.parametrize(
    "conditions",
    [
        ['same = "continent"', 'same = "country"'],
        ['same = "field"', 'same = "locator", bands = ["80m"]'],
        ['partner.continent = "EU"', 'partner.country = ["DL", "F"]'],
        ['partner.federal_district = "CFO"', 'partner.oblast = "MA"'],
        ['partner.inside = "A"', 'partner.inside = "B"'],
        ['partner.inside = "A"', 'partner.oblast = "MA"'],
        ['partner.call = "R*"', 'partner.call = "R3*"'],
        ["qso.distance = { at_least = 100 }", "qso.distance = { at_least = 500 }"],
        ['staffing = "multi"', 'categories = ["MO"]'],
        ['partner.serial = "1-5"', 'partner.serial = "6-9"', 'partner.serial = "3-7"'],
    ],
    ids=" / ".join,
)
def test_a_shadowed_rule_gets_a_warning_until_it_is_moved_up(conditions):
    assert [path for path, _ in warnings(REGIONS + points(*conditions))] == [f"scoring.points.{len(conditions) - 1}"]
    assert warnings(REGIONS + points(*reversed(conditions))) == []


LISTENERS = 'categories = [{ id = "SO", title = "x" }, { id = "SWL", title = "x", staffing = "listener" }]\n'


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (points('partner = { country = "DL", continent = "AS" }'), "never holds"),
        (points('same = "country", different = "continent"'), "never holds"),
        (points("not = {}"), "never holds"),
        (points("qso.tour = 9"), "are: 1, 2, 3, 4"),
        (points('qso.band = "*cm"'), "matches nothing"),
        (points('partner.call_area = "H4"'), "looks like 4H"),
        (points('partner.square = "KO85??"'), "looks like KO85"),
        (points('partner.locator = "85*"'), "looks like LO43RA"),
        (points('partner.prefix = "RA"'), "looks like RA3"),
        (points('partner.serial = "1??"'), "digits = 5"),
        ('regions.A = { title = "x", call_areas = ["4"] }', "looks like 4H"),
        ('regions.A = { title = "x", prefixes = ["UA, RA"] }', "no call that starts"),
        ('regions.A = { title = "x", prefixes = ["QZ"] }', "no call that starts"),
        ('regions.A = { title = "x" }', "at least one of these keys"),
        (exchange('kind = "code", known = ["AB"]') + points('partner.code = "AC"'), "none of the known"),
        (exchange('kind = "district", known = ["HK03-HK01"]'), "looks like HK06"),
        (exchange('kind = "code"', 'kind = "oblast", instead_of = "code"'), "always read as"),
        (exchange('kind = "zone", per_band = true'), 'kind = "serial"'),
        ('values.k = { of = "call", groups = { A = ["R*"] } }\n' + points('partner.k = "B"'), "are: A"),
        ('values.k = { of = "call", groups = { A = ["R*"], B = ["R3*"] } }', "never reached"),
        ('values.k = { of = "serial", table = { "1-9" = 1, "2-3" = 2 } }', "never reached"),
        ("values.k.cases = [{ when = {}, value = 1 }, { when.tours = [1], value = 2 }]", "never reached"),
        ('values.k = { cases = [{ when.tours = [1], value = "A" }], otherwise = "contry" }', "the value “country”"),
        ('values.k = { of = "serial", first = 1 }', "leading zeros"),
        ('values.k.sum = ["me.serial", "serial"]\nscoring.points = [{ points = "me.k" }]', "not of one station"),
        (BY_BAND + 'scoring.multipliers = [{ each = "country", weight = "k" }]', "which QSO came first"),
        ('scoring.bonuses = [{ each = "call", points = "serial" }]', "which QSO came first"),
        ("qso.frequencies = [[3500, 3560]]", "no segment on 160 m, 40 m, 20 m"),
        (
            'standings = [{ id = "ALL", when = {} }, { id = "Y", when.age_under = 20 }]',
            "me.oldest_age = { at_most = 19 }",
        ),
        ('checking.credits = [{ verdict = "no_log", share = 1 }, { verdict = "no_log", points = 2 }]', "never reached"),
        ('scoring.penalties = [{ verdicts = ["too_soon"], points = 1, reason = "x" }]', "[[limits.gaps]]"),
        ('implied_categories = [{ when.categories = ["SO"], category = "MO" }]', "has no category"),
        (LISTENERS + 'limits.gaps = [{ when.staffing = "listener", minutes = 5 }]', "[[limits.repeats]]"),
        ("scoring.brackets = [{ factor = 2 }]", "no effect"),
        ("scoring.greatest_multiplier = 5", "no effect"),
        ("deadlines.logs = 2027-04-01T00:00:00Z", "logs_days cannot be used with logs"),
        ('awards = [{ kind = "diploma", places = [1], statuses = ["checklog"] }]', "no effect"),
        ('territories.Moscow = "Москва"', "looks like MA"),
    ],
)
def test_what_can_have_no_effect_gets_one_warning(piece, words):
    ((_, text),) = warnings(piece)
    assert words in text


@pytest.mark.parametrize(
    "piece",
    [
        BY_BAND + 'scoring.multipliers = [{ each = "country", per = ["band"], weight = "k" }]',
        'values.k = { of = "continent", table.EU = 2 }\nscoring.multipliers = [{ each = "country", weight = "k" }]',
        points('partner.call = "R*", any = [{ partner.call = "*/P" }, { partner.call = "*/M" }]'),
        points('same = "country"', 'different = "country"'),
        *(heading for heading in RECIPES if "some entrants" not in heading),
    ],
)
def test_a_sound_rule_gets_no_warning(piece):
    assert warnings(piece) == []


def test_an_empty_list_in_a_condition_gets_a_warning(tmp_path):
    (path := tmp_path / "cup.toml").write_text(PLAIN + 'flags = [{ when.categories = [], reason = "x" }]', "utf-8")
    (warning,) = read_warnings(path)
    assert "flags[1].when.categories: an empty value" in Language("en").show(warning)


def test_released_rule_files_get_no_warning():
    paths = [*map(find_rules, shipped_rule_names()), *Path(__file__).parent.glob("contests/*.toml")]
    assert [Language("en").show(warning) for path in paths for warning in read_warnings(path)] == []


def test_a_warning_gives_its_line_wherever_the_file_is_used(logrobot, tmp_path):
    (path := tmp_path / "cup.toml").write_text(PLAIN + "scoring.least_multiplier = 1", "utf-8")
    (logs := tmp_path / "logs").mkdir()
    for file in logs_of(contest(), "0 3510 CW R3AAA # | R4HBB #"):
        (logs / file.name).write_bytes(file.data)
    place = f"cup.toml:{PLAIN.count(chr(10)) + 1}: scoring.least_multiplier"
    assert place in logrobot("rules", "test", path).out
    assert place in logrobot("judge", "--rules", path, logs, "--out", tmp_path / "out", "--quick").err


@pytest.mark.parametrize(
    "date",
    ["2027-02-30T12:00:00Z", "2027-3-27T12:00:00Z", "2027-03-27T12:00Z", "27/03/27", "2027.03.27", "27 марта 2027"],
)
@pytest.mark.parametrize("line", ["deadlines.logs = DATE", 'awards = [{ kind = "prize", when = DATE }]'])
def test_a_malformed_date_gets_advice_about_dates(tmp_path, line, date):
    (path := tmp_path / "cup.toml").write_text(PLAIN + line.replace("DATE", date), "utf-8")
    with pytest.raises(UsageError, match="as 2026-02-27T12:00:00Z"):
        load_rules(path)
