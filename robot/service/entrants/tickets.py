"""File and look up tickets: emails that need more than a receipt.

A ticket is open until a judge answers or closes it.
"""

from collections.abc import Iterable, Sequence

from robot.documents.blocks import Banner, Block, Paragraph
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import mailbox_of
from robot.mail.incoming import Letter
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import dossier_of
from robot.service.delivery.queueing import reply_subject, thread_of
from robot.service.delivery.tokens import excerpt
from robot.service.entrants.notices import notify
from robot.service.store.emails import StoredLetter
from robot.service.store.tickets import Matter, MatterKind, MatterLetter

FOR_JUDGES: tuple[MatterKind, ...] = ("protest", "late", "question", "attempt")
IN_DIGEST = 1500  # a longer email is also forwarded to the judges in full
_MAX_STORED_CHARS = 50_000


def open_matters(office: Office, contest: Contest) -> list[Matter]:
    """Return the contest's tickets that wait for a judge."""
    return _filter_open(office, contest, office.store.matters.of_contest(contest.key, *FOR_JUDGES))


def open_protests(office: Office, contest: Contest) -> list[Matter]:
    """Return the contest's open protests. They hold back the final results."""
    return _filter_open(office, contest, office.store.matters.of_contest(contest.key, "protest"))


def matter_numbered(office: Office, contest: Contest, number: int) -> Matter:
    """Return the contest's ticket with this number, or raise RobotError."""
    if matter := office.store.matters.get(contest.key, number):
        return matter
    raise RobotError(Phrase("matters.unknown", number=number))


def file_matter(
    office: Office,
    contest: Contest,
    kind: MatterKind,
    call: str,
    email: Letter,
    stored: StoredLetter,
    text: str,
    files: Sequence[File],
) -> Matter:
    """Store the email in a ticket, and return the ticket.

    It joins the sender's open ticket of the same kind and call if there is one. Otherwise it starts a new ticket.
    """
    mailbox = mailbox_of(email.sender)
    candidates = [
        matter
        for matter in office.store.matters.from_mailbox(contest.key, mailbox)
        if (matter.kind, matter.call) == (kind, call) and mailbox
    ]
    candidates = _filter_open(office, contest, candidates) if kind in FOR_JUDGES else candidates
    matter = (
        candidates[-1]
        if candidates
        else Matter(contest=contest.key, kind=kind, call=call, sender=email.sender, mailbox=mailbox)
    )
    files = files if kind in FOR_JUDGES else ()
    ticket_email = MatterLetter(
        letter=stored.id,
        received=stored.received,
        subject=excerpt(plain(email.subject, 300)),
        text=excerpt(text, _MAX_STORED_CHARS if kind in FOR_JUDGES else 200),
        thread=" ".join(thread_of(email)),
        to_forward=kind == "protest" or bool(files) or (kind in FOR_JUDGES and len(text) > IN_DIGEST),
    )
    office.store.matters.add(matter, ticket_email, files)
    return matter


def keep_unseen_open(office: Office, contest: Contest, decision: Decision) -> None:
    """When a judge answers or closes a ticket by email, move its unseen emails to a new ticket.

    Those emails arrived after the judges last saw the ticket, so the decision does not cover them.
    """
    if decision.by_mail and decision.verb in ("answer", "close"):
        matter = matter_numbered(office, contest, decision.target)
        seen = {(email.subject, email.text) for email in matter.letters if email.listed or email.forwarded}
        unseen = [email for email in matter.letters if not (email.listed or email.forwarded)]
        new_emails = [email for email in unseen if email.files or (email.subject, email.text) not in seen]
        if seen and new_emails and matter.kind in FOR_JUDGES:
            office.store.matters.split(matter, new_emails)


def send_answer(office: Office, contest: Contest, matter: Matter, decision: Decision) -> None:
    """Queue a judge's answer to the ticket's sender, in the same thread. Do nothing if there is no address."""
    say, last = contest.say, matter.letters[-1]
    is_protest = matter.kind == "protest"
    about = f" ({matter.call})" if matter.call else ""
    title = say(f"matters.answer.{'protest' if is_protest else 'other'}", number=matter.id, about=about)
    blocks: list[Block] = [Banner(title), Paragraph(decision.reason)]
    subject = title if is_protest or not last.subject else reply_subject(last.subject)
    if matter.sender:
        kind = "protest-answer" if is_protest else "answer"
        notify(office, contest, decision, matter.sender, blocks, kind=kind, subject=subject, thread=last.thread.split())


def _filter_open(office: Office, contest: Contest, matters: Iterable[Matter]) -> list[Matter]:
    """Return the tickets that are not answered, closed, or resolved by a later log."""
    if not (matters := list(matters)):
        return []
    decisions = in_force(office.store.journal.of_contest(contest.key))
    closed = {decision.target for decision in decisions if decision.verb in ("answer", "close")}
    return [
        matter
        for matter in matters
        if matter.id not in closed and not _is_resolved_by_later_log(office, contest, matter)
    ]


def _is_resolved_by_later_log(office: Office, contest: Contest, matter: Matter) -> bool:
    """Return True if the ticket is a failed attempt to send a log, and its sender has since sent an accepted one."""
    if matter.kind != "attempt":
        return False
    later = (
        submission
        for submission in office.store.submissions.from_sender(matter.sender)
        if submission.contest == contest.key and submission.received > matter.letters[-1].received
    )
    return any(dossier_of(office, contest, submission.call).states[submission.id] == "taken" for submission in later)
