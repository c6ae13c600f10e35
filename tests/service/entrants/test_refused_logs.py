"""A log that is refused only for its format, and never corrected, serves as a check log for its partners."""

import json
from datetime import UTC, datetime

import pytest

import robot
from robot.files import limits
from robot.files.kinds import File
from tests.support.logs import DFO, SAMARA, dfo, edi
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, LOGS, address_of

NO_DISTRICT = File("R0LCC.LOG", LOGS["R0LCC"].data.replace(b"LOCATION: PK01", b"LOCATION: PK"))
NO_CALL = File("R0LCC.LOG", LOGS["R0LCC"].data.replace(b"CALLSIGN: R0LCC", b"CALLSIGN:"))
PROMISE = "только для контроля: ваши корреспонденты получат очки"


def outcome(entries):
    return {call: (entry["status"], entry["score"]) for call, entry in entries.items()}


CONFIRMED = {"R0CAA": ("ranked", 10), "R0JBB": ("ranked", 10), "R0LCC": ("checklog", 10)}
UNCONFIRMED = {"R0CAA": ("ranked", 5), "R0JBB": ("ranked", 5)}


@pytest.fixture
def partners(world):
    world.submit("R0CAA")
    world.submit("R0JBB")
    return world


@pytest.mark.parametrize("fault", [{"file": NO_DISTRICT}, {"file": NO_CALL}, {"subject": "Мой отчёт"}])
def test_by_mail(partners, fault):
    partners.submit("R0LCC", **fault)
    receipt = partners.tick().one("receipt", address_of("R0LCC"))
    assert receipt.status == "refused"
    assert PROMISE in " ".join(receipt.text.split())
    assert "остаётся в силе" not in receipt.text
    assert outcome(partners.results()) == CONFIRMED
    told = partners.tick(CLOSED).one("preliminary", address_of("R0LCC"))
    assert "из-за ошибки в оформлении" in " ".join(told.text.split())


@pytest.mark.parametrize(
    "how",
    [{"at": datetime(2025, 3, 7, tzinfo=UTC)}, {"headers": {"Authentication-Results": "mx.example.org; dmarc=fail"}}],
)
def test_not_a_late_or_forged_one(partners, how):
    partners.submit("R0LCC", NO_DISTRICT, **how)
    assert not any(PROMISE in " ".join(email.text.split()) for email in partners.tick())
    assert outcome(partners.results()) == UNCONFIRMED


def test_not_one_that_a_judge_rejects(partners):
    partners.submit("R0LCC", NO_DISTRICT)
    partners.tick()
    partners.decide("reject 3 подделка")
    assert outcome(partners.results()) == UNCONFIRMED


def test_a_log_that_is_put_right_is_ranked(partners):
    partners.submit("R0LCC", NO_DISTRICT)
    partners.submit("R0LCC")
    partners.tick()
    assert outcome(partners.results())["R0LCC"] == ("ranked", 10)


def test_a_check_log_needs_no_category_in_the_subject(world):
    world.submit("R0LCC", File("R0LCC.LOG", LOGS["R0LCC"].data.replace(b"SOAB", b"CHECKLOG")), subject="R0LCC")
    assert world.tick().one("receipt").status == "checklog"


def test_offline_imported_and_from_python(world, logrobot, tmp_path):
    (folder := tmp_path / "logs").mkdir()
    for file in (LOGS["R0CAA"], LOGS["R0JBB"], NO_DISTRICT):
        (folder / file.name).write_bytes(file.data)
    done = logrobot("judge", "--rules", DFO, folder, "--out", tmp_path / "out", "--quick")
    assert "Used only as a check log: R0LCC.LOG:3" in done.err
    rules = robot.load_rules(DFO)
    called = robot.judge([log for path in folder.iterdir() for log in robot.read_logs(path, rules)], rules)
    for results in (json.loads((tmp_path / "out/results.json").read_bytes()), called):
        assert outcome({entry["call"]: entry for entry in results["entries"]}) == CONFIRMED
    world.command("import", folder)
    assert outcome(world.results()) == CONFIRMED


@pytest.mark.parametrize(
    ("how", "command", "expected"),
    sweep(
        [
            ({"file": NO_DISTRICT}, "", "CHECKLOG"),
            ({"file": NO_DISTRICT}, "accept 3 район ясен", "SOAB"),
            ({"subject": "Мой отчёт"}, "", "CHECKLOG"),
            ({"subject": "R0LCC SOAB-LP"}, "", "SOAB-LP"),
            ({"at": datetime(2025, 3, 7, tzinfo=UTC)}, "", "CHECKLOG"),
        ]
    ),
)
def test_judging_an_export_agrees_with_the_robot(partners, logrobot, how, command, expected):
    partners.submit("R0LCC", **how)
    partners.tick()
    if command:
        partners.decide(command)
    assert partners.results()["R0LCC"]["category"] == expected
    partners.tick(CLOSED)
    assert partners.command("export", "--out", out := partners.folder / "out").status == 0
    assert "Not used" not in logrobot("judge", "--rules", DFO, out, "--out", out / "judged", "--quick").err
    assert (out / "judged/results.json").read_bytes() == (partners.folder / "now/results.json").read_bytes()


def test_the_partners_of_a_withdrawn_log_are_not_told_that_it_never_came(partners):
    partners.submit("R0LCC")
    partners.tick()
    partners.decide("withdraw R0LCC по просьбе участника")
    assert outcome(partners.results()) == UNCONFIRMED
    report = (partners.folder / "now/reports/R0CAA.txt").read_text("utf-8")
    assert "Отчёт R0LCC отозван" in report
    assert "не получен" not in report


def test_an_email_with_more_stations_than_a_club_has_is_refused_whole(world):
    logs = [dfo(f"R{number}CAA", "HK06", "3650 1200 1 R0JBB 1 AM13").data for number in range(limits.MAX_STATIONS + 1)]
    world.mail("club@example.org", "Отчёты", files=[File("club.log", b"".join(logs))])
    receipt = world.tick().one("receipt")
    assert receipt.status == "refused"
    assert "разделите отчёты" in receipt.text
    assert world.counted_files() == []


def record(day, time, call, serial):
    return f"2411{day:02};{time};{call};1;59;{serial};59;{serial};;LO43RA"


@pytest.fixture
def samara(world):
    world.configure(rules=SAMARA)
    world.now = datetime(2024, 11, 11, tzinfo=UTC)
    records = record(9, 1700, "R4HAA", 1), record(10, "0400", "R4HAA", 2)
    files = [edi("R4HBB", "LO43RA", *records, band=band) for band in ("144 MHz", "432 MHz")]
    world.mail("r4hbb@example.org", "", files=files)
    return world


FIRST_DAY = edi("R4HAA", "LO43RA", record(9, 1700, "R4HBB", 1))
SECOND_DAY = edi("R4HAA", "LO43RA", record(10, "0400", "R4HBB", 2), name="sunday.edi")


def verdicts(world, call):
    return [row["verdict"] for row in world.results()[call]["qsos"]]


@pytest.mark.parametrize(
    "emails", [[[FIRST_DAY, SECOND_DAY]], [[FIRST_DAY], [SECOND_DAY]], [[SECOND_DAY], [FIRST_DAY], [FIRST_DAY]]]
)
def test_files_whose_serials_run_on_are_joined(samara, emails):
    for files in emails:
        samara.mail("r4haa@example.org", "", files=files)
    assert "вместе" in samara.tick().of("receipt")[-1].text
    assert verdicts(samara, "R4HAA") == ["ok", "ok"]
    assert {FIRST_DAY.data, SECOND_DAY.data} < set(samara.counted_files())


def test_a_file_of_another_contest_replaces_nothing(samara):
    october = edi("R4HAA", "LO43RA", *(f"241012;170{n};R4HCC;1;59;{n};59;1;;LO43RA" for n in (1, 2)), name="z.edi")
    samara.mail("r4haa@example.org", "", files=[FIRST_DAY, october])
    samara.mail("r4haa@example.org", "", files=[october])
    assert "не заменяет" in " ".join(samara.tick().of("receipt")[-1].text.split())
    assert verdicts(samara, "R4HAA") == ["ok"]


@pytest.mark.parametrize(("sender", "verdict"), [("r4haa@example.org", "ok"), ("stranger@example.org", "not_in_log")])
def test_a_refused_band_confirms_only_from_the_entrants_own_address(samara, sender, verdict):
    samara.mail("r4haa@example.org", "", files=[FIRST_DAY])
    nowhere = edi("R4HAA", "", record(9, 1700, "R4HBB", 1), band="432 MHz")
    samara.mail(sender, "", files=[nowhere])
    samara.tick()
    assert verdicts(samara, "R4HBB")[2] == verdict
    assert samara.results()["R4HAA"]["claimed"] == 1
