"""Everything that the writer of a letter wrote, wherever they put it: under a signature, or inside a quotation."""

import re
from collections.abc import Iterable

from msgspec import Struct

from robot.entrants.small_talk import has_substance, words_in
from robot.mail.incoming import Letter, parse_letter
from robot.store.outbox import Outgoing

REPLY_MARK = re.compile(r"\s*(re|отв|ответ|на)(\[[0-9]+\]|\([0-9]+\))?\s*:", re.IGNORECASE)
# What a mail program adds: "On …, … wrote:", copied headers, links.
_CLIENTS = re.compile(
    r".{0,200}(@|mailto:|://|[0-9]:[0-9]{2})|[>\s*]{0,9}(subject|тема|sent|отправлено|date|дата):", re.I
)
_LOOKED_AT = 3000  # lines


class OwnWords(Struct, frozen=True):
    subject: str  # less what it echoes of ours
    text: str  # for the judges to read
    is_hidden: bool  # something of substance stands outside `Letter.text`


def own_words(letter: Letter, earlier: Iterable[Outgoing]) -> OwnWords:
    """`earlier` are our letters that it may be quoting. Their words are told from the writer's by comparing."""
    ours = [parse_letter(found.raw) for found in earlier if found.raw]
    known = {word for found in ours for word in words_in(f"{found.subject} {found.body}")}
    subject = letter.subject
    if mark := REPLY_MARK.match(subject):
        echoed = {"re", "fw", "fwd", *(word for found in ours for word in words_in(found.subject))}
        added = [word for word in words_in(subject[mark.end() :]) if word not in echoed]
        subject = " ".join(added) if has_substance(" ".join(added)) else ""
    if letter.forwarded_subjects or letter.forwarded_senders:
        return OwnWords(subject, letter.body, has_substance(letter.body) and not letter.logs)
    own = set(letter.text.split("\n"))
    lines = [line for line in map(str.strip, letter.body.split("\n")[:_LOOKED_AT]) if line not in own]
    words = [{word for word in words_in(line) if word.isalpha()} for line in lines]
    quoted = [at for at, found in enumerate(words) if len(found) > 3 and found <= known] or [0]
    strange = {at: line for at, line in enumerate(lines) if words[at] - known and not _CLIENTS.match(line)}
    is_hidden = any(
        has_substance(line, known, may_sign=not quoted[0] < at < quoted[-1]) for at, line in strange.items()
    )
    return OwnWords(subject, "\n".join([letter.text, *strange.values()]).strip(), is_hidden)
