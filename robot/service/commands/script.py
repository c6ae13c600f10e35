"""Read judges' commands from a text file, for judging a folder of logs without a store."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import get_args

from msgspec.structs import replace

from robot.files.decoding import split_lines
from robot.files.names import sanitise_line
from robot.judging.command_specs import COMMANDS
from robot.judging.decisions import Decision, Verb
from robot.judging.model import Filing
from robot.language import Phrase, RobotError
from robot.regulation.schema import Rules
from robot.service.commands.entry_decisions import EntryLookup, draft_entry_decisions
from robot.service.commands.parsing.strict_parsing import parse_command_strictly
from robot.service.delivery.command_grammar import MAX_COMMAND_CHARS

_OFFLINE_VERBS: list[Verb] = [verb for verb in get_args(Verb) if COMMANDS[verb].offline]


def read_decisions(text: str, filings: Iterable[Filing], rules: Rules, author: str, time: datetime) -> list[Decision]:
    """Parse one command from each line of the text, and return the numbered decisions that they make.

    Lines that start with `#` are comments. Raise RobotError that lists every invalid line.
    """
    by_call: defaultdict[str, list[Filing]] = defaultdict(list)
    for filing in filings:
        by_call[filing.log.call].append(filing)
    journal: list[Decision] = []
    entries = EntryLookup(rules, by_call, by_call.__getitem__, journal.copy)
    errors = []
    for number, line in enumerate(map(str.strip, split_lines(text)), 1):
        if not line or line.startswith("#"):
            continue
        try:
            command = parse_command_strictly(line, rules)
            verb = next((verb for verb in _OFFLINE_VERBS if verb == command.verb), None)
            if verb is None:
                raise RobotError(Phrase("commands.needs_mailbox", verbs=_OFFLINE_VERBS))
            template = Decision(
                verb=verb, reason=sanitise_line(command.reason, MAX_COMMAND_CHARS), author=author, time=time
            )
            for decision in draft_entry_decisions(template, command.arguments, entries, journal):
                journal.append(replace(decision, number=len(journal) + 1))
        except RobotError as error:
            errors.append(Phrase("commands.at_line", number=number, line=sanitise_line(line, 80), why=error.phrases))
    if errors:
        raise RobotError(*errors)
    return journal
