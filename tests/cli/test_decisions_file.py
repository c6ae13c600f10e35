"""`judge` offers corrections in `suggestions.txt`, and takes them and any other command by `--decisions`."""

import json

import pytest

from tests.support.files import zipped
from tests.support.logs import DFO, cabrillo, dfo

PARTNERS = ["R0JA", "R0JB", "R0JC"]


@pytest.fixture
def judge(logrobot, tmp_path):
    """R0CAA has the wrong year, band and district on every line."""
    lines = [f"QSO: 3350 PH 2024-02-28 1210 R0CAA {n} PK01 {call} 1 AM13" for n, call in enumerate(PARTNERS, 1)]
    files = [dfo(call, "AM13", f"3650 1210 1 R0CAA {n} HK06") for n, call in enumerate(PARTNERS, 1)]
    (logs := tmp_path / "logs").mkdir()
    for file in (cabrillo("R0CAA", "PK01", lines, "SOAB"), *files):
        (logs / file.name).write_bytes(file.data)
    return lambda *more: logrobot("judge", "--rules", DFO, logs, "--out", tmp_path / "out", "--quick", *more)


def entries(tmp_path):
    entries = json.loads((tmp_path / "out/results.json").read_text())["entries"]
    return {entry["call"]: (entry["status"], entry["score"]) for entry in entries}


@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_suggestions_work_as_they_are(judge, tmp_path, language):
    assert "this would restore 3 QSOs" in judge("--language", language).out
    suggested = (path := tmp_path / "out/suggestions.txt").read_text("utf-8")
    assert (len(suggested.splitlines()), entries(tmp_path)["R0CAA"]) == (3, ("ranked", 0))
    assert judge("--decisions", path).status == 0
    assert (entries(tmp_path)["R0CAA"], entries(tmp_path)["R0JA"]) == (("ranked", 7), ("ranked", 5))
    assert path.read_text("utf-8") == suggested
    judge("--decisions", path.rename(tmp_path / "decisions.txt"))
    assert path.read_text() == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_a_file_as_notepad_saves_it(judge, tmp_path, encoding):
    text = "# решения коллегии\n\nотозвать R0JA по просьбе\nконтроль R0JB да опоздание\nзасчитать R0JC 6 по записи\n"
    (path := tmp_path / "logs/решения.txt").write_text(text, encoding, newline="\r\n")
    done = judge("--decisions", path)
    assert done.status == 0
    assert "решения" not in done.err
    assert entries(tmp_path) == {"R0CAA": ("ranked", 0), "R0JB": ("checklog", 0), "R0JC": ("ranked", 5)}
    assert "по записи" in (tmp_path / "out/reports/R0JC.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"shift R0CAA +5 clock\nshift R0XYZ +5 clock", "R0XYZ"),
        (b"correct R0CAA band 20m", "20m"),
        (zipped({"word/document.xml": b""}), "plain text"),
        (None, "decisions.txt"),
    ],
)
def test_a_wrong_file_stops_the_judging(judge, tmp_path, data, cause):
    if data:
        (tmp_path / "decisions.txt").write_bytes(data)
    done = judge("--decisions", tmp_path / "decisions.txt")
    assert done.status == 2
    assert cause in done.err
    assert not (tmp_path / "out").exists()
