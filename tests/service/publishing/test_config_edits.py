"""The judges hear of a harmful edit of the config before the entrants do."""

from tests.support.world import CLOSED, DAY, EVERYONE, JUDGE, PAST_UNDO_WINDOW

EARLY_DEADLINE = "deadline = 2025-02-28T23:59:00Z\nchecklog_deadline = 2025-02-28T23:59:00Z"


def test_a_mistyped_deadline_that_is_put_back_reaches_no_entrant(world):
    world.submit_all()
    world.configure(EARLY_DEADLINE)
    sent = world.tick()
    assert sent.recipients == [JUDGE]
    assert "R0CAA, R0JBB, R0LCC" in sent.one("digest").text
    assert not world.status()["healthy"]
    world.configure()
    assert world.tick() + world.tick(PAST_UNDO_WINDOW) == []
    assert world.status()["healthy"]


def test_an_earlier_deadline_that_stays_is_announced_after_the_undo_window(world):
    world.submit_all()
    world.configure("deadline = 2025-02-28T23:59:00Z")
    assert world.tick().of("receipt") + world.tick().of("receipt") == []
    receipts = world.tick(PAST_UNDO_WINDOW).of("receipt")
    assert receipts.recipients == EVERYONE
    assert {receipt.status for receipt in receipts} == {"checklog"}
    world.configure()
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["accepted"] * 3


def test_a_wrong_year_during_intake_is_reported_before_the_next_log(world):
    world.submit_all()
    world.configure("start = 2026-02-28T12:00:00Z")
    assert "считает эти соревнования новыми" in world.tick().one("digest").text
    assert not world.status()["healthy"]
    world.configure()
    world.tick()
    assert world.status()["healthy"]


def test_a_deleted_protocol_is_written_again_and_nothing_is_sent(world):
    world.submit_all()
    world.tick(CLOSED)
    paths = [world.results_folder / name for name in ("protocol.xlsx", "site/index.html")]
    for path in paths:
        path.unlink()
    assert set(world.tick(DAY).recipients) <= {JUDGE}
    assert all(path.is_file() for path in paths)
