"""Check that a log's title page (its header) has what the regulation requires. An item may be anywhere on it."""

import re
from collections.abc import Iterator

from robot.judging.declarations import is_recognised_category, names_a_standing
from robot.judging.text_search import categories_in
from robot.language import Phrase, Wording
from robot.logs.model import Finding, Log
from robot.radio.calls import fold
from robot.radio.ranks import parse_rank
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG, TitleItem

_CYRILLIC = re.compile("[А-Яа-яЁё]")
_LATIN = re.compile("[A-Za-z]")
_LOOK_ALIKES = re.compile("[ABEKMHOPCTYXI]")  # I is included for the Roman numerals of sport ranks
_NAME_PART = re.compile(r"(?<!\w)[^\W\d_]+(?:-[^\W\d_]+)*(?!\w)")
_CODES_BY_SEVERITY = ("", "title_incomplete", "title_alphabet", "title_missing")


def title_findings(log: Log, rules: Rules) -> Iterator[Finding]:
    """Yield a finding for each required header item that is missing, incomplete or in the wrong alphabet."""
    for required in rules.log.title:
        texts = [log.header_value(required.item)]
        if required.item == "name":
            texts += [person.name for person in log.operators if not person.coach]
        if code := min((_finding_code(text, required, rules) for text in set(texts)), key=_CODES_BY_SEVERITY.index):
            yield log.finding(
                code,
                required.item,
                item=item_name(required.item, rules),
                tag=Phrase(f"findings.tags.{log.format}.{required.item}"),
                alphabet=Phrase(f"findings.alphabets.{required.alphabet}"),
                form=Phrase(f"findings.forms.{required.form}")
                if required.form
                else Phrase("findings.forms.category", categories=list(rules.category_by_id)),
            )


def item_name(item: str, rules: Rules) -> Phrase | Wording:
    """Return the name of a header item. The location is named by what it is in this contest, such as a locator."""
    if item == "location" and rules.log.location:
        return rules.exchange[rules.field_index[rules.log.location]].label
    return Phrase(f"findings.items.{item}")


def _finding_code(text: str, required: TitleItem, rules: Rules) -> str:
    """Return the finding code for what is wrong with a header item's text, or "" if it is acceptable."""
    if not any(character.isalnum() for character in text):
        return "title_missing"
    if required.item == "category":
        if CHECKLOG in categories_in(text, rules) or names_a_standing(text, rules):
            return ""  # the regulation itself gives these names in Russian
        if not is_recognised_category(text, rules):
            return "title_incomplete"
        in_latin = " ".join(word for word in fold(text).split() if word.isascii())
        return "title_alphabet" if required.alphabet == "latin" and not is_recognised_category(in_latin, rules) else ""
    if _is_in_another_alphabet(text, required):
        return "title_alphabet"
    return "" if _has_required_form(text, required) else "title_incomplete"


def _is_in_another_alphabet(text: str, required: TitleItem) -> bool:
    """Return True if the text is not in the alphabet that the item requires.

    Look-alike letters are accepted. But «Омск» counts as Russian, although all its letters look like Latin ones.
    """
    cyrillic, latin = len(_CYRILLIC.findall(text)), len(_LATIN.findall(text))
    if required.alphabet == "latin":
        is_code = required.item in ("call", "location")
        return bool(_CYRILLIC.search(fold(text))) or (cyrillic > latin and not is_code)
    if required.item == "rank":
        latin -= len(_LOOK_ALIKES.findall(text.upper()))
    # A letter in a house number does not make an address foreign.
    return required.alphabet == "russian" and latin > cyrillic


def _has_required_form(name: str, required: TitleItem) -> bool:
    """Return True if a person's name has the required form: three full words, or at least a name and an initial."""
    parts = [part for part in _NAME_PART.findall(name) if len(part) == 1 or not parse_rank(part)]
    full_words = [part for part in parts if len(part) > 2 or (len(part) == 2 and not part.isupper())]
    if required.form == "full":
        return len(full_words) >= 3
    return required.form != "initials" or (len(parts) >= 2 and any(len(part) > 1 for part in parts))
