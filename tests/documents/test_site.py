"""Tests the public site: its tables, overview and map, what it hides, and how it behaves in Chromium."""

import random
import shutil
from datetime import UTC, datetime
from itertools import combinations

import pytest
from lxml import html
from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.documents.reports.check_report import CheckReporter
from robot.documents.results.full_tables import ProtocolTables
from robot.documents.results.labels import Box, LabelPlacer
from robot.documents.results.locator_map import locator_map, longest_qsos
from robot.documents.results.privacy import mask_contacts, public_name
from robot.documents.results.site import write_received_logs, write_results
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.language import Language
from robot.logs.model import Operator
from tests.support.browser import browse, needs_chromium
from tests.support.logs import DFO, SAMARA, Judged, edi, round_robin

LOCATORS = {"R4HAA": "LO43RA", "R4HBB": "LO53AA", "R4HCC": "LO44AA", "R4HDD": "LO43RB"}


def write_site(folder, results, overrides=None):
    context = DocumentContext(results.rules, Language("ru", overrides))
    report_of = CheckReporter(results, context).page
    write_results(folder, ProtocolTables(results, context), report_of, "final", lambda items, _: iter(items))
    return folder


def all_work_all(locators, extra_records=(), **header):
    """Return the results of a contest in which every station works every other. The first has the extra records."""
    logs = []
    for call, locator in locators.items():
        records = [
            f"241109;1700;{other};1;59;001;59;001;;{there}" for other, there in locators.items() if other != call
        ]
        logs.append(edi(call, locator, *records, *(() if logs else extra_records), **header))
    return Judged(SAMARA, *logs).results


def tables(path):
    """Return the rows of each table of a page, as dictionaries by column heading."""
    page = html.fromstring(path.read_text("utf-8"))
    grids = [[[cell.text_content() for cell in row] for row in table] for table in page.find_class("grid")]
    return [[dict(zip(header, row, strict=True)) for row in rows] for header, *rows in grids]


@pytest.fixture(scope="module")
def results():
    return all_work_all(LOCATORS, ["241109;1800;R4HZZ;1;59;009;59;001;;LO43AA"], CToSc="12345")


@pytest.fixture(scope="module")
def site(results, tmp_path_factory):
    return write_site(tmp_path_factory.mktemp("site"), results)


def test_a_station_outside_russia_has_its_country_as_its_region(tmp_path):
    results = all_work_all({"R4HAA": "LO43RA", "R4HBB": "LO53AA", "UN7LAA": "LO63AA"})
    results = judge_filings(results.filings, replace(results.rules, eligibility=()))
    rows = [row for table in tables(write_site(tmp_path, results) / "index.html") for row in table]
    assert {row["Регион"] for row in rows if row.get("Позывной") == "UN7LAA"} == {"Kazakhstan"}


def test_a_standing_shows_who_and_where_the_station_is_and_how_it_scored(site):
    row = next(row for row in tables(site / "index.html")[0] if row["Позывной"] == "R4HAA")
    assert row["Операторы"] == "Образцов Иван Ильич"
    assert (row["Регион"], row["QTH"]) == ("Самарская область", "LO43RA")
    assert row["Заявлено очков"] == "12\xa0345"
    assert row["Множитель"] == "3"


def test_the_overview_has_the_longest_qsos_the_activity_and_the_errors(site):
    longest, bands, errors = tables(site / "overview.html")
    assert len(longest) == 6
    assert list(longest[0].values()) == ["R4HBB", "R4HCC", "LO53AA — LO44AA", "144 МГц", "173"]
    assert bands == [{"Диапазон": "144 МГц", "Станций": "4", "Заявлено связей": "13", "Засчитано связей": "12"}]
    assert errors == [{"Причина": "Нет отчёта корреспондента", "Связей": "1", "Доля, %": "100"}]


def test_the_map_has_north_up_and_east_to_the_right(results):
    marks = {mark.locator: mark for mark in locator_map(results, longest_qsos(results)).marks}
    assert marks.keys() == set(LOCATORS.values())
    assert marks["LO44AA"].y < marks["LO43RA"].y
    assert marks["LO53AA"].x > marks["LO43RA"].x


@pytest.mark.parametrize(
    "locators", [["LO43RA"], ["LO43RA", "LO43RA"], ["RP94XA", "AP04AA"], ["AA00AA", "RR99XX", "JJ00AA"]]
)
def test_every_station_is_inside_the_map(locators):
    results = all_work_all(dict(zip(LOCATORS, locators, strict=False)), ["241109;1800;R4HZZ;1;59;009;59;001;;LO43AA"])
    drawn = locator_map(results, longest_qsos(results))
    assert {mark.locator for mark in drawn.marks if 0 < mark.x < drawn.width and 0 < mark.y < drawn.height} == {
        *locators
    }


def test_the_map_uses_the_sent_locators_if_the_header_need_not_have_one(results):
    rules = replace(results.rules, log=replace(results.rules.log, location=""))
    drawn = locator_map(judge_filings(results.filings, rules), [])
    assert {mark.locator for mark in drawn.marks} == set(LOCATORS.values())


def test_a_district_that_looks_like_a_locator_gets_no_map():
    results = Judged(DFO, *round_robin({"R0CA": ("HK01", 0), "R0JB": ("AM01", 0)})).results
    assert locator_map(results, longest_qsos(results)) is None


@pytest.mark.parametrize("seed", range(5))
def test_labels_never_overlap(seed):
    rng, placer = random.Random(seed), LabelPlacer(Box(0, 0, 200, 200), 10)
    labels = [placer.place_near("LO43RA", rng.uniform(0, 200), rng.uniform(0, 200)) for _ in range(80)]
    pairs = list(combinations(filter(None, labels), 2))
    assert len(pairs) > 100
    assert [(one, other) for one, other in pairs if abs(one.x - other.x) < 40 and abs(one.y - other.y) < 10] == []


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("Макетов Али Гасан оглы", "Макетов Али Гасан оглы"),
        ("Пробина-Моделина А.И.", "Пробина-Моделина А.И."),
        ("Пробин Яков 12.05.1967", "Пробин Яков"),
        ("Пробин Яков Ильич г. Примерск ул. Тайная", "Пробин Яков"),
        ("8-900-000-00-00", "R4HAA"),
    ],
)
def test_only_the_name_is_taken_from_an_operators_name(typed, shown):
    assert public_name(Operator(name=typed, call="R4HAA")) == shown


@pytest.mark.parametrize("phone", ["+7 (900) 000-11-22", "89000001122", "8 900 000 11 22", "+12025550100"])
def test_a_phone_number_is_masked(phone):
    assert mask_contacts(f"тел. {phone}, вечером") == "тел. …, вечером"


def test_a_qso_line_is_not_taken_for_a_phone_number():
    line = "QSO: 1850 PH 2025-02-28 1208 R0CAA 59 8 HK06 R0JBB 59 108 AM13"
    assert mask_contacts(line) == line


def test_personal_details_typed_in_the_wrong_place_are_not_published(tmp_path):
    name = "Пробин Яков 12.05.1967 ул. Тайная 5"
    judged = all_work_all(LOCATORS, ["241109;xx;живу на ул. Тайная, 5"], RName=name, MOpe1=name)
    reason = "по звонку с +7 900 000-11-22"
    penalty = Decision(verb="penalty", call="R4HBB", value="1", reason=reason, author="", time=datetime.now(UTC))
    site = write_site(tmp_path, judge_filings(judged.filings, judged.rules, [penalty]))
    pages = "".join(path.read_text("utf-8") for path in site.rglob("*.html"))
    assert "Пробин Яков" in pages
    assert "по звонку" in pages
    assert [text for text in ("Тайная", "1967", "000-11") if text in pages] == []


def test_an_organisers_own_templates_still_show_the_standings(results, tmp_path):
    own = tmp_path / "templates/site"
    own.mkdir(parents=True)
    (own / "page.html").write_text(
        '{% from "blocks.html" import show %}<html>{{ contest }} {{ dates }} {{ root }} {{ published }}'
        "{{ show(page.blocks, say, links) }}{% block more %}{% endblock %} club@example.org</html>"
    )
    (own / "station.html").write_text(
        "{{ bars_title }} {{ bars[0].total }} {{ plot.rings }} {{ details | length }}"
        "{% for dot in plot.dots if dot.labelled %} {{ dot.locator }}{% endfor %}"
    )
    site = write_site(tmp_path / "site", results, own.parent)
    assert len(tables(site / "index.html")[0]) == 4
    assert "club@example.org" in (site / "overview.html").read_text("utf-8")
    assert "LO44AA" in (site / "stations/R4HAA.html").read_text("utf-8")


def test_the_overview_goes_when_the_results_are_withdrawn(results, tmp_path):
    write_received_logs(write_site(tmp_path, results), [], False, DocumentContext(results.rules, Language("ru")))
    assert not (tmp_path / "overview.html").exists()


_SEARCH_AND_SORT = """(() => {
  const input = page.querySelector("#search input");
  if (!input) return page.querySelectorAll("svg circle").length;
  const calls = () => [...page.querySelectorAll("#table1 td a")].filter(a => a.offsetWidth).map(a => a.textContent);
  const sortedBy = name => {
    [...page.querySelectorAll("#table1 th button")].find(button => button.textContent === name).click();
    return calls();
  };
  const found = text => {
    input.value = text;
    input.dispatchEvent(new Event("input"));
    return calls();
  };
  return {
    start: calls(), byCall: sortedBy("Позывной"), byScore: sortedBy("Результат"),
    reversed: sortedBy("Результат"),
    cyrillic: found(" нвв"), spaced: found("r4 hbb"), unknown: found("R9ZZZ"),
    told: page.querySelector("output").offsetWidth > 0, all: found(""),
  };
})()"""


@needs_chromium
def test_search_sorting_and_the_overview_work_on_a_phone(site, tmp_path):
    copy = shutil.copytree(site, tmp_path / "site")
    (_, index_fits, seen), overview = browse(copy, ["nav a[href*=overview]"], _SEARCH_AND_SORT)
    assert index_fits
    assert seen["byCall"] == sorted(LOCATORS) != seen["start"]
    assert seen["byScore"] == seen["start"]
    assert seen["reversed"] == seen["start"][::-1]
    assert seen["cyrillic"] == seen["spaced"] == ["R4HBB"]
    assert seen["unknown"] == []
    assert seen["told"] is True
    assert len(seen["all"]) == 4
    assert overview == ["Обзор соревнований", True, 4]
