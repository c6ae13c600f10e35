"""Contests whose correct results others worked out. `docs/judging.md` explains the differences."""

import json
import re
import subprocess
import sys
from collections import Counter

import pytest

from robot.files.kinds import File
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, reviewed, rules_named
from tests.support.sweeps import sweep


@pytest.fixture
def judged(logrobot, tmp_path):
    def run(rules, folder, *options):
        done = logrobot("judge", "--rules", rules, folder / "logs", "--out", tmp_path, "--quick", *options)
        assert done.status == 0
        assert "Not used" not in done.err
        return json.loads((tmp_path / "results.json").read_bytes())

    return run


def rows(results):
    return {(row["file"], row["line"]): row for entry in results["entries"] for row in entry["qsos"]}


def differences(shared, name, results):
    command = [sys.executable, shared / "cases" / "compare", shared / "cases" / name / "expected.json", results]
    compared = subprocess.run(command, capture_output=True, text=True)
    return compared.stdout + compared.stderr if compared.returncode else ""


def expected(folder):
    return json.loads((folder / "expected.json").read_bytes())


@pytest.mark.parametrize("name", [DFO, AMUR, SAMARA, OMSK])
def test_the_worked_case_of_each_regulation(shared, judged, tmp_path, name):
    judged(name, shared / "cases" / name)
    assert differences(shared, name, tmp_path / "results.json") == ""


@pytest.mark.parametrize("name", sweep([DFO, AMUR, SAMARA, OMSK], quick=SAMARA))
def test_the_same_case_by_mail_with_an_email_for_each_file(shared, world, name):
    rules = rules_named(name)
    world.configure(rules=name)
    world.now = rules.calendar.end
    for path in sorted((shared / "cases" / name / "logs").iterdir()):
        file = File(path.name, path.read_bytes())
        entry = reviewed(name, file).claim.entry
        world.submit(entry.call, file, subject=f"{entry.call} {entry.category_id}" if rules.log.subject else "Отчёт")
    assert "refused" not in [receipt.status for receipt in world.tick().of("receipt")]
    world.tick(rules.calendar.closing)
    assert differences(shared, name, world.data / "results" / name / "results.json") == ""


@pytest.mark.parametrize(
    ("name", "lines", "differing"), [("lz-plovdiv-2017", 11_796, 4), ("nrau-baltic-cw-2022", 18_509, 44)]
)
def test_official_results_of_real_contests(shared, judged, name, lines, differing):
    ours, official = rows(judged(name, shared / "real" / name)), rows(expected(shared / "real" / name))
    assert ours.keys() == official.keys()
    assert len(ours) == lines
    assert sum(ours[place]["points"] != official[place]["points"] for place in ours) == differing


def test_untidy_edi_files_of_a_real_contest(shared, judged):
    qso_rows = rows(judged("iaru-r1-vhf", shared / "real" / "napoca-2016", "--start", "2016-05-07T12:00:00Z"))
    verdicts = Counter(row["verdict"] for row in qso_rows.values())
    assert (len({file for file, _ in qso_rows}), len(qso_rows)) == (130, 3500)
    assert verdicts["ok"] > 1200


def test_the_samples_in_the_amur_regulation_are_accepted(shared):
    text = (shared / "regulations" / "amur-vhf.txt").read_text("utf-8")
    samples = re.findall(r"START-OF-LOG.*?END-OF-LOG", text, re.DOTALL)
    reviews = [reviewed(AMUR, File("sample.cbr", sample.encode())) for sample in samples]
    assert [checked.status for checked in reviews] == ["accepted"] * 3
    assert {"E", "I"} < {checked.claim.entry.category_id for checked in reviews}
    assert all(line.qso.readable for checked in reviews for line in checked.claim.lines)
