"""PDFs, set by Typst. Data reaches a template as JSON, never as part of its source."""

import json
import shutil
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Protocol

import msgspec
import typst

from robot.documents.blocks import Grid, Page
from robot.documents.context import Context
from robot.documents.protocol import signatories
from robot.files.folders import shipped
from robot.language import Phrase, RobotError


class Press(Protocol):
    def __call__(self, data: Mapping[str, object], /) -> bytes: ...


@contextmanager
def press(template: str, context: Context, pictures: Mapping[str, Path | None]) -> Iterator[Press]:
    """A function from data to a PDF, for any thread. Typst works in a folder of the template and its pictures alone."""
    overrides = context.say.overrides
    source = overrides / template if overrides and (overrides / template).is_file() else shipped("templates") / template
    names = {role: f"{role}{path.suffix.lower()}" if path else None for role, path in pictures.items()}
    with TemporaryDirectory() as folder:
        for role, path in pictures.items():
            if path:
                shutil.copyfile(path, Path(folder, str(names[role])))
        main, local = str(shutil.copyfile(source, Path(folder, template))), threading.local()

        def make(data: Mapping[str, object]) -> bytes:
            if not hasattr(local, "compiler"):
                # The built-in fonts have Cyrillic, and make the same PDF on every machine.
                local.compiler = typst.Compiler(main, ignore_system_fonts=True)
            inputs = {"data": json.dumps({**data, **names, "language": context.say.code})}
            try:
                pdf = local.compiler.compile(sys_inputs=inputs, timestamp=int(context.rules.calendar.end.timestamp()))
            except typst.TypstError as error:
                raise RobotError(Phrase("settings.template", file=source, reason=error.message)) from error
            assert isinstance(pdf, bytes)
            return pdf

        yield make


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
    with press("protocol.typ", context, {}) as make:
        return make({"title": page.title, "blocks": blocks, "signatories": signers})
