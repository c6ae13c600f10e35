"""From the last deadline to the certificates."""

from datetime import UTC, datetime

import pytest

from tests.support.files import pdf_text
from tests.support.logs import dfo
from tests.support.world import CLOSED, DAY, EVERYONE, FINAL, JUDGE, LATE, PAST_UNDO_WINDOW

A = "r0caa@example.org"


@pytest.fixture
def preliminary(world):
    world.submit_all()
    return world.tick(CLOSED)


def test_emails_go_through_real_servers_to_certificates(dovecot_world):
    world = dovecot_world
    assert world.submit_all().of("receipt").recipients == EVERYONE
    assert world.tick(datetime(2025, 3, 10, 23, 59, 59, tzinfo=UTC)).of("preliminary") == []

    sent = world.tick(CLOSED)
    assert sent.of("preliminary").recipients == EVERYONE
    assert sent.one("results", JUDGE).files.keys() == {"protocol.pdf", "protocol.xlsx"}
    email = sent.one("preliminary", A)
    report = email.files["R0CAA.txt"].decode()
    assert "R0CAA.LOG:8 | QSO: 1850 PH 2025-02-28 1210 R0CAA 3 HK06 R0JBB 9 AM13" in report
    assert "R0JBB.LOG:7 | QSO: 1850 PH 2025-02-28 1210 R0JBB 2 AM13 R0CAA 3 HK06" in report
    assert "2 + 8 = 10" in report
    assert "2 из 3" in email.text
    assert "21.03.2025 23:59 UTC" in email.text
    assert world.tick(CLOSED + 9 * DAY).of("final") == []

    sent = world.tick(FINAL)
    assert sent.of("final").recipients == EVERYONE
    diploma = pdf_text(sent.one("final", A).files["R0CAA-diploma-SOAB.pdf"])
    assert all(words in diploma for words in ("Образцов Иван Ильич", "R0CAA", "II степени"))
    assert (world.tick(FINAL + 100 * DAY), world.status()["contests"][0]["phase"]) == ([], "final")


def test_a_week_of_downtime_across_the_deadlines_skips_nothing(world):
    world.submit("R0CAA")
    world.tick()
    world.submit("R0JBB", at=LATE - DAY)
    world.submit("R0LCC", at=LATE)
    world.submit("R0CAA", at=CLOSED)
    sent = world.tick(FINAL)
    assert [receipt.status for receipt in sent.of("receipt")] == ["accepted", "checklog", "refused"]
    assert sent.of("preliminary").recipients == EVERYONE
    assert world.tick(9 * DAY).of("final") == []  # the window for protests is whole
    assert world.tick(2 * DAY).of("final").recipients == EVERYONE


def test_a_protest_is_registered_and_finals_wait_for_its_answer(world, preliminary):
    world.reply(preliminary.one("preliminary", A), "Протест. В строке 8 номер принят верно.\n\n> цитата")
    sent = world.tick()
    assert "зарегистрирован под № 1" in sent.one("protest-receipt", A).text
    protest = sent.one("protest", JUDGE)
    assert "В строке 8 номер принят верно." in protest.text
    assert protest.files.keys() == {"R0CAA.txt", "R0CAA.LOG"}

    waiting = world.tick(FINAL)
    assert waiting.of("final") == []
    assert "Протест № 1" in waiting.one("digest").text
    world.reply(protest, "засчитать R0CAA 8 есть запись эфира\nответ 1 Протест удовлетворён.")
    world.tick()
    assert "Протест удовлетворён." in world.tick(PAST_UNDO_WINDOW).one("protest-answer", A).text
    assert "есть запись эфира" in world.tick(4 * DAY).one("final", A).files["R0CAA.txt"].decode()
    assert world.results()["R0CAA"]["score"] == 16


def test_late_and_automatic_replies_are_no_protests(world, preliminary):
    email = preliminary.one("preliminary", A)
    world.reply(email, "Я в отпуске", headers={"Auto-Submitted": "auto-replied"})
    world.reply(email, "Протестую!", at=FINAL)
    sent = world.tick()
    assert (sent.of("protest"), sent.one("protest-late").to, len(sent.of("final"))) == ([], A, 3)


def test_a_protest_in_a_new_email_is_known_by_its_sender(world, preliminary):
    world.mail(A, "Протест", "Прошу пересмотреть строку 8")
    assert "R0CAA" in world.tick().one("protest").subject


def test_finals_wait_for_a_held_log(world):
    world.submit_all()
    world.submit(sender="stranger@example.org")
    assert len(world.tick(CLOSED).of("preliminary")) == 3
    assert world.tick(FINAL).of("final") == []
    assert "Нужно ваше решение" in world.tick(4 * DAY).one("digest").text  # a reminder, with no other news
    world.decide("reject 4 не подтверждён")
    assert world.tick().of("final").recipients == EVERYONE


def test_only_those_whose_result_changes_are_told(world, preliminary):
    world.decide("penalty R0JBB 1 опоздание")
    assert world.tick().of("correction").recipients == ["r0jbb@example.org"]
    world.tick(FINAL)
    world.decide("disqualify R0LCC превышение мощности")
    sent = world.tick()
    assert sent.of("correction").recipients == EVERYONE
    assert "I степени" in pdf_text(sent.one("correction", A).files["R0CAA-diploma-SOAB.pdf"])
    assert not list((world.data / "results/dfo-hf-2025/certificates").glob("R0LCC*"))


def test_each_publication_can_wait_for_a_judges_approval(world):
    world.configure('publish = "approval"')
    world.submit_all()
    for moment, kind in ((CLOSED, "preliminary"), (FINAL, "final")):
        sent = world.tick(moment)
        assert (sent.recipients, list(sent.one("digest").files)) == ([JUDGE], ["protocol.pdf"])
        assert world.tick() == []
        world.mail(JUDGE, *sent.one("digest").link("утвердить"))
        assert world.tick().of(kind).recipients == EVERYONE


def test_a_judge_holds_publication_and_lets_it_go(world):
    world.submit_all()
    world.decide("hold ждём бумажные отчёты")
    assert world.tick(CLOSED).of("preliminary") == []
    world.decide("undo 1 дождались")
    assert world.tick().of("preliminary").recipients == EVERYONE


@pytest.mark.parametrize("remedy", ["config", "approval"])
def test_the_brake_stops_results_under_a_wrong_date(world, remedy):
    world.configure("start = 2025-02-27T12:00:00Z")
    world.submit_all()
    sent = world.tick(CLOSED)
    assert sent.recipients == [JUDGE]
    assert world.status()["healthy"] is False
    assert "Подтвердилось только 0 % связей" in sent.one("digest").text
    assert "R0CAA" not in "".join(path.name for path in (world.data / "results/dfo-hf-2025/site").rglob("*"))
    world.configure() if remedy == "config" else world.decide("approve так и было")
    assert world.tick().of("preliminary").recipients == EVERYONE


def test_a_moved_deadline_applies_to_emails_already_received(world):
    world.submit("R0CAA", at=LATE)
    world.submit("R0JBB", at=CLOSED)
    world.configure('publish = "approval"')
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["checklog", "refused"]
    world.configure("deadline = 2025-03-15T23:59:00Z")
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["accepted", "accepted"]
    assert {entry["status"] for entry in world.results().values()} == {"ranked"}


def test_the_digest_is_daily_and_only_with_news(world):
    world.submit("R0CAA")
    assert world.tick().of("digest").recipients == [JUDGE]
    world.submit("R0JBB")
    world.submit("R0LXX", dfo("R0LXX", "PK01", "3650 1205 1 R0CZZ 2 HK06"), subject="без позывного")
    assert world.tick().of("digest") == []
    text = world.tick(DAY).one("digest").text
    assert all(words in text for words in ("R0JBB ", "R0LXX: не принят", "С ними работали, но отчёта нет"))
    assert world.tick(DAY) == []
    assert "Осталось немного времени" in world.tick(DAY).one("digest").text


def test_the_public_list_of_logs_is_kept_current_and_holds_no_qsos(world):
    page = world.data / "results/dfo-hf-2025/site/index.html"
    world.submit(file=dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"))
    world.tick()
    html = page.read_text("utf-8")
    assert "R0CAA" in html
    assert "R0JBB" not in html
    assert "@example" not in html
    world.submit("R0JBB")
    world.tick()
    assert "R0JBB" in page.read_text("utf-8")


def test_the_protocol_shows_the_organisers_figures_or_says_that_there_are_none(world):
    def protocol():
        assert world.command("results", "--out", world.folder / "out").status == 0
        return pdf_text((world.folder / "out/protocol.pdf").read_bytes())

    world.submit_all()
    assert "организатор не задал исходные значения" in protocol()
    world.configure('norms = { top = 2, percent = { "КМС" = 90 } }\nremoval = { voided_percent = 30 }')
    text = protocol()
    assert "участников меньше 2" in text
    assert "снято связей — 1 из 3, а допускается не больше 30 %" in text
    world.decide("checklog R0CAA no ошибка не по его вине")
    assert all(words in protocol() for words in ("ВИП: 10", "Выполнена норма", "КМС — 90 %"))


def test_documents_that_cannot_be_made_hold_the_results_but_not_the_receipts(world):
    world.submit_all()
    (world.folder / "templates").mkdir()
    (world.folder / "templates/protocol.typ").write_text("#nonsense(")
    world.submit(at=CLOSED)
    sent = world.tick(status=1)
    assert [email.kind for email in sent] == ["receipt", "digest"]
    assert "protocol.typ" in sent[1].text
    (world.folder / "templates/protocol.typ").unlink()
    assert world.tick().of("preliminary").recipients == EVERYONE
