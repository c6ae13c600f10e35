"""All that a judging followed from, kept beside its results so that it can be repeated with one thing changed."""

import gzip
import zlib

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing, Results
from robot.regulation.schema import Rules

FILE_NAME = "inputs.json.gz"
MOST_LINES = 200_000  # a larger contest would take minutes to judge some dozens of times


class Inputs(Struct, frozen=True):
    rules: Rules
    filings: tuple[Filing, ...]
    journal: tuple[Decision, ...]

    def judged(self) -> Results:
        return judge_filings(self.filings, self.rules, self.journal)


def packed(results: Results) -> bytes | None:
    """None for a contest that is too large."""
    if sum(len(result.lines) for result in results.entries) > MOST_LINES:
        return None
    filings = sorted(results.filings, key=lambda filing: (filing.log.call, filing.log.file))
    inputs = Inputs(replace(results.rules, examples=()), tuple(filings), results.journal)
    # The phrases among a finding's parameters are dropped: it weighs in judging by its code alone.
    return gzip.compress(msgspec.json.encode(inputs, enc_hook=lambda phrase: None), compresslevel=1, mtime=0)


def unpacked(data: bytes) -> Inputs | None:
    """None if the file is damaged, or is of another version."""
    try:
        return msgspec.json.decode(gzip.decompress(data), type=Inputs)
    except (msgspec.DecodeError, OSError, EOFError, zlib.error):
        return None
