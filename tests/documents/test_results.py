"""Tests the output files of a judged contest by opening them as their readers would."""

import csv
import io
import shutil
from datetime import UTC, datetime

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook
from pypdf import PdfReader

from robot.documents.context import DocumentContext
from robot.documents.results.certificates import render_certificate, sample_certificate
from robot.documents.results.output import write_all
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.language import Language
from tests.support.browser import browse, needs_chromium
from tests.support.files import PICTURE, pdf_pages, pdf_text
from tests.support.logs import DFO, SAMARA, Judged, edi, rules_named
from tests.support.world import LOGS

HOSTILE = '=SUM(A1) <script>document.title="x"</script> #panic() *$\x1b[2J'
PRIVATE = {"RHBBS": "home@example.org", "RAdr1": "ул. Тайная, 5", "nalOpName1": "Пробин;Яков", "nalOpYear1": "1967"}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    files = [
        edi(
            "R4HAA/P",
            "LO43RA",
            "241109;1700;R4HBB;1;59;001;59;001;;LO43RB",
            "241109;1705;R4HCC;1;59;002;59;001;;LO53AA",
            f"241109;xx;{HOSTILE} write to home@example.org",
            band="432 MHz",
            name="<b>a.edi",
            nalOpRazr1="4",
            **PRIVATE,
        ),
        edi("R4HBB", "LO43RB", "241109;1700;R4HAA/P;1;59;001;59;001;;LO43RA", band="432 MHz"),
    ]
    named = Decision(
        verb="name", call="R4HBB", value=sanitise_line(HOSTILE), reason="", author="", time=datetime.now(UTC)
    )
    judged = Judged(SAMARA, *files).results
    results, folder = judge_filings(judged.filings, judged.rules, [named]), tmp_path_factory.mktemp("out")
    write_all(folder, results, "final", DocumentContext(judged.rules, Language("ru")), lambda items, _: iter(items))
    return folder


def test_the_protocol_has_what_a_federation_expects(out):
    text = pdf_text((out / "protocol.pdf").read_bytes())
    for words in (
        "Итоговый протокол",
        "R4HAA/P Пробин Яков 1967 КМС Самарская область LO43RA 3 1",
        "золотая медаль",
        "Главный секретарь",
    ):
        assert words in text
    assert "#panic()" in text


def test_the_workbook_holds_numbers_and_no_formulas(out):
    cells = [cell for sheet in load_workbook(out / "protocol.xlsx") for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"n", "s"}
    assert 7.5 in [cell.value for cell in cells]
    assert any(str(cell.value).startswith("=SUM(A1)") for cell in cells)


def test_the_csv_opens_in_russian_excel(out):
    data = (out / "results.csv").read_bytes()
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=";"))
    assert data.startswith(b"\xef\xbb\xbf")
    assert [(row["Результат"], row["Операторы"][:6]) for row in rows] == [("7,5", "Пробин"), ("7,5", "'=SUM(")]


def test_file_names_are_safe_and_reports_have_no_terminal_escapes(out):
    assert sorted(path.name for path in (out / "reports").iterdir()) == ["R4HAA_P.txt", "R4HBB.txt"]
    report = (out / "reports/R4HAA_P.txt").read_text("utf-8")
    assert "Отчёт R4HCC не получен" in report
    assert "\x1b" not in report
    assert len(list((out / "certificates").glob("R4HAA_P-*.pdf"))) == 2


def test_judging_again_gives_the_same_certificates_and_removes_the_stale(tmp_path):
    def written(*calls):
        results = Judged(DFO, *(LOGS[call] for call in calls)).results
        write_all(
            tmp_path, results, "final", DocumentContext(results.rules, Language("ru")), lambda items, _: iter(items)
        )
        return {path.name: path.read_bytes() for path in (tmp_path / "certificates").iterdir()}

    first = written(*LOGS)
    assert all(name[:5] in pdf_text(data) for name, data in first.items() if name.startswith("R0"))
    assert not [name for name in written("R0CAA", "R0JBB") if "R0LCC" in name]
    assert written(*LOGS) == first


def test_the_site_shows_nothing_private_and_needs_no_network(out):
    pages = "".join(path.read_text("utf-8") for path in (out / "site").rglob("*.html"))
    assert not [
        text for text in ("home@", "Тайная", "1967", "<script>document", "<b>a", "http:", "https:") if text in pages
    ]


@needs_chromium
def test_the_site_works_from_a_folder_on_a_phone(out, tmp_path):
    charts = '[...page.querySelectorAll("svg")].filter(chart => chart.getBBox().height > 100).length'
    assert browse(shutil.copytree(out / "site", tmp_path / "site"), ["a[href*=R4HAA]", "nav a:last-child"], charts) == [
        ["Итоговые результаты", True, 0],
        ["R4HAA/P", True, 2],
        ["Полученные отчёты", True, 0],
    ]


@pytest.mark.parametrize(
    "name", ["Ли", "Образцова-Примерова-Макетова Александра-Валентина Константиновна " * 3, "Ж" * 150]
)
def test_any_name_fits_a_certificate_of_one_page(name):
    context = DocumentContext(rules_named(DFO), Language("ru"))
    file = render_certificate(
        replace(sample_certificate(context), name=name, detail="R0CAA (Пробин Яков); " * 15), context
    )
    (page,) = pdf_pages(file.data)
    assert "".join(name.split()) in "".join(page.split())
    assert PdfReader(io.BytesIO(file.data)).metadata.title == f"Диплом: {name.strip()}"


def test_the_preview_uses_the_organisers_design(world):
    for name in ("logo.png", "paper.png"):
        (world.folder / name).write_bytes(PICTURE)
    signers = '[{ role = "Глава", name = "Пробин" }]'
    world.configure(f'certificate = {{ logo = "logo.png", background = "paper.png", signatories = {signers} }}')
    path = world.folder / "preview.pdf"
    assert world.command("certificate", "--out", path).status == 0
    assert "Глава Пробин" in pdf_text(path.read_bytes())
    assert PdfReader(path).pages[0]["/Resources"]["/XObject"]
    (world.folder / "logo.png").write_text("not a picture")
    done = world.command("certificate", "--out", path)
    assert done.status == 1
    assert "picture" in done.err


def test_an_entrants_text_is_escaped_in_emails_logs_and_sql(world):
    data = LOGS["R0CAA"].data.replace(b"END-OF", f"QSO: {HOSTILE}\nEND-OF".encode())
    world.submit(file=File("'); DROP TABLE letters;--<i>.log", data), subject="R0CAA SOAB <img src=x> {call} {{ 7*7 }}")
    world.mail("asker@example.org", "Вопрос <img src=x> {call} {{ 7*7 }}", HOSTILE)
    sent = world.tick()
    assert "'); DROP TABLE letters;--<i>.log" in sent.one("receipt", "r0caa@example.org").text
    assert "{call} {{ 7*7 }}" in sent.one("digest").text
    assert not [mark for mark in ("<script", "<img", "<i>", "\x1b") for message in sent if mark in message.html]
    assert "\x1b" not in world.last_run.err + "".join(message.text for message in sent)
