"""Whether a log's title page has what the regulation asks for."""

import re
from collections.abc import Iterator

from robot.judging.words import categories_in
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.regulation.entry_rules import CHECKLOG, TitleItem
from robot.regulation.schema import Rules

_CYRILLIC = re.compile("[А-Яа-яЁё]")
_LATIN = re.compile("[A-Za-z]")


def title_findings(log: Log, rules: Rules) -> Iterator[Finding]:
    for required in rules.log.title:
        yield from _title_findings(log, required, rules)


def _title_findings(log: Log, required: TitleItem, rules: Rules) -> Iterator[Finding]:
    text = log.stated(required.item)
    params = {
        "item": Phrase(f"findings.items.{required.item}"),
        "tag": Phrase(f"findings.tags.{log.format}.{required.item}"),
        "alphabet": Phrase(f"findings.alphabets.{required.alphabet}"),
    }
    cyrillic, latin = len(_CYRILLIC.findall(text)), len(_LATIN.findall(text))
    if not any(character.isalnum() for character in text):
        yield log.finding("title_missing", required.item, **params)
    elif required.item == "category" and CHECKLOG in categories_in(text, rules):
        return  # a mark such as «для контроля» is not the name of a group
    elif (required.alphabet == "latin" and cyrillic) or (
        # Roman numerals in a rank, or a letter in a house number, do not make the text foreign.
        required.alphabet == "russian" and latin > cyrillic and not re.fullmatch(r"I{1,3}\W*\w{0,2}\.?", text)
    ):
        yield log.finding("title_alphabet", required.item, **params)
