"""Tests that simulated contests are realistic for their rules, and can be run by email."""

import json

import pytest
from pypdf import PdfReader

from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation
from robot.radio.oblasts import oblast_of
from tests.support.contests import PLAIN, RECIPES, contest
from tests.support.logs import Judged, rules_named


def simulated(rules, fault_rate=0.06):
    stations = Simulation(rules, fault_rate=fault_rate).run(stations=18, qsos_each=30)
    return Judged(rules, *(file for station in stations for file in log_files(station, rules))).results


def entrants(name):
    """Map each simulated call to the first exchange that it sent."""
    return {result.entry.call: result.lines[0].qso.sent for result in simulated(rules_named(name)).entries}


def test_stations_are_all_over_the_world_and_send_their_own_zones():
    sent, countries = entrants("cq-ww-cw"), rules_named("cq-ww-cw").countries
    assert len({countries.find(call).continent for call in sent}) >= 3
    assert [zone for _, zone in sent.values()] == [countries.find(call).cq_zone for call in sent]


def test_russians_send_their_oblasts_and_others_serials():
    sent = entrants("rdxc")
    assert {call: oblast for call, (_, oblast, _) in sent.items()} == {call: oblast_of(call) for call in sent}
    assert {serial for *_, serial in sent.values()} == {"", 1}


def test_special_stations_are_on_the_air():
    assert "RAEM" in entrants("raem")
    assert any(society for *_, society in entrants("iaru-hf").values())


@pytest.mark.parametrize("heading", RECIPES)
def test_a_recipe_can_be_simulated(heading):
    more = ["An exchange that differs by sender"] if "some entrants" in heading else []
    results = simulated(contest(*more, heading), fault_rate=0)
    assert {line.verdict for result in results.entries for line in result.lines} <= {"ok", "no_log"}
    assert results.tables[0].rows[0].score > 0


@pytest.mark.slow
def test_a_worldwide_contest_runs_by_email(logrobot, tmp_path):
    assert logrobot("demo", "--rules", "rdxc", "--out", tmp_path).status == 0
    standings = {table["id"] for table in json.loads((tmp_path / "results.json").read_bytes())["standings"]}
    assert {"WORLD-SOAB-MIX", "OBLASTS", "CLUBS"} <= standings
    assert "cty.dat" in PdfReader(tmp_path / "protocol.pdf").pages[0].extract_text()


@pytest.mark.slow
def test_one_band_one_tour_and_one_day_for_logs(logrobot, tmp_path):
    text = PLAIN.replace("tours = 4", "tours = 1").replace("logs_days = 5", "logs_days = 1")
    text = text.replace('"160m", "80m", "40m", "20m"', '"80m"').replace(', PH = ["SSB"]', "")
    (rules := tmp_path / "sprint.toml").write_text(text, "utf-8")
    assert logrobot("demo", "--rules", rules, "--out", tmp_path / "out").status == 0
    assert len(list((tmp_path / "out/letters/out").glob("*-final-*.eml"))) >= 18
