"""An answer to a question is private. Only the ruling on a protest is published."""

import gzip

from openpyxl import load_workbook

from robot.service.app import stored_logs
from robot.service.publishing import edition_files
from tests.support.files import pdf_text
from tests.support.world import CLOSED, address_of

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
        earlier_release.setattr(stored_logs, "private_answer_numbers", lambda *_: set())
        earlier_release.setattr(edition_files, "_NO_PRIVATE_ANSWERS", "")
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
