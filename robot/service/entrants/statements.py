"""Read what entrants say about their own protests: "this is a protest", "this is not one", or "I withdraw it".

A statement comes from a button, or is typed in one of a few plain forms. Nothing is inferred from an email's topic or
tone: if it makes no statement, its sender is asked.
"""

import hashlib
import re
from collections.abc import Collection, Sequence
from functools import cache
from typing import Literal, cast

from msgspec import Struct

from robot.documents.blocks import Action
from robot.judging.text_search import calls_in
from robot.service.app.allowed_words import allowed_words
from robot.service.app.core import App, Contest
from robot.service.app.morphology import Word, tag_words
from robot.service.delivery.queueing import mailto_link
from robot.service.entrants.sender_text import REPLY_PREFIX
from robot.service.entrants.small_talk import (
    any_of,
    is_covering_note,
    is_no,
    is_protest_word,
    is_yes,
    mentions_protest,
    says_yes,
    without_agreement,
    without_signature,
    words_in,
)
from robot.service.store.tickets import Ticket

Statement = Literal["protest", "not-protest", "withdraw"]

# A button ends the subject with a tag, which no signature or change to the messages can affect.
_TAG = re.compile(r"\[(protest|not-protest|withdraw) (?:#([0-9]{1,9}) ([0-9a-f]+)|([^\]]+))\]")
_SENTENCE = re.compile(r"[^.:;!?\n()]+\??")
_CLAUSE_BREAK = re.compile(r"[,—–]|\s-\s")
_SPACED_WORD = re.compile(r"\b(?:[^\W\d] {1,2}){4,}[^\W\d]\b")  # a heading like «П Р О Т Е С Т»
_MAX_SENTENCE_WORDS = 60  # any more are not read
_TICKET_NUMBER = re.compile(r"(?:№|#|\bNo\b\.?) ?([0-9]{1,9})\b")
_MAX_SCANNED_CHARS = 20_000


class Click(Struct, frozen=True):
    """What a button's email says. It names either an earlier ticket, or the contest of a new protest."""

    statement: Statement
    ticket_number: int
    code: str  # proves that the button is the one that was sent about this ticket
    contest_key: str


def ticket_button(app: App, contest: Contest, ticket: Ticket, statement: Statement, label: str = "") -> Action:
    """Return a button with which the ticket's sender makes this statement about it."""
    text = contest.say(f"matters.button.{statement}.text", number=ticket.id)
    link = mailto_link(app, f"{text} [{statement} #{ticket.id} {ticket_code(ticket)}]", text)
    return Action(label or contest.say(f"matters.button.{statement}.label"), text, link)


def new_protest_button(app: App, contest: Contest, calls: Sequence[str]) -> Action:
    """Return the button that starts a protest against the results of these calls."""
    text = contest.say("matters.button.new.text", call=calls[0] if len(calls) == 1 else "").strip()
    body = f"{text}\n\n{contest.say('matters.button.new.prompt')}\n"
    link = mailto_link(app, f"{text} [protest {contest.key}]", body)
    return Action(contest.say("matters.button.new.label"), text, link)


def ticket_code(ticket: Ticket) -> str:
    """Return the code in a ticket's buttons. It comes from the first email, which a stranger has not seen."""
    first = ticket.emails[0]
    return hashlib.sha256(f"{first.thread} {first.received.timestamp()} {first.text}".encode()).hexdigest()[:8]


def read_click(subject: str) -> Click | None:
    """Return what the button that wrote this subject says, or None. A reply only repeats an earlier subject."""
    tag = _TAG.search(subject)
    if tag is None or REPLY_PREFIX.search(subject[: tag.start()]):
        return None
    return Click(cast(Statement, tag[1]), int(tag[2] or 0), tag[3] or "", tag[4] or "")


def clicked_statement(click: Click, text: str) -> Statement | None:
    """Return the button's statement, or None if the text typed into a new protest says that it is not one."""
    is_denied = re.search(any_of("not_protest", "agreement"), text[:_MAX_SCANNED_CHARS], re.IGNORECASE)
    return None if click.contest_key and is_denied else click.statement


def read_statement(text: str, known: Collection[str] = ()) -> Statement | None:
    """Return the statement that a typed subject and text make, or None. Words in `known` are ignored.

    A withdrawal must be all that the email says, because it can release the final results.
    """
    text = _SPACED_WORD.sub(lambda word: word[0].replace(" ", ""), text[:_MAX_SCANNED_CHARS])
    if re.search(_withdrawal_pattern(), text, re.IGNORECASE):
        return "withdraw" if is_bare_statement(text, "withdraw", known) else None
    is_protest = is_denied = False
    for sentence in _SENTENCE.findall(text):
        later: list[str] = []
        is_conditional = not allowed_words("condition").isdisjoint(words_in(sentence))
        for clause in reversed(_CLAUSE_BREAK.split(sentence)):
            words = _plain_words(clause, known)
            is_protest = is_protest or (not is_conditional and _declares_protest(words, later))
            is_denied = is_denied or " ".join(words) in _denials()
            later = [*words, *later][:_MAX_SENTENCE_WORDS]
    if is_protest == is_denied or (is_protest and _says_no_protest_comes(text)):
        return None
    return "protest" if is_protest else "not-protest"


def read_short_answer(text: str) -> Statement | None:
    """Return the statement that a bare yes or no makes, as an answer to the question "Is this a protest?"."""
    if says_yes(text) and is_yes(text):
        return "protest"
    return "not-protest" if is_no(text) else None


def words_added_to_button(subject: str, body: str, earlier: str) -> str:
    """Return what the sender typed into the email of a button that retracts a ticket, or "" for a mere signature.

    `earlier` is the text of the ticket's emails. A line that they have too is taken for a signature, so a second click
    works under a signature of any kind.
    """
    button_text = " ".join(_TAG.sub(" ", subject).split())
    text = body.replace(button_text, "", 1) if button_text in body else f"{button_text}\n{body}"

    def lines_of(text: str) -> list[str]:
        statements = f"{_withdrawal_pattern()}|{any_of('not_protest')}"
        rest = _TICKET_NUMBER.sub(" ", re.sub(statements, " ", text, flags=re.IGNORECASE))
        return [line.strip() for line in rest.splitlines()]

    repeated = set(lines_of(earlier))
    added = without_signature(lines_of(text[:_MAX_SCANNED_CHARS]))
    return "\n".join(line for line in added if line not in repeated or mentions_protest(line))


def is_bare_statement(text: str, statement: Statement | None, known: Collection[str] = ()) -> bool:
    """Return True if the text has nothing but courtesies and this statement, "withdraw" or "not-protest"."""
    pattern = _withdrawal_pattern() if statement == "withdraw" else any_of("not_protest")
    rest = re.sub(pattern, " ", _TICKET_NUMBER.sub(" ", text), flags=re.IGNORECASE)
    return is_covering_note(rest, {*known, *allowed_words("withdrawable", "with_withdrawal")})


def ticket_numbers_in(text: str) -> set[int]:
    """Return the numbers that the text writes like «№ 5»."""
    return set(map(int, _TICKET_NUMBER.findall(text[:_MAX_SCANNED_CHARS])))


@cache
def _denials() -> frozenset[str]:
    """Return the clauses that say "this is not a protest"."""
    return frozenset(phrase.replace("_", " ") for phrase in allowed_words("not_protest"))


def _withdrawal_pattern() -> str:
    """Return a regular expression for "I withdraw my protest", in either word order."""
    verb, noun = any_of("withdrawal"), any_of("withdrawable")
    between = rf"(?: (?:{any_of('with_withdrawal')}|[№#]|\S{{0,6}}[0-9]\S{{0,6}})){{0,4}} "  # also a number or a call
    return f"{verb}{between}{noun}|{noun}{between}{verb}"


def _plain_words(clause: str, known: Collection[str]) -> list[str]:
    """Return the clause's words, without calls, numbers and the words in `known`."""
    words = words_in(_TICKET_NUMBER.sub(" ", clause))
    ignored = set(known) - allowed_words("after_protest")
    return [word for word in words if not (word.isdecimal() or word in ignored or calls_in(word))]


def _says_no_protest_comes(text: str) -> bool:
    """Return True if the text has a phrase like «Протеста не будет» or «Не протестую»."""
    return sum(map(is_protest_word, words_in(text))) > sum(map(is_protest_word, words_in(without_agreement(text))))


def _declares_protest(words: list[str], later: list[str]) -> bool:
    """Return True if the clause makes a protest, or is the heading of one. `later` is the rest of its sentence."""
    index = next((index for index, word in enumerate(words[:_MAX_SENTENCE_WORDS]) if is_protest_word(word)), None)
    if index is None or "?" in words or not allowed_words("negation").isdisjoint(words[:index]):
        return False
    *before, head = tag_words(" ".join(words[: index + 1]))
    tail = words[index + 1 : _MAX_SENTENCE_WORDS]
    if head.part_of_speech in ("VERB", "INFN"):
        return _is_done_by_writer([*before, head]) and (head.part_of_speech == "VERB" or "не" not in tail)
    following = [] if not tail or tail[0] in allowed_words("after_protest") else tag_words(tail[0])
    starts_sentence = any(word.is_likely("NOUN", "nomn") for word in following)  # with no stop before it
    if all(word.text in allowed_words("before_protest") for word in before):
        is_singular = head.can_be("nomn", "sing") or head.text.isascii()
        return is_singular and (starts_sentence if following else _is_heading([*tail, *later]))
    if not starts_sentence and any(word.part_of_speech not in ("CONJ", "ADVB") for word in following):
        return False  # it says something about a protest: «считаю протест лишним»
    # Pass over what stands between the verb and the noun: «заявляю решительный протест», «считать письмо протестом».
    between = ("ADJF", "NPRO", "NOUN", "PRTF") if head.is_likely("ablt") else ("ADJF", "NPRO")
    while before and (before[-1].text in allowed_words("before_protest") or before[-1].part_of_speech in between):
        before.pop()
    return bool(before) and not before[-1].lemmas.isdisjoint(allowed_words("filing")) and _is_done_by_writer(before)


def _is_done_by_writer(words: list[Word]) -> bool:
    """Return True if the last word, a verb, says what the writer does or asks for now.

    That is «подаю» or «примите», or an infinitive as in «прошу считать» and «вынужден подать».
    """
    *before, verb = words
    if any(word.is_likely("futr") or word.is_likely("VERB", "past") for word in before):
        return False
    if not verb.is_likely("INFN"):
        return verb.can_be("1per", "pres") or verb.can_be("impr")
    leads = [word for word in before if word.text not in allowed_words("before_protest") and not word.is_likely("NPRO")]
    is_led = any(word.is_likely("1per", "pres") or word.part_of_speech in ("PRTS", "ADJS") for word in leads[-1:])
    return is_led and verb.can_be("INFN", "perf")


def _is_heading(rest: list[str]) -> bool:
    """Return True if these words after «Протест» only give its topic: they have no verb, negation or question mark."""
    if "?" in rest or not allowed_words("negation").isdisjoint(rest):
        return False
    words = tag_words(" ".join(rest[:_MAX_SENTENCE_WORDS]))
    return not any(word.part_of_speech in ("VERB", "INFN", "PRTS") for word in words)
