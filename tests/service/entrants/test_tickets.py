"""The judges see every email from a person. Only important tickets delay the final results."""

from datetime import UTC, datetime, timedelta

import pytest

from robot.demo.mail_client import compose_email
from robot.files.kinds import File
from tests.support.dovecot import ADDRESS
from tests.support.files import zipped
from tests.support.logs import dfo
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, DAY, FINAL, JUDGE, LOGS, PAST_UNDO_WINDOW, address_of

A, B = "r0caa@example.org", "r0jbb@example.org"
PHOTO = File("стр 1.jpg", b"\xff\xd8\xff\xe0" + bytes(range(256)) * 400)
BEFORE = datetime(2025, 2, 20, 8, tzinfo=UTC)


@pytest.fixture
def published(world):
    world.submit_all()
    world.tick(CLOSED)
    return world


def shown(world):
    return "\n".join(email.text for email in world.sent if email.to == JUDGE)


def refusals(emails):
    return [email for email in emails if email.status == "refused" or "не принят" in email.text]


def answer(world, text):
    world.reply(world.sent.one("preliminary", A), text)


OBJECTIONS = {
    "a new email": lambda world: world.mail(A, "R0CAA", "Не согласен со снятием связи в строке 8"),
    "no telling word": lambda world: world.mail(A, "", "Посмотрите ещё раз восьмую строку"),
    "the subject alone": lambda world: world.mail(A, "Почему снята связь в строке 8"),
    "a relative": lambda world: world.mail("son@example.org", "R0CAA", "Отец просит проверить строку 8"),
    "a call in Cyrillic": lambda world: world.mail("son@example.org", "", "У R0САА зря сняли строку 8"),
    "the receipt's thread": lambda world: world.reply(world.sent.one("receipt", A), "Строка 8 верна"),
    "thanks, but": lambda world: world.reply(world.sent.one("preliminary", A), "Спасибо! Но строка 8 верна. 73!"),
    "under the quotation": lambda world: world.reply(
        world.sent.one("preliminary", A), "Спасибо\n> снята\nСтрока 8 верна"
    ),
    "under the signature": lambda world: answer(world, "Спасибо!\n\n-- \nИван\n\nP.S. Строка 8 верна"),
    "between rules": lambda world: answer(world, "Здравствуйте!\n--\nВерните мне строку 8\n--\n73"),
    "inside the quotation": lambda world: answer(world, "Добрый день\n> Строка 8 снята неверно, прошу вернуть.\n73"),
    "added to our subject": lambda world: world.mail(
        A, f"Re: {world.sent.one('preliminary', A).subject} НЕ СОГЛАСЕН, строка 8", "73!"
    ),
    "with the line itself": lambda world: answer(world, "Вот:\nQSO: 1850 PH 2025-02-28 1210 R0CAA 3 HK06 R0JBB 9 AM13"),
    "a paper": lambda world: world.mail(A, "R0CAA", "", [File("строка 8.docx", zipped({"word/document.xml": b""}))]),
    "its own log as evidence": lambda world: world.mail(A, "R0CAA SOAB", "См. строку 8", [LOGS["R0CAA"]]),
}


@pytest.mark.parametrize("case", sweep(OBJECTIONS, quick="thanks, but"))
def test_in_the_window_any_objection_holds_the_finals(published, case):
    OBJECTIONS[case](published)
    sent = published.tick()
    assert refusals(sent) == []
    reply = sent.one("help")
    assert "остаётся в силе" in reply.text
    assert published.tick(FINAL).of("final") == []
    published.mail(reply.to, *reply.link("Это протест"))
    protest = published.tick().one("protest", JUDGE)
    assert "R0CAA" in protest.subject
    assert "8" in protest.text or "восьмую" in protest.text
    published.mail(JUDGE, *protest.link("закрыть"))
    assert published.tick().of("final") == []
    sent = published.tick(PAST_UNDO_WINDOW)
    assert (len(sent.of("final")), sent.of("protest-answer")) == (3, [])
    assert "обращени" not in sent.one("final", A).files["R0CAA.txt"].decode()


def test_words_inside_an_unmarked_quotation_are_not_lost(published):
    ours = published.sent.one("preliminary", A)
    history = ours.text.replace("Полные результаты", "Здесь напутано, перепроверьте\nПолные результаты")
    published.reply(ours, f"Спасибо!\n\n-----Original Message-----\nFrom: {ADDRESS}\n\n{history}")
    assert "Здесь напутано" in published.tick(DAY).one("digest").text


def test_thanks_and_automatic_replies_hold_nothing_get_no_answer_and_are_listed(published):
    first, second, third = published.sent.of("preliminary")
    published.reply(first, f"Спасибо, 73! С результатом согласен\n\n-----Original Message-----\n{first.text}")
    published.reply(second, "Протестов не имею.\nС уважением, Пётр Примеров, R0JBB")
    published.reply(third, "Я в отпуске", headers={"Auto-Submitted": "auto-replied"})
    published.reply(
        published.sent.one("receipt", A), "Спасибо\n-- \nИван Образцов, начальник радиостанции\nг. Хабаровск"
    )
    published.reply(first, "👍")
    published.reply(second, "СпасибоОтправлено с устройства Samsung Galaxy.")
    assert set(published.tick(DAY).recipients) == {JUDGE}
    assert all(words in shown(published) for words in ("С результатом согласен", "Протестов не имею", "Я в отпуске"))
    assert len(published.tick(FINAL).of("final")) == 3


@pytest.mark.parametrize(
    ("subject", "text", "files"),
    sweep(
        [
            ("R0CAA SOAB-LP", "", []),
            ("R0CAA", "Прошу поменять группу", []),
            ("Диплом R0CAA", "", []),
            ("R0CAA SOAB", "Заявление о смене группы прилагаю", [File("a.pdf", b"%PDF-1.4")]),
        ]
    ),
)
def test_nobody_whose_log_is_in_is_refused_unless_they_sent_a_new_one(world, subject, text, files):
    world.submit_all()
    world.mail(A, subject, text, files)
    sent = world.tick(DAY)
    assert refusals([sent.one("help", A)]) == []
    assert "принят и остаётся в силе" in sent.one("help").text
    assert subject in shown(world)
    assert text in shown(world)
    assert world.status()["contests"][0]["matters"] == [1]
    world.tick(CLOSED)
    assert len(world.tick(FINAL).of("final")) == 3  # a question from before the window holds nothing


def test_a_judge_answers_a_question(world):
    question = world.mail("novice@example.org", "Вопрос", "Можно ли работать с дачи?")
    digest = world.tick().one("digest")
    world.mail(JUDGE, digest.link("закрыть")[0], "ответ 1 Можно, если дача в том же районе.")
    assert world.tick().of("answer") == []
    email = world.tick(PAST_UNDO_WINDOW).one("answer", "novice@example.org")
    assert "если дача в том же районе" in email.text
    assert email.message["In-Reply-To"] == question["Message-ID"]
    assert world.status()["contests"][0]["matters"] == []


def test_words_beside_a_log_become_a_ticket_in_the_same_reply(world):
    world.mail(A, "R0CAA SOAB", "Высылаю отчёт за чемпионат. 73, Иван", [LOGS["R0CAA"]])
    world.mail(B, "R0JBB SOAB", "В третьем туре отключали свет, учтите это", [LOGS["R0JBB"]])
    sent = world.tick()
    assert "передано судьям" not in sent.one("receipt", A).text
    assert "передано судьям" in sent.one("receipt", B).text
    assert "отключали свет" in shown(world)
    assert world.status()["contests"][0]["matters"] == [1]


def test_a_club_leaders_protest_is_filed_for_the_pupil_it_names(world):
    for call in LOGS:
        world.submit(call, sender="club@example.org")
    email = world.tick(CLOSED).one("preliminary", "club@example.org")
    assert email.files.keys() == {f"{call}.txt" for call in LOGS}
    world.reply(email, "Протест. У R0JBB неверно снята связь с R0CAA")
    assert world.tick().one("protest").files.keys() == {"R0JBB.txt", "R0JBB.LOG"}


def test_no_email_is_cut_from_view(world):
    for number in range(130):
        world.mail(f"junk{number}@example.org", f"Вопрос {number}", f"Слово{number}.")
    world.mail(A, "Вопрос", "Какие диапазоны разрешены?")
    world.tick()
    assert all(words in shown(world) for words in ("Какие диапазоны", *(f"Слово{n}." for n in range(130))))
    reminder = "".join(email.text for email in world.tick(4 * DAY).of("digest"))
    assert all(f"junk{number}@" in reminder for number in range(130))


def test_photos_of_a_paper_log_reach_the_judges(world):
    world.mail(A, "R0CAA SOAB", "", [PHOTO])
    sent = world.tick()
    assert list(sent.one("matter", JUDGE).files.values()) == [PHOTO.data]
    assert sent.one("receipt", A).status == "refused"
    assert "№ 1" in sent.one("receipt", A).text


def test_a_failed_attempt_closes_when_its_sender_sends_a_good_log(world):
    world.mail(A, "R0CAA SOAB")
    world.tick()
    assert world.status()["contests"][0]["matters"] == [1]
    world.submit()
    world.tick()
    assert world.status()["contests"][0]["matters"] == []


def test_repeated_protests_join_one_ticket_and_spend_little(published):
    for number in range(40):
        published.mail(f"r0caa+{number % 3}@example.org", "Протест R0CAA", f"Довод {number}.")
        published.tick() if number % 10 == 0 else None
    published.mail(B, "Протест", "Честный протест")
    published.tick(DAY)
    assert published.status()["contests"][0]["protests"] == [1, 2]
    assert len(published.sent.of("protest")) <= 4
    assert len(published.sent.of("protest-receipt")) <= 5
    assert all(f"Довод {number}." in shown(published) for number in range(40))
    assert published.sent.of("protest-receipt", B)


def test_what_a_judge_has_not_seen_stays_open(published):
    for text in ("Первый довод", "Второй довод", "Третий довод"):
        published.mail(A, "Протест", text)
        published.tick()
    published.mail(JUDGE, *published.sent.of("protest")[0].link("закрыть"))
    assert "Третий довод" in published.tick().one("protest").text
    assert (published.status()["contests"][0]["protests"], published.tick(FINAL).of("final")) == ([2], [])


def test_a_protest_from_before_the_results_holds_the_finals(world):
    world.submit_all()
    world.mail(A, "", "Протест: R0LCC работал с превышением мощности")
    assert len(world.tick(CLOSED).of("preliminary")) == 3
    assert world.tick(FINAL).of("final") == []


@pytest.mark.parametrize(
    ("text", "files"),
    [
        ("Прошу для контроля", []),
        ("Высылаю отчёт, группа SOAB LP", []),
        ("", [File("Заявление.txt", "Прошу снять R0JBB".encode())]),
        ("Отправлено с телефона сына, отвечайте на другой адрес", []),
        ("73\n-- \nИван\nP.S. часы отставали", []),
    ],
)
def test_nothing_beside_a_log_is_lost(world, text, files):
    world.mail(A, "R0CAA SOAB", text, [LOGS["R0CAA"], *files])
    assert world.tick().one("receipt").status == "accepted"
    assert text.rpartition("\n")[2] in shown(world)
    assert world.status()["contests"][0]["matters"] == [1]


@pytest.mark.slow
def test_long_protests_make_short_digests(published):
    for number in range(12):
        published.mail(f"crank{number}@example.org", "Протест R0CAA", "я\n" * 15_000)
    assert max(len(email.raw) for email in published.tick(DAY)) < 2_000_000


def test_a_judges_email_is_never_a_protest(world):
    world.submit("R0CAA", sender=JUDGE)
    world.submit("R0JBB")
    world.submit("R0LCC")
    world.reply(world.tick(CLOSED).one("preliminary", JUDGE), "Коллеги, протест тут был бы неуместен")
    world.mail(B, "Протест", "Строка 7")
    world.mail(JUDGE, *world.tick().one("protest").link("ответ 2 Протест отклонён"))
    world.tick()
    assert (world.status()["contests"][0]["protests"], len(world.tick(FINAL).of("final"))) == ([], 3)


@pytest.mark.parametrize("how", sweep(["attached email", "inline", "bare file"]))
def test_a_log_that_a_judge_forwards_belongs_to_its_entrant(world, how):
    if how == "attached email":
        email = compose_email(JUDGE, ADDRESS, "Fwd: R0CAA SOAB")
        email.add_attachment(compose_email(A, JUDGE, "R0CAA SOAB", "", [LOGS["R0CAA"]]))
        world.deliver(email)
    else:
        text = f"-------- Пересылаемое сообщение --------\nОт кого: Иван <{A}>\nТема: R0CAA SOAB" * (how == "inline")
        world.mail(JUDGE, "R0CAA SOAB", text, [LOGS["R0CAA"]])
    assert "адрес R0CAA" in world.tick().one("receipt", JUDGE).text
    if how == "bare file":
        world.submit(file=dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"))
        assert world.tick().one("receipt", A).status == "accepted"
    world.submit("R0JBB")
    world.submit("R0LCC")
    assert world.tick(CLOSED).of("preliminary").recipients == sorted(map(address_of, LOGS))


def test_before_the_contest_a_log_is_a_trial_and_a_question_is_a_ticket(world):
    world.mail("old@example.org", "Прошлогоднее", "Вопрос", at=BEFORE - DAY)
    assert world.tick(BEFORE) == []
    world.submit(sender="tester@example.org")
    world.mail(B, "Вопрос", "Когда начало?")
    sent = world.tick(DAY)
    trial = sent.one("receipt")
    assert trial.status == "trial"
    assert "Такой отчёт робот принял бы" in trial.text
    assert world.counted_files() == []
    assert "Когда начало?" in shown(world)
    assert "Прошлогоднее" not in shown(world)
    assert refusals(sent.of("help", B)) == []
    world.submit(at=BEFORE + timedelta(days=9))
    assert world.tick().one("receipt", A).status == "accepted"  # the trial has tied the call to nobody
