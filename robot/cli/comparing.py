"""`compare`: our results against a published table."""

from argparse import Namespace
from pathlib import Path

from robot.cli.terminal import ProgressBar, show
from robot.comparison.account import account
from robot.comparison.gaps import read_ours
from robot.comparison.published import read_published
from robot.documents.text import blocks_text
from robot.judging import inputs
from robot.language import Language, Phrase, UsageError


def compare(args: Namespace, say: Language) -> int:
    path = args.results / "results.json" if args.results.is_dir() else args.results
    ours = read_ours(_read(path), str(path))
    table = read_published(_read(args.official), str(args.official))
    beside = path.with_name(inputs.FILE_NAME)
    kept = inputs.unpacked(_read(beside)) if beside.is_file() else None
    say = Language(args.language or say.code)
    blocks, differs = account(ours, table, kept, say, ProgressBar(say))
    show(blocks_text(blocks, say))
    return differs


def _read(path: Path) -> bytes:
    if not path.exists():
        raise UsageError(Phrase("settings.no_file", file=path))
    try:
        return path.read_bytes()
    except OSError as error:
        raise UsageError(Phrase("compare.unreadable", file=path, reason=error.strerror)) from error
