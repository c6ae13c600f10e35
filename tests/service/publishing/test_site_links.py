"""With `site_url`, receipts and results emails link to the site's pages."""

import re

import pytest

from robot.files.kinds import File
from tests.support.world import CLOSED, JUDGE, address_of

URL = "https://example.org/contest"


def linked_pages(email):
    return re.findall(f'href="{URL}/([^"]*)"', email.html)


@pytest.mark.parametrize("ending", ["", "/", "/index.html"])
def test_a_receipt_links_to_the_list_of_logs(world, ending):
    world.configure(f'site_url = "{URL}{ending}"')
    world.submit()
    receipt = world.tick().one("receipt")
    assert f"Список полученных отчётов: {URL}/logs.html" in receipt.text
    assert linked_pages(receipt) == ["logs.html"]


def test_a_refusal_has_no_link(world):
    world.configure(f'site_url = "{URL}"')
    world.submit(file=File("R0CAA.LOG", b"START-OF-LOG: 3.0\nCALLSIGN: R0CAA\n"))
    assert URL not in world.tick().one("receipt").text


def test_results_link_to_the_standings_and_to_the_stations_own_page(world):
    world.configure(f'site_url = "{URL}"')
    world.submit_all()
    sent = world.tick(CLOSED)
    pages = linked_pages(sent.one("preliminary", address_of("R0JBB")))
    assert pages == ["index.html", "stations/R0JBB.html"]
    assert [page for page in pages if not (world.results_folder / "site" / page).is_file()] == []
    assert linked_pages(sent.one("results", JUDGE)) == ["index.html"]


@pytest.mark.parametrize(
    "url",
    [
        "example.org/contest",
        "https://example.org/a b",
        "https://example.org/?page=1",
        f"{URL}/logs.html",
        f"https://{URL}",
    ],
)
def test_an_address_that_is_not_a_folders_url_is_refused(world, url):
    world.configure(f'site_url = "{url}"')
    done = world.command("status")
    assert done.status == 2
    assert "site_url" in done.err
