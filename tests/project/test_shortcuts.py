"""The test suite's caches and shortcuts still take effect. If the robot bypassed them, the suite would only be slow."""

import os

import jinja2

from robot import language
from robot.regulation import loading
from tests.support import shortcuts
from tests.support.world import CLOSED


def test_a_second_start_reads_no_catalogue_rule_file_or_template_again(world, monkeypatch):
    world.submit("R0CAA")
    world.tick()
    monkeypatch.delattr(language, "tomli")
    monkeypatch.delattr(loading, "Rules")
    monkeypatch.delattr(jinja2.Environment, "_parse")
    world.submit("R0JBB")
    assert world.tick().one("receipt").status == "accepted"


def test_a_cycle_with_shortcuts_forks_no_worker(world, monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert len(world.submit_all().of("receipt")) == 3


def test_the_pdfs_of_a_cycle_with_shortcuts_are_cached(world, monkeypatch):
    monkeypatch.setattr(shortcuts, "_pdfs", {})
    world.submit_all()
    world.tick(CLOSED)
    assert shortcuts._pdfs
