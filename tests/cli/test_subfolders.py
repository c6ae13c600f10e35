"""`judge` reads the logs in subfolders, and gives plain advice about names that Windows refuses."""

import errno
import json

from robot.language import Language, describe_file_error
from tests.support.logs import DFO
from tests.support.world import LOGS


def test_logs_in_subfolders_are_judged_and_system_files_and_results_are_skipped(logrobot, tmp_path):
    for folder, file in zip(("", "Новая папка", "letters/ещё"), LOGS.values(), strict=True):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / file.name).write_bytes(file.data)
    (tmp_path / "Thumbs.db").write_bytes(b"\xd0\xcf\x11\xe0")
    (tmp_path / "Новая папка/desktop.ini").write_text("[.ShellClassInfo]")
    (tmp_path / "Новая папка/назад").symlink_to(tmp_path)
    for _ in range(2):
        done = logrobot("judge", "--quick", "--rules", DFO, tmp_path, "--out", tmp_path / "итоги")
        assert (done.status, done.err) == (0, "")
    entries = json.loads((tmp_path / "итоги/results.json").read_bytes())["entries"]
    assert sorted(entry["call"] for entry in entries) == sorted(LOGS)


def test_a_name_that_the_system_refuses_is_explained():
    error = OSError(errno.EINVAL, "Invalid argument", "итоги 12:00")
    assert "такое имя файла или папки не подходит" in Language("ru").show(describe_file_error(error))


def test_a_stray_argument_gets_a_hint_about_quotes(logrobot):
    assert "in quotes" in logrobot("judge", "--rules", DFO, "--out", "итоги", "ДФО", "2025").err
