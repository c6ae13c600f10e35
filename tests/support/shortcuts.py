"""Shortcuts that make a cycle much cheaper, for tests that are not about processes or typesetting."""

import json
from contextlib import contextmanager

from robot.documents.formats import pdf
from robot.documents.formats.pdf import typesetting
from robot.documents.results import certificates
from robot.files.folders import write_if_changed
from robot.service.daemon import intake, process
from robot.service.daemon.cycle import run_cycle
from robot.service.daemon.worker import Worker

_pdfs = {}


@contextmanager
def shortcuts():
    """Run intake and the contest's steps without worker processes, and let Typst render each distinct PDF only once."""
    intake.Worker = _FinishedWorker
    process.run_cycle = _run_cycle_without_step_worker
    pdf.typesetting = certificates.typesetting = _cached_typesetting
    try:
        yield
    finally:
        intake.Worker = Worker
        process.run_cycle = run_cycle
        pdf.typesetting = certificates.typesetting = typesetting


class _FinishedWorker(Worker):
    """A worker that does its jobs at once in this process, without limits on time or memory."""

    def __init__(self, app, jobs, *details):
        self.results = list(jobs())

    @property
    def is_running(self):
        return False

    def is_running_at(self, moment):
        return False

    def wait(self):
        return "finished"

    def stop(self):
        pass


def _run_cycle_without_step_worker(*arguments):
    return run_cycle(*arguments, steps_in_process=True)


@contextmanager
def _cached_typesetting(template, context, pictures, documents):
    """Replace `typesetting`, reusing the PDFs that Typst has made from a built-in template and the same data."""
    overrides = context.say.overrides
    if any(pictures.values()) or (overrides and (overrides / template).exists()):
        with typesetting(template, context, pictures, documents) as done:
            yield done
        return
    common = (template, context.say.code, context.rules.calendar.end)
    keys = {path: (common, json.dumps(dict(data))) for path, data in documents.items()}
    missing = {path: data for path, data in documents.items() if keys[path] not in _pdfs}
    with typesetting(template, context, pictures, missing) as done:
        list(done)
    for path, key in keys.items():
        if path in missing:
            _pdfs[key] = path.read_bytes()
        else:
            write_if_changed(path, _pdfs[key])
    yield iter([None] * len(documents))
