"""Tests the content and layout of the protocol, and the Russian wording of the documents that go with it."""

import re
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

from robot import load_rules
from robot.documents.blocks import Grid, Page
from robot.documents.context import DocumentContext
from robot.documents.formats.pdf import protocol_pdf
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.documents.results.declension import genitive
from robot.documents.results.full_tables import ProtocolTables
from robot.documents.results.output import write_all
from robot.documents.results.protocol import protocol_page
from robot.judging.decisions import Decision
from robot.language import Figure, Language
from robot.regulation.tables.results import Norms
from tests.support.files import pdf_pages, pdf_text
from tests.support.logs import DFO, OMSK, SAMARA, Judged, edi, round_robin

RU = Language("ru")
CREW = ["Пробин, Яков, Ильич, 1990, 1", "Моделин, Глеб, Юрьевич, 1991, 2", "Эскизов, Юрий, Ильич, 1950, МС, , , Тренер"]


@pytest.fixture(scope="module")
def far_east():
    stations = {
        "R0CA": ("HK01", 2, {"header": "CLAIMED-SCORE: 77"}),
        "R0JM": ("AM01", 1, {"category": "MOAB", "operators": CREW}),
        "R9OS": ("NS01", 0),
    }
    return Judged(DFO, *round_robin(stations)).results


def protocol(results):
    return protocol_page(ProtocolTables(results, DocumentContext(results.rules, RU)), "final")


def written(results, folder):
    """Write all documents to `folder`, and return the text of each human-readable file by its relative path."""
    write_all(folder, results, "final", DocumentContext(results.rules, RU), lambda items, _: iter(items))
    texts = {path: path.read_text("utf-8") for kind in ("txt", "csv", "html") for path in folder.rglob(f"*.{kind}")}
    texts |= {path: pdf_text(path.read_bytes()) for path in folder.rglob("*.pdf")}
    book = load_workbook(path := folder / "protocol.xlsx")
    texts[path] = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row if cell is not None)
    return {str(path.relative_to(folder)): text for path, text in texts.items()}


def test_protocol_shows_the_event_and_each_athletes_details(far_east, tmp_path):
    texts = written(far_east, tmp_path)
    for name in ("protocol.pdf", "protocol.xlsx"):
        for words in ("среди мужчин и женщин", "Минспорт", "2145000017033510", "1450061811Я", "по месту нахождения"):
            assert words in texts[name]
        assert "Образцов Иван Ильич 1970 КМС Хабаровский край HK01 4 4 77 6 12 0 18" in " ".join(texts[name].split())
        assert re.search(r"1990\s1991 I\sII Амурская область AM01 Эскизов Юрий Ильич 3 3 16 4 12", texts[name])
        assert "SO-DX-SFO — один оператор, СФО (неофициальный зачёт)" in texts[name]
    assert not [name for name, text in texts.items() if name.startswith("site") and re.search("1970|1990", text)]
    assert any("сборная команда Хабаровского края" in text for text in texts.values())
    assert not [name for name, text in texts.items() if re.search("TEAMS|CHECKLOG", name + text)]


def test_columns_line_up_from_table_to_table(far_east):
    *personal, teams = [block for block in protocol(far_east).blocks if isinstance(block, Grid)][:4]
    assert len({(tuple(grid.header), tuple(grid.widths)) for grid in personal}) == 1
    assert (sum(teams.widths), teams.widths[-1]) == (sum(personal[0].widths), personal[0].widths[-1])


def test_a_junior_with_a_penalty_and_a_large_score(tmp_path):
    calls = [f"R9MB{letter}" for letter in "ABCDE"]
    mine = [f"211218;1400;{call};1;15;001;70;001;;MO74RA" for call in calls]
    logs = [edi("R9MJJ", "MO34RA", *mine, band="10 GHz", PAdr1="")]
    logs += [edi(call, "MO74RA", "211218;1400;R9MJJ;1;70;001;15;001;;MO34RA", band="10 GHz") for call in calls]
    texts = written(Judged(OMSK, *logs).results, tmp_path)
    assert "Омская область MO34RA 5 5 14 015 14 000 15 700,75 13 314,25" in texts["protocol.pdf"]
    assert "13\xa0314,25" in texts["site/index.html"]
    assert "13\xa0314,25" in texts["reports/R9MJJ.txt"]
    assert "13314,25" in texts["results.csv"]
    assert "Дополнительные очки за свой возраст, на каждом диапазоне" in texts["reports/R9MJJ.txt"]
    assert "в зачёте «Юниоры»" in texts["reports/R9MJJ.txt"]
    assert not [name for name, text in texts.items() if "JUNIORS" in name + text]


def test_a_deciding_tie_break_is_explained_and_standing_ids_are_hidden(tmp_path):
    def log(call, *others):
        return edi(call, "LO43RA", *(f"241109;1700;{other};1;59;001;59;001;;LO43RA" for other in others))

    rules = load_rules(SAMARA)
    rules = replace(rules, scoring=replace(rules.scoring, tie_break="confirmed_share"))
    logs = log("R4HAA", "R4LBB", "R4PCC"), log("R4LBB", "R4HAA", "R4HXX", "R4HYY"), log("R4PCC", "R4HAA")
    texts = written(Judged(rules, *logs).results, tmp_path)
    assert "R4PCC — 1 из 1 (100 %); R4LBB — 1 из 3 (33,3 %)" in texts["protocol.pdf"]
    assert not [name for name, text in texts.items() if "GUESTS" in name + text]


@pytest.mark.parametrize(("top", "words"), [(1, "ВИП: 18 — результат победителя."), (2, "участников меньше 2")])
def test_the_benchmark_score_is_explained(top, words):
    rules = replace(load_rules(DFO), norms=Norms(standings=("SOAB",), top=top))
    logs = round_robin({"R0CA": ("HK01", 2), "R9OA": ("NS01", 0), "R9OB": ("NS02", 0)})
    assert words in page_text(protocol(Judged(rules, *logs).results), RU)


def test_a_range_of_rejected_logs_is_one_row(far_east):
    now = datetime(2025, 3, 11, tzinfo=UTC)
    journal = [
        Decision(number=n, verb="reject", call=f"R0X{n}A", target=n, reason="спам", author="judge", time=now)
        for n in range(1, 41)
    ]
    grids = [block for block in protocol(replace(far_east, journal=journal)).blocks if isinstance(block, Grid)]
    (row,) = grids[-1].rows
    assert row[0] == "1–40"
    assert "ещё по 39 отчётам" in row[2]
    assert "R0X40A" in row[2]


def test_moving_the_contest_to_another_year_clears_its_ekp_number():
    start = datetime(2026, 2, 27, 12, tzinfo=UTC)
    assert (load_rules(DFO, start=start).event.ekp, load_rules(DFO, start=start).event.vrvs) == ("", "1450061811Я")
    assert "2026 г." in load_rules(OMSK, start=start).event.title.ru


def test_the_config_overrides_the_event_details(world, tmp_path):
    world.configure('title = "Кубок клуба"\nevent = { ekp = "4242", venue = "Хабаровск" }')
    world.submit()
    world.tick()
    assert world.command("results", "--out", tmp_path / "out").status == 0
    text = pdf_text((tmp_path / "out/protocol.pdf").read_bytes())
    for words in ("Соревнования: Кубок клуба", "ЕКП: 4242", "проведения: Хабаровск", "1450061811Я"):
        assert words in text


@pytest.mark.parametrize(
    ("name", "declined"),
    [
        ("Амурская область", "Амурской области"),
        ("Еврейская автономная область", "Еврейской автономной области"),
        ("Республика Саха (Якутия)", "Республики Саха (Якутия)"),
        ("Ханты-Мансийский автономный округ — Югра", "Ханты-Мансийского автономного округа — Югра"),
        ("Москва", "Москвы"),
        ("Волна", "«Волна»"),
    ],
)
def test_genitive_of_a_team_name(name, declined):
    assert genitive(name) == declined


def test_only_scores_have_their_digits_grouped():
    figures = [Figure(9999), Figure(10000), Figure(Decimal("1234567.50")), 144300]
    assert list(map(RU.show, figures)) == ["9999", "10\xa0000", "1\xa0234\xa0567,5", "144300"]
    assert Language("en").show(figures[2]) == "1,234,567.5"
    assert RU("rules.points", points=Figure(20001)) == "20\xa0001 очко"


@pytest.mark.parametrize("rows", (23, 24, 25))
def test_the_signatures_share_their_page_with_a_table(rows):
    blocks = [Grid(["Позывной"], [["R0CAA"]] * count, title) for count, title in ((rows - 5, "Итоги"), (5, "Награды"))]
    pdf = protocol_pdf(Page("Протокол", blocks), DocumentContext(load_rules(DFO), RU))
    last = pdf_pages(pdf)[-1]
    assert "Главный судья" in last
    assert "Награды" in last


def report(results, call):
    result = next(result for result in results.entries if result.entry.call == call)
    return page_text(CheckReporter(results, DocumentContext(results.rules, RU)).page(result), RU)


def test_a_report_says_why_the_category_was_changed(far_east):
    assert "Вместо группы SOAB — SO-DX-SFO" in report(far_east, "R9OS")


def test_a_report_names_a_fault_of_several_files_once():
    record = "211218;1400;R9MBB;1;40;001;41;001;;MO64RA"
    files = [edi("R9MAA", "MO64RA", record, band=band, RAdr1="") for band in ("144 MHz", "432 MHz")]
    (line,) = [line for line in report(Judged(OMSK, *files).results, "R9MAA").splitlines() if "почтовый адрес" in line]
    assert line.count(".EDI") == 2
