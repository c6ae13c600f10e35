"""The robot as a system service: who owns its files, and where its password comes from."""

import os

import pytest

from tests.support.command import AS_PROCESS
from tests.support.dovecot import PASSWORD
from tests.support.world import CLOSED, FINAL, wait_for

SERVICE = 54321


@pytest.mark.skipif(os.geteuid(), reason="this is not root")
def test_what_root_runs_leaves_nothing_of_roots_in_the_data_folder(world):
    world.takes_shortcuts = False
    world.data.mkdir()
    os.chown(world.data, SERVICE, SERVICE)
    world.submit_all()
    world.tick(CLOSED)
    world.tick(FINAL)
    paths = list(world.data.rglob("*"))
    assert {".pdf", ".html", ".txt", ".json", ".sqlite3"} <= {path.suffix for path in paths}
    assert [path for path in paths if path.stat().st_uid != SERVICE] == []


@pytest.fixture
def credential(world, monkeypatch):
    """Provide systemd's copy of the password, which is out of date."""
    (world.folder / "logrobot-password").write_text("the-old-one")
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(world.folder))
    return world.folder / "logrobot-password"


def test_a_new_password_comes_before_systemds_copy_of_the_old(world, credential):
    assert len(world.submit_all().of("receipt")) == 3


def test_a_service_that_cannot_read_the_new_password_stops_for_systemd_to_bring_it(world, credential):
    world.configure(mailbox="poll_seconds = 0.1")
    world.submit()
    (password := world.folder / "password").chmod(0)
    unprivileged = [] if os.geteuid() else ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
    daemon = world.start(program=[*unprivileged, *AS_PROCESS])
    wait_for(lambda: "(login: " in (world.folder / "robot.log").read_text())
    os.utime(password, (1, 1))
    wait_for(lambda: daemon.poll() is not None)
    assert daemon.returncode == 0  # the unit says Restart=always
    credential.write_text(PASSWORD)
    world.start(program=[*unprivileged, *AS_PROCESS])
    wait_for(lambda: world.smtp.emails)
