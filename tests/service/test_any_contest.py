"""Plays random contests, with random emails, clicks, decisions and pauses.

The judges must see every email, no unapproved or undone result may be sent, no finals may go out over an open
protest, and the contest must end.
"""

import re
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from robot.judging.decisions import in_force, latest_decision
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, DAY, EVERYONE, JUDGE, LOGS, World, address_of

RESULTS = ("preliminary", "correction", "final")
QUIET = timedelta(minutes=60)
STRANGER = "stranger@example.org"
PAUSES = [None, None, timedelta(minutes=2), QUIET, DAY, 11 * DAY]
WORDS = ["Спасибо, 73!", "Не согласен со строкой 8", "Когда будут дипломы?", "Протест R0JBB", "", "Вопрос снят"]
calls, by_mail = st.sampled_from(sorted(LOGS)), st.sampled_from([True, False])
EVENTS = st.one_of(
    st.tuples(st.just("a_judge_rules"), calls, st.sampled_from(["disqualify {}", "penalty {} 1"]), by_mail),
    st.tuples(st.just("order"), st.sampled_from(["hold «ждём отчёты»", "approve результаты проверены"]), by_mail),
    st.tuples(st.just("a_judge_undoes"), by_mail),
    st.tuples(st.just("somebody_writes"), st.sampled_from([*EVERYONE, STRANGER]), st.sampled_from(WORDS)),
    st.tuples(st.just("an_entrant_clicks"), st.sampled_from(["Протест", "Это протест", "Это не протест", "Отзываю"])),
    st.tuples(st.just("a_log_comes"), calls, st.booleans()),
    st.tuples(st.just("configure"), st.sampled_from([0, 1, 2])),
)


class Contest(RuleBasedStateMachine):
    """A random contest. Every email and reason has a unique marker, and every cycle starts the robot anew."""

    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.world = self.stack.enter_context(World(Path(self.stack.enter_context(TemporaryDirectory()))))
        self.marks = 0
        self.written = set()
        self.heard = set()
        self.last_result = {}
        self.checked = 0
        self.has_finals = False

    def mark(self):
        self.marks += 1
        return f"метка{self.marks}я"

    def configure(self, per_minute):
        self.world.configure(f'publish = "{self.publish}"', per_minute=per_minute)

    def journal(self):
        with self.world.store() as store:
            return store.journal.of_contest("dfo-hf-2025")

    def to_judge(self):
        return [email for email in self.world.sent if email.to == JUDGE]

    def order(self, words, by_mail):
        if by_mail:
            self.world.reply(self.to_judge()[-1], words)
        else:
            self.world.command("decide", "--now", self.world.now.isoformat(), "--by", "Судья", "--", *words.split())

    @initialize(publish=st.sampled_from(["auto", "auto", "approval"]), closed=st.sampled_from([True, True, False]))
    def begin(self, publish, closed):
        self.publish = publish
        self.configure(0)
        self.world.submit_all()
        if closed:
            self.world.tick(CLOSED)

    # A single rule, because Hypothesis leaves some rules out of each run, and faults show only when events are mixed.
    @rule(events=st.lists(EVENTS, min_size=1, max_size=3), pause=st.sampled_from(PAUSES))
    def things_happen_and_time_passes(self, events, pause):
        for name, *details in events:
            getattr(self, name)(*details)
        self.world.tick()
        self.nothing_unapproved_or_undone_is_sent()
        if pause:
            self.world.tick(pause)

    def somebody_writes(self, sender, words):
        self.written.add(mark := self.mark())
        self.world.mail(sender, f"Re: {mark}", words)

    def an_entrant_clicks(self, words):
        """Click the button that was sent last, if there is one."""
        for email in reversed(self.world.sent):
            if email.to != JUDGE and f"] {words}" in email.text:
                self.world.mail(email.to, *email.link(words))
                return

    def a_log_comes(self, call, from_owner):
        self.world.submit(call, sender=address_of(call) if from_owner else STRANGER)

    def a_judge_rules(self, call, verb, by_mail):
        self.order(f"{verb.format(call)} «{self.mark()}»", by_mail)

    def a_judge_undoes(self, by_mail):
        if standing := in_force(self.journal()):
            self.order(f"undo {standing[-1].number} ошибка", by_mail)

    @invariant()
    def nothing_unapproved_or_undone_is_sent(self):
        new, self.checked = self.world.sent[self.checked :], len(self.world.sent)
        journal = self.journal() if new else []
        standing = in_force(journal)
        approval, gate = latest_decision(standing, "approve"), latest_decision(standing, "approve", "hold")
        overdue = self.world.sent.of("overdue").recipients
        assert len(overdue) == len(set(overdue))
        if not self.has_finals and (state := self.world.status()["contests"][0])["phase"] == "final":
            self.has_finals = True
            assert state["protests"] == []
        for email in (email for email in new if email.kind in RESULTS):
            assert gate is None or gate.verb == "approve"
            assert self.publish == "auto" or any(decision.verb == "approve" for decision in journal)
            report = next(data for name, data in email.files.items() if name.endswith(".txt")).decode()
            assert self.last_result.get(email.to) != (email.kind == "final", report, email.files.keys())
            self.last_result[email.to] = (email.kind == "final", report, email.files.keys())
            for mark in set(re.findall(r"метка\d+я", report)) - self.heard:
                (decision,) = (made for made in standing if made.reason == mark)
                is_approved = approval is not None and approval.number > decision.number
                assert is_approved or not decision.by_mail or self.world.now >= decision.time + QUIET
                self.heard.add(mark)

    def teardown(self):
        with self.stack:
            if hasattr(self, "publish"):
                self.finish()

    def finish(self):
        world = self.world
        self.configure(0)
        for _ in range(4):
            world.tick(max(world.now + 11 * DAY, CLOSED))
            self.nothing_unapproved_or_undone_is_sent()
            (state,) = world.status()["contests"]
            for words in [*(f"close {n}" for n in state["matters"]), *(f"reject {n} чужой" for n in state["held"])]:
                world.decide(words)
            world.decide("approve всё проверено")
            world.tick()
            self.nothing_unapproved_or_undone_is_sent()
            if world.status()["contests"][0]["phase"] == "final":
                break
        assert world.sent.of("final").recipients == EVERYONE
        assert world.status()["healthy"] is True
        seen = "".join(email.text for email in self.to_judge())
        assert {mark for mark in self.written if mark not in seen} == set()


@pytest.mark.parametrize("contests", sweep([2, 12], quick=2))
def test_random_contests(contests):
    run_state_machine_as_test(Contest, settings=settings(max_examples=contests, stateful_step_count=10))
