"""`judge` gives the same output on one core and on two."""

import pickle
import subprocess

import pytest

from robot import load_rules, parallel, platforms
from robot.admission.batch import reader_for
from robot.cli.log_files import FileContents, read_path
from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation
from tests.support.command import AS_PROCESS
from tests.support.logs import DFO, dfo


def write_contest(folder, rules, stations):
    """Write the logs of a simulated contest, and a file that is not a log, into a new folder."""
    folder.mkdir()
    for station in Simulation(rules).run(stations, 10):
        for file in log_files(station, rules):
            (folder / file.name).write_bytes(file.data)
    (folder / "Z.TXT").write_text("Thank you for the contest")


@pytest.mark.parametrize("name", [DFO, "amur-vhf"])
def test_logs_are_the_same_after_passing_between_processes(name, tmp_path):
    rules = load_rules(name)
    write_contest(tmp_path / "logs", rules, 5)
    (tmp_path / "logs" / "R0CZZ.LOG").write_bytes(dfo("R0CZZ", "HK06").data)  # it has no QSOs
    logs = [log for path in (tmp_path / "logs").iterdir() for log in read_path(path, rules, reader_for(rules)).logs]
    copies = pickle.loads(pickle.dumps(FileContents(logs))).logs
    assert [(log.header, log.qsos) for log in copies] == [(log.header, log.qsos) for log in logs]


def test_judge_writes_and_prints_the_same_without_a_second_core(logrobot, tmp_path, monkeypatch):
    write_contest(tmp_path / "logs", load_rules(DFO), 2 * parallel.MIN_ITEMS)
    arguments = ["judge", "--rules", DFO, tmp_path / "logs", "--out", out := tmp_path / "out", "--quick"]

    def written():
        return {path: path.read_bytes() for path in out.rglob("*") if path.is_file() and path.suffix != ".gz"}

    printed = subprocess.run([*AS_PROCESS, *arguments], capture_output=True, check=True, encoding="utf-8").stdout
    on_two_cores = printed, written()
    out.rename(tmp_path / "first")
    monkeypatch.setattr(platforms, "usable_cores", lambda: 1)
    assert (logrobot(*arguments).out, written()) == on_two_cores
