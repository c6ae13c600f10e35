"""An answer to a question is private. Only the ruling on a protest is published."""

import gzip

import pytest
from openpyxl import load_workbook

from robot.demo.mail_client import mailto_links
from robot.judging.decisions import Decision
from robot.service.app import private_answers
from robot.service.publishing import edition_files
from tests.support.files import pdf_text
from tests.support.world import CLOSED, DAY, JUDGE, PAST_UNDO_WINDOW, address_of

SECRET = "Справку от врача получили"


def published_text(world):
    """Return the text of everything in the contest's results folder."""
    folder = world.results_folder
    texts = [path.read_text("utf-8") for kind in ("html", "txt", "json", "csv") for path in folder.rglob(f"*.{kind}")]
    texts.append(pdf_text((folder / "protocol.pdf").read_bytes()))
    texts.append(str([list(sheet.values) for sheet in load_workbook(folder / "protocol.xlsx")]))
    texts.append(gzip.decompress((folder / "inputs.json.gz").read_bytes()).decode())
    return " ".join(texts)


def answer_a_question(world):
    world.submit_all()
    world.mail(address_of("R0CAA"), "Вопрос", "Скажите, дошла ли до вас моя справка?")
    world.tick()
    world.decide(f"answer 1 {SECRET}")
    assert SECRET in world.tick().one("answer", address_of("R0CAA")).text


def test_only_the_ruling_on_a_protest_is_published(world):
    answer_a_question(world)
    world.tick(CLOSED)
    world.mail(address_of("R0JBB"), "Протест R0JBB", "Протест: прошу засчитать связь в строке 7.")
    world.tick()
    world.decide("answer 2 Протест отклонён, номер искажён")
    world.tick()
    text = published_text(world)
    assert "Протест отклонён, номер искажён" in text
    assert SECRET not in text
    assert "обращение № 1" not in text


def test_documents_that_an_earlier_release_published_with_an_answer_are_rewritten(world, monkeypatch):
    answer_a_question(world)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(private_answers, "private_answer_numbers", lambda *_: set())
        earlier_release.setattr(edition_files, "private_answer_numbers", lambda *_: set())
        world.tick(CLOSED)
    assert SECRET in published_text(world)
    sent = world.tick()
    assert SECRET not in published_text(world)
    assert sent == []


def test_a_question_that_an_earlier_release_filed_as_a_protest_stays_private(world):
    answer_a_question(world)
    with world.store() as store:
        store.tickets.db.execute("UPDATE matters SET kind = 'protest'")
    world.tick(CLOSED)
    assert SECRET not in published_text(world)


RULING = "Номер в строке 8 принят неверно"


def file_protest(world, subject="Протест", text="Строка 8 верна."):
    """Publish the preliminary results, mail a protest, and return what the robot sent."""
    world.submit_all()
    world.tick(CLOSED)
    world.mail(address_of("R0CAA"), subject, text)
    return world.tick()


def answer(world, text, number=1):
    """Answer a ticket in reply to the latest email to the judge, and return the confirmation."""
    world.reply([email for email in world.sent if email.to == JUDGE][-1], f"ответ {number} {text}")
    return world.tick().one("decision")


def published_later(world):
    world.tick(PAST_UNDO_WINDOW)
    return published_text(world)


def test_a_ruling_is_announced_as_public_and_printed_as_a_ruling(world):
    sent = file_protest(world, "Апелляция", "Подаю апелляцию на строку 8.")
    assert "публикуются" in sent.one("protest-receipt").text
    assert "будет напечатан в протоколе" in " ".join(sent.one("protest").text.split())
    assert "будет напечатано в протоколе" in " ".join(answer(world, RULING).text.split())
    text = published_later(world)
    assert RULING in text
    assert "R0CAA: решение по протесту № 1" in text


def test_the_ruling_on_a_protest_that_was_confirmed_by_button_is_printed(world):
    question = file_protest(world, "Строка 8", "Связь снята напрасно.").one("help")
    world.mail(question.to, *mailto_links(question.message)[0])
    subject, body = world.tick().one("protest").link("ответ")
    world.mail(JUDGE, subject, f"ответ {body.split()[1]} {RULING}")
    world.tick()
    assert RULING in published_later(world)


@pytest.mark.parametrize("is_late", [False, True])
def test_one_click_keeps_a_ruling_private(world, is_late):
    file_protest(world)
    confirmation = answer(world, SECRET)
    if is_late:
        world.tick(PAST_UNDO_WINDOW)
    world.mail(JUDGE, *confirmation.link("печатать 1 нет"))
    assert ("уже мог быть опубликован" in " ".join(world.tick().one("decision").text.split())) == is_late
    assert SECRET not in published_later(world)
    assert SECRET in world.sent.one("protest-answer").text


def test_an_answer_to_a_protest_with_a_later_email_is_private_until_the_judge_says_otherwise(world):
    file_protest(world)
    world.mail(address_of("R0CAA"), "Личное", "Можно выслать медаль на другой адрес?")
    world.tick()
    world.tick(DAY)
    confirmation = answer(world, RULING)
    assert "Это личный ответ" in confirmation.text
    assert RULING not in published_later(world)
    world.mail(JUDGE, *confirmation.link("печатать 1 да"))
    world.tick()
    assert "R0CAA: решение по протесту № 1" in published_later(world)


def test_a_second_answer_to_a_protest_is_private(world):
    file_protest(world)
    answer(world, RULING)
    answer(world, SECRET)
    text = published_later(world)
    assert RULING in text
    assert SECRET not in text


def test_the_answer_to_a_question_cannot_be_made_public(world):
    answer_a_question(world)
    assert world.command("decide", "print", "1", "yes").status == 1


def test_a_question_filed_as_a_protest_before_an_upgrade_and_answered_after_it_is_private(world):
    file_protest(world, "Вопрос", "Дошла ли моя справка?")
    with world.store() as store:
        store.tickets.db.execute("UPDATE matters SET kind = 'protest'")
    world.decide(f"answer 1 {SECRET}")
    assert SECRET not in published_later(world)


@pytest.mark.parametrize(("subject", "is_public"), [("Протест", True), ("Строка 8", False)])
def test_an_answer_stored_by_an_earlier_release_is_public_only_if_the_sender_wrote_protest(world, subject, is_public):
    file_protest(world, subject)
    with world.store() as store:
        store.tickets.db.execute("UPDATE matters SET kind = 'protest'")
        stored = Decision(verb="answer", call="R0CAA", target=1, reason=RULING, author="judge", time=CLOSED)
        store.journal.append("dfo-hf-2025", stored)
    assert (RULING in published_later(world)) == is_public


@pytest.mark.parametrize("rules_change", [False, True])
def test_an_answer_made_private_leaves_the_documents_during_a_hold(world, rules_change):
    file_protest(world)
    world.decide(f"answer 1 {RULING}")
    world.tick()
    assert RULING in published_text(world)
    report = (world.results_folder / "reports/R0JBB.txt").read_text("utf-8")
    world.decide("hold checking")
    world.decide("penalty R0JBB 50% test")
    if rules_change:
        world.configure("deadline = 2025-02-28T23:59:00Z")  # every log is now late
    world.decide("print 1 no")
    sent = world.tick()
    assert RULING not in published_text(world)
    assert (world.results_folder / "reports/R0JBB.txt").read_text("utf-8") == report
    assert sent.of("correction") == []
