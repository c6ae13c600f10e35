"""Tests of real contests whose rule files were written from the manual. Each file names its sources."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("contests").glob("*.toml")), ids=lambda path: path.stem
)
def test_its_worked_examples_hold(logrobot, path):
    done = logrobot("rules", "test", path)
    assert (done.status, [line.split()[0] for line in done.out.splitlines()]) == (0, ["ok"])
