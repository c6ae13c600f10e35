"""Publishing survives a deleted file, and a decision that is made at the last moment."""

import pytest

from robot.judging.decisions import Decision
from robot.service.publishing import lifecycle
from tests.support.logs import DFO
from tests.support.world import CLOSED, EVERYONE, LOGS, address_of


@pytest.mark.parametrize("name", ["reports/R0JBB.txt", ".pages/R0JBB.json"])
def test_a_deleted_file_delays_only_its_own_email(world, monkeypatch, name):
    world.submit_all()
    advance = lifecycle._advance

    def advance_then_delete(app, contest):
        advance(app, contest)
        (contest.folder / name).unlink(missing_ok=True)

    with monkeypatch.context() as patch:
        patch.setattr(lifecycle, "_advance", advance_then_delete)
        assert world.tick(CLOSED).of("preliminary").recipients == [address_of("R0CAA"), address_of("R0LCC")]
    assert "R0JBB.txt" in world.tick().one("preliminary", address_of("R0JBB")).files
    assert world.sent.of("preliminary").recipients == EVERYONE
    assert len(list(world.results_folder.glob("reports/*.txt"))) == len(LOGS)


def test_a_hold_that_is_committed_just_before_publication_stops_it(world, monkeypatch):
    world.submit_all()
    try_publish = lifecycle._try_publish

    def publish_after_a_hold(app, contest, draft):
        begin = app.store.transaction

        def hold_then_begin():
            patch.undo()
            app.store.journal.append(DFO, Decision(verb="hold", reason="проверка", author="Судья", time=app.now()))
            return begin()

        patch.setattr(app.store, "transaction", hold_then_begin)
        return try_publish(app, contest, draft)

    with monkeypatch.context() as patch:
        patch.setattr(lifecycle, "_try_publish", publish_after_a_hold)
        sent = world.tick(CLOSED)
    assert world.status()["contests"][0]["waits_for"] == "hold"
    assert sent.of("results") == []
    assert not (world.results_folder / "results.json").exists()
