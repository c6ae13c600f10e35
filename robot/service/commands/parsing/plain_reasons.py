"""Decide whether the words after a command's arguments are plainly its reason, and not a remark about it.

A reason states a fact of the contest and is complete in itself: «опоздал по вине почты». A remark takes the command as
its subject or object: «… некрасиво», «… коллегия отклонила». The rules say what is allowed. Anything else is previewed,
so a reason that they miss costs the judge one click.
"""

import re
from collections.abc import Sequence
from itertools import groupby, takewhile

from robot.judging.command_specs import COMMANDS
from robot.service.app.allowed_words import allowed_phrases, allowed_words, as_listed
from robot.service.app.morphology import Word, tag_words
from robot.service.delivery.command_grammar import Command

_MAX_WORDS = 10
# Words, numbers, commas and a last full stop. A dash or a colon would join a second statement to the first.
_PLAIN_PUNCTUATION = re.compile(r"(?:[\w\s,№%'’/]|(?<=\w)[-.:](?=\w)|(?<=\bп)\.)+[.!]?")
_PERSONAL_NAME_TAGS = ("Name", "Surn", "Patr")


def has_plain_ending(command: Command) -> bool:
    """Return True if the command's reason, or its text for an entrant, can be taken without asking."""
    spec, reason = COMMANDS[command.verb], command.reason
    if command.quoted or not reason or spec.ending == "nothing":
        return True
    if spec.ending == "text":
        return _begins_as_a_letter(reason)
    if len(reason.split()) > _MAX_WORDS or not _PLAIN_PUNCTUATION.fullmatch(reason):
        return False
    stock = allowed_phrases(f"stock_{command.verb}")
    return all(
        as_listed(clause) in stock or (spec.undoable and _is_plain_statement(tag_words(clause)))
        for clause in reason.rstrip(".!").split(", ")
    )


def _begins_as_a_letter(text: str) -> bool:
    """Return True if the text begins as a sentence does. A name or a call has its capital in any position."""
    if text.startswith(("«", '"', "„", "“")):
        return True
    return text[0].isupper() and not any(
        word.part_of_speech == "NUMB" or any(map(word.is_likely, _PERSONAL_NAME_TAGS))
        for word in tag_words(text[:50])[:1]
    )


def _is_plain_statement(words: Sequence[Word]) -> bool:
    """Return True if the words give a cause or name a thing of the contest, in a plain grammatical form."""
    if not words or words[-1].part_of_speech == "PREP":
        return False
    opens_with_cause = as_listed(words[0].text) in allowed_words("cause")
    if any(word.part_of_speech in ("LATN", "CLOSED") and not word.text.isupper() for word in words):
        return _is_plain_english(words)
    if not (opens_with_cause or any(map(_is_term, words))):
        return False
    has_predicate = any(word.part_of_speech in ("PRTS", "VERB", "PRED") for word in words)
    if words[0].part_of_speech == "PREP" and not opens_with_cause and not (has_predicate and _is_term(words[1])):
        return False  # it may say when or whether, not why: «после проверки записи»
    return all(_is_plain_russian_word(word, words[:index], words[index + 1 :]) for index, word in enumerate(words))


def _is_term(word: Word) -> bool:
    return bool(word.lemmas & allowed_words("contest_term", "fault"))


def _is_plain_english(words: Sequence[Word]) -> bool:
    """Return True if the words are noun phrases: no pronoun or auxiliary, and each phrase ends in a term."""
    named = [word for word in words if word.part_of_speech != "NUMB"]
    if [word.text.lower() for word in named[:2]] == ["not", "in"]:
        del named[0]
    phrases = [list(run) for is_link, run in groupby(named, lambda word: word.part_of_speech == "PREP") if not is_link]
    return all(word.part_of_speech in ("LATN", "PREP") for word in named) and all(_is_term(run[-1]) for run in phrases)


def _is_plain_russian_word(word: Word, before: Sequence[Word], after: Sequence[Word]) -> bool:
    """Return True if the word may stand in a plain statement between these others."""
    text = as_listed(word.text)
    if text in ("не", "нет") and any(other.lemmas & allowed_words("fault") for other in (*before, *after)):
        return False  # a fault that is denied is no reason
    if text == "не":
        return any(other.part_of_speech in ("PRTS", "VERB") for other in after[:1])
    if text == "нет":  # what is missing must be a thing of the contest, and not the grounds for the command
        nouns = [other for other in (*before[-1:], *after[:1]) if other.part_of_speech == "NOUN"]
        missing = [noun for noun in nouns if noun.can_be("gent")]
        return any(map(_is_term, missing or after[1:2]))
    if text == "есть":
        return not before
    match word.part_of_speech:
        case "PREP" | "NUMB" | "NUMR" | "LATN":
            return True
        case "ADJF" | "PRTF":  # it describes the next noun, and not the command
            return not word.is_likely("Apro") and any(other.can_be("NOUN") for other in after[:2])
        case "NOUN":  # after another noun, it must depend on that one
            follows_noun = any(other.part_of_speech == "NOUN" for other in before[-1:])
            return not any(map(word.is_likely, _PERSONAL_NAME_TAGS)) and (not follows_noun or word.can_be("gent"))
        case "PRTS":
            return _has_subject(word, before) or _has_subject(word, after)
        case "VERB":
            return _is_complete_past_verb(word, before, after)
    return text == "и"


def _is_complete_past_verb(verb: Word, before: Sequence[Word], after: Sequence[Word]) -> bool:
    """Return True if the verb is in the past tense, and the command is neither its subject nor its object."""
    if not verb.is_likely("past") or "быть" in verb.lemmas:
        return False
    is_about_entrant = verb.is_likely("masc") and all(as_listed(word.text) == "не" for word in before)
    has_subject_before = is_about_entrant or _has_subject(verb, before)
    if not verb.is_likely("tran"):
        return has_subject_before or _has_subject(verb, after)
    return (has_subject_before and _has_object(after)) or (_has_object(before) and _has_subject(verb, after))


def _has_object(words: Sequence[Word]) -> bool:
    """Return True if a contest term among the words, before any preposition, can be a verb's object."""
    return any(_is_term(word) and word.can_be("accs") for word in _before_preposition(words))


def _before_preposition(words: Sequence[Word]) -> list[Word]:
    return list(takewhile(lambda word: word.part_of_speech != "PREP", words))


def _has_subject(predicate: Word, words: Sequence[Word]) -> bool:
    """Return True if a contest term among the words, before any preposition, can be the predicate's subject."""
    agreement = predicate.readings[0] & {"sing", "plur", "masc", "femn", "neut"}
    words = _before_preposition(words)
    is_counted = any(word.part_of_speech in ("NUMR", "NUMB") for word in words)  # «работали два оператора»
    return any(_is_term(word) and (is_counted or word.can_be("NOUN", "nomn", *agreement)) for word in words)
