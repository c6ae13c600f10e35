"""The daily sending quota, when one sender would use all of it."""

from collections import Counter
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.service.delivery.quota import DailyQuota
from robot.service.store.outbox import DueEmail, Priority, QuotaCharge
from tests.support.logs import dfo
from tests.support.outbox import queue_notice
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, JUDGE, LOGS, OPEN, address_of

EVERYONE = sorted(map(address_of, LOGS))
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


def invent(world, senders):
    for number, sender in enumerate(senders):
        call = f"UA0L{chr(65 + number // 26)}{chr(65 + number % 26)}"
        world.submit(call, dfo(call, "PK01", "3650 1200 1 R0ZZZ 1 AM13"), sender=sender)


@pytest.mark.parametrize(
    "pattern",
    [
        "stranger+{}@example.org",
        *sweep(["stranger{}@example.org", "stranger@host{}.example.net", "s@{}.example"], quick="s@{}.example"),
    ],
)
def test_a_flood_leaves_room_for_honest_receipts_and_for_the_judges(world, pattern):
    world.configure(mailbox="send_per_day = 40")
    invent(world, map(pattern.format, range(45)))
    world.tick()
    world.tick()
    assert world.submit_all().of("receipt").recipients == EVERYONE
    queue_notice(world, priority=Priority.ALARM)
    assert world.tick().of("notice").recipients == [JUDGE]
    assert len(world.sent) <= 40
    assert world.status()["healthy"] == ("+" in pattern)
    assert ("почти исчерпан" in "".join(email.text for email in world.sent.of("digest"))) == ("+" not in pattern)


def test_the_cap_on_replies_counts_aliases_as_one_sender(world):
    world.configure(mailbox="replies_per_sender = 2")
    invent(world, ["r0.zz@yandex.ru", "r0-zz@ya.ru", "r0.zz+1@yandex.com", "r0zz@yandex.ru"])
    assert world.tick().of("receipt").recipients == ["r0-zz@ya.ru", "r0.zz@yandex.ru", "r0zz@yandex.ru"]


def test_results_go_out_on_a_day_of_flood(world):
    world.configure(mailbox="send_per_day = 20")
    world.submit_all()
    world.now = CLOSED
    for number in range(30):
        queue_notice(world, to=f"stranger{number}@example.org", priority=Priority.REPLY)
    for address in EVERYONE:
        queue_notice(world, to=address, priority=Priority.BULK)
    assert set(EVERYONE) <= set(world.tick().of("notice").recipients)


class Days:
    """The quota alone is tested, with a server that accepts every email."""

    def __init__(self, per_day):
        self.per_day, self.now, self.due, self.spent, self.count = per_day, OPEN, {}, [], 0

    def queue(self, recipients, priority=Priority.REPLY):
        for recipient in recipients:
            self.count += 1
            self.due[self.count] = DueEmail(self.count, recipient, priority, self.now)

    def today(self):
        return [email for email in self.spent if email.sent > self.now - DAY]

    def send(self, then=MINUTE):
        budget, before = DailyQuota(self.per_day, [JUDGE], self.today(), self.now), len(self.spent)
        for email, fund in budget.grant(list(self.due.values())):
            del self.due[email.id]
            self.spent.append(QuotaCharge(email.recipient, email.priority, fund, self.now))
            budget.record_sent(self.spent[-1])
        assert not self.per_day or len(self.today()) <= self.per_day
        self.now += then
        return [email.recipient for email in self.spent[before:]]


def test_an_honest_email_in_the_midst_of_one_sites_flood_goes_at_once():
    days = Days(250)
    flood = [f"s{number}@h{number}.example.net" for number in range(2000)]
    days.queue([*flood[:1000], "r0caa@example.org", *flood[1000:]])
    assert "r0caa@example.org" in days.send()[:2]


def test_a_trickle_of_invented_senders_cannot_spend_the_reserve_at_once():
    days = Days(250)
    days.queue(f"s{number}@example.net" for number in range(300))
    for number in range(60):
        days.queue([f"t{number}@example.net"])
        days.send()
    days.queue(["r0caa@example.org"])
    assert "r0caa@example.org" in days.send(then=HOUR) + days.send()


def test_emails_to_the_judges_that_a_stranger_causes_take_no_more_than_half():
    days = Days(250)
    days.queue([JUDGE] * 300, Priority.NOTICE)
    assert len(days.send()) < 135
    days.queue([JUDGE], Priority.ALARM)
    days.queue(EVERYONE)
    assert days.send() == [JUDGE, *EVERYONE]


def test_alarms_cannot_take_the_reserve_of_first_replies():
    days = Days(250)
    days.queue([JUDGE] * 300, Priority.ALARM)
    days.send()
    days.queue(EVERYONE)
    assert days.send() == EVERYONE


EMAIL = st.tuples(st.sampled_from([JUDGE, *EVERYONE, "s+1@example.net", "s+2@example.net"]), st.sampled_from(Priority))


@given(st.integers(0, 45), st.lists(st.tuples(st.lists(EMAIL, max_size=25), st.integers(1, 2000)), max_size=5))
def test_the_budget_is_never_passed_and_every_email_goes_once_in_the_end(per_day, waves):
    days = Days(per_day)
    for emails, minutes in waves:
        for recipient, priority in emails:
            days.queue([recipient], priority)
        days.send(then=minutes * MINUTE)
    days.now += DAY
    while days.due:
        assert days.send(then=DAY)
    queued = Counter(email for emails, _ in waves for email in emails)
    assert Counter((email.recipient, email.priority) for email in days.spent) == queued


def test_domains_under_one_public_suffix_take_turns():
    days = Days(250)
    flood = [f"s{number}@example.co.uk" for number in range(600)]
    days.queue([*flood[:300], "g0aaa@club.co.uk", *flood[300:]])
    assert "g0aaa@club.co.uk" in days.send()[:2]


def test_whoever_writes_after_a_flood_from_their_own_domain_does_not_wait_behind_it():
    days = Days(250)
    days.queue(f"s{number}@example.org" for number in range(600))
    days.queue(["r0caa@example.org"])
    assert days.send()[0] == "r0caa@example.org"


def test_one_mailbox_gets_half_of_the_quota_at_most_and_others_still_get_five():
    days = Days(100)
    days.queue(["s@example.net"] * 100)
    assert len(days.send()) == 50
    days.queue(["r0caa@example.org"] * 9)
    assert len(days.send()) == 5


def test_the_reserve_gives_five_first_replies_an_hour():
    days = Days(250)
    days.queue((f"s{number}@example.net" for number in range(300)), Priority.BULK)
    days.send()
    days.queue(f"late{number}@example.org" for number in range(30))
    assert [len(days.send(then=HOUR)) for _ in range(6)] == [5, 5, 5, 5, 5, 0]
