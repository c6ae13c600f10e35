"""Tests the typesetter processes that create PDFs, and that their failures are raised in the robot."""

import errno
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

from robot.documents.formats.pdf import typeset, typesetting
from robot.language import Language, RobotError
from tests.support.files import pdf_text


def with_template(folder, data="json(sys.inputs.file)"):
    (folder / "card.typ").write_text(f"#{data}.name")
    return Language("ru", folder), datetime(2025, 2, 28, tzinfo=UTC)


def child_pids():
    return [pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]


@pytest.mark.parametrize("data", ["json(sys.inputs.file)", "json(bytes(sys.inputs.data))"])
def test_each_of_many_documents_has_its_own_data(tmp_path, data):
    documents = {tmp_path / f"{number}.pdf": {"name": f"Карточка {number:02}"} for number in range(45)}
    with typesetting("card.typ", *with_template(tmp_path, data), {}, documents) as done:
        assert len(list(done)) == 45
    assert [pdf_text(path.read_bytes()).strip() for path in documents] == [one["name"] for one in documents.values()]


def test_an_empty_batch_yields_nothing(tmp_path):
    with typesetting("card.typ", *with_template(tmp_path), {}, {}) as done:
        assert list(done) == []


def test_a_full_disk_raises_enospc(tmp_path):
    documents = {Path("/dev/full"): {"name": "A"}}
    with pytest.raises(OSError) as raised, typesetting("card.typ", *with_template(tmp_path), {}, documents) as done:
        next(done)
    assert raised.value.errno == errno.ENOSPC


@pytest.mark.parametrize(
    ("source", "words"),
    [("raise ValueError('odd')", "ValueError: odd"), ("import os; os._exit(9)", "run out of memory")],
)
def test_a_typesetter_crash_is_reported_with_its_last_error_line(tmp_path, monkeypatch, source, words):
    (tmp_path / "typst.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(RobotError, match=rf"card\.typ: .* stopped unexpectedly \(.*{words}\)"):
        typeset("card.typ", *with_template(tmp_path), {}, {"name": "A"})


def test_a_file_in_the_working_folder_is_not_run(tmp_path, monkeypatch):
    (tmp_path / "typst.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(filter(None, sys.path)))
    assert pdf_text(typeset("card.typ", *with_template(tmp_path), {}, {"name": "A"})).strip() == "A"


def test_a_caller_that_fails_leaves_no_typesetter_behind(tmp_path):
    before, documents = child_pids(), {tmp_path / f"{number}.pdf": {"name": "A"} for number in range(5000)}
    with pytest.raises(KeyError), typesetting("card.typ", *with_template(tmp_path), {}, documents):
        raise KeyError
    assert child_pids() == before
    assert len(list(tmp_path.glob("*.pdf"))) < 5000
