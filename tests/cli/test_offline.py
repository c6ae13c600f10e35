"""`check`, `judge`, `rules` and `demo`, and the Python API."""

import json
import subprocess
import sys
from datetime import UTC, datetime
from importlib.metadata import version

import pytest

import robot
from robot.regulation.loading import find_rules, shipped_rule_names
from tests.support.files import pdf_text, zipped
from tests.support.logs import DFO, dfo
from tests.support.sweeps import sweep
from tests.support.world import LOGS


@pytest.fixture
def logs(tmp_path):
    (folder := tmp_path / "logs").mkdir()
    for file in LOGS.values():
        (folder / file.name).write_bytes(file.data)
    return folder


def test_check_answers_as_a_receipt_would(logrobot, logs):
    done = logrobot("check", "--rules", DFO, logs / "R0CAA.LOG")
    assert done.status == 0
    assert "R0CAA" in done.out
    assert "accepted" in done.out
    moved = logrobot("check", "--rules", DFO, "--start", "2026-02-27T12:00:00Z", "--json", logs / "R0CAA.LOG")
    assert [(finding["code"], finding["line"]) for finding in json.loads(moved.out)["findings"]] == [
        ("out_of_period", line) for line in (6, 7, 8)
    ]
    (logs / "log.adi").write_text("<EOH>")
    refused = logrobot("check", "--rules", DFO, logs / "log.adi")
    assert refused.status == 1
    assert "ADIF" in refused.out


def test_judge_shows_what_a_digest_would_flag(logrobot, logs, tmp_path):
    (logs / "R0CZZ.LOG").write_bytes(dfo("R0CZZ", "HK06", "3650 1200 1 R0JBB 9 AM13", operators=["Пробин, Яков"]).data)
    flag = "R0CZZ: an operator's rank is not stated"
    assert flag in logrobot("judge", "--rules", DFO, logs, "--out", tmp_path / "out", "--quick").out


@pytest.mark.parametrize("title", ['title = ""', 'title = { ru = " ", en = "Cup" }'])
def test_a_rule_file_needs_a_title(logrobot, tmp_path, title):
    lines = [line for line in find_rules("amur-vhf").read_text().split("\n") if not line.startswith("title.")]
    (path := tmp_path / "cup.toml").write_text("\n".join([title, *lines]))
    done = logrobot("rules", "test", path)
    assert done.status == 2
    assert "cup.toml:1" in done.err
    assert "cannot be empty" in done.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("check --rules dfo-hf-2024 a.log", "dfo-hf-2025"),
        ("check --rules dfo-hf-2025 no-such.log", "no-such.log"),
        ("check --rules dfo-hf-2025 --start 2026-02-27T12:00 a.log", "time zone"),
        ("judge --rules dfo-hf-2025 no-such --out out", "no-such"),
        ("judge logs", "--rules"),
        ("run --config no-such.toml", "no-such.toml"),
        ("decide --config no-such.toml fine R0CAA", "penalty"),
    ],
)
def test_wrong_usage_is_status_2_with_its_cause(logrobot, arguments, words):
    done = logrobot(*arguments.split())
    assert done.status == 2
    assert words in done.err


def test_judge_names_what_it_cannot_use_and_judges_the_rest(logrobot, logs, tmp_path):
    (logs / "R0JBB.LOG").unlink()
    (logs / "more.zip").write_bytes(zipped({"R0JBB.LOG": LOGS["R0JBB"].data}))
    (logs / "zz-shorter.log").write_bytes(dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13").data)
    (logs / "scan.pdf").write_bytes(b"%PDF-1.4")
    (logs / "folder").mkdir()
    done = logrobot("judge", "--rules", DFO, logs, "--out", out := tmp_path / "out", "--quick")
    assert done.status == 0
    assert "zz-shorter.log" in done.err
    assert "scan.pdf" in done.err
    assert "it is an empty folder" in done.err
    assert sorted(path.name for path in out.iterdir()) == [
        "inputs.json.gz",
        "reports",
        "results.csv",
        "results.json",
        "suggestions.txt",
    ]
    results = json.loads((out / "results.json").read_bytes())
    assert (results["format"], [entry["claimed"] for entry in results["entries"]]) == (1, [3, 3, 2])
    assert results["entries"][0]["qsos"][2] == {
        "file": "R0CAA.LOG",
        "line": 8,
        "verdict": "busted_exchange",
        "points": 0,
    }


def test_judging_again_gives_the_same_bytes_in_every_file(logrobot, logs, tmp_path):
    def judged(name, seed):
        command = [sys.executable, "-m", "robot", "judge", "--rules", DFO, logs, "--out", tmp_path / name]
        subprocess.run(command, check=True, env={"PYTHONHASHSEED": seed}, capture_output=True)
        return {path.relative_to(tmp_path / name): path.read_bytes() for path in (tmp_path / name).rglob("*.*")}

    assert judged("first", "1") == judged("second", "2")


def test_the_python_api(logs):
    rules = robot.load_rules(DFO)
    results = robot.judge([log for path in logs.iterdir() for log in robot.read_logs(path, rules)], rules)
    assert [(entry["call"], entry["score"]) for entry in results["entries"]] == [(call, 10) for call in LOGS]
    moved = robot.load_rules(DFO, start=datetime(2026, 2, 27, 12, tzinfo=UTC))
    assert robot.judge(robot.read_logs(logs / "R0CAA.LOG", moved), moved)["entries"][0]["score"] == 0
    with pytest.raises(robot.RobotError, match="Cabrillo"):
        robot.read_logs(find_rules(DFO).with_name("default"), rules)
    assert sorted(robot.__all__) == ["RobotError", "judge", "load_rules", "read_logs"]


@pytest.mark.parametrize("arguments", [["--help"], ["check", "--rules", DFO, "R0CAA.LOG"]])
def test_help_and_check_load_neither_pdf_nor_mail_libraries(logs, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "robot", *arguments]
    lines = subprocess.run(command, cwd=logs, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    assert "robot" in loaded
    assert not loaded & {"typst", "xlsxwriter", "imapclient", "aiosmtplib", "apscheduler", "email", "ssl", "tnefparse"}


def test_the_command_line_speaks_russian_under_a_russian_locale(logrobot, logs, monkeypatch):
    monkeypatch.setenv("LANG", "ru_RU.UTF-8")
    assert "проверить файлы участника" in logrobot("--help").out
    assert "не хватает параметров" in logrobot("judge").err
    assert "Отчёт R0CAA принят" in logrobot("check", "--rules", DFO, logs / "R0CAA.LOG").out


def test_the_version(logrobot):
    assert logrobot("--version")[:2] == (0, f"logrobot {version('contest-log-robot')}\n")


def test_long_work_shows_progress(logrobot, logs, tmp_path, monkeypatch):
    seconds = iter(range(0, 10**6, 10))
    monkeypatch.setattr("robot.cli.terminal.time.monotonic", lambda: next(seconds))
    assert "Reading logs: 1/3" in logrobot("judge", "--rules", DFO, logs, "--out", tmp_path / "out", "--quick").err


def test_every_shipped_rule_file_passes_its_worked_examples(logrobot):
    listed, tested = logrobot("rules", "list"), logrobot("rules", "test")
    assert tested.status == 0
    assert "no examples" not in tested.out
    assert all(name in listed.out and name in tested.out for name in shipped_rule_names())


def test_a_wrong_example_is_shown(logrobot, tmp_path):
    (path := tmp_path / "mine.toml").write_text(find_rules(DFO).read_text("utf-8").replace("points = 4", "points = 5"))
    done = logrobot("rules", "test", path)
    assert done.status == 1
    assert "R0CAA.LOG, score: expected 13" in done.out


@pytest.mark.parametrize("name", shipped_rule_names())
def test_a_rule_file_reads_as_prose_in_both_languages(logrobot, name):
    russian, english = (logrobot("rules", "show", name, "--language", code).out for code in ("ru", "en"))
    assert "UTC" in russian
    assert "{" not in russian + english
    assert len(russian.splitlines()) == len(english.splitlines()) > 30


@pytest.mark.parametrize("name", sweep(shipped_rule_names(), quick=DFO))
def test_the_demo_plays_every_contest_to_the_end(logrobot, tmp_path, name):
    done = logrobot("demo", "--rules", name, "--out", tmp_path)
    assert done.status == 0, done.err
    assert len(json.loads((tmp_path / "results.json").read_bytes())["entries"]) == 18
    assert len(list((tmp_path / "letters/out").glob("*-final-*.eml"))) == 18
    assert "ДИПЛОМ" in pdf_text(next((tmp_path / "certificates").glob("*diploma*")).read_bytes()).replace(" ", "")
