"""One mailbox, several contests."""

import json

import pytest

from robot.files.kinds import File
from tests.support.logs import amur, edi
from tests.support.world import JUDGE, LOGS, SECOND_JUDGE


def also(rules, start):
    return f'[[contest]]\nrules = "{rules}"\njudges = ["{SECOND_JUDGE}"]\nstart = {start}\n'


def entries(world):
    return {contest["name"]: contest["entries"] for contest in world.status()["contests"]}


def test_a_log_finds_its_contest_by_dates_and_format(world):
    world.configure(also("amur-vhf", "2025-02-27T14:00:00Z") + also("samara-vhf-2024", "2025-02-28T12:00:00Z"))
    vhf = amur("R0JAA", "PO30SA", "144 PH 1400 1 R0JBB PO30SB1")
    world.submit("R0CAA")
    world.mail("r0jaa@example.org", "", files=[File(vhf.name, vhf.data.replace(b"2012-09-15", b"2025-02-27"))])
    world.mail("r4haa@example.org", "", files=[edi("R4HAA", "LO43RA", "250228;1200;R4HBB;1;59;1;59;1;;LO43RB")])
    sent = world.tick()
    assert [receipt.status for receipt in sent.of("receipt")] == ["accepted"] * 3
    assert entries(world) == {"dfo-hf-2025": 1, "amur-vhf": 1, "samara-vhf-2024": 1}
    assert "R0JAA" not in sent.one("digest", JUDGE).text


@pytest.mark.parametrize(
    ("subject", "contest"), [("Самарский чемпионат", "samara-vhf-2024"), ("omsk-vhf-2021", "omsk-vhf-2021")]
)
def test_when_unsure_the_receipt_says_what_to_add(world, subject, contest):
    world.configure(
        "start = 2025-02-28T12:00:00Z\n" + also("omsk-vhf-2021", "2025-02-28T12:00:00Z"), rules="samara-vhf-2024"
    )
    file = edi("R4HAA", "LO43RA", "250228;1200;R4HBB;1;59;1;59;1;;LO43RB")
    world.mail("r4haa@example.org", "R4HAA", files=[file])
    receipt = world.tick().one("receipt")
    assert receipt.status == "refused"
    assert contest in receipt.text
    world.mail("r4haa@example.org", f"R4HAA {subject}", files=[file])
    assert world.tick().one("receipt").status == "accepted"
    assert [name for name, count in entries(world).items() if count] == [contest]


def test_next_years_running_starts_afresh_and_last_years_data_stays(world):
    world.submit_all()
    world.configure("start = 2026-02-27T12:00:00Z")
    assert entries(world) == {"dfo-hf-2025-2026-02-27": 0}
    world.configure()
    assert entries(world) == {"dfo-hf-2025": len(LOGS)}


def test_commands_ask_which_contest_is_meant(world):
    world.configure(also("amur-vhf", "2025-02-27T14:00:00Z"))
    world.submit_all()
    assert world.command("results", "--out", world.folder / "out").status == 2
    assert world.command("results", "--quick", "--contest", "dfo-hf-2025", "--out", world.folder / "out").status == 0
    assert len(json.loads((world.folder / "out/results.json").read_bytes())["entries"]) == 3


def test_a_log_with_wrong_dates_finds_its_contest_by_its_exchange(world):
    world.configure(also("amur-vhf", "2025-02-27T14:00:00Z"))
    world.mail("r0jaa@example.org", "", files=[amur("R0JAA", "PO30SA", "144 PH 1400 1 R0JBB PO30SB1")])
    assert "вне времени соревнований" in world.tick().one("receipt").text
    assert entries(world) == {"dfo-hf-2025": 0, "amur-vhf": 1}
