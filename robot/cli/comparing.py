"""The `compare` command, which compares our results with a published table."""

from argparse import Namespace
from pathlib import Path

from robot.cli.terminal import ProgressBar, print_text
from robot.compare.differences import read_our_results
from robot.compare.published import read_published
from robot.compare.report import build_report
from robot.documents.formats.text import blocks_text
from robot.judging import inputs
from robot.language import Language, Phrase, UsageError


def compare(args: Namespace, say: Language) -> int:
    """Print the differences between our results and a published table. Return 1 if any station differs."""
    path = args.results / "results.json" if args.results.is_dir() else args.results
    ours = read_our_results(_read_bytes(path), str(path))
    table = read_published(_read_bytes(args.official), str(args.official))
    inputs_path = path.with_name(inputs.FILE_NAME)
    saved_inputs = inputs.unpack_inputs(_read_bytes(inputs_path)) if inputs_path.is_file() else None
    say = Language(args.language or say.code)
    blocks, differs = build_report(ours, table, saved_inputs, say, ProgressBar(say))
    print_text(blocks_text(blocks, say))
    return differs


def _read_bytes(path: Path) -> bytes:
    """Return the file's contents, or raise UsageError if it is missing or unreadable."""
    if not path.exists():
        raise UsageError(Phrase("settings.no_file", file=path))
    try:
        return path.read_bytes()
    except OSError as error:
        raise UsageError(Phrase("compare.unreadable", file=path, reason=error.strerror)) from error
