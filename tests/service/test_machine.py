"""The robot as a service: whose its files are, and where its password comes from."""

import os

import pytest

from tests.support.world import CLOSED, FINAL

SERVICE = 54321


@pytest.mark.skipif(os.geteuid(), reason="this is not root")
def test_what_root_runs_leaves_nothing_of_roots_in_the_data_folder(world):
    world.data.mkdir()
    os.chown(world.data, SERVICE, SERVICE)
    world.submit_all()
    world.tick(CLOSED)
    world.tick(FINAL)
    paths = list(world.data.rglob("*"))
    assert {".pdf", ".html", ".txt", ".json", ".sqlite3"} <= {path.suffix for path in paths}
    assert [path for path in paths if path.stat().st_uid != SERVICE] == []
