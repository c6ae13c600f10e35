"""A file with the wrong call or band in its header displaces no other log, and costs its partners nothing."""

import json

import pytest
from msgspec.structs import replace

from robot.admission.batch import read_files
from robot.admission.selection import choose_filings
from robot.judging.suggestions.trials import suggest_corrections
from tests.support.command import run_command
from tests.support.corrections import followed
from tests.support.logs import DFO, SAMARA, Judged, dfo, edi, rules_named
from tests.support.world import CLOSED, DAY, LOGS, address_of

PARTNERS = ["R4HBA", "R4HBB", "R4HBC"]


def scores(results):
    return {result.entry.call: result.score.total for result in results.entries}


def with_header_call(call, stated):
    return replace(
        LOGS[call], data=LOGS[call].data.replace(f"CALLSIGN: {call}".encode(), f"CALLSIGN: {stated}".encode())
    )


def own_file(stated, hour, name):
    """Return one of R4HAA's files. Its calls and serials are the same on both bands."""
    records = (f"241109;{hour}0{n};{call};1;59;00{n};59;001;;LO53BB;;;;;" for n, call in enumerate(PARTNERS, 1))
    return edi("R4HAA", "LO43RA", *records, band=f"{stated} MHz", name=name)


def partner_files(call):
    n = PARTNERS.index(call) + 1
    return [
        edi(call, "LO53BB", f"241109;{hour}0{n};R4HAA;1;59;001;59;00{n};;LO43RA;;;;;", band=f"{band} MHz")
        for band, hour in ((144, 17), (432, 18))
    ]


def two_bands(first, second):
    theirs = [file for call in PARTNERS for file in partner_files(call)]
    return Judged(SAMARA, own_file(first, 17, "R4HAA_144.EDI"), own_file(second, 18, "R4HAA_432.EDI"), *theirs).results


@pytest.mark.parametrize(("call", "stated"), [("R0CAA", "R0LCC"), ("R0LCC", "R0CAA")])
def test_another_entrants_call_in_a_header_makes_only_that_file_a_check_log(call, stated):
    judged = Judged(DFO, *(LOGS | {call: with_header_call(call, stated)}).values())
    assert scores(judged.results) == scores(Judged(DFO, *LOGS.values()).results)
    assert [result.entry.call for result in judged.results.entries if result.status != "ranked"] == [call]


def test_a_version_with_another_call_on_its_lines_is_not_a_second_station():
    earlier = dfo("R0CAA", "HK06", "QSO: 3650 PH 2025-02-28 1200 R0CAZ 1 HK06 R0JBB 1 AM13", name="old.log")
    choice = choose_filings(read_files([earlier, LOGS["R0CAA"]], rules_named(DFO)).logs, rules_named(DFO))
    assert [finding.code for finding in choice.left_out] == ["duplicate_file"]


@pytest.mark.parametrize(("stated", "command"), [(144, "band ?>432MHz"), (432, "band ?>144MHz")])
def test_one_band_in_both_files_costs_no_partner_and_the_band_is_suggested(stated, command):
    results, clean = two_bands(stated, stated), scores(two_bands(144, 432))
    assert {call: scores(results)[call] for call in PARTNERS} == {call: clean[call] for call in PARTNERS}
    assert [one.value for one in suggest_corrections(results)] == [command]
    assert scores(followed(results)) == clean


def test_a_version_with_another_clock_is_not_another_band():
    files = [own_file(144, 17, "R4HAA_new.EDI"), own_file(144, 18, "R4HAA_old.EDI")]
    choice = choose_filings(read_files(files, rules_named(SAMARA)).logs, rules_named(SAMARA))
    assert [finding.code for finding in choice.left_out] == ["duplicate_file"]


def exported_scores(world, rules):
    assert world.command("export", "--out", world.folder / "logs").status == 0
    done = run_command("judge", "--quick", "--rules", rules, world.folder / "logs", "--out", world.folder / "out")
    assert done.status == 0, done.err
    entries = json.loads((world.folder / "out/results.json").read_bytes())["entries"]
    return {entry["call"]: entry["score"] for entry in entries}


def stored_scores(world):
    return {call: entry["score"] for call, entry in world.results().items()}


def test_by_email_the_receipt_names_the_header_and_the_log_confirms_its_partners(world):
    for call in LOGS:
        world.submit(call, with_header_call(call, "R0LCC") if call == "R0CAA" else None)
    receipt = world.tick().one("receipt", address_of("R0CAA"))
    assert receipt.status == "refused"
    assert "указан позывной R0LCC, но, судя по всему, это отчёт R0CAA" in " ".join(receipt.text.split())
    assert "R0LCC.LOG" not in receipt.text
    world.tick(CLOSED)
    assert stored_scores(world) == exported_scores(world, DFO) == dict.fromkeys(LOGS, 10)


@pytest.mark.parametrize("together", [True, False])
def test_by_email_the_receipt_names_pband_and_the_suggestions_restore_both_bands(world, together):
    world.configure(rules=SAMARA)
    world.now = rules_named(SAMARA).calendar.end + DAY
    for call in PARTNERS:
        world.mail(address_of(call), call, "", partner_files(call))
    files = [own_file(144, 17, "R4HAA_144.EDI"), own_file(144, 18, "R4HAA_432.EDI")]
    for attached in [files] if together else [files[:1], files[1:]]:
        world.mail(address_of("R4HAA"), "R4HAA", "", attached)
        sent = world.tick()
    assert "Проверьте строку PBand" in " ".join(sent.one("receipt", address_of("R4HAA")).text.split())
    world.tick(rules_named(SAMARA).calendar.closing + DAY)
    assert stored_scores(world) == exported_scores(world, SAMARA)
    for command in (world.folder / "out/suggestions.txt").read_text("utf-8").splitlines():
        world.decide(command)
    assert stored_scores(world) == scores(two_bands(144, 432))


def test_a_file_resent_with_the_right_band_needs_no_judge(world):
    world.configure(rules=SAMARA)
    world.now = rules_named(SAMARA).calendar.end + DAY
    for call in PARTNERS:
        world.mail(address_of(call), call, "", partner_files(call))
    for stated, hour, band in [(144, 17, 144), (144, 18, 432), (432, 18, 432)]:
        world.mail(address_of("R4HAA"), "R4HAA", "", [own_file(stated, hour, f"R4HAA_{band}.EDI")])
        sent = world.tick()
    assert "PBand" not in sent.one("receipt", address_of("R4HAA")).text
    assert stored_scores(world) == scores(two_bands(144, 432))


def test_if_the_wrong_file_keeps_the_band_both_corrections_are_suggested():
    def record(hour, call, sent, received, locator):
        return f"241109;{hour}0{sent % 10};{call};1;59;{sent};59;{received};;{locator};;;;;"

    def own(hour, first, name):
        records = (record(hour, call, first + n, first + n, "LO53BB") for n, call in enumerate(PARTNERS, 1))
        return edi("R4HAA", "LO43RA", *records, name=name)

    theirs = [
        edi(call, "LO53BB", record(hour, "R4HAA", first + n, first + n, "LO43RA"), band=band)
        for n, call in enumerate(PARTNERS, 1)
        for band, hour, first in (("144 MHz", 17, 0), ("432 MHz", 18, 10))
    ]
    results = Judged(SAMARA, own(18, 10, "R4HAA_1.EDI"), own(17, 0, "R4HAA_2.EDI"), *theirs).results
    assert sorted(one.value for one in suggest_corrections(results)) == ["band 144MHz>432MHz", "band ?>144MHz"]
    assert scores(followed(results)) == scores(two_bands(144, 432))
