"""The judges' decisions, made by email or on the command line, override the robot's."""

import sqlite3
from datetime import timedelta

import pytest

from robot.files.kinds import File
from tests.support.files import pdf_text
from tests.support.world import CLOSED, JUDGE, LATE, LOGS, SECOND_JUDGE


def standing_of(world, call="R0CAA"):
    entry = world.results().get(call)
    return entry and (entry["status"], entry["category"], entry["score"])


UNTOUCHED = ("ranked", "SOAB", 10)


@pytest.mark.parametrize(
    ("russian", "english", "outcome"),
    [
        ("отклонить 1", "reject 1", None),
        ("группа R0САА SOAB-LP", "category r0caa soab-lp", ("ranked", "SOAB-LP", 10)),
        ("регион R0CAA NS", "region R0CAA SFO", ("ranked", "SO-DX-SFO", 10)),
        ("контроль R0CAA да", "checklog R0CAA yes", ("checklog", "CHECKLOG", 10)),
        ("сдвиг R0CAA −60", "shift R0CAA +5", ("ranked", "SOAB", 0)),
        ("засчитать R0CAA 8", "restore R0CAA R0CAA.LOG:8", ("ranked", "SOAB", 16)),
        ("снять R0CAA 6", "void R0CAA 6", ("ranked", "SOAB", 5)),
        ("штраф R0CAA 0,5", "penalty R0CAA 5%", ("ranked", "SOAB", 9.5)),
        ("дисквалифицировать R0CAA", "disqualify R0CAA", ("disqualified", "SOAB", 10)),
    ],
)
def test_each_decision_acts_and_can_be_undone(world, russian, english, outcome):
    world.reply(world.submit_all().one("digest"), f"Здравствуйте!\n{russian} по решению коллегии")
    answer = world.tick().one("decision", JUDGE)
    assert "Выполнено, решение № 1" in answer.text
    assert standing_of(world) == outcome
    world.mail(JUDGE, *answer.link("отменить"))
    world.tick()
    assert standing_of(world) == UNTOUCHED
    world.decide(f"{english} by the panel")
    assert standing_of(world) == outcome
    world.decide("undo 3 a slip")
    assert world.counted_files() == sorted(file.data for file in LOGS.values())


@pytest.mark.parametrize("options", [{"subject": "без позывного"}, {"at": LATE}, {"at": CLOSED}])
def test_a_refused_or_late_log_can_be_accepted(world, options):
    world.submit(**options)
    world.mail(JUDGE, *world.tick().one("digest").link("принять"))
    world.tick()
    assert world.tick(timedelta(hours=2)).one("receipt").status == "accepted"
    assert standing_of(world)[0] == "ranked"


def test_the_digest_offers_the_shift_that_corrects_a_clock(world):
    world.submit(file=File("R0CAA.LOG", LOGS["R0CAA"].data.replace(b"-28 12", b"-28 22").replace(b" 9 ", b" 2 ")))
    world.submit("R0JBB")
    world.submit("R0LCC")
    world.mail(JUDGE, *world.tick().one("digest").link("сдвиг R0CAA -600"))
    world.tick()
    assert standing_of(world) == ("ranked", "SOAB", 16)


def test_a_ruling_on_a_line_follows_it_into_a_resent_log(world):
    world.submit_all()
    world.decide("restore R0CAA 8 запись эфира")
    world.submit(file=File("R0CAA.LOG", LOGS["R0CAA"].data.replace(b"LOCATION", b"CLUB: none\nLOCATION")))
    world.tick()
    assert standing_of(world)[2] == 16


def test_decisions_are_signed_shown_and_never_erased(world):
    world.configure(f'officials = [{{ role = "Главный судья", name = "П. П. Пробин", address = "{JUDGE}" }}]')
    world.reply(world.submit_all().one("digest"), "штраф R0CAA 2 небрежный отчёт")
    world.tick()
    sent = world.tick(CLOSED)
    report = sent.one("preliminary", "r0caa@example.org").files["R0CAA.txt"].decode()
    for text in (report, pdf_text(sent.one("results").files["protocol.pdf"])):
        assert all(words in text for words in ("небрежный отчёт", "П. П. Пробин", "01.03.2025 08:02"))
        assert JUDGE not in text
    assert JUDGE in world.command("journal").out
    with world.store() as store, pytest.raises(sqlite3.IntegrityError):
        store.execute("DELETE FROM decisions")


COMMAND = "дисквалифицировать R0CAA за мощность"


@pytest.mark.parametrize(
    "case", ["stranger", "other judge", "forged", "no token", "guess", "expired", "quoted", "machine"]
)
def test_a_command_needs_the_judge_and_that_judges_live_token(world, case):
    world.configure(f'judges = ["{JUDGE}", "{SECOND_JUDGE}"]')
    digest = world.submit_all().one("digest", JUDGE)
    {
        "stranger": lambda: world.reply(digest, COMMAND, sender="stranger@example.org"),
        "other judge": lambda: world.reply(digest, COMMAND, sender=SECOND_JUDGE),
        "forged": lambda: world.reply(digest, COMMAND, headers={"Authentication-Results": "example.org; dmarc=fail"}),
        "no token": lambda: world.mail(JUDGE, "Решение", COMMAND),
        "guess": lambda: world.mail(JUDGE, "LR" + "A" * 20, COMMAND),
        "expired": lambda: world.reply(digest, COMMAND, at=world.now + timedelta(days=15)),
        "quoted": lambda: world.reply(digest, f"Что это?\n\n> {COMMAND}\n\n{digest.text}"),
        "machine": lambda: world.reply(digest, COMMAND, headers={"Auto-Submitted": "auto-replied"}),
    }[case]()
    assert not any("[LR" in email.subject for email in world.tick() if email.to == "stranger@example.org")
    with world.store() as store:
        assert store.journal.of_contest("dfo-hf-2025") == []


def test_a_judge_without_a_token_is_sent_one(world):
    world.submit_all()
    world.mail(JUDGE, "Решение", COMMAND)
    fresh = world.tick().one("digest", JUDGE)
    assert "Команда не выполнена" in fresh.text
    world.reply(fresh, COMMAND)
    world.tick()
    assert standing_of(world)[0] == "disqualified"


def test_a_judge_may_work_from_the_contests_own_mailbox(world):
    world.configure('judges = ["contest@example.org"]')
    digest = world.submit_all().one("digest")
    world.deliver(digest.raw)
    world.reply(digest, COMMAND)
    world.deliver(world.tick().one("decision").raw)
    assert (world.tick(), standing_of(world)[0]) == ([], "disqualified")


def test_a_command_cannot_be_replayed(world):
    digest = world.submit_all().one("digest")
    for text in ("штраф R0CAA 1 опоздание", "penalty r0caa 1 повторы"):
        world.reply(digest, text)
    answers = world.tick().of("decision")
    first_answer, second_answer = answers
    assert "уже выполнена" not in first_answer.text
    assert "уже выполнена" in second_answer.text
    assert standing_of(world)[2] == 9


def test_a_bad_command_is_explained_and_the_good_ones_still_act(world):
    lines = [
        "штраф R0XXX 1 опоздание",
        "снять R0CAA 2 заголовок",
        "группа R0CAA SOAP опечатка",
        "штраф R0CAA 3",
        "отчёт R0JBB",
    ]
    world.reply(world.submit_all().one("digest"), "\n".join([*lines, "штраф R0CAA 1 опоздание"]))
    answer = world.tick().one("decision")
    for words in ("отчёта R0XXX нет", "в строке 2 нет связи", "Может быть, «SOAB»?", "допишите причину"):
        assert words in answer.text
    assert (standing_of(world)[2], answer.files["R0JBB.LOG"]) == (9, LOGS["R0JBB"].data)


@pytest.mark.parametrize(
    ("words", "answer"),
    [("accept 9", "9"), ("answer 9", "9"), ("undo 9", "9"), ("penalty R0CAA 101%", "100"), ("region R0CAA SFQ", "SFO")],
)
def test_a_decision_about_nothing_is_not_recorded(world, words, answer):
    world.submit_all()
    done = world.command("decide", *words.split(), "because")
    assert done.status == 1
    assert answer in done.err
    assert "because" not in world.command("journal").out


def test_a_judge_takes_a_check_log_into_the_ranking(world):
    world.submit(subject="R0CAA для контроля")
    world.tick()
    world.decide("контроль R0CAA нет тема указана по ошибке")
    assert standing_of(world)[:2] == ("ranked", "SOAB")
