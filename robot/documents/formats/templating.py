"""Renders the Jinja templates of emails and site pages.

An organiser's copy of a template overrides the built-in one.
"""

from functools import lru_cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from robot.documents.blocks import Page
from robot.documents.formats.text import blocks_text
from robot.files.folders import shipped_folder
from robot.language import Language


@lru_cache(maxsize=8)
def jinja_environment(overrides: Path | None) -> Environment:
    """Return the cached Jinja environment. It looks for a template in `overrides` before the built-in folder."""
    templates = Environment(
        loader=FileSystemLoader([folder for folder in (overrides, shipped_folder("templates")) if folder], "utf-8-sig"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    templates.filters["kind"] = lambda block: type(block).__name__.lower()
    return templates


def render_template(template: str, say: Language, **values: object) -> str:
    """Render the named Jinja template with `values`, in the language `say`."""
    return jinja_environment(say.overrides).get_template(template).render(say=say, **values)


def email_bodies(page: Page, say: Language) -> tuple[str, str]:
    """Render a page as the plain text and HTML bodies of an email."""
    text = render_template("letter.txt", say, page=page, body=blocks_text(page.blocks, say))
    return text, render_template("letter.html", say, page=page)
