"""Matters: letters that a receipt does not settle. Each is open until a judge answers or closes it."""

from collections.abc import Iterable, Sequence

from robot.documents.blocks import Banner, Block, Paragraph
from robot.entrants.notices import notify
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import mailbox_of
from robot.mail.incoming import Letter
from robot.office.dossier import dossier_of
from robot.office.office import Contest, Office
from robot.post.queueing import reply_subject, thread_of
from robot.post.tokens import excerpt
from robot.store.letters import StoredLetter
from robot.store.matters import Matter, MatterKind, MatterLetter

FOR_JUDGES: tuple[MatterKind, ...] = ("protest", "late", "question", "attempt")
IN_DIGEST = 1500  # characters of a letter. A longer one is passed on whole
_LONGEST = 50_000


def open_matters(office: Office, contest: Contest) -> list[Matter]:
    return _open(office, contest, office.store.matters.of_contest(contest.key, *FOR_JUDGES))


def open_protests(office: Office, contest: Contest) -> list[Matter]:
    """The matters that hold the finals."""
    return _open(office, contest, office.store.matters.of_contest(contest.key, "protest"))


def matter_numbered(office: Office, contest: Contest, number: int) -> Matter:
    if matter := office.store.matters.get(contest.key, number):
        return matter
    raise RobotError(Phrase("matters.unknown", number=number))


def file_matter(
    office: Office,
    contest: Contest,
    kind: MatterKind,
    call: str,
    letter: Letter,
    stored: StoredLetter,
    text: str,
    files: Sequence[File],
) -> Matter:
    """A sender's further letters on the same business join the matter that is open."""
    mailbox = mailbox_of(letter.sender)
    same = [
        found
        for found in office.store.matters.from_mailbox(contest.key, mailbox)
        if (found.kind, found.call) == (kind, call) and mailbox
    ]
    same = _open(office, contest, same) if kind in FOR_JUDGES else same
    matter = (
        same[-1] if same else Matter(contest=contest.key, kind=kind, call=call, sender=letter.sender, mailbox=mailbox)
    )
    files = files if kind in FOR_JUDGES else ()
    said = MatterLetter(
        letter=stored.id,
        received=stored.received,
        subject=excerpt(plain(letter.subject, 300)),
        text=excerpt(text, _LONGEST if kind in FOR_JUDGES else 200),
        thread=" ".join(thread_of(letter)),
        to_forward=kind == "protest" or bool(files) or (kind in FOR_JUDGES and len(text) > IN_DIGEST),
    )
    office.store.matters.add(matter, said, files)
    return matter


def keep_unseen_open(office: Office, contest: Contest, decision: Decision) -> None:
    """A judge who deals with a matter by mail has not read what was added since: that becomes a matter of its own."""
    if decision.by_mail and decision.verb in ("answer", "close"):
        matter = matter_numbered(office, contest, decision.target)
        seen = {(found.subject, found.text) for found in matter.letters if found.listed or found.forwarded}
        unseen = [found for found in matter.letters if not (found.listed or found.forwarded)]
        news = [found for found in unseen if found.files or (found.subject, found.text) not in seen]
        if seen and news and matter.kind in FOR_JUDGES:
            office.store.matters.split(matter, news)


def send_answer(office: Office, contest: Contest, matter: Matter, decision: Decision) -> None:
    say, last = contest.say, matter.letters[-1]
    is_protest = matter.kind == "protest"
    about = f" ({matter.call})" if matter.call else ""
    title = say(f"matters.answer.{'protest' if is_protest else 'other'}", number=matter.id, about=about)
    blocks: list[Block] = [Banner(title), Paragraph(decision.reason)]
    subject = title if is_protest or not last.subject else reply_subject(last.subject)
    if matter.sender:
        kind = "protest-answer" if is_protest else "answer"
        notify(office, contest, decision, matter.sender, blocks, kind=kind, subject=subject, thread=last.thread.split())


def _open(office: Office, contest: Contest, matters: Iterable[Matter]) -> list[Matter]:
    if not (matters := list(matters)):
        return []
    decisions = in_force(office.store.journal.of_contest(contest.key))
    closed = {found.target for found in decisions if found.verb in ("answer", "close")}
    return [found for found in matters if found.id not in closed and not _is_put_right(office, contest, found)]


def _is_put_right(office: Office, contest: Contest, matter: Matter) -> bool:
    """A failed attempt to send a log needs no judge once its sender has sent one that counts."""
    if matter.kind != "attempt":
        return False
    later = (
        found
        for found in office.store.submissions.from_sender(matter.sender)
        if found.contest == contest.key and found.received > matter.letters[-1].received
    )
    return any(dossier_of(office, contest, found.call).states[found.id] == "taken" for found in later)
