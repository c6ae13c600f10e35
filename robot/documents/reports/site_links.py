"""The addresses of the site's pages, and the links to them in emails."""

from collections.abc import Iterable
from urllib.parse import quote as url_quote

from robot.documents.blocks import Paragraph
from robot.documents.context import DocumentContext
from robot.files.names import safe_name

RESULTS_PAGE, LOGS_PAGE, OVERVIEW_PAGE = "index.html", "logs.html", "overview.html"


def station_page_path(call: str) -> str:
    """Return the address of a station's page, relative to the site's folder."""
    return url_quote(f"stations/{safe_name(call)}.html")


def logs_received_link(context: DocumentContext) -> list[Paragraph]:
    """Return a paragraph that links to the list of logs received, or nothing if the site has no public address."""
    if not context.site_url:
        return []
    url = page_url(LOGS_PAGE, context)
    return [Paragraph(context.say("site.link.logs", url=url), url)]


def results_links(calls: Iterable[str], context: DocumentContext) -> list[Paragraph]:
    """Return paragraphs that link to the standings and these stations' pages, or nothing if the site has no address."""
    if not context.site_url:
        return []
    url = page_url(RESULTS_PAGE, context)
    links = [Paragraph(context.say("site.link.results", url=url), url)]
    for call in calls:
        url = page_url(station_page_path(call), context)
        links.append(Paragraph(context.say("site.link.station", call=call, url=url), url))
    return links


def page_url(path: str, context: DocumentContext) -> str:
    """Return a page's public address. The organiser may give the site's address with or without its front page."""
    return f"{context.site_url.removesuffix(RESULTS_PAGE).rstrip('/')}/{path}"
