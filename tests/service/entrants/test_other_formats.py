"""Tests for what an entrant gets after sending ADIF or a Word table where the regulation asks for another format."""

import pytest

from robot.files.kinds import File
from robot.regulation.loading import find_rules
from tests.support.adif import adif, adif_record
from tests.support.files import zipped
from tests.support.logs import DFO, edi
from tests.support.world import LOGS, address_of


def adif_log(own="R0LCC", name="R0LCC"):
    """Return the QSOs of R0LCC in `LOGS` as ADIF."""
    return adif(
        name,
        adif_record(own, "R0CAA", TIME_ON="1205", STX_STRING="1 PK01", SRX_STRING="2 HK06"),
        adif_record(own, "R0JBB", TIME_ON="1215", FREQ="7.080", STX_STRING="2 PK01", SRX_STRING="3 AM13"),
    )


def test_the_converted_log_is_accepted_when_it_is_sent_back(world):
    world.submit("R0LCC", adif_log())
    refusal = world.tick().one("receipt")
    assert (refusal.status, list(refusal.files)) == ("refused", ["R0LCC.LOG"])
    assert "экспорт" not in refusal.text
    world.submit("R0LCC", File("R0LCC.LOG", refusal.files["R0LCC.LOG"]), subject=refusal.subject)
    world.submit("R0CAA")
    world.submit("R0JBB")
    assert world.tick().one("receipt", address_of("R0LCC")).status == "accepted"
    entry = world.results()["R0LCC"]
    assert (entry["status"], entry["confirmed"]) == ("ranked", 2)


@pytest.mark.parametrize("file", [adif_log(), adif_log(own="", name="export")], ids=["own call", "call in the subject"])
def test_an_adif_log_that_is_never_replaced_confirms_its_partners(world, file):
    world.submit("R0LCC", file)
    world.submit("R0CAA")
    world.tick()
    results = world.results()
    assert results["R0LCC"]["status"] == "checklog"
    assert results["R0CAA"]["qsos"][1]["verdict"] == "ok"


def test_a_judge_can_accept_a_refused_adif_log(world):
    world.submit("R0LCC", adif_log())
    world.tick()
    world.decide("accept 1 the regulation's format is waived")
    world.submit("R0CAA")
    world.submit("R0JBB")
    world.tick()
    entry = world.results()["R0LCC"]
    assert (entry["status"], entry["category"], entry["confirmed"]) == ("ranked", "SOAB", 2)


def test_a_letter_for_the_zero_of_the_own_call_costs_the_partners_nothing(world):
    world.submit("R0LCC", File("ROLCC.LOG", LOGS["R0LCC"].data.replace(b"R0LCC", b"ROLCC")))
    assert world.tick().one("receipt").status == "refused"
    world.submit("R0CAA")
    world.tick()
    assert world.results()["R0CAA"]["qsos"][1]["verdict"] == "ok"


def test_a_word_table_gets_a_blank_log(world):
    world.submit("R0LCC", File("Отчёт.docx", zipped({"word/document.xml": b""})))
    refusal = world.tick().one("receipt")
    lines = refusal.files["R0LCC.LOG"].decode().splitlines()
    assert (refusal.status, lines[1]) == ("refused", "CALLSIGN: R0LCC")
    assert sum(line.startswith("QSO: ") for line in lines) == 1
    assert "экспорт" not in refusal.text


def test_a_whole_log_replaces_files_by_band(world):
    text = find_rules(DFO).read_text("utf-8").replace('format = "cabrillo"', 'format = ["cabrillo", "edi"]')
    (world.folder / "both.toml").write_text(text, "utf-8")
    world.configure(rules="both.toml")
    world.submit("R0LCC", edi("R0LCC", "PK01", "250228;1205;R0CAA;1;59;1;59;2;HK06;", band="3.5 MHz", PExch="PK01"))
    world.submit("R0LCC")
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["accepted"] * 2
    assert world.counted_files() == [LOGS["R0LCC"].data]
