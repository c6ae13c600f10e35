"""Creates PDFs with Typst. Data is passed to a template as JSON, and never becomes part of its source."""

import json
import os
import pickle
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

import msgspec

from robot.documents.blocks import Grid, Page
from robot.documents.context import DocumentContext, Official, signatories
from robot.documents.formats import typesetter
from robot.files.folders import shipped_folder
from robot.language import Language, Phrase, RobotError
from robot.platforms import usable_cores

TemplateData = Mapping[str, object]
Pictures = Mapping[str, Path | None]

_MAX_PROCESSES = 4
_DOCUMENTS_PER_PROCESS = 20  # One more process is started for each this many documents.
_BACKGROUND_NICENESS = 10


def typeset(template: str, say: Language, created: datetime, pictures: Pictures, data: TemplateData) -> bytes:
    """Render one document with a Typst template, and return the PDF."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "document.pdf")
        with typesetting(template, say, created, pictures, {path: data}) as done:
            next(done)
        return path.read_bytes()


@contextmanager
def typesetting(
    template: str, say: Language, created: datetime, pictures: Pictures, documents: Mapping[Path, TemplateData]
) -> Iterator[Iterator[None]]:
    """Start background processes that render `documents` (output path to data) as PDF files with a Typst template.

    The `with` block gets an iterator, each step of which waits until one more document is written. Leaving the block
    kills the processes. An organiser's copy of the template overrides the built-in one.
    """
    overrides, builtin = say.overrides, shipped_folder("templates") / template
    source = overrides / template if overrides and (overrides / template).is_file() else builtin
    names = {role: f"{role}{path.suffix.lower()}" if path else None for role, path in pictures.items()}
    texts = [(path, json.dumps({**data, **names, "language": say.code})) for path, data in documents.items()]
    count = min(usable_cores(), _MAX_PROCESSES, ceil(len(texts) / _DOCUMENTS_PER_PROCESS))
    with TemporaryDirectory() as folder, TemporaryFile() as stderr:
        for role, path in pictures.items():
            if path:
                shutil.copyfile(path, Path(folder, str(names[role])))
        job = typesetter.Job(
            template=shutil.copyfile(source, Path(folder, template)),
            is_builtin=source == builtin,
            created=int(created.timestamp()),
            niceness=_BACKGROUND_NICENESS if len(texts) > 1 else 0,
            documents=texts,
        )
        with _run_typesetters(count, job, stderr) as answers:
            yield _wait_for_documents(len(texts), answers, stderr, source)


@contextmanager
def _run_typesetters(count: int, job: typesetter.Job, stderr: IO[bytes]) -> Iterator[IO[bytes]]:
    """Start `count` typesetter processes, each with an equal share of the documents, and yield the pipe they answer on.

    The processes are killed when the `with` block ends.
    """
    command = [sys.executable, "-P", "-m", typesetter.__name__]
    # One thread each: more would only busy-wait for the cores that the other typesetters are using.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RAYON_NUM_THREADS": "1"}
    documents = job["documents"]
    read_fd, write_fd = os.pipe()
    with os.fdopen(read_fd, "rb") as answers, ExitStack() as running:
        with os.fdopen(write_fd, "wb") as stdout:
            for number in range(count):
                start, stop = len(documents) * number // count, len(documents) * (number + 1) // count
                # The job is passed in a file, because writing to a pipe would block until the process had started.
                with TemporaryFile() as stdin:
                    pickle.dump({**job, "documents": documents[start:stop]}, stdin)
                    stdin.seek(0)
                    process = subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=stderr, env=environment)
                running.enter_context(process)
                running.callback(process.kill)
        yield answers


def _wait_for_documents(count: int, answers: IO[bytes], stderr: IO[bytes], source: Path) -> Iterator[None]:
    """Yield once for each of `count` documents as it is written. Raise if a typesetter reports an error or dies."""
    for _ in range(count):
        try:
            answer = pickle.load(answers)
        except EOFError:
            stderr.seek(0)
            last_error_line = stderr.read().decode(errors="replace").strip().rpartition("\n")[2]
            reason = last_error_line or Phrase("settings.typesetter_killed")
            raise RobotError(Phrase("settings.typesetter", file=source, reason=reason)) from None
        if isinstance(answer, OSError):
            raise answer
        if answer is not None:
            raise RobotError(Phrase("settings.template", file=source, reason=answer))
        yield


def protocol_pdf(page: Page, context: DocumentContext) -> bytes:
    """Render a contest's protocol as a PDF, with the signature lines of its officials."""
    return signed_pdf(page, signatories(context), context.rules.calendar.end, context.say)


def signed_pdf(page: Page, signers: Sequence[Official], created: datetime, say: Language) -> bytes:
    """Render a page of tables as a PDF, with signature lines at the end."""
    blocks = [
        {
            **msgspec.to_builtins(block),
            "rows": [list(map(say.cell, row)) for row in block.rows],
            "numeric": block.numeric(),
        }
        if isinstance(block, Grid)
        else msgspec.to_builtins(block)
        for block in page.blocks
    ]
    signatures = [{"role": signer.role, "name": signer.name} for signer in signers]
    return typeset("protocol.typ", say, created, {}, {"title": page.title, "blocks": blocks, "signatories": signatures})
