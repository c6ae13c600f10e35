"""PDFs, set by Typst. Data reaches a template as JSON, never as part of its source."""

import json
import os
import pickle
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

import msgspec

from robot.documents import typesetter
from robot.documents.blocks import Grid, Page
from robot.documents.context import Context, signatories
from robot.files.folders import shipped
from robot.language import Phrase, RobotError

Data = Mapping[str, object]
Pictures = Mapping[str, Path | None]

_MOST_PROCESSES = 4
_WORTH_A_PROCESS = 20  # documents
_IN_THE_BACKGROUND = 10  # a niceness


def typeset(template: str, context: Context, pictures: Pictures, data: Data) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, "document.pdf")
        with typesetting(template, context, pictures, {path: data}) as done:
            next(done)
        return path.read_bytes()


@contextmanager
def typesetting(
    template: str, context: Context, pictures: Pictures, documents: Mapping[Path, Data]
) -> Iterator[Iterator[None]]:
    """They are written on the cores that the caller leaves free. Each step of the iterator waits for one more."""
    overrides, ours = context.say.overrides, shipped("templates") / template
    source = overrides / template if overrides and (overrides / template).is_file() else ours
    names = {role: f"{role}{path.suffix.lower()}" if path else None for role, path in pictures.items()}
    texts = [(path, json.dumps({**data, **names, "language": context.say.code})) for path, data in documents.items()]
    count = min(_cores(), _MOST_PROCESSES, ceil(len(texts) / _WORTH_A_PROCESS))
    with TemporaryDirectory() as folder, TemporaryFile() as said:
        for role, path in pictures.items():
            if path:
                shutil.copyfile(path, Path(folder, str(names[role])))
        order = typesetter.Order(
            template=shutil.copyfile(source, Path(folder, template)),
            is_ours=source == ours,
            created=int(context.rules.calendar.end.timestamp()),
            niceness=_IN_THE_BACKGROUND if len(texts) > 1 else 0,
            documents=texts,
        )
        with _started(count, order, said) as answers:
            yield _awaited(len(texts), answers, said, source)


@contextmanager
def _started(count: int, order: typesetter.Order, said: IO[bytes]) -> Iterator[IO[bytes]]:
    command = [sys.executable, "-P", "-m", typesetter.__name__]
    # Typst's own threads would only wait, spinning, for the cores that the other typesetters have.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RAYON_NUM_THREADS": "1"}
    documents = order["documents"]
    read_fd, write_fd = os.pipe()
    with os.fdopen(read_fd, "rb") as answers, ExitStack() as running:
        with os.fdopen(write_fd, "wb") as stdout:
            for number in range(count):
                start, stop = len(documents) * number // count, len(documents) * (number + 1) // count
                # The job is passed in a file, because writing to a pipe would block until the process had started.
                with TemporaryFile() as stdin:
                    pickle.dump({**order, "documents": documents[start:stop]}, stdin)
                    stdin.seek(0)
                    process = subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=said, env=environment)
                running.enter_context(process)
                running.callback(process.kill)
        yield answers


def _awaited(count: int, answers: IO[bytes], said: IO[bytes], source: Path) -> Iterator[None]:
    for _ in range(count):
        try:
            answer = pickle.load(answers)
        except EOFError:
            said.seek(0)
            last_words = said.read().decode(errors="replace").strip().rpartition("\n")[2]
            reason = last_words or Phrase("settings.typesetter_killed")
            raise RobotError(Phrase("settings.typesetter", file=source, reason=reason)) from None
        if isinstance(answer, OSError):
            raise answer
        if answer is not None:
            raise RobotError(Phrase("settings.template", file=source, reason=answer))
        yield


def _cores() -> int:
    """Those that this process may use, where the system tells."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def protocol_pdf(page: Page, context: Context) -> bytes:
    blocks = [
        {
            **msgspec.to_builtins(block),
            "rows": [list(map(context.say.cell, row)) for row in block.rows],
            "numeric": block.numeric(),
        }
        if isinstance(block, Grid)
        else msgspec.to_builtins(block)
        for block in page.blocks
    ]
    signers = [{"role": signer.role, "name": signer.name} for signer in signatories(context)]
    return typeset("protocol.typ", context, {}, {"title": page.title, "blocks": blocks, "signatories": signers})
