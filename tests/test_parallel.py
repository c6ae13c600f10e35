"""Sharing work with a second core gives the results of doing it alone."""

import os
import threading

import pytest

from robot import parallel, platforms
from robot.parallel import map_on_two_cores
from tests.support.world import wait_for

ITEMS = range(parallel.MIN_ITEMS)
MAIN_PID = os.getpid()
needs_fork = pytest.mark.skipif(not platforms.can_fork(), reason="this system does not fork")


@pytest.fixture(autouse=True)
def two_cores_and_one_thread(monkeypatch):
    monkeypatch.setattr(platforms, "usable_cores", lambda: 2)
    monkeypatch.setattr(threading, "active_count", lambda: 1)  # pytest-xdist has an idle thread


def with_pid(item):
    return item, os.getpid()


def results_when_child_stops_at(last, stop, tmp_path):
    """Return `with_pid` for each item. The parent starts when the child calls `stop` at the item `last`."""
    reached = tmp_path / "reached"

    def work(item):
        if item == last and os.getpid() != MAIN_PID:
            reached.write_text(str(os.getpid()))
            stop()
        return with_pid(item)

    with map_on_two_cores(work, ITEMS) as results:
        wait_for(lambda: reached.exists() and reached.read_text())
        return list(results), int(reached.read_text())


@needs_fork
@pytest.mark.parametrize(
    "stop", [threading.Event().wait, lambda: 1 / 0, lambda: os._exit(1)], ids=["hangs", "raises", "dies"]
)
@pytest.mark.parametrize("last", [0, 20, ITEMS[-1]])
def test_the_parent_does_exactly_what_the_child_has_not_done(last, stop, tmp_path):
    results, child_pid = results_when_child_stops_at(last, stop, tmp_path)
    assert results == [(item, MAIN_PID if item <= last else child_pid) for item in ITEMS]


@needs_fork
def test_no_child_is_left(tmp_path):
    _, child_pid = results_when_child_stops_at(ITEMS[-1], threading.Event().wait, tmp_path)
    with pytest.raises(ProcessLookupError):
        os.kill(child_pid, 0)


def test_an_error_is_raised_in_the_parent():
    with pytest.raises(ZeroDivisionError), map_on_two_cores(lambda item: 1 / (ITEMS[-1] - item), ITEMS) as results:
        list(results)


def refuse_to_fork():
    raise BlockingIOError


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (platforms, "SYSTEM", "windows"),
        (platforms, "usable_cores", lambda: 1),
        (threading, "active_count", lambda: 2),
        (os, "fork", refuse_to_fork),
    ],
)
def test_without_a_fork_the_parent_does_everything(monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value, raising=False)
    with map_on_two_cores(with_pid, ITEMS) as results:
        assert list(results) == [(item, MAIN_PID) for item in ITEMS]
