"""Extract all that the sender of an email wrote, including text under a signature or inside a quotation."""

import re
from collections.abc import Iterable

from msgspec import Struct

from robot.mail.incoming import IncomingEmail, parse_email
from robot.service.entrants.small_talk import has_substance, words_in
from robot.service.store.outbox import OutboxEmail

REPLY_PREFIX = re.compile(r"\s*(re|отв|ответ|на)(\[[0-9]+\]|\([0-9]+\))?\s*:", re.IGNORECASE)
# Lines that a mail client adds: "On …, … wrote:", copied headers and links.
_CLIENT_LINE = re.compile(
    r".{0,200}(@|mailto:|://|[0-9]:[0-9]{2})|[>\s*]{0,9}(subject|тема|sent|отправлено|date|дата):", re.I
)
_MAX_LINES = 3000


class SenderText(Struct, frozen=True):
    """The parts of an email that its sender wrote, as opposed to quoted."""

    subject: str  # without the words repeated from our subject
    text: str  # for the judges to read
    has_hidden_text: bool  # True if the sender wrote something of substance outside `IncomingEmail.text`


def extract_sender_text(email: IncomingEmail, earlier: Iterable[OutboxEmail]) -> SenderText:
    """Return the subject and text that the sender wrote, without what is quoted from our emails.

    `earlier` holds our emails that this one may quote. A line with a word that they lack is taken as the sender's.
    """
    ours = [parse_email(outgoing.raw) for outgoing in earlier if outgoing.raw]
    our_words = {word for sent in ours for word in words_in(f"{sent.subject} {sent.body}")}
    subject = email.subject
    if mark := REPLY_PREFIX.match(subject):
        echoed = {"re", "fw", "fwd", "отв", *(word for sent in ours for word in words_in(sent.subject))}
        added = [word for word in words_in(subject[mark.end() :]) if word not in echoed]
        subject = " ".join(added) if not all(map(str.isdecimal, added)) else ""
    if email.forwarded_subjects or email.forwarded_senders:
        return SenderText(subject, email.body, has_substance(email.body) and not email.logs)
    main_lines = set(email.text.split("\n"))
    lines = [line for line in map(str.strip, email.body.split("\n")[:_MAX_LINES]) if line not in main_lines]
    words = [{word for word in words_in(line) if word.isalpha()} for line in lines]
    quoted = [index for index, line_words in enumerate(words) if len(line_words) > 3 and line_words <= our_words] or [0]
    new_lines = {
        index: line for index, line in enumerate(lines) if words[index] - our_words and not _CLIENT_LINE.match(line)
    }
    is_hidden = any(
        has_substance(line, our_words, may_sign=not quoted[0] < index < quoted[-1]) for index, line in new_lines.items()
    )
    return SenderText(subject, "\n".join([email.text, *new_lines.values()]).strip(), is_hidden)
