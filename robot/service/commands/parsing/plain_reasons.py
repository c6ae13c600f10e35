"""Decide whether the words after a command's arguments are plainly its reason, and not a remark about it.

A reason states a fact of the contest and is complete in itself: «опоздал по вине почты». A remark takes the command as
its subject or object: «… некрасиво», «… коллегия отклонила». The rules say what is allowed. Anything else is previewed,
so a reason that they miss costs the judge one click.
"""

import re
from collections.abc import Sequence

from robot.judging.command_specs import COMMANDS
from robot.service.app.allowed_words import allowed_phrases, allowed_words, as_listed
from robot.service.app.morphology import Word, tag_words
from robot.service.delivery.command_grammar import Command

_MAX_WORDS = 10
# Words, numbers, commas and a last full stop. A dash or a colon would join a second statement to the first.
_PLAIN_PUNCTUATION = re.compile(r"(?:[\w\s,№%'’/]|(?<=\w)[-.:](?=\w)|(?<=\bп)\.)+[.!]?")
_PREDICATES = ("VERB", "PRTS", "ADJS", "PRED", "INFN")
_PERSONAL_NAME_TAGS = ("Name", "Surn", "Patr")


def has_plain_ending(command: Command) -> bool:
    """Return True if the command's reason, or its text for an entrant, can be taken without asking."""
    spec, reason = COMMANDS[command.verb], command.reason
    if command.quoted or not reason or spec.ending == "nothing":
        return True
    if spec.ending == "text":
        return _begins_as_a_letter(reason)
    if reason.startswith("(") and reason.endswith(")"):
        reason = reason[1:-1]
    if len(reason.split()) > _MAX_WORDS or not _PLAIN_PUNCTUATION.fullmatch(reason):
        return False
    stock = allowed_phrases(f"stock_{command.verb}")
    return all(
        as_listed(clause) in stock or (spec.undoable and _is_plain_statement(tag_words(clause)))
        for clause in reason.rstrip(".!").split(", ")
    )


def is_plain_name(name: str) -> bool:
    """Return True if the words can be a name, and are not a sentence in capitals: «Мне Незнакомо»."""
    words = [word for word in tag_words(name) if len(word.text) > 2 and not word.can_be("UNKN")]
    return all(not word.readings or word.can_be("NOUN") or word.can_be("ADJF") or word.text.islower() for word in words)


def _begins_as_a_letter(text: str) -> bool:
    """Return True if the text begins as a letter from the judges does.

    A capital shows nothing in a name, a call or a text in capitals. "I" begins a judge's note about themselves.
    """
    if text.startswith(("«", '"', "„", "“")):
        return True
    is_capitalised = text[0].isupper() and not text.isupper()
    return is_capitalised and not any(
        word.part_of_speech == "NUMB"
        or _is_personal_name(word)
        or word.text == "I"
        or word.is_likely("NPRO", "1per", "sing")
        for word in tag_words(text[:50])[:1]
    )


def _is_plain_statement(words: Sequence[Word]) -> bool:
    """Return True if the words state a cause or a fact, in a plain grammatical form."""
    if not words or words[-1].part_of_speech == "PREP":
        return False
    if not any(word.readings for word in words):  # only Russian words have readings
        return _is_plain_english(words)
    if not all(_is_plain_russian_word(word, words[:index], words[index + 1 :]) for index, word in enumerate(words)):
        return False
    if any(word.part_of_speech in _PREDICATES for word in words):
        return _is_about_entrant(words) or _has_preposition(words) or any(map(_is_term, words))
    # With no predicate, the words may be one themselves, with the command as their subject.
    if words[0].part_of_speech == "PREP":  # it must say why, and not when or whether: «после проверки записи»
        return _opens_with_cause(words) and not _free_nouns(words)
    nouns = _free_nouns(words)
    is_noun_phrase = all(noun.can_be("nomn") for noun in nouns) and (len(nouns) <= 1 or any(map(_is_and, words)))
    return is_noun_phrase and ((_has_preposition(words) and bool(nouns)) or any(map(_is_term, words)))


def _is_plain_english(words: Sequence[Word]) -> bool:
    """Return True if the words have no pronoun, auxiliary or verb in the present tense."""
    named = [word for word in words if word.part_of_speech != "NUMB"]
    if [word.text.lower() for word in named[:2]] == ["not", "in"]:
        del named[0]
    if not named or any(word.part_of_speech == "CLOSED" for word in named):
        return False
    # A word in -s before another is taken for a verb that has the command as its subject: "seems harsh".
    if any(re.search("[^s'’]s$", word.text) and not _is_term(word) for word in named[:-1]):
        return False
    return named[0].text.lower().endswith("ed") or _opens_with_cause(named) or any(map(_is_term, named))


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
            stands_for_noun = not after and _has_preposition(before[-1:])  # «ошибка в позывном»
            return not word.is_likely("Apro") and (stands_for_noun or any(other.can_be("NOUN") for other in after[:2]))
        case "NOUN":
            return not _is_personal_name(word)
        case "NPRO":  # «он» and «у него» are the entrant
            return word.is_likely("3per")
        case "PRTS" | "ADJS" if word.can_be("PRTS"):
            return _subject_of(word, [*before, word, *after]) is not None
        case "VERB":
            return _is_complete_past_verb(word, before, after)
    describes_verb = any(other.part_of_speech in ("PRTS", "VERB") for other in (*before[-1:], *after[:1]))
    return _is_and(word) or (word.can_be("ADVB") and describes_verb and not word.can_be("Ques"))


def _is_complete_past_verb(verb: Word, before: Sequence[Word], after: Sequence[Word]) -> bool:
    """Return True if the verb is in the past tense, and the command is neither its subject nor its object."""
    if not verb.is_likely("past"):
        return False
    if "быть" in verb.lemmas:
        return any(other.part_of_speech == "PRTS" for other in after[:1])
    words = [*before, verb, *after]
    objects = [noun for noun in _free_nouns(words) if noun.can_be("accs")]
    objects += [word for word in after[:1] if word.part_of_speech == "LATN"]
    # A plural verb with an object needs no subject: «отключили свет».
    needs_subject = not (_is_about_entrant(words) or verb.is_likely("tran", "plur"))
    if not verb.is_likely("tran"):
        return not needs_subject or _subject_of(verb, words) is not None
    return any(not needs_subject or _subject_of(verb, words, besides=noun) for noun in objects)


def _is_about_entrant(words: Sequence[Word]) -> bool:
    """Return True if the words open with a past verb whose unnamed subject is the entrant: «опоздал»."""
    opening = [word for word in words if word.part_of_speech not in ("PRCL", "ADVB", "NPRO")][:1]
    return any(word.is_likely("VERB", "past", "masc") for word in opening)


def _subject_of(predicate: Word, words: Sequence[Word], besides: Word | None = None) -> Word | None:
    """Return a noun among the words, other than `besides`, that can be the predicate's subject, or None."""
    agreement = predicate.readings[0] & {"sing", "plur", "masc", "femn", "neut"}
    is_counted = any(word.part_of_speech == "NUMR" for word in words)  # «работали два оператора»
    nouns = (noun for noun in _free_nouns(words) if noun != besides)
    return next((noun for noun in nouns if is_counted or noun.can_be("nomn", *agreement)), None)


def _free_nouns(words: Sequence[Word]) -> list[Word]:
    """Return the nouns and pronouns that depend neither on a preposition nor on the noun before them."""
    heads = [word for word in words if word.part_of_speech not in ("ADJF", "PRTF", "NUMR")]
    nouns, is_governed = [], False
    for previous, word in zip([None, *heads], heads, strict=False):
        follows = previous.part_of_speech if previous else ""
        if word.part_of_speech in ("NOUN", "NPRO"):
            is_listed = is_governed and follows == "CONJ"  # «за заголовок и повторы»
            extends_noun = follows in ("NOUN", "NUMB") and (word.can_be("gent") or word.can_be("ablt"))
            is_governed = follows == "PREP" or extends_noun or is_listed
            nouns += [] if is_governed else [word]
    return nouns


def _opens_with_cause(words: Sequence[Word]) -> bool:
    opening = [as_listed(word.text) for word in words[:3]]
    return not allowed_words("cause").isdisjoint([opening[0], "_".join(opening)])


def _has_preposition(words: Sequence[Word]) -> bool:
    return any(word.part_of_speech == "PREP" for word in words)


def _is_and(word: Word) -> bool:
    return word.text.lower() == "и"


def _is_personal_name(word: Word) -> bool:
    """Return True for a name such as «Петров». In lower case, the same letters are an ordinary word."""
    return word.text[0].isupper() and any(map(word.is_likely, _PERSONAL_NAME_TAGS))


def _is_term(word: Word) -> bool:
    """Return True if the word names a thing of the contest or a fault.

    This is asked only where grammar cannot tell a reason from a remark: «неверная дата» from «явный перебор».
    """
    return bool(word.lemmas & allowed_words("contest_term", "fault"))
