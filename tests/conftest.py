"""Settings and fixtures for all tests."""

import gc
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import speedups
from tests.support.command import run_command
from tests.support.dovecot import PROGRAM, Dovecot
from tests.support.world import World

# Seeded, so that a run can be repeated; no deadline, since speed belongs in the benchmarks.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

RAM_DISK = "/dev/shm"
MIN_RAM_DISK_BYTES = 2 * 1024**3


def pytest_configure(config):
    _keep_temporary_files_in_memory()
    if not hasattr(config, "workerinput"):  # only the main process, not each worker of pytest-xdist
        speedups.write_bytecode()


@pytest.hookimpl(tryfirst=True)  # before `-m` selects the tests
def pytest_collection_modifyitems(items):
    """Leave in `make test` one case of each test that plays a contest by email. Mark its other cases as slow."""
    seen = set()
    for item in items:
        if {"world", "dovecot_world"} & set(item.fixturenames) and not item.get_closest_marker("slow"):
            if item.function in seen:
                item.add_marker(pytest.mark.slow)
            seen.add(item.function)


def pytest_collection_finish():
    speedups.install()
    gc.freeze()  # the garbage collector need not scan the modules and the collected tests again
    gc.set_threshold(20_000)


def _keep_temporary_files_in_memory():
    """Use the RAM disk, where fsync costs nothing, unless it is small or TMPDIR is set."""
    if "TMPDIR" in os.environ or not os.access(RAM_DISK, os.W_OK):
        return
    if shutil.disk_usage(RAM_DISK).free >= MIN_RAM_DISK_BYTES:
        os.environ["TMPDIR"] = tempfile.tempdir = RAM_DISK


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    """Remove the environment variables that change the robot's language or make it talk to systemd."""
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "JOURNAL_STREAM", "NOTIFY_SOCKET", "CREDENTIALS_DIRECTORY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANG", "C.UTF-8")


@pytest.fixture
def shared():
    """Return the folder of reference logs and emails, which is not part of the project. Skip if it is missing."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("the reference data is not beside this checkout")
    return folder


@pytest.fixture
def logrobot():
    """Return a function that runs a `logrobot` command in this process."""
    return run_command


@pytest.fixture
def world(tmp_path):
    """Provide a contest with in-process IMAP and SMTP servers."""
    with World(tmp_path) as running:
        yield running


@pytest.fixture
def dovecot():
    """Provide a running Dovecot. Skip if it is not installed."""
    if not PROGRAM:
        pytest.skip("Dovecot is not installed (Debian: dovecot-imapd)")
    with Dovecot() as server:
        yield server


@pytest.fixture
def dovecot_world(tmp_path, dovecot):
    """Provide a contest whose IMAP server is Dovecot."""
    with World(tmp_path, dovecot=dovecot) as running:
        yield running
