"""Shortcuts that make a cycle much cheaper, for tests that are not about processes or typesetting."""

import json
from contextlib import contextmanager
from functools import partial

from robot.documents.formats import pdf
from robot.documents.formats.pdf import typesetting
from robot.documents.results import certificates
from robot.files.folders import write_if_changed
from robot.service.daemon import process
from robot.service.daemon.main_loop import MainLoop
from robot.service.daemon.worker import Worker

_pdfs = {}


@contextmanager
def shortcuts():
    """Run intake and the contest's steps without worker processes, and let Typst render each distinct PDF only once."""
    process.MainLoop = partial(MainLoop, parser_class=Worker, steps_class=Worker)
    pdf.typesetting = certificates.typesetting = _cached_typesetting
    try:
        yield
    finally:
        process.MainLoop = MainLoop
        pdf.typesetting = certificates.typesetting = typesetting


@contextmanager
def _cached_typesetting(template, say, created, pictures, documents):
    """Replace `typesetting`, reusing the PDFs that Typst has made from a built-in template and the same data."""
    overrides = say.overrides
    if any(pictures.values()) or (overrides and (overrides / template).exists()):
        with typesetting(template, say, created, pictures, documents) as done:
            yield done
        return
    common = (template, say.code, created)
    keys = {path: (common, json.dumps(dict(data))) for path, data in documents.items()}
    missing = {path: data for path, data in documents.items() if keys[path] not in _pdfs}
    with typesetting(template, say, created, pictures, missing) as done:
        list(done)
    for path, key in keys.items():
        if path in missing:
            _pdfs[key] = path.read_bytes()
        else:
            write_if_changed(path, _pdfs[key])
    yield iter([None] * len(documents))
