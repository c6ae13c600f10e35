"""From an email in the mailbox to its receipt."""

from datetime import UTC, datetime, timedelta

import pytest

from robot.files.kinds import File
from robot.regulation.loading import find_rules
from tests.support.files import zipped
from tests.support.logs import DFO, SAMARA, dfo, edi
from tests.support.world import CLOSED, JUDGE, LATE, LOGS, OPEN

A = "r0caa@example.org"
LOG = LOGS["R0CAA"]
CORRECTED = dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13")


def changed(old, new):
    return File(LOG.name, LOG.data.replace(old, new))


def test_a_receipt_is_a_reply_that_says_what_was_understood(world):
    world.submit("R0JBB")
    email = world.submit(
        headers={"Reply-To": "other@example.org"}, file=changed(b"\nCAT", b"\nEMAIL: x@example.org\nCAT")
    )
    sent = world.tick()
    receipt = sent.one("receipt", A)
    assert (receipt.status, receipt.message["In-Reply-To"]) == ("accepted", email["Message-ID"])
    assert receipt.message["Auto-Submitted"] == "auto-replied"
    assert receipt.message["X-Auto-Response-Suppress"] == "DR, RN, NRN, OOF, AutoReply"
    for words in (
        "Отчёт R0CAA принят",
        "SOAB — один оператор",
        "Образцов Иван Ильич (КМС)",
        "3 (160 м — 1, 80 м — 2)",
        "16, если все связи подтвердятся",
        "05.03.2025 23:59 UTC",
        "06.03.2025 09:59",
    ):
        assert words in receipt.text
        assert words in receipt.html
    assert "R0JBB" not in receipt.text  # nor a hint of what that log holds
    assert sent.recipients == [JUDGE, A, "r0jbb@example.org"]
    assert world.tick() == []


def test_every_problem_is_named_at_once_and_repeats_fold(world):
    outside = [f"3650 22{n:02} {n} R0JBB {n} AM13" for n in range(3, 12)]
    file = dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", "3650 1201 1 R0JBB 2 AM13", "3650 12xx 2 R0LCC 1 PK01",
               *outside, name="log.txt")  # fmt: skip
    world.submit(file=file)
    receipt = world.tick().one("receipt")
    assert (receipt.status, receipt.text.count("вне времени соревнований")) == ("accepted", 1)
    assert (
        "log.txt, строка 8 (записано «12xx») | QSO: 3650 PH 2025-02-28 12xx R0CAA 2 HK06 R0LCC 1 PK01" in receipt.text
    )
    for words in ("по образцу R0CAA.LOG", "передан повторно", "И ещё 4: log.txt: 14, 15, 16, 17", "п. 7.5", "п. 9.2"):
        assert words in receipt.text


REFUSALS = {
    "pasted": ({"text": LOG.data.decode()}, "вставлен в текст"),
    "cloud": ({"text": "Отчёт: https://cloud.mail.ru/public/abc"}, "облачное хранилище"),
    "adif": ({"files": [File("R0CAA.LOG", b"<EOH><CALL:5>R0JBB<EOR>")]}, "ADIF"),
    "word": ({"files": [File("R0CAA.docx", zipped({"word/document.xml": b""}))]}, "Word"),
    "edi": ({"files": [edi("R0CAA", "PN78MM")]}, "прислано другое: EDI"),
    "rar": ({"files": [File("a.rar", b"Rar!\x1a\x07")]}, "RAR"),
    "7z": ({"files": [File("a.7z", b"7z\xbc\xaf\x27\x1c")]}, "7z"),
    "damaged zip": ({"files": [File("a.zip", zipped({"a": LOG.data})[:60])]}, "ZIP не открывается"),
    "bomb": ({"files": [File("a.zip", zipped({"a": bytes(30_000_000)}))]}, "больше 25 МБ"),
    "no qso": ({"files": [changed(b"2025-02-28", b"today")]}, "нет ни одной связи"),
    "no call": ({"files": [changed(b"CALLSIGN: R0CAA", b"CALLSIGN:")]}, "нет вашего позывного"),
    "no district": ({"files": [changed(b"LOCATION: HK06", b"LOCATION:")]}, "LOCATION: HK06"),
    "subject without call": ({"files": [LOG], "subject": "Отчёт SOAB"}, "нет позывного"),
    "subject without category": ({"files": [LOG], "subject": "R0CAA"}, "не указана зачётная группа"),
    "another call": ({"files": [LOG], "subject": "R0CAB SOAB"}, "указан позывной R0CAB"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_names_its_cause_and_displaces_nothing(world, case):
    options, words = REFUSALS[case]
    world.submit(file=CORRECTED)
    world.mail(A, **{"subject": "R0CAA SOAB", **options})
    good, bad = world.tick().of("receipt")
    assert (good.status, bad.status) == ("accepted", "refused")
    assert words in bad.text
    assert "Как исправить" in bad.text
    assert world.counted_files() == [CORRECTED.data]


def test_a_forgotten_file_is_refused(world):
    world.mail(A, "R0CAA SOAB")
    receipt = world.tick().one("receipt")
    assert receipt.status == "refused"
    assert "не приложен файл" in receipt.text


def test_the_rule_file_sets_each_severity(world):
    strict = (
        find_rules(DFO)
        .read_text("utf-8")
        .replace('file_name = { severity = "warn"', 'file_name = { severity = "refuse"')
    )
    (world.folder / "rules").mkdir()
    (world.folder / "rules" / f"{DFO}.toml").write_text(strict, "utf-8")
    world.submit(file=File("log.txt", LOG.data))
    assert world.tick().one("receipt").status == "refused"


def test_a_later_log_replaces_the_earlier_and_both_are_kept(world):
    world.submit()
    world.submit(file=CORRECTED, folder="Spam")  # read first, though it came second
    assert "заменяет отчёт" in world.tick().of("receipt")[1].text
    assert world.counted_files() == [CORRECTED.data]
    world.command("export", "--all", "--out", world.folder / "all")
    assert {path.read_bytes() for path in (world.folder / "all/versions").rglob("*.LOG")} == {LOG.data, CORRECTED.data}


@pytest.mark.parametrize(
    ("received", "status"),
    [
        ("2025-03-05T23:59:59Z", "accepted"),
        ("2025-03-06T00:00:00Z", "checklog"),
        ("2025-03-11T09:59:59+10:00", "checklog"),
        ("2025-03-11T00:00:00Z", "refused"),
    ],
)
def test_deadlines_go_by_the_servers_time_to_the_second(world, received, status):
    world.submit(at=datetime.fromisoformat(received), headers={"Date": "Sat, 01 Mar 2025 10:00:00 +0000"})
    sent = world.tick(CLOSED)
    assert sent.one("receipt").status == status
    assert ("до срока, но получено после" in sent.one("digest").text) == (status != "accepted")


def test_a_late_log_never_displaces_one_that_came_in_time(world):
    world.submit()
    world.submit(file=CORRECTED, at=LATE)
    assert "не заменяет отчёт, присланный вовремя" in world.tick().of("receipt")[1].text
    assert (world.counted_files(), world.results()["R0CAA"]["status"]) == ([LOG.data], "ranked")


def test_the_subject_gives_the_category(world):
    world.submit("R0CAA", subject="Fwd: r0саа для контроля")
    world.submit("R0JBB", subject="R0JBB SOAB-LP")
    assert [receipt.status for receipt in world.tick().of("receipt")] == ["checklog", "accepted"]
    assert {call: entry["category"] for call, entry in world.results().items()} == {
        "R0CAA": "CHECKLOG",
        "R0JBB": "SOAB-LP",
    }


def test_several_stations_in_one_email_get_one_reply(world):
    archive = File("club.zip", zipped({file.name: file.data for file in LOGS.values()}))
    world.mail("club@example.org", "Отчёты клуба", files=[archive, File("logo.png", b"\x89PNG")])
    receipt = world.tick().one("receipt", "club@example.org")
    assert (receipt.status, [call for call in LOGS if f"Отчёт {call} принят" not in receipt.text]) == ("accepted", [])
    assert len(world.counted_files()) == 3


def test_bands_come_in_any_emails_and_a_resent_band_replaces_only_itself(world):
    def band(name, count, locator="LO43RA"):
        return edi(
            "R4HAA",
            locator,
            *(f"241109;170{n};R4HB{'ABC'[n]};1;59;{n + 1};59;1;;LO43RB" for n in range(count)),
            band=name,
        )

    world.configure(rules=SAMARA)
    world.now = datetime(2024, 11, 11, tzinfo=UTC)
    for file in (band("144 MHz", 1), band("432 MHz", 1), resent := band("144 MHz", 2, "LO43RC")):
        world.mail("r4haa@example.org", "", files=[file])
    last = world.tick().of("receipt")[-1]
    assert "R4HAA_144.EDI (144 МГц); R4HAA_432.EDI (432 МГц)" in last.text
    assert "противоречат друг другу" in last.text
    assert world.counted_files() == sorted([resent.data, band("432 MHz", 1).data])


def test_receipts_in_english(world):
    world.configure(top='language = "en"')
    world.submit()
    assert "accepted" in world.tick().one("receipt").text.partition("\n\n")[2][:60]


def test_the_mailbox_is_read_in_the_right_folders_and_left_as_it_was(dovecot_world):
    world = dovecot_world
    world.submit("R0CAA", at=datetime(2025, 2, 28, 11, 59, tzinfo=UTC), sender="early@example.org")
    world.submit("R0CAA", at=OPEN, folder="INBOX/Радио")
    world.submit("R0JBB", folder="Нежелательное")
    world.submit("R0LCC", folder="INBOX/Ушло")
    world.submit("R0LCC", folder="Архив")
    assert world.tick().of("receipt").recipients == [A, "r0jbb@example.org"]
    with world.imap.client() as client:
        for folder, count in (("INBOX", 1), ("INBOX/Радио", 1), ("Нежелательное", 1)):
            assert client.folder_status(folder, ["MESSAGES", "UNSEEN"]) == {b"MESSAGES": count, b"UNSEEN": count}
    world.configure(mailbox='folders = ["Архив"]')
    assert world.tick().of("receipt").recipients == ["r0lcc@example.org"]


def test_a_question_gets_one_answer_and_reaches_the_judges(world):
    world.mail("novice@example.org", "Вопрос", "Куда слать отчёт?")
    sent = world.tick()
    assert "прикрепите к письму файл" in sent.one("receipt", "novice@example.org").text
    assert "Куда слать отчёт?" in sent.one("digest").text
    world.reply(sent.one("receipt"), "Спасибо!")
    assert world.tick() == []


def test_spam_lists_and_machines_get_no_answer(world):
    world.mail("shop@example.org", "Скидки", "Только сегодня https://example.org/sale")
    world.mail("prince@example.org", "Inheritance", "Write to me", folder="Spam")
    world.mail("list@example.org", "R0CAA SOAB", headers={"List-Id": "<club.example.org>"})
    world.mail("away@example.org", "Re: R0CAA SOAB", headers={"Auto-Submitted": "auto-replied"})
    world.mail("contest@example.org", "R0CAA SOAB")
    assert set(world.tick().recipients) <= {JUDGE}


def test_a_log_from_a_machine_is_kept_unanswered(world):
    world.submit(headers={"Precedence": "bulk"})
    assert (world.tick().recipients, world.counted_files()) == ([JUDGE], [LOG.data])


def test_a_bounce_of_our_email_reaches_the_judges_and_its_attachment_is_no_log(world):
    world.submit()
    receipt = world.tick().one("receipt")
    world.mail("mailer-daemon@example.org", "Undelivered", f"Message-ID: {receipt.id}", [CORRECTED])
    sent = world.tick(timedelta(days=1))
    assert (sent.recipients, world.counted_files()) == ([JUDGE], [LOG.data])
    assert all(words in sent.one("digest").text for words in (f"не доставлено на {A}", CORRECTED.name))


def test_other_peoples_awkward_emails_pass_through_intake(world, shared):
    bounces = [path for path in (shared / "letters/sisimai").glob("*.eml") if "not-bounce" not in path.name]
    for path in bounces:
        world.deliver(path.read_bytes())
    assert set(world.tick().recipients) <= {JUDGE}
    emails = {path.read_bytes() for path in (shared / "letters").rglob("*.eml")}
    with world.store() as store:
        for raw in emails:
            store.emails.add(raw, world.now, "INBOX", spam=False)
    world.tick()
    with world.store() as store:
        assert [store.emails.count(state) for state in ("new", "aside")] == [0, 0]
        assert store.emails.count("done") >= len(emails) > 50


def test_an_organisers_wording_that_no_longer_fits_costs_no_receipt(world):
    (messages := world.folder / "templates/messages").mkdir(parents=True)
    wordings = 'status.accepted.ru = "Есть {callsign}"\nheading.terms.ru = "Календарь"\ngone.ru = "Было"'
    (messages / "receipt.toml").write_text(wordings, "utf-8")
    world.submit()
    text = world.tick().one("receipt").text
    assert "Отчёт R0CAA принят" in text
    assert "Календарь" in text
    assert world.command("doctor").status == 1
