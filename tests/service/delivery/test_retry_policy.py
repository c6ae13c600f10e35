"""An email is abandoned only for a fault of its own. Only a fault of the account delays other emails."""

import asyncio
import os
from datetime import timedelta

import pytest

from robot.service.store.outbox import Priority
from tests.support.outbox import queue_notice
from tests.support.proxy import Proxy
from tests.support.sweeps import sweep
from tests.support.world import JUDGE, LOGS, OPEN, FaultyInboxes, World, address_of, wait_for

A, B, C = map(address_of, LOGS)
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
TEN = [f"entrant{number}@example.org" for number in range(10)]


class Strict(FaultyInboxes):
    """An SMTP handler that refuses by `rule`, which takes the stage and recipient and returns a refusal or nothing."""

    delay = 0

    def rule(self, stage, recipient):
        return None

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        return self.rule("RCPT", address) or await super().handle_RCPT(server, session, envelope, address, options)

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        answer = self.rule("DATA", envelope.rcpt_tos[0]) or await super().handle_DATA(server, session, envelope)
        await asyncio.sleep(self.delay)
        return answer


@pytest.fixture
def world(tmp_path):
    world = World(tmp_path)
    world.smtp = world.servers.inboxes = Strict()
    with world:
        yield world


def run(world, after):
    world.now += after
    world.command("run", "--once", "--now", world.now.isoformat())
    return world.collect()


@pytest.mark.parametrize(
    ("stage", "answer"),
    sweep(
        [
            ("RCPT", "550 Email account is rate overlimit"),
            ("DATA", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"),
            ("DATA", "550 You have exceeded hour limit"),
            ("RCPT", "550 That is enough for now"),
            ("DATA", "554 5.7.1 Try tomorrow"),
            ("RCPT", "451 4.7.1 Not so fast"),
            ("RCPT", "550 5.2.1 User account is disabled"),
            ("RCPT", "550 5.1.1 No such user"),
            ("DATA", "552 5.3.4 Hourly message size allowance is used up"),
        ]
    ),
)
def test_under_a_quota_in_any_words_every_email_goes_in_the_end(world, stage, answer):
    for address in TEN:
        queue_notice(world, to=address)
    world.smtp.rule = lambda at, recipient: at == stage and len(world.smtp.emails) >= allowed and answer
    allowed = 2
    assert len(world.tick(status=1)) == 2
    assert world.status()["healthy"] is False
    assert world.status()["queue"]["failed"] == 0
    for _ in range(8):
        allowed += 2
        run(world, HOUR)
    assert world.sent.of("notice").recipients == TEN
    assert world.status()["healthy"] is True


def test_a_fault_of_the_account_that_lasts_for_weeks_gives_nothing_up(world):
    for address in TEN[:3]:
        queue_notice(world, to=address)
    world.smtp.rule = lambda stage, recipient: "550 Administrative prohibition"
    for _ in range(20):
        run(world, DAY / 2)
    world.smtp.rule = lambda stage, recipient: None
    assert run(world, HOUR).of("notice").recipients == TEN[:3]


@pytest.mark.parametrize(
    ("answer", "first_pause"),
    [("554 5.7.1 Message content rejected", 0 * DAY), ("554 5.7.1 Message rejected under suspicion of SPAM", DAY)],
)
def test_an_email_that_alone_is_refused_pauses_the_rest_once_at_the_most(world, answer, first_pause):
    world.smtp.rule = lambda stage, recipient: stage == "DATA" and recipient == A and answer
    queue_notice(world, to=A)
    queue_notice(world, to=B)
    run(world, MINUTE)
    run(world, first_pause + 10 * MINUTE)
    assert world.sent.of("notice").recipients == [B]
    assert not world.status()["healthy"]
    for address in TEN[:8]:
        run(world, DAY + HOUR)
        queue_notice(world, to=address)
        assert run(world, MINUTE).of("notice").recipients == [address]
    assert (world.status()["queue"]["failed"], world.status()["queue"]["waiting"]) == (1, 0)
    assert any(f"Не удалось отправить письмо на {A}" in digest.text for digest in world.sent.of("digest"))


def test_a_slow_last_answer_brings_no_second_copy(world):
    world.configure(mailbox="timeout_seconds = 1")
    world.smtp.delay = 1.5
    queue_notice(world)
    run(world, MINUTE)
    world.smtp.delay = 0
    run(world, HOUR)
    assert len(world.sent.of("notice")) == 1


def test_sigterm_does_not_wait_for_a_silent_smtp_server(world):
    world.submit()
    with Proxy(world.servers.smtp_port) as proxy:
        proxy.allowance, proxy.hang = 40, True
        world.configure(smtp=f'port = {proxy.port}, security = "none"')
        daemon = world.start()
        wait_for(lambda: proxy.relayed >= 40)
        daemon.terminate()
        wait_for(lambda: daemon.poll() is not None)
    assert daemon.returncode == 0


@pytest.mark.parametrize("how", ["retry", "password"])
def test_the_organiser_can_end_a_pause(world, how):
    queue_notice(world)
    world.smtp.refuse_data = "550 5.4.5 Daily user sending limit exceeded"
    world.tick(status=1)
    world.smtp.refuse_data = ""
    assert world.tick() == []
    if how == "retry":
        assert world.command("retry").status == 0
    else:
        os.utime(world.folder / "password", (1, 1))
    assert len(world.tick().of("notice")) == 1


def test_an_email_that_was_given_up_can_be_sent_again(world):
    world.smtp.refuse_recipients = dict.fromkeys((A, B), "550 5.1.1 No such user")
    world.submit_all()
    world.smtp.refuse_recipients.clear()
    world.submit("R0JBB")
    world.tick()
    listed = [line.split() for line in world.command("outbox").out.splitlines() if "No such user" in line]
    assert len(listed) == 2
    assert A in listed[0]
    assert B in listed[1]
    assert world.command("retry", "999").status == 1
    assert f"newer ones: {listed[1][0]}." in world.command("retry").out
    assert world.tick().of("receipt").recipients == [A]
    world.command("retry", listed[1][0])
    assert (world.tick().of("receipt").recipients, world.status()["queue"]["failed"]) == ([B], 0)


def test_status_fails_while_a_judge_cannot_be_told_of_anything(world):
    world.smtp.refuse_data = "552 5.3.4 Message too big"
    world.submit_all()
    (problem,) = world.status()["problems"]
    assert JUDGE in problem
    assert "logrobot retry" in problem
    world.smtp.refuse_data = ""
    world.command("retry")
    assert world.tick().of("receipt").recipients == [A, B, C]
    assert world.status()["healthy"] is True


def test_status_points_out_what_the_first_release_gave_up_wrongly(world):
    for address in (A, B):
        queue_notice(world, to=address)
    with world.store() as store:
        sql = "UPDATE outbox SET state = 'failed', error = ? WHERE recipient = ?"
        store.execute(sql, "554 5.7.1 Relay access denied", A)
        store.execute(sql, "550 5.1.1 No such user", B)
    world.tick()
    (problem,) = world.status()["problems"]
    assert "Emails 1 were" in problem
    assert "logrobot retry" in problem
    world.command("retry", "1")
    assert world.tick().of("notice").recipients == [A]
    assert world.status()["healthy"] is True


@pytest.mark.parametrize("answer", ["451 Ratelimit exceeded", "450 4.2.0 Greylisted"])
def test_waits_set_by_a_clock_a_year_ahead_end_when_it_comes_back(world, answer):
    world.configure(contest="start = 2030-02-22T12:00:00Z", mailbox="replies_per_sender = 1\nsend_per_day = 3")
    world.now += 365 * DAY
    for address in (B, C, A):
        queue_notice(world, to=address, priority=Priority.REPLY)
    world.smtp.refuse_recipients[A] = answer
    assert run(world, MINUTE).recipients == [B, C]
    world.smtp.refuse_recipients.clear()
    world.now = OPEN
    assert "polled recently" in str(world.status()["problems"])
    queue_notice(world, to=B, priority=Priority.REPLY)
    assert (world.tick().of("notice").recipients, world.status()["paused_until"]) == ([A, B], None)


def test_an_email_whose_row_is_replaced_on_its_way_is_recorded_and_the_new_one_still_goes(world):
    def replace_row(stage, recipient):
        if (stage, recipient) == ("DATA", A):
            with world.store() as store:
                store.execute("DELETE FROM outbox")
            queue_notice(world, to=B)

    queue_notice(world, to=A)
    world.smtp.rule = replace_row
    world.tick()
    world.tick()
    assert world.sent.of("notice").recipients == [A, B]
    assert world.status()["queue"]["sent"] == len(world.sent)


def test_doctor_names_a_judge_whom_the_server_does_not_know(world):
    world.smtp.refuse_recipients[JUDGE] = "550 5.1.1 No such user"
    done = world.command("doctor")
    assert done.status == 1
    assert f"email to {JUDGE}" in done.out
    assert world.collect() == []


def test_doctor_finds_a_server_that_takes_mail_only_for_its_own_domain(world):
    world.smtp.rule = lambda stage, recipient: not recipient.endswith("@example.org") and "550 relay not permitted"
    assert world.command("doctor").status == 1
