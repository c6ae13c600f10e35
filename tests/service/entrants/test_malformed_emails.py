"""The log in a malformed email is accepted or shown to the judges, and the next email is answered."""

import pytest

from robot.files.kinds import File
from tests.support.awkward import AWKWARD
from tests.support.emails import STUB, raw_email, report, uuencoded, with_log
from tests.support.logs import dfo
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, DAY, JUDGE, LOGS, address_of


@pytest.mark.parametrize("shape", sweep(AWKWARD, quick="many logs in an archive"))
def test_an_awkward_email_is_dealt_with_in_little_memory(dovecot_world, shape):
    world = dovecot_world  # pymap would itself take minutes over some
    world.deliver(AWKWARD[shape](40_000))
    world.submit("R0JBB")
    sent = world.tick()
    assert sent.one("receipt", address_of("R0JBB")).status == "accepted"
    assert len(sent) <= 4
    assert "(memory)" not in world.last_run.err
    assert "cut short again" not in world.last_run.err
    assert world.status()["set_aside"] == []


@pytest.mark.parametrize(
    ("raw", "sender"),
    [
        (with_log(b"Return-Path: <postmaster@example.org>", b"From: postmaster@example.org"), "postmaster"),
        (with_log(b"Received: by mx.example.org", b"a line with no colon"), "r0caa"),
        (raw_email(b"Subject: R0CAA SOAB", body=uuencoded("R0CAA.LOG")), "r0caa"),
    ],
    ids=["postmaster", "broken header", "uuencode"],
)
def test_a_good_log_in_an_odd_email_is_accepted(world, raw, sender):
    world.deliver(raw)
    assert world.tick().one("receipt", f"{sender}@example.org").status == "accepted"


@pytest.mark.parametrize(
    "raw",
    [
        STUB,
        with_log(b"From: nobody at all"),
        with_log(b"Return-Path: <>", b"From: postmaster@example.org"),
        with_log(b"Auto-Submitted: auto-generated"),
        with_log(b"List-Id: <club.example.org>"),
        with_log(b"X-Logrobot-Kind: receipt", b"Auto-Submitted: auto-replied"),
    ],
    ids=["stub", "no sender", "bounce", "automatic", "list", "our headers"],
)
def test_a_log_that_cannot_be_answered_is_shown_to_the_judges(world, raw):
    world.deliver(raw)
    sent = world.tick()
    assert set(sent.recipients) == {JUDGE}
    assert "R0CAA" in sent.one("digest").text


def test_a_delay_is_no_failure_and_does_not_hide_the_one_that_follows(world):
    world.submit()
    receipt = world.tick().one("receipt")
    world.deliver(report(receipt.raw, (receipt.to, "delayed")))
    assert not any(receipt.to in email.text and "достав" in email.text for email in world.tick(DAY))
    world.deliver(report(receipt.raw, (receipt.to, "failed")))
    assert receipt.to in world.tick(DAY).one("digest").text


def test_a_call_that_is_nearly_anothers_takes_none_of_its_files(world):
    world.configure("brake_percent = 0")
    world.submit_all()
    for number, call in enumerate(("R0CAA-", "R0CAA--", "R0CAA/")):
        log = dfo(call, "HK06", "3650 1300 1 R0ZZZ 1 AM13")
        world.mail(f"stranger{number}@example.org", f"{call} SOAB", "", [log])
    world.tick()
    (report_file,) = world.tick(CLOSED).one("preliminary", address_of("R0CAA")).files.values()
    assert b"R0JBB" in report_file
    assert b"R0ZZZ" not in report_file
    for folder in ("reports", "site/stations"):
        assert len(list((world.results_folder / folder).iterdir())) == len(world.results())


def test_export_takes_any_name_and_keeps_its_files_private(world):
    names = ["漢" * 100, "漢" * 99 + "字", "letters", "versions", "LOG.cbr", "log.CBR", "CON.log", "..", "a" * 300]
    for letter_of_call, name in zip("ABCDEFGHI", names, strict=True):
        call = f"R0CA{letter_of_call}"
        world.submit(call, dfo(call, "HK06", "3650 1300 1 R0ZZZ 1 AM13", name=name))
    world.tick()
    out = world.folder / "out"
    assert world.command("export", "--all", "--out", out).status == 0
    assert len({path.name.lower() for path in out.iterdir() if path.is_file()}) == len(names)
    files = [path for path in out.rglob("*") if path.is_file()]
    assert (len(files), {path.stat().st_mode & 0o777 for path in files}) == (3 * len(names), {0o600})


@pytest.mark.parametrize("rival_first", [False, True])
def test_export_leaves_out_a_held_log_that_shares_a_file(world, logrobot, rival_first):
    world.submit("R0JBB")
    world.submit("R0LCC")
    rival = dfo("R0JBB", "AM13", *(f"3650 13{n:02} {n} R0Z{chr(64 + n)} 1 HK06" for n in range(1, 9)))
    both = [rival.data, LOGS["R0CAA"].data] if rival_first else [LOGS["R0CAA"].data, rival.data]
    world.submit("R0CAA", File("R0CAA.LOG", b"".join(both)))
    world.tick()
    out = world.folder / "out"
    assert world.command("export", "--out", out).status == 0
    done = logrobot("judge", "--rules", "dfo-hf-2025", out, "--out", world.folder / "judged", "--quick")
    assert (done.status, len(world.results()), done.err) == (0, 3, "")
    assert (world.folder / "judged/results.json").read_bytes() == (world.folder / "now/results.json").read_bytes()
