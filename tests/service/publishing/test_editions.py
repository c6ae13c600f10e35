"""Results are published as editions. Only the latest is sent, after its undo window and any approval."""

from datetime import timedelta

import pytest

from robot.files.kinds import File
from tests.support.files import pdf_text
from tests.support.logs import dfo
from tests.support.world import CLOSED, DAY, EVERYONE, FINAL, JUDGE, LOGS, PAST_UNDO_WINDOW, SECOND_JUDGE

A, C = "r0caa@example.org", "r0lcc@example.org"
WINDOW_END = (CLOSED + 10 * DAY).replace(hour=23, minute=59)
TWO_JUDGES = f'judges = ["{JUDGE}", "{SECOND_JUDGE}"]\n'


@pytest.fixture
def published(world):
    world.submit_all()
    world.tick(CLOSED)
    return world


def command(world, text):
    world.reply(world.sent.of("results", JUDGE)[-1], text)
    return world.tick()


def to_entrants(emails):
    return [email for email in emails if email.to not in (JUDGE, SECOND_JUDGE)]


def test_a_decision_by_mail_waits_for_quiet_and_the_judge_is_told_when_and_whom(published):
    sent = command(published, "дисквалифицировать R0LCC превышение мощности")
    answer = sent.one("decision").text
    assert to_entrants(sent) == []
    assert "11.03.2025 09:01 UTC" in answer
    assert "R0CAA, R0JBB, R0LCC" in answer
    assert published.status()["healthy"] is True
    assert "снят" not in (published.results_folder / "site/index.html").read_text()
    published.now += timedelta(minutes=40)
    command(published, "штраф R0JBB 1 опоздание")
    assert to_entrants(published.tick(timedelta(minutes=50))) == []
    assert published.tick(timedelta(minutes=10)).of("correction").recipients == EVERYONE


def test_approve_sends_it_at_once(published):
    sent = command(published, "дисквалифицировать R0LCC превышение мощности")
    published.mail(JUDGE, *sent.one("decision").link("утвердить"))
    assert published.tick().of("correction").recipients == EVERYONE


def test_a_decision_that_is_undone_in_time_reaches_nobody_ever(published):
    sent = command(published, "дисквалифицировать R0LCC превышение мощности")
    published.mail(JUDGE, *sent.one("decision").link("отменить"))
    published.tick()
    assert to_entrants(published.tick(PAST_UNDO_WINDOW)) == []
    final = published.tick(FINAL).one("final", C)
    assert "мощности" not in final.text + final.files["R0LCC.txt"].decode()


def test_the_command_line_does_not_wait_for_mail_nor_carry_it_along(published):
    command(published, "дисквалифицировать R0LCC превышение мощности")
    published.decide("penalty R0JBB 1 опоздание")
    assert published.tick().of("correction").recipients == ["r0jbb@example.org"]
    assert C in published.tick(PAST_UNDO_WINDOW).of("correction").recipients


def test_a_decision_that_an_edition_left_out_is_not_shown_once_undone(published):
    sent = command(published, "штраф R0LCC 2 самоспоттинг")
    published.decide("penalty R0LCC 1 опоздание")
    assert C in published.tick().of("correction").recipients
    published.mail(JUDGE, *sent.one("decision").link("отменить"))
    published.tick()
    assert "самоспоттинг" not in published.tick(FINAL).one("final", C).files["R0LCC.txt"].decode()


def test_a_second_click_on_one_button_approves_nothing_more(world):
    world.configure(TWO_JUDGES + 'publish = "approval"')
    world.submit_all()
    asked = world.tick(CLOSED)
    world.mail(JUDGE, *asked.one("digest", JUDGE).link("утвердить"))
    assert world.tick().of("preliminary").recipients == EVERYONE
    for moment in (DAY, FINAL):
        world.tick(moment)
        world.mail(SECOND_JUDGE, *asked.one("digest", SECOND_JUDGE).link("утвердить"))
        world.reply(asked.one("digest", SECOND_JUDGE), "утвердить всё верно")
        assert to_entrants(world.tick() + world.tick(PAST_UNDO_WINDOW)) == []
    assert world.status()["contests"][0]["waits_for"] == "approval"


def test_in_approval_mode_a_correction_needs_its_own_approval(world):
    world.configure('publish = "approval"')
    world.submit_all()
    world.tick(CLOSED)
    world.decide("approve проверено")
    world.tick()
    world.decide("disqualify R0LCC превышение мощности")
    sent = world.tick(PAST_UNDO_WINDOW)
    assert to_entrants(sent) == []
    assert world.status()["healthy"] is False
    link = sent.one("digest").link("утвердить")
    world.decide("penalty R0JBB 1 опоздание")
    world.mail(JUDGE, *link)
    sent = world.tick()
    assert to_entrants(sent) == []  # the edition that the link named is no longer the one
    world.mail(JUDGE, *sent.one("decision").link("утвердить"))
    assert world.tick().of("correction").recipients == EVERYONE


def test_an_upheld_protest_leaves_time_to_restore_the_qso_and_then_to_protest_that(published):
    published.mail(A, "Протест", "Строка 8")
    protest = published.tick().one("protest")
    published.tick(FINAL)
    published.mail(JUDGE, *protest.link("ответ 1 Протест удовлетворён"))
    published.mail(JUDGE, *published.tick().one("decision").link("ответ 1"))  # confirms it despite the warning
    assert to_entrants(published.tick()) == []
    published.reply(protest, "засчитать R0CAA 8 есть запись эфира")
    published.tick()
    sent = published.tick(PAST_UNDO_WINDOW)
    assert (len(sent.of("protest-answer")), sent.of("final")) == (1, [])
    assert "до 25.03.2025" in sent.one("correction", A).text
    assert published.tick(3 * DAY - timedelta(minutes=1)).of("final") == []
    assert published.tick(timedelta(minutes=2)).of("final").recipients == EVERYONE


def test_a_queue_sends_only_the_latest_edition_once_and_hold_stops_it(world):
    world.submit_all()
    world.configure(per_minute=2)
    world.tick(CLOSED)
    for words in ("disqualify R0LCC превышение мощности", "undo 1 ошибка", "hold ждём"):
        world.decide(words)
        world.tick(timedelta(seconds=1))
    before = to_entrants(world.sent.of("preliminary"))
    assert len(before) < 3
    assert to_entrants(world.tick(DAY) + world.tick(DAY)) == []
    world.decide("approve можно")
    for _ in range(8):
        world.tick(timedelta(minutes=2))
    assert (world.sent.of("preliminary").recipients, world.sent.of("correction")) == (EVERYONE, [])
    assert "мощности" not in world.sent.one("preliminary", C).files["R0LCC.txt"].decode()


@pytest.mark.parametrize("stop", ["hold", "approval"])
def test_a_ruling_is_not_told_while_its_edition_waits(world, stop):
    digest = world.submit_all().one("digest")
    world.decide("hold ждём") if stop == "hold" else world.configure('publish = "approval"')
    world.tick(CLOSED)
    for words in ("дисквалифицировать R0LCC превышение мощности", f"отменить {1 + (stop == 'hold')} ошибка"):
        world.reply(digest, words)
        assert to_entrants(world.tick() + world.tick(PAST_UNDO_WINDOW)) == []
    world.decide("approve можно")
    assert {email.kind for email in to_entrants(world.tick())} == {"preliminary"}


def test_a_reply_tells_only_of_decisions_past_their_undo_window(published):
    command(published, "отозвать R0LCC по просьбе участника")
    published.mail(C, "Вопрос", "Когда дипломы?")
    assert "остаётся в силе" in published.tick().one("help").text


def test_an_email_that_failed_is_replaced_by_the_next_edition(world):
    world.submit_all()
    world.smtp.refuse_recipients[C] = "450 4.2.1 Mailbox busy"
    world.tick(CLOSED)
    world.decide("penalty R0LCC 1 опоздание")
    world.tick()
    world.smtp.refuse_recipients.clear()
    world.tick(DAY)
    assert "опоздание" in world.sent.one("preliminary", C).files["R0LCC.txt"].decode()
    assert world.sent.of("correction", C) == []


def test_a_late_log_leaves_three_days_to_protest(world):
    world.configure("brake_percent = 0")
    world.submit("R0CAA")
    world.submit("R0JBB")
    world.submit("R0LCC", at=CLOSED)
    world.tick(CLOSED)
    world.now = WINDOW_END - timedelta(hours=1)
    world.decide("accept 3 уважительная причина")
    assert "до 24.03.2025" in world.tick().one("preliminary", C).text
    world.mail(C, "Протест", "Строка 6", at=FINAL + DAY)
    sent = world.tick()
    assert (sent.of("final"), len(sent.of("protest-receipt"))) == ([], 1)


def test_a_corrected_name_brings_a_new_diploma(published):
    published.tick(FINAL)
    renamed = File("R0LCC.LOG", LOGS["R0LCC"].data.replace("Образцов".encode(), "Примеров".encode()))
    published.submit("R0LCC", renamed)
    published.tick()
    published.decide("accept 4 исправлена фамилия")
    email = published.tick().one("correction", C)
    assert "Результат и место прежние" in email.text
    assert "Было: Образцов" in email.text
    assert "Примеров" in pdf_text(email.files["R0LCC-diploma-SOAB.pdf"])


def test_finals_that_cannot_be_made_are_not_on_the_site_and_status_fails(published):
    (published.folder / "logo.png").write_text("no picture")
    published.configure('certificate = { logo = "logo.png" }')
    assert published.tick(WINDOW_END + timedelta(minutes=1), status=1).of("final") == []
    assert "Предварительные" in (published.results_folder / "site/index.html").read_text()
    assert not published.status()["healthy"]
    published.configure()
    assert published.tick().of("final").recipients == EVERYONE
    assert published.status()["healthy"] is True


def test_one_senders_junk_does_not_trip_the_brake(world):
    world.submit_all()
    for call in ("R0CXA", "R0CXB", "R0CXC", "R0CXD"):
        junk = dfo(call, "HK06", *(f"3650 12{n:02} {n} R0CZ{chr(65 + n)} 1 HK01" for n in range(1, 21)))
        world.submit(call, junk, sender=f"junk+{call}@example.org".lower())
    assert set(EVERYONE) <= set(world.tick(CLOSED).of("preliminary").recipients)


def test_status_fails_while_emails_wait_for_the_budget(world):
    world.configure(mailbox="send_per_day = 2")
    world.submit_all()
    world.tick(timedelta(hours=2))
    assert not world.status()["healthy"]
