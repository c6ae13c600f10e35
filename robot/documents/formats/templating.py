"""Renders the Jinja templates of emails and site pages.

An organiser's copy of a template overrides the built-in one.
"""

import logging
import traceback
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from robot.documents.blocks import Page, Paragraph
from robot.documents.formats.text import blocks_text
from robot.files.folders import shipped_folder
from robot.language import Language, Phrase, RobotError

_EMAIL_TEMPLATES = ("letter.txt", "letter.html")
_SAMPLE_TEXT = "0123456789"
log = logging.getLogger("logrobot")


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
        auto_reload=True,  # a running robot notices when a template is corrected
    )
    templates.filters["kind"] = lambda block: type(block).__name__.lower()
    return templates


def render_template(template: str, say: Language, **values: object) -> str:
    """Render the named Jinja template with `values`, in the language `say`.

    Raise RobotError, with the file's name, if the organiser's templates are at fault.
    """
    try:
        return jinja_environment(say.overrides).get_template(template).render(say=say, **values)
    except MemoryError:
        raise
    except Exception as error:  # a template can run any expression, so it can raise anything
        if not (say.overrides and say.overrides.is_dir()):
            raise
        reason: str | Phrase = f"{type(error).__name__}: {error}"
        if isinstance(error, UnicodeDecodeError):
            reason = Phrase("settings.not_utf8")
        raise RobotError(
            Phrase("settings.template", file=_failed_file(error, say.overrides, template), reason=reason)
        ) from error


def _failed_file(error: Exception, overrides: Path, template: str) -> Path | str:
    """Return the last of the organiser's files that the error passed through, or else the template itself."""
    files = [Path(frame.filename) for frame in traceback.extract_tb(error.__traceback__)]
    default = overrides / template if (overrides / template).is_file() else template
    return next((file for file in reversed(files) if file.is_relative_to(overrides)), default)


def email_bodies(page: Page, say: Language) -> tuple[str, str]:
    """Render a page as the plain text and HTML bodies of an email.

    If the organiser's template fails, log the error and use the built-in one, so that mail does not stop.
    """
    values = {"page": page, "body": blocks_text(page.blocks, say)}

    def render(template: str) -> str:
        try:
            _check_email_template(template, say)
            return render_template(template, say, **values)
        except RobotError as error:
            log.error("The built-in template is used instead. %s", error)
            return jinja_environment(None).get_template(template).render(say=say, **values)

    text, html = map(render, _EMAIL_TEMPLATES)
    return text, html


def email_template_problems(say: Language) -> Iterator[Phrase]:
    """Render a sample email with each of the organiser's email templates, and yield their errors."""
    for template in _EMAIL_TEMPLATES:
        try:
            _check_email_template(template, say)
        except RobotError as error:
            yield from error.phrases


def _check_email_template(template: str, say: Language) -> None:
    """Raise RobotError if the organiser has this template, and it fails on a sample email or leaves out its text."""
    if not (say.overrides and (path := say.overrides / template).is_file()):
        return
    page = Page("Title", [Paragraph(_SAMPLE_TEXT)])
    if _SAMPLE_TEXT not in render_template(template, say, page=page, body=_SAMPLE_TEXT):
        raise RobotError(Phrase("settings.template", file=path, reason=Phrase("settings.template_drops_text")))
