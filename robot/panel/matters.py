"""Matters as the digest lists them."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from robot.documents.blocks import Block, Grid, Heading, Item
from robot.entrants.matters import IN_DIGEST, open_matters
from robot.office.office import Contest, Office
from robot.post.arguments import listed
from robot.post.desk import Desk, inert, quoted
from robot.post.tokens import excerpt
from robot.store.matters import Matter, MatterLetter

_IN_FULL = 20  # matters that were listed before; the rest of them are rows of a table
_ROW = 120  # characters
_FOLDED = 3  # of one machine's letters that are quoted; the rest are counted
_SPAM_WAITS = timedelta(days=7)


class MatterList:
    """Gathered once for a digest, and then worded for each judge."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office, self.contest = office, contest
        self.open = sorted(open_matters(office, contest), key=lambda matter: matter.kind != "protest")
        numbers = {matter.id for matter in self.open}
        self.closed = [matter for matter in office.store.matters.unlisted(contest.key) if matter.id not in numbers]

    def waiting(self, desk: Desk) -> Iterator[Block]:
        old = [matter for matter in self.open if not _unlisted(matter) and matter.kind != "protest"]
        folded = {matter.id for matter in old[_IN_FULL:]}
        for matter in self.open:
            if matter.id not in folded:
                yield matter_item(desk, matter, _unlisted(matter) or matter.letters[-3:], IN_DIGEST)
        if folded:
            yield _table(desk, [(matter, matter.letters[-1:]) for matter in old[_IN_FULL:]], "matters.older")
            yield Item(desk.say("matters.close_older"), actions=[desk.action("close", "close", listed(list(folded)))])

    def settled(self, desk: Desk) -> Iterator[Block]:
        """Those that need nothing of the judges, each shown once."""
        unseen = [(matter, [found for found in _unlisted(matter) if not found.forwarded]) for matter in self.closed]
        if rows := [(matter, letters) for matter, letters in unseen if letters]:
            yield Heading(desk.say("matters.settled"))
            yield _table(desk, rows, "")

    def mark_listed(self) -> None:
        letters = (found for matter in (*self.open, *self.closed) for found in _unlisted(matter))
        self.office.store.matters.mark(letters, "listed", self.office.now())


def has_news(office: Office, contest: Contest) -> bool:
    """Whether a digest is owed. Spam alone waits a week for one."""
    since = office.store.matters.oldest_unlisted(contest.key)
    return any(kind != "spam" or office.now() - received >= _SPAM_WAITS for kind, received in since)


def matter_item(desk: Desk, matter: Matter, letters: Sequence[MatterLetter], length: int) -> Item:
    say = desk.say
    who = f"{matter.call} ({matter.sender})" if matter.call and matter.sender else matter.call or matter.sender or "—"
    title = say(f"matters.title.{matter.kind}", number=matter.id, who=who, time=matter.received)
    quotes, notes, seen = [], [], set()
    for found in letters:
        text = "\n".join([say("matters.subject", subject=found.subject)] * bool(found.subject) + [found.text])
        if text not in seen:
            seen.add(text)
            quotes += quoted(excerpt(text, length))
        if found.files:
            notes.append(say("matters.files", names=[inert(excerpt(file.name, 60)) for file in found.files[:10]]))
    if len(matter.letters) > 1:
        notes.append(say("matters.letters", count=len(matter.letters), time=matter.letters[-1].received))
    names = ("uphold", "dismiss") if matter.kind == "protest" else ()
    actions = [desk.action(name, "answer", matter.id) for name in (*names, "answer")] if matter.sender else []
    actions.append(desk.action("close", "close", matter.id))
    return Item(title, quotes, notes, actions, "warn" if matter.kind == "protest" else "plain")


Group = list[tuple[Matter, list[MatterLetter]]]


def _table(desk: Desk, matters: Group, title: str) -> Grid:
    say = desk.say
    rows = []
    for matter, letters in matters:
        said = list(dict.fromkeys(map(_in_short, letters)))
        words = inert("; ".join(said[:_FOLDED] if matter.kind in ("spam", "automatic") else said))
        kind = say(f"matters.kind.{matter.kind}") + (f" × {len(letters)}" if len(letters) > 1 else "")
        rows.append([matter.id, matter.sender or "—", f"{kind}: {words}"])
    header = [say(f"matters.column.{name}") for name in ("number", "sender", "letter")]
    return Grid(header, rows, say(title) if title else "")


def _in_short(letter: MatterLetter) -> str:
    parts = (excerpt(" ".join(letter.subject.split()), _ROW // 3), excerpt(" ".join(letter.text.split()), _ROW))
    return " — ".join(filter(None, parts))


def _unlisted(matter: Matter) -> list[MatterLetter]:
    return [found for found in matter.letters if not found.listed]
