import json
import shutil

import pytest
from msgspec.structs import replace

from robot.comparison.readings import alternatives
from robot.judging import inputs
from robot.judging.contest import judge_filings
from robot.regulation.loading import shipped_names
from tests.support.command import run_command
from tests.support.logs import SAMARA, edi, rules_named


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """R4HAA and R4HBB/P score (5 + 7.5) × 1 each; R4HAA also has a QSO with R4HXX, who sent no log."""
    logs, folder = tmp_path_factory.mktemp("logs"), tmp_path_factory.mktemp("out")
    absent = "241109;1800;R4HXX;1;59;002;59;001;;LO43RA"
    for band in ("144 MHz", "432 MHz"):
        for file in (
            edi("R4HAA", "LO43RA", "241109;1700;R4HBB/P;1;59;001;59;001;;LO43RB", absent, band=band),
            edi("R4HBB/P", "LO43RB", "241109;1700;R4HAA;1;59;001;59;001;;LO43RA", band=band),
            edi("R4HZZ", "LO43RB", absent, band=band, category="check log"),
        ):
            (logs / file.name.replace("/", "_")).write_bytes(file.data)
    assert run_command("judge", "--rules", SAMARA, logs, "--out", folder).status == 0
    return folder


@pytest.fixture
def against(out, tmp_path):
    def compare(rows, results=out / "results.json"):
        (table := tmp_path / "table.csv").write_text("Позывной;Результат\n" + rows.replace(" ", "\n"), "cp1251")
        return run_command("compare", results, table)

    return compare


@pytest.mark.parametrize("name", ["protocol.xlsx", "results.csv"])
def test_our_own_tables_agree(out, name):
    assert run_command("compare", out, out / name).status == 0


@pytest.mark.parametrize("check_log", ["", "R4HZZ;0", "R4HZZ;контроль"])
def test_a_table_may_leave_out_check_logs_and_portable_marks(against, check_log):
    done = against(f"R4HAA;12,5 R4HBB;12,5 {check_log}")
    assert (done.status, "No station differs" in done.out, "R4H" in done.out) == (0, True, False)


def test_a_gap_comes_with_the_verdicts_that_would_close_it(against):
    done = against("R4HAA;30 R4HBB/P;12,5")
    assert (done.status, "R4HBB" in done.out) == (1, False)
    assert "R4HAA: the robot has 12.5 and the table 30, a gap of +17.5 (row 2)" in done.out
    assert "(no_log), 2: R4HAA_144.EDI:12; R4HAA_432.EDI:12. Counted in full, the score is 30, exactly" in done.out


def test_stations_that_one_side_lacks(against):
    done = against("R4HAA;12,5 R4HYY;7")
    assert "R4HBB/P: the robot has 12.5, and the table lacks" in done.out
    assert "R4HYY: the table has 7 (row 3), and the robot has no log" in done.out
    assert "R4HYY. Find them first" in done.out
    assert (done.status, "None brings the table closer" in done.out) == (1, True)


def test_the_reading_that_the_judges_took_the_other_way(against):
    done = against("R4HAA;25 R4HBB/P;25")
    assert '* scoring.multipliers[1].per = ["band", "tour"] (clause 8.2)' in done.out
    assert ("go from 2 to 0" in done.out, done.out.count("The reading as it stands")) == (True, 1)


def test_two_readings_that_agree_with_the_table_only_together(tmp_path):
    """R4HAA miscopies R4HBB's call and R4HCC's serial, and the judges let both partners keep the QSO."""
    for file in (
        edi(
            "R4HAA", "LO43RA", "241109;1700;R4HBX;1;59;001;59;001;;LO43RB", "241109;1705;R4HCC;1;59;002;59;009;;LO43RB"
        ),
        edi("R4HBB", "LO43RB", "241109;1700;R4HAA;1;59;001;59;001;;LO43RA"),
        edi("R4HCC", "LO43RB", "241109;1705;R4HAA;1;59;001;59;002;;LO43RA"),
    ):
        (tmp_path / file.name).write_bytes(file.data)
    run_command("judge", "--rules", SAMARA, tmp_path, "--out", tmp_path / "out", "--quick")
    (tmp_path / "table.csv").write_text("Call;Score\nR4HAA;0\nR4HBB;5\nR4HCC;5")
    both = 'checking.miscopied_call_costs = "receiver"; checking.miscopied_exchange_costs = "receiver"'
    done = run_command("compare", tmp_path / "out", tmp_path / "table.csv")
    assert f"({both}), the stations that differ are down to 0" in done.out


@pytest.mark.parametrize("beside", ["nothing", "junk", "another judging"])
def test_bare_results_are_still_compared(out, against, tmp_path, beside):
    results = json.loads((out / "results.json").read_text())
    if beside == "junk":
        (tmp_path / inputs.FILE_NAME).write_bytes(b"junk")
    elif beside == "another judging":
        shutil.copy(out / inputs.FILE_NAME, tmp_path)
        del results["entries"][-1]
    (tmp_path / "results.json").write_text(json.dumps(results))
    done = against("R4HAA;25 R4HBB/P;25", tmp_path / "results.json")
    assert (done.status, "no_log" in done.out, "Other readings were not tried" in done.out) == (1, True, True)


def test_files_in_the_wrong_order_or_missing(out):
    swapped = run_command("compare", out / "results.csv", out / "results.json")
    missing = run_command("compare", out, out / "no-such.csv")
    assert (swapped.status, "come first" in swapped.err) == (2, True)
    assert (missing.status, "no-such.csv" in missing.err) == (2, True)


@pytest.mark.parametrize("name", shipped_names())
def test_any_rule_file_can_be_kept_and_varied(name):
    rules = replace(rules_named(name), examples=())
    assert inputs.unpacked(inputs.packed(judge_filings([], rules))).rules == rules
    assert all(other.rules != rules and other.table.reading for other in alternatives(rules))


def test_a_real_contest(shared, tmp_path):
    """The official checker credits repeats, which is most of the difference."""
    real = shared / "real" / "nrau-baltic-cw-2022"
    assert run_command("judge", "--rules", real.name, real / "logs", "--out", tmp_path, "--quick").status == 0
    done = run_command("compare", tmp_path, real / "official-results.csv")
    assert (done.status, "in the table: 166;" in done.out, "exactly: Repeat (dupe)" in done.out) == (1, True, True)
