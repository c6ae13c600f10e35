"""Recognise text that asks nothing of the judges: thanks, a covering note, a yes or a no.

Each of these checks passes only if it knows every word of the text. Anything else is left for a person to read. The
words are in `templates/allowed_words.toml`.
"""

import re
from collections.abc import Collection, Iterator, Sequence

from robot.judging.text_search import calls_in
from robot.service.app.allowed_words import allowed_phrases, allowed_words, as_listed
from robot.service.app.morphology import tag_words

_MAX_TEXT_CHARS = 2000
_MIN_SENTENCE_WORDS = 4  # this many unknown lower-case words make a sentence and not a signature
_WORD = re.compile(r"[^\W_]+|\?")
_CONTACTS = re.compile(r"\S{1,80}@\S{1,80}|https?://\S+|www\.\S+|(?:\+7|\b8)[\s(-]*[0-9]{3}[\s)-]*[0-9\s-]{7,10}")
_FOOTER = re.compile(
    r"(?im)(отправлено (с|из)|sent from|get|получить) ([\w.]+ ){0,3}"
    r"(iphone|ipad|android|samsung|huawei|xiaomi|outlook|[\w.]*(почт|mail|устройств|смартфон)[\w.]*)[\w. ]{0,30}$"
    r"|^.{0,60}(проверен\w? на вирусы|checked for viruses|без вирусов|virus-free).{0,60}$"
)
_APPROVING_EMOJI = re.compile("[👍👌🤝🙏👏]")
_POSTSCRIPT = re.compile(r"(?i)\bp\.? ?s\b")
# Any form of «протест», «опротестовать» or «апелляция», but not of «протестировать».
_PROTEST_WORD = re.compile(r"о?протест(?!ир|н)\w*|апелляци(?!он)\w+|protests?|appeal")
_SURNAME = re.compile(r"\w{2,}(?:[ое]ва?|[иы]на?|[сц]к(?:ий|ая)|[ое]вич|ьич|[ое]вна|[ч]на|нко|[ую]к)")
# The tags are those of OpenCorpora.
_NAME_TAGS = ("Name", "Surn", "Patr")
_PREDICATE_TAGS = {"VERB", "ADJS", "PRTS", "PRED"}


def any_of(*groups: str) -> str:
    """Return a regular expression that matches any allowed word or phrase of these groups."""
    phrases = sorted(allowed_words(*groups), key=lambda phrase: (-len(phrase), phrase))
    return rf"\b(?:{'|'.join(phrases).replace('_', ' ').replace('е', '[её]')})\b"


def is_thanks(text: str, known: Collection[str] = ()) -> bool:
    """Return True if the text holds only thanks or agreement.

    `known` holds further words to ignore, such as those of the contest's title.
    """
    words = _significant_words(text, known)
    return bool(words) and words <= allowed_words("thanks")


def is_covering_note(text: str, known: Collection[str] = ()) -> bool:
    """Return True if the text is empty or only a note like "here is my log". Words in `known` are ignored."""
    return _significant_words(text, known) <= allowed_words("thanks", "covering_note")


def is_yes(text: str) -> bool:
    """Return True if the text around a confirmation code says nothing but yes.

    An empty text passes too, because the code is then the whole email.
    """
    return _significant_words(text, ()) <= allowed_words("yes")


def says_yes(text: str) -> bool:
    """Return True if the text has a word that means yes, and is not only thanks or a signature."""
    return not allowed_words("plain_yes").isdisjoint(words_in(text))


def is_no(text: str) -> bool:
    """Return True if the text says "no" or "not mine", and nothing else of substance."""
    rest, count = re.subn(any_of("no"), " ", text[: _MAX_TEXT_CHARS + 1], flags=re.IGNORECASE)
    return bool(count) and _significant_words(rest, ()) <= allowed_words("with_no")


def has_substance(line: str, known: Collection[str] = (), may_sign: bool = True) -> bool:
    """Return True if the line reads like a sentence that a judge should see. Words in `known` are ignored.

    With `may_sign`, the line may be a signature with a name, town and job title. It then needs a predicate, or several
    unknown words.
    """
    words = _significant_words(line, known) - allowed_words("thanks", "covering_note", "signature")
    if "?" in words or _POSTSCRIPT.search(line) or any(map(is_protest_word, words)):
        return True
    in_lower_case = words.intersection(re.findall(r"\b[a-zа-я]{3,}", line.replace("ё", "е")))
    if len(in_lower_case) >= (_MIN_SENTENCE_WORDS if may_sign else 1):
        return True
    return _has_predicate(words)


def is_protest_word(word: str) -> bool:
    """Return True if the lower-case word is a noun or a verb for a protest, in any form."""
    return bool(_PROTEST_WORD.fullmatch(word))


def mentions_protest(text: str) -> bool:
    """Return True if the text speaks of a protest, other than to say that there is none."""
    return any(map(is_protest_word, words_in(without_agreement(text))))


def without_agreement(text: str) -> str:
    """Return the text with "ok" in place of each phrase like "no objections"."""
    return re.sub(_agreement_pattern(), " ok ", text, flags=re.IGNORECASE)


def without_signature(lines: Sequence[str]) -> Iterator[str]:
    """Yield the lines that are neither courtesies nor a signature. Under a signature, only a sentence counts."""
    is_signed = False
    for line in lines:
        words = _significant_words(line, ()) - allowed_words("thanks", "covering_note", "with_withdrawal")
        is_notice = any(phrase in line.lower() for phrase in allowed_phrases("disclaimer"))
        is_sentence = "?" in words or _POSTSCRIPT.search(line) or (_has_predicate(words) and not is_notice)
        if is_sentence or any(map(is_protest_word, words)):
            yield line
        elif is_signed or is_notice or _opens_signature(line):
            is_signed = True
        elif words:
            yield line


def _opens_signature(line: str) -> bool:
    """Return True for a rule, a farewell, or a line that begins by naming a person, a job or an organisation."""
    words = tag_words(line)
    if not words:
        return line.startswith(("--", "__", "—"))
    if any(word.text.lower() in allowed_words("before_signature") for word in words[:3]):
        return True
    head = next((word for word in words if not word.is_likely("ADJF")), words[0])
    if head.text.isascii():
        return all(word.text.isascii() and not word.text.islower() for word in words) and not head.text.isdecimal()
    is_noun = head.is_likely("NOUN") and head.can_be("NOUN", "nomn") and len(head.text) > 1
    is_name = _is_name(head.text, after_farewell=False) and len(head.text) > 1
    return line[0].isupper() and (is_name or is_noun) and head.lemmas.isdisjoint(allowed_words("contest_term"))


def _has_predicate(words: Collection[str]) -> bool:
    """Return True if one of the words is a Russian finite verb, or stands in place of one."""
    russian = tag_words(" ".join(word for word in words if not word.isascii()))
    return any(word.part_of_speech in _PREDICATE_TAGS for word in russian)


def words_in(text: str) -> list[str]:
    """Return the text's words and question marks, in lower case and with е for ё."""
    return [as_listed(word) for word in _WORD.findall(text)]


def _significant_words(text: str, known: Collection[str]) -> set[str]:
    """Return the text's words, except polite words, calls, signatures and those in `known`.

    A phrase like "no objections" becomes "ok". A text that is too long gives a placeholder that no list contains.
    """
    if len(text) > _MAX_TEXT_CHARS:
        return {"…"}
    text = _FOOTER.sub("", _CONTACTS.sub(" ", _APPROVING_EMOJI.sub(" ok ", text)))
    words = _words_without_names(without_agreement(text))
    return {word for word in words if word not in known} - allowed_words("polite")


def _agreement_pattern() -> str:
    """Return a regular expression for the ways to say that one has no complaint."""
    complaint, denial = any_of("complaint"), any_of("denial")
    complaints = rf"(?:{any_of('with_complaint')} )?{complaint}(?:(?:,| и| или) {complaint}){{0,3}}"
    return rf"{complaints}(?: {any_of('with_complaint')}){{0,3}} {denial}|{denial} {complaints}|{any_of('agreement')}"


def _words_without_names(text: str) -> Iterator[str]:
    """Yield the text's normalised words, except people's names, years and calls."""
    after_farewell = False
    for word in _WORD.findall(text):
        lower = as_listed(word)
        is_year = len(word) == 4 and word.isdecimal() and word.startswith("20")
        is_allowed = lower in allowed_words("thanks", "yes", "polite", "covering_note")
        if is_allowed or not (is_year or calls_in(word) or _is_name(word, after_farewell)):
            yield lower
        after_farewell = after_farewell or lower in allowed_words("before_signature")


def _is_name(word: str, after_farewell: bool) -> bool:
    """Return True if the word is an initial or a person's name. After a farewell, a town or a Latin word counts too."""
    if not word.istitle():
        return False
    if len(word) == 1 or _SURNAME.fullmatch(as_listed(word)):
        return True
    if not re.search("[а-я]", word):
        return after_farewell
    (tagged,) = tag_words(word)
    if after_farewell:
        return any(map(tagged.can_be, (*_NAME_TAGS, "Geox")))
    return any(map(tagged.is_likely, _NAME_TAGS))
