"""Whether a log's title page has what the regulation asks for. An item counts wherever on the page it stands."""

import re
from collections.abc import Iterator

from robot.judging.declarations import is_understood, names_a_standing
from robot.judging.words import categories_in
from robot.language import Phrase
from robot.logs.model import Finding, Log
from robot.radio.calls import fold
from robot.radio.ranks import parse_rank
from robot.regulation.entry_rules import CHECKLOG, TitleItem
from robot.regulation.schema import Rules

_CYRILLIC = re.compile("[А-Яа-яЁё]")
_LATIN = re.compile("[A-Za-z]")
_LOOK_ALIKES = re.compile("[ABEKMHOPCTYXI]")  # with I, for the Roman numerals of ranks
_NAME_PART = re.compile(r"(?<!\w)[^\W\d_]+(?:-[^\W\d_]+)*(?!\w)")
_BEST_FIRST = ("", "title_incomplete", "title_alphabet", "title_missing")


def title_findings(log: Log, rules: Rules) -> Iterator[Finding]:
    for required in rules.log.title:
        texts = [log.stated(required.item)]
        if required.item == "name":
            texts += [person.name for person in log.operators if not person.coach]
        if code := min((_fault(text, required, rules) for text in set(texts)), key=_BEST_FIRST.index):
            yield log.finding(
                code,
                required.item,
                item=Phrase(f"findings.items.{required.item}"),
                tag=Phrase(f"findings.tags.{log.format}.{required.item}"),
                alphabet=Phrase(f"findings.alphabets.{required.alphabet}"),
                form=Phrase(f"findings.forms.{required.form}")
                if required.form
                else Phrase("findings.forms.category", categories=list(rules.category_by_id)),
            )


def _fault(text: str, required: TitleItem, rules: Rules) -> str:
    if not any(character.isalnum() for character in text):
        return "title_missing"
    if required.item == "category":
        if CHECKLOG in categories_in(text, rules) or names_a_standing(text, rules):
            return ""  # the regulation itself has these in Russian
        if not is_understood(text, rules):
            return "title_incomplete"
        in_latin = " ".join(word for word in fold(text).split() if word.isascii())
        return "title_alphabet" if required.alphabet == "latin" and not is_understood(in_latin, rules) else ""
    if _is_in_another_alphabet(text, required):
        return "title_alphabet"
    return "" if _has_form(text, required) else "title_incomplete"


def _is_in_another_alphabet(text: str, required: TitleItem) -> bool:
    """Look-alike letters are no fault, but «Омск» is a Russian word although it is made of nothing else."""
    cyrillic, latin = len(_CYRILLIC.findall(text)), len(_LATIN.findall(text))
    if required.alphabet == "latin":
        is_code = required.item in ("call", "location")
        return bool(_CYRILLIC.search(fold(text))) or (cyrillic > latin and not is_code)
    if required.item == "rank":
        latin -= len(_LOOK_ALIKES.findall(text.upper()))
    # A letter in a house number does not make an address foreign.
    return required.alphabet == "russian" and latin > cyrillic


def _has_form(name: str, required: TitleItem) -> bool:
    parts = [part for part in _NAME_PART.findall(name) if len(part) == 1 or not parse_rank(part)]
    whole = [part for part in parts if len(part) > 2 or (len(part) == 2 and not part.isupper())]
    if required.form == "full":
        return len(whole) >= 3
    return required.form != "initials" or (len(parts) >= 2 and any(len(part) > 1 for part in parts))
