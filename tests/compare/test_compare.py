"""Tests of the `compare` command."""

import json
import shutil

import pytest
from msgspec.structs import replace

from robot.compare.alternatives import alternatives
from robot.judging import inputs
from robot.judging.contest import judge_filings
from robot.regulation.loading import shipped_rule_names
from tests.support.command import run_command
from tests.support.logs import SAMARA, edi, rules_named


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Judge a small contest and return its output folder.

    R4HAA and R4HBB/P each score (5 + 7.5) × 1. R4HAA also has a QSO with R4HXX, who sent no log.
    """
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
def compare_with(out, tmp_path):
    """Return a function that runs `compare` against a table of space-separated `call;score` rows."""

    def compare(rows, results=out / "results.json"):
        (table := tmp_path / "table.csv").write_text("Позывной;Результат\n" + rows.replace(" ", "\n"), "cp1251")
        return run_command("compare", results, table)

    return compare


@pytest.mark.parametrize("name", ["protocol.xlsx", "results.csv"])
def test_our_own_tables_agree(out, name):
    assert run_command("compare", out, out / name).status == 0


@pytest.mark.parametrize("check_log", ["", "R4HZZ;0", "R4HZZ;контроль"])
def test_a_table_may_leave_out_check_logs_and_portable_marks(compare_with, check_log):
    result = compare_with(f"R4HAA;12,5 R4HBB;12,5 {check_log}")
    assert result.status == 0
    assert "No station differs" in result.out
    assert "R4H" not in result.out


def test_a_difference_lists_the_verdicts_that_explain_it(compare_with):
    result = compare_with("R4HAA;30 R4HBB/P;12,5")
    assert result.status == 1
    assert "R4HBB" not in result.out
    assert "R4HAA: the robot has 12.5 and the table has 30, a difference of +17.5 (row 2)" in result.out
    assert "(no_log), 2: R4HAA_144.EDI:12; R4HAA_432.EDI:12. If these counted in full" in result.out
    assert "the score would be 30, exactly" in result.out


def test_stations_missing_from_either_side_are_reported(compare_with):
    result = compare_with("R4HAA;12,5 R4HYY;7")
    assert "R4HBB/P: the robot has 12.5, and the station is not in the table" in result.out
    assert "R4HYY: the table has 7 (row 3), and the robot has no log" in result.out
    assert "R4HYY. Find these logs first" in result.out
    assert result.status == 1
    assert "None of them reduces the differences" in result.out


def test_finds_the_reading_that_the_judges_chose_differently(compare_with):
    result = compare_with("R4HAA;25 R4HBB/P;25")
    assert '* scoring.multipliers[1].per = ["band", "tour"] (clause 8.2)' in result.out
    assert "goes from 2 to 0" in result.out
    assert result.out.count("Current reading") == 1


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
    result = run_command("compare", tmp_path / "out", tmp_path / "table.csv")
    assert f"({both}), the number of stations that differ falls to 0" in result.out


@pytest.mark.parametrize("beside", ["nothing", "junk", "another judging"])
def test_results_without_usable_inputs_are_still_compared(out, compare_with, tmp_path, beside):
    results = json.loads((out / "results.json").read_text())
    if beside == "junk":
        (tmp_path / inputs.FILE_NAME).write_bytes(b"junk")
    elif beside == "another judging":
        shutil.copy(out / inputs.FILE_NAME, tmp_path)
        del results["entries"][-1]
    (tmp_path / "results.json").write_text(json.dumps(results))
    result = compare_with("R4HAA;25 R4HBB/P;25", tmp_path / "results.json")
    assert result.status == 1
    assert "no_log" in result.out
    assert "Other readings were not tried" in result.out


def test_files_in_the_wrong_order_or_missing(out):
    swapped = run_command("compare", out / "results.csv", out / "results.json")
    missing = run_command("compare", out, out / "no-such.csv")
    assert swapped.status == 2
    assert "come first" in swapped.err
    assert missing.status == 2
    assert "no-such.csv" in missing.err


@pytest.mark.parametrize("name", shipped_rule_names())
def test_any_rule_file_can_be_saved_and_varied(name):
    rules = replace(rules_named(name), examples=())
    assert inputs.unpack_inputs(inputs.pack_inputs(judge_filings([], rules))).rules == rules
    assert all(other.rules != rules and other.table.reading for other in alternatives(rules))


def test_a_real_contest(shared, tmp_path):
    """The official checker credits repeats, which is most of the difference."""
    real = shared / "real" / "nrau-baltic-cw-2022"
    assert run_command("judge", "--rules", real.name, real / "logs", "--out", tmp_path, "--quick").status == 0
    result = run_command("compare", tmp_path, real / "official-results.csv")
    assert result.status == 1
    assert "in the table: 166;" in result.out
    assert "exactly: Repeat (dupe)" in result.out
