"""The protocol, diplomas and reports say what the regulation says, and show how a score is made."""

import io

import pytest
from msgspec.structs import replace
from pypdf import PdfReader

from robot import load_rules
from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.documents.results.certificates import certificates_of, render_certificate, sample_certificate
from robot.documents.results.full_tables import ProtocolTables
from robot.documents.results.protocol import protocol_page
from robot.documents.results.tables import tie_break_note
from robot.language import Language
from tests.support.contests import complaints, unchecked
from tests.support.files import pdf_pages
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, Judged, amur, dfo, edi, reviewed, round_robin

RU = Language("ru")


def first_row(judged):
    """Return the protocol's first row of results, by column heading."""
    tables = ProtocolTables(judged.results, DocumentContext(judged.results.rules, RU))
    grid = next(block for block in protocol_page(tables, "final").blocks if isinstance(block, Grid))
    return dict(zip(grid.header, grid.rows[0], strict=True))


def test_the_protocol_shows_the_points_and_the_multiplier():
    record = "241109;1700;{};1;59;001;59;001;;{}"
    row = first_row(
        Judged(
            SAMARA,
            edi("R4HAA", "LO43RA", record.format("R4HBB", "LO53AA"), record.format("R4HCC", "LO44AA")),
            edi("R4HBB", "LO53AA", record.format("R4HAA", "LO43RA")),
            edi("R4HCC", "LO44AA", record.format("R4HAA", "LO43RA")),
        )
    )
    assert row["Множитель"] == 2
    assert row["Очки"] * 2 == row["Результат"]
    assert "Бонусы" not in row


def test_the_protocol_shows_the_points_and_the_bonuses():
    row = first_row(Judged(DFO, *round_robin({"R0CA": ("HK01", 0), "R0JB": ("AM01", 0)})))
    assert [row["Очки"], row["Бонусы"], row["Результат"]] == [1, 4, 5]
    assert "Множитель" not in row


def test_a_tie_break_that_leaves_out_repeats_says_so():
    results = Judged(
        DFO,
        dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", "3650 1205 2 R0JBB 2 AM13"),
        dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06"),
    ).results
    note = tie_break_note(results.tables[0], DocumentContext(results.rules, RU))
    assert "без учёта повторных: R0JBB — 1 из 1" in note


def test_a_place_that_is_shared_because_repeats_are_left_out_is_explained():
    results = Judged(
        DFO,
        dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", "3650 1205 2 R0JBB 2 AM13"),
        dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06", "3650 1205 2 R0CAA 2 HK06", category="MOAB"),
        dfo("R0LCC", "PK01", "3650 1200 1 R0FDD 1 SL01"),
        dfo("R0FDD", "SL01", "3650 1200 1 R0LCC 1 PK01", category="MOAB"),
    ).results
    note = tie_break_note(results.tables[0], DocumentContext(results.rules, RU))
    assert note.startswith("R0CAA, R0LCC делят 1-е место")
    assert note.endswith("без учёта повторных.")


def test_a_champions_diploma_has_the_title_the_issuer_and_lines_to_sign():
    judged = Judged(DFO, *round_robin({"R0CA": ("HK01", 1), "R0JB": ("AM01", 0)}))
    context = DocumentContext(judged.results.rules, RU)
    personal, team = certificates_of(judged["R0CA"], context)
    (page,) = pdf_pages(render_certificate(personal, context).data)
    assert personal.champion == "Звание чемпиона ДФО"
    assert personal.champion in page
    assert personal.prizes.startswith("Награда: золотая медаль")
    assert "Региональное отделение СРР" in page
    assert "Главный судья" in page
    assert team.prizes == ""


@pytest.mark.parametrize("members", [3, 4, 5, 6])
def test_a_team_members_call_stays_on_one_line_with_the_name(members):
    context = DocumentContext(load_rules(DFO), RU)
    detail = "; ".join(["R0CAA (Константинопольский Иван)"] * members)
    pdf = render_certificate(replace(sample_certificate(context), detail=detail), context)
    page = PdfReader(io.BytesIO(pdf.data)).pages[0].extract_text()
    assert page.count("(Константинопольский") == members
    assert "\n(Константинопольский" not in page


def test_only_first_place_gets_the_champions_title():
    judged = Judged(DFO, *round_robin({"R0CA": ("HK01", 1), "R0JB": ("AM01", 0), "R0LC": ("PK01", 0)}))
    context = DocumentContext(judged.results.rules, RU)
    prizes = {
        grant.placing.row.place: context.award_name(grant)
        for result in judged.results.entries
        for grant in result.awards
        if grant.award.kind == "prize"
    }
    assert prizes[1].startswith("звание чемпиона ДФО, золотая медаль")
    assert prizes[2].startswith("серебряная медаль")


@pytest.mark.parametrize("keys", ['kind = "diploma"\nplaces = [1]', 'kind = "prize"\nplaces = [2]'])
def test_a_champions_title_needs_a_prize_for_first_place(keys):
    rules = unchecked(f'[[awards]]\n{keys}\ntitles = ["медаль"]\nchampion = "чемпион"')
    assert [key for key, _ in complaints(rules)] == ["awards.0.champion"]


@pytest.mark.parametrize(("language", "name"), [("ru", "430 МГц"), ("en", "430 MHz")])
def test_a_band_is_called_as_in_the_regulation(language, name):
    judged = Judged(AMUR, amur("R0JAA", "PO30SA", "435 PH 1400 001 R0JBB PO31SG001"))
    context = DocumentContext(judged.results.rules, Language(language))
    text = page_text(CheckReporter(judged.results, context).page(judged["R0JAA"]), context.say)
    assert name in text
    assert "432" not in text


def test_the_location_is_asked_for_by_the_name_of_its_exchange_field():
    log = edi("R9MAA", "", "211218;1400;R9MBB;1;40;001;41;001;;MO64RA")
    rules = replace(load_rules(OMSK), findings={})
    items = [finding.params["item"] for finding in reviewed(rules, log).findings if finding.code == "title_missing"]
    assert RU.show(items) == "локатор"
