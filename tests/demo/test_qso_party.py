"""The demo invents hosts for a contest in which guests may work only hosts, however the rule file defines them."""

import json

import pytest

from tests.demo.test_demo import simulated
from tests.support.contests import PLAIN, RECIPES, contest

CODES = 'exchange = [{ kind = "serial" }, { kind = "code" }]\n'


@pytest.mark.parametrize(
    ("guest", "piece"),
    [
        ('code = "??"', CODES),
        ('code = { not = "????" }', CODES),
        ("host = false", CODES + 'values.host = { of = "code", groups.IN = ["ALAM", "Y???"] }'),
        ('country = { not = "VE" }', ""),
        ('oblast = { not = "BO" }', ""),
        ('LOCATION = { not = "CA" }', ""),
    ],
)
def test_most_simulated_qsos_count(guest, piece):
    ban = f'qso.forbidden = [{{ when = {{ me.{guest}, partner.{guest} }}, reason = "x" }}]\n'
    entries = simulated(contest(ban + piece)).entries
    assert len(entries) == 18
    assert sum(result.confirmed for result in entries) > 0.7 * sum(result.claimed for result in entries)


@pytest.mark.slow
def test_a_qso_party_runs_by_email(logrobot, tmp_path):
    text = PLAIN.replace('exchange = [{ kind = "serial" }]\n', "").replace("scoring.points = [{ points = 1 }]\n", "")
    qso = next(line for line in text.splitlines() if line.startswith("qso = "))
    tables = '[qso]\nbands = ["80m", "40m"]\nmodes.CW = ["CW"]\n[[scoring.points]]\npoints = 2\n'
    (rules := tmp_path / "party.toml").write_text(text.replace(qso, "") + tables + RECIPES["A QSO party"], "utf-8")
    assert logrobot("demo", "--rules", rules, "--out", tmp_path / "out").status == 0
    assert json.loads((tmp_path / "out/results.json").read_bytes())["standings"][0]["rows"][0]["score"] > 0
