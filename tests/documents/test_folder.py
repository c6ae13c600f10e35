"""Tests the judges' folder, and the QSO lines that are attached to a protest."""

import io
import re
import zipfile
from urllib.parse import quote, unquote

import pytest

from robot.documents.blocks import Action, Item
from robot.documents.context import DocumentContext
from robot.documents.reports.disputes import disputed_lines
from robot.documents.results.judges_folder import judges_folder
from robot.files.kinds import File
from robot.language import Language
from robot.service.commands.script import read_decisions
from robot.service.delivery.command_grammar import format_command_line
from tests.support.browser import browse, needs_chromium
from tests.support.files import pdf_text
from tests.support.logs import DFO, Judged, dfo, rules_named

CONTEXT = DocumentContext(rules_named(DFO), Language("ru"))
LOGS = {
    "R0CAA": dfo(
        "R0CAA",
        "HK06",
        "3650 1200 1 R0JBB 1 AM13",
        "1850 1205 2 R0JBB 9 AM13",
        "7080 1310 3 R0JBB 7 AM13",
        "3650 1320 4 R0LCX/P 1 PK01",
        "3650 1330 5 R0FDD 1 SL01",
        "QSO: <script>alert(1)</script>",
        name="мой отчёт #1.log",
    ),
    "R0JBB": dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06", "1850 1205 2 R0CAA 2 HK06", operators=["Пробин, Яков"]),
    "R0LCC/P": dfo("R0LCC/P", "PK01", "3650 1320 1 R0CAA 4 HK06"),
}


def link(label, verb, *words):
    command = format_command_line(verb, "ru", *words)
    return Action(label, command, f"mailto:contest@example.org?subject=token&body={quote(command)}")


@pytest.fixture(scope="module")
def judged():
    return Judged(DFO, *LOGS.values())


@pytest.fixture(scope="module")
def folder(judged, tmp_path_factory):
    files = {call: [file] for call, file in LOGS.items()} | {"R0XYZ": [File("../a.log", b"1"), File("A.LOG", b"2")]}
    archive = judges_folder(judged.results, "preliminary", CONTEXT, files, link)
    zipfile.ZipFile(io.BytesIO(archive.data)).extractall(folder := tmp_path_factory.mktemp("folder"))
    return folder


def test_folder_contains_the_original_logs_and_the_protocol(folder):
    logs = [path.read_bytes() for path in (folder / "logs").rglob("*") if path.is_file()]
    assert sorted(logs) == sorted([b"1", b"2", *(file.data for file in LOGS.values())])
    assert "Предварительный протокол" in pdf_text((folder / "protocol.pdf").read_bytes())
    assert "не указан разряд оператора" in (folder / "index.html").read_text("utf-8")


def test_every_link_is_a_command_or_stays_in_the_folder(folder):
    for page in [folder / "index.html", *folder.glob("stations/*")]:
        text = page.read_text("utf-8")
        assert "<script" not in text
        for target, anchor in re.findall(r'(?:href|src)="(?!mailto:)([^"#]*)#?([^"]*)"', text):
            linked_page = (page.parent / unquote(target)).read_bytes()
            assert not anchor or f'id="{anchor}"'.encode() in linked_page


def test_every_command_in_the_folder_can_be_parsed(folder, judged):
    pages = "".join(page.read_text("utf-8") for page in folder.glob("stations/*"))
    commands = set(map(unquote, re.findall('body=([^"]*)"', pages)))
    assert {command.split()[0] for command in commands} == {"засчитать", "снять", "контроль", "группа"}
    for command in commands:
        first, *_ = read_decisions(command, judged.results.filings, CONTEXT.rules, "judge", CONTEXT.rules.calendar.end)
        assert (first.call, first.reason.split()[0]) == (command.split()[1], "по")


_VISIBLE_QSOS_JS = """(page.querySelector("#lost")?.click(),
[...page.querySelectorAll(".qso")].filter(row => row.offsetHeight).map(
  row => [row.matches(":target"), row.querySelectorAll("code").length,
          ...[...row.querySelectorAll(".verdict a")].map(link => new URL(link.href).searchParams.get("body"))]))"""


@needs_chromium
def test_a_judge_follows_a_lost_qso_to_the_partners_page(folder):
    index, mine, theirs = browse(folder, ["a[href*=R0CAA]", ".void small a"], _VISIBLE_QSOS_JS)
    assert index == ["Судейская папка", True, []]
    assert mine[:2] == ["R0CAA", True]
    assert [row[1] for row in mine[2]] == [2, 3, 2, 1, 1]
    reason = "по итогам сверки отчётов"
    assert theirs == ["R0JBB", True, [[True, 2, f"засчитать R0JBB 7 {reason}", f"засчитать R0JBB 7 обоим {reason}"]]]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("Не согласен со снятием связей с r0jbb", [7, 8]),
        ("Связь с R0JBB в 13:10 была. R0CAA", [8]),
        ("Прошу засчитать строки 7-8 и 10", [7, 8, 10]),
        ("Строка 7: R0JBB передал 9", [7]),
        ("Я работал с R0LCC", [9]),
        ("В 1330 связь была, письмо от 12.05.2025", [10]),
        ("Не согласен!", [7, 8, 9, 10, 11]),
    ],
)
def test_a_protest_comes_with_the_lines_that_it_disputes(judged, text, lines):
    blocks = disputed_lines(judged["R0CAA"], judged.results, text, CONTEXT, link)
    assert [int(block.quotes[0][0].rpartition(":")[2]) for block in blocks if isinstance(block, Item)] == lines


def test_a_disputed_line_is_shown_with_the_partners_line(judged):
    _, item = disputed_lines(judged["R0CAA"], judged.results, "строка 7", CONTEXT)
    assert item.quotes[1] == ("R0JBB.LOG:7", "QSO: 1850 PH 2025-02-28 1205 R0JBB 2 AM13 R0CAA 2 HK06")
    assert item.actions == []
