"""Tests of the error messages and warnings that the author of a rule file sees."""

import pytest

from robot import load_rules
from robot.language import Language, UsageError
from robot.regulation.usage import needs_countries
from robot.regulation.validation.advice import rule_warnings
from robot.service.app.config import Config
from tests.support.contests import PLAIN, complaints, contest, prose, unchecked


def points(when):
    return f"scoring.points = [{{ when = {{ {when} }}, points = 2 }}, {{ points = 1 }}]"


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (points('partner.contry = "DL"'), "Did you mean “country”?"),
        (points('partner.country = "Germany"'), "such as: DL (Fed. Rep. of Germany)"),
        (points('partner.country = "RA9"'), "such as: UA9 (Asiatic Russia)"),
        (points('partner.continent = "Europe"'), "AF, AN, AS, EU"),
        (points('partner.band = "80m"'), "belongs to a QSO"),
        (points('partner.inside = "RU"'), "must be defined in this file first"),
        (points('qso.distance = ">100"'), "{ at_least = 100 }"),
        (points('partner.call = "R3EAA R3EBB"'), "Write several as a list"),
        (points('partner.call = "/P"'), '"*/P"'),
        (points('partner.square = "KO"'), "looks like KO85"),
        (points("partner.serial = { at_least = 10, at_most = 5 }"), "swap them"),
        (points("partner.oblast = { at_least = 10 }"), "cannot have bounds"),
        (points("tours = [5]"), "there is no tour 5"),
        (points("worked.at_least = 5"), "known only after judging"),
        ('scoring.points = [{ when.same = "country", points = 2 }]', "add a last rule with no condition"),
        ('scoring.points = [{ points = "oblast" }]', "a number is needed here"),
        ('scoring.points = [{ points = 1, times = ["bracket"] }]', "needed because of bracket"),
        ('standings = [{ id = "X", when.bands = ["80m"] }]', "use counts"),
        ('scoring.factors = [{ factor = "distance", reason = "x" }]', "is about one QSO"),
        ('values.a = { sum = ["b"] }\nvalues.b = { sum = ["a"] }', "defined in terms of itself"),
        ("values.country = { sum = [1] }", "is taken"),
        ("values.a = { table = { 1 = 2 } }", "needs one value in of"),
        ('values.a = { of = "band", table = { 80 = 2 } }', "Did you mean “80m”?"),
        ('values.a = { of = ["tour", "tour"], table = { 1 = [1, 2], 2 = [3] } }', "exactly 2 values"),
        ('values.a = { of = "tour", steps = [{ value = 1 }, { up_to = 2, value = 2 }] }', "only the last step"),
        ('checking.credits = [{ verdict = "no_log", share = 50 }]', "not a percentage"),
        ('checking.credits = [{ verdict = "no_log" }]', "points, share"),
        ('scoring.penalties = [{ points = 5, reason = "x" }]', "verdicts, findings, when"),
        ('exchange = [{ kind = "serial" }, { kind = "zone", instead_of = "serial" }]', "Say who sends one of them"),
        ('scoring.points = [{ points = "distance * 2" }]', "times = [2]"),
        ('standings = [{ id = "ALL" }]', "add when = {}"),
        ("limits.gaps = [{}]", "minutes, qsos"),
        ('standings = [{ id = "SO" }, { id = "T", teams.sum = "places" }]', "needed because of sum"),
    ],
)
def test_a_mistake_is_explained(piece, words):
    assert words in "\n".join(text for _, text in complaints(unchecked(piece)))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("scoring.least_multiplier = 1,5", "1.5, not 1,5"),
        ("deadlines.logs_days = 6", "already given above"),
        ("scoring.rоunding = 'up'", "a Russian letter"),
        ("time_zone: UTC", "not by a colon"),
        ("deadlines.logs = 27.03.2027", "as 2026-02-27T12:00:00Z"),
        ("```", "copied with a sample"),
        ("time_zone = «UTC»", "straight quotes"),
        ('log.keywords = ["спринт"]', "put it at the top"),
        ('values.a = { of = "band", table = { 2.3GHz = 4 } }', 'in quotes: "2.3GHz"'),
        ('log.subject = "call"', "even for one value"),
        ('awards = [{ kind = "medal" }]', "Did you mean “prize”?"),
        ('flags = [{ when.oblast = "OR", reason = "x" }]', "partner.oblast, me.oblast"),
    ],
)
def test_a_common_error_reports_its_line_and_fix(tmp_path, line, words):
    (rules := tmp_path / "cup.toml").write_text(PLAIN + line + "\n", "utf-8")
    with pytest.raises(UsageError) as caught:
        load_rules(rules)
    assert f"cup.toml:{PLAIN.count(chr(10)) + 1}: " in str(caught.value)
    assert words in str(caught.value)


def test_a_band_that_the_contest_lacks_is_one_mistake():
    assert [path for path, _ in complaints(unchecked(points('bands = ["10m"]')))] == ["scoring.points.0.when.bands"]


def test_a_mistake_reports_its_line(logrobot, tmp_path):
    text = PLAIN.replace("scoring.points = [{ points = 1 }]\n", "")
    text += '[[scoring.points]]\npoints = 2\nwhen.partner.contry = "DL"\n[[scoring.points]]\npoints = 1\n'
    (rules := tmp_path / "cup.toml").write_text(text, "utf-8")
    result = logrobot("rules", "test", rules)
    line_number = text.count("\n") - 2
    assert result.status == 2
    assert f"cup.toml:{line_number}: scoring.points[1].when.partner.contry" in result.err


def test_an_unknown_credit_verdict_lists_the_valid_ones(logrobot, tmp_path):
    (rules := tmp_path / "cup.toml").write_text(
        PLAIN + 'checking.credits = [{ verdict = "no_logs", points = 1 }]', "utf-8"
    )
    assert "no_log, not_in_log, partner_busted_call" in logrobot("rules", "test", rules).err


def test_a_category_with_no_standing_gets_a_warning(logrobot, tmp_path):
    (rules := tmp_path / "cup.toml").write_text(PLAIN.replace('id = "ALL", when = {}', 'id = "SO"'), "utf-8")
    for command in ("test", "show"):
        result = logrobot("rules", command, rules)
        assert result.status == 0
        assert 'id = "MO"' in result.out


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        ('values.a = { of = "band", table = { 160m = 3, 80m = 2, 40m = 1 } }', "no entry for 20 m"),
        ('exchange = [{ kind = "district" }]\nregions.A = { title = "x", districts = ["OR02"] }', "OR02 will match"),
    ],
)
def test_a_probably_unintended_setting_gets_a_warning(piece, words):
    ((_, warning),) = rule_warnings(contest(piece))
    assert words in Language("en").show(warning)


def test_an_example_that_fails_says_where_and_why(logrobot, tmp_path):
    example = '''
    [[examples]]
    title = "Проба"
    logs = [{ file = "R3AAA.log", verdicts = ["ok", "ok"], score = 2, text = """CALLSIGN: R3AAA
    QSO: 3510 CW %s 1600 R3AAA 001 R1AAA 001
    QSO: 21010 CW %s 1601 R3AAA 002 R1AAA 002""" }]
    '''
    (rules := tmp_path / "cup.toml").write_text(PLAIN + example % (("2027-03-20",) * 2), "utf-8")
    out = logrobot("rules", "test", rules).out
    assert all(words in out for words in ("R3AAA.log:2, verdicts", "R1AAA sent no log", "Line by line: 0 + 0"))
    rules.write_text(PLAIN + example % (("2027-13-45",) * 2), "utf-8")
    assert "R3AAA.log, line 2" in logrobot("rules", "test", rules).out


def test_an_example_that_fails_gives_the_judges_warnings(logrobot, tmp_path):
    example = '''
    [[examples]]
    title = "Проба"
    logs = [{ file = "R3AAA.log", verdicts = ["no_log"], score = 5, text = """CALLSIGN: R3AAA
    QSO: 3510 CW 2027-03-20 1600 R3AAA 001 R1AAA 001""" }]
    '''
    (rules := tmp_path / "cup.toml").write_text(PLAIN.replace("points = 1", 'points = "distance"') + example, "utf-8")
    assert "R3AAA: the header has no locator" in logrobot("rules", "test", rules).out


def test_a_part_is_shown_by_its_own_name():
    part = 'exchange = [{ kind = "code", name = "county", title = "округ", known = ["AB"] }]'
    text = prose(contest(part, 'checking.credits = [{ verdict = "no_log", points = 1, known = "county" }]'))
    assert "значение «округ» должно быть в списке" in text
    untitled = contest(
        'exchange = [{ kind = "code", name = "club_code" }]\nscoring.multipliers = [{ each = "club_code" }]'
    )
    assert "Множитель даётся за каждое новое значение «буквенный код „club_code“»" in prose(untitled)


def test_an_organisers_country_file(logrobot, tmp_path):
    text = 'country_file = "cty.dat"\n' + PLAIN + 'scoring.multipliers = [{ each = "country" }]'
    (rules := tmp_path / "cup.toml").write_text(text, "utf-8")
    assert "there is no file" in logrobot("rules", "test", rules).err
    (tmp_path / "cty.dat").write_text("<html></html>")
    assert "is not a country file" in logrobot("rules", "test", rules).err
    (tmp_path / "cty.dat").write_text("Mainland: 14: 28: EU: 51.0: -10.0: -1.0: QA:\n R,=VER20240229;\n")
    assert load_rules(rules).countries.find("R3AAA").country == "QA"
    assert "29.02.2024" in prose(load_rules(rules))


def test_the_country_file_is_read_only_for_rules_that_need_it():
    rules = contest()
    assert not needs_countries(rules)
    assert "countries" not in vars(rules)


def test_a_config_gives_a_shipped_contest_its_own_country_file(tmp_path):
    text = """
    mailbox.address = "contest@example.org"
    mailbox.password_file = "password"
    mailbox.imap = { host = "imap.example.org", port = 993 }
    mailbox.smtp = { host = "smtp.example.org", port = 465 }
    contest = [{ rules = "cq-ww-cw", judges = ["judge@example.org"], country_file = "cty.dat" }]
    """
    (tmp_path / "config.toml").write_text(text)
    (tmp_path / "password").write_text("secret")
    with pytest.raises(UsageError, match="there is no file"):
        Config(tmp_path / "config.toml")
    (tmp_path / "cty.dat").write_text("Mainland: 14: 28: EU: 51.0: -10.0: -1.0: QA:\n R;\n")
    (own,) = Config(tmp_path / "config.toml").contests
    assert own.context.rules.countries.find("R3AAA").country == "QA"
