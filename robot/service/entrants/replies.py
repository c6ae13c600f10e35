"""Collect and send the single reply to an incoming email. Each intake handler adds its own sections."""

from collections.abc import Sequence

from msgspec import Struct

from robot.documents.blocks import Banner, Block, Grid, Page, Paragraph
from robot.files.kinds import File
from robot.judging.text_search import calls_in, categories_in
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import protest_window_end
from robot.service.delivery.queueing import may_reply_to, queue_email, reply_references, reply_subject
from robot.service.entrants.checking import CheckedStation, UnusableFiles
from robot.service.entrants.spam import is_marked_spam, is_stranger_without_log, seems_to_bring_log
from robot.service.store.emails import StoredEmail
from robot.service.store.outbox import Priority

# The status header of a reply gives the first of these that any of its receipts has.
_STATUSES_BY_URGENCY = ("refused", "held", "trial", "checklog", "accepted")
_MAX_FULL_RECEIPTS = 60  # per email; the table at the top still lists them all


class Section(Struct, frozen=True):
    """One part of a reply, such as the receipt for one station."""

    contest: Contest
    kind: str
    blocks: list[Block]
    call: str = ""
    status: str = ""  # set only for a receipt
    files: Sequence[File] = ()  # attached to the reply


class Reply:
    """The reply being built for one incoming email, with a record of what intake has handled so far."""

    def __init__(self, app: App, email: IncomingEmail, checked: Sequence[CheckedStation | UnusableFiles]) -> None:
        self.app = app
        self.email = email
        self.checked = checked
        self.sections: list[Section] = []
        self.text_handled = False  # True once the text is handled as commands, or as a yes or no to a held log
        self.stored_logs: list[tuple[Contest, str]] = []  # the contest and call of each stored log
        self.contests_with_unusable_files: list[Contest] = []  # their judges must see a file that was not stored

    def send(self, stored: StoredEmail) -> None:
        """Queue the reply, if it has any sections and the email may be answered.

        It goes only to the sender, never to Reply-To or to an address inside a log. Spam gets no reply.
        """
        app, email = self.app, self.email
        if not (self.sections and may_reply_to(app, email)):
            return
        to_stranger = is_stranger_without_log(app, email)
        if to_stranger and is_marked_spam(email, stored) and not seems_to_bring_log(email):
            return
        subject = _subject_for_stranger(self.sections[0].contest, email.subject) if to_stranger else email.subject
        send_sections(app, email.sender, self.sections, subject, reply_references(email), to_stranger)


def _subject_for_stranger(contest: Contest, subject: str) -> str:
    """Return the subject of a reply to a stranger. It never repeats theirs, which may be an advert.

    A call and a category are kept, so that a forgotten log can be sent as a reply.
    """
    calls, categories = calls_in(subject), categories_in(subject, contest.rules)
    if len(calls) == len(categories) == 1:
        return contest.say("letters.stranger.subject", call=calls[0], category=categories[0])
    return contest.context.title


def send_sections(
    app: App,
    recipient: str,
    sections: Sequence[Section],
    subject: str,
    thread: Sequence[str],
    to_stranger: bool = False,
) -> None:
    """Queue one email made of the sections. Receipts come first: a protest's, then the logs' by urgency."""
    receipts = sorted(
        (section for section in sections if section.status),
        key=lambda section: _STATUSES_BY_URGENCY.index(section.status),
    )
    lead = receipts[0] if receipts else sections[0]
    contest, say = lead.contest, lead.contest.say
    protests = [section for section in sections if section.kind == "protest-receipt"]
    others = [section for section in sections if not section.status and section not in protests]
    blocks = [block for section in protests for block in section.blocks]
    if len(receipts) > 1:
        rows = [[section.call or "—", say(f"receipt.in_short.{section.status}")] for section in receipts]
        blocks += [
            Banner(say("receipt.several", count=len(rows))),
            Grid([say("words.call"), say("words.status")], rows),
        ]
    blocks += [block for section in receipts[:_MAX_FULL_RECEIPTS] for block in section.blocks]
    if len(receipts) > _MAX_FULL_RECEIPTS:
        blocks.append(Paragraph(say("receipt.not_all_in_full", count=_MAX_FULL_RECEIPTS)))
    blocks += [block for section in others for block in section.blocks]
    is_mixed = any(section.contest is not contest for section in sections)
    if not is_mixed:
        blocks.append(Paragraph(describe_next_step(app, contest)))
    queue_email(
        app,
        contest,
        recipient,
        Page(say("words.sender") if is_mixed else contest.context.title, blocks),
        kind=lead.kind,
        # Keep the sender's subject, so that a corrected log can be sent as a reply to this email.
        subject=reply_subject(subject or lead.call or contest.context.title),
        priority=Priority.REPLY,
        call=lead.call,
        status=lead.status,
        thread=thread,
        files=[file for section in receipts[:_MAX_FULL_RECEIPTS] for file in section.files],
        to_stranger=to_stranger,
    )


def describe_next_step(app: App, contest: Contest) -> str:
    """Return one or two sentences about the next results that entrants will get, with the dates."""
    say, calendar, now, format_time = contest.say, contest.calendar, app.now(), contest.context.format_time
    if published := app.store.contests.get(contest.key).final:
        return say("matters.next.done", time=format_time(published))
    window_end = protest_window_end(app, contest)
    if window_end is None:
        key = "matters.next.preliminary" if now < calendar.closing else "matters.next.judging"
        sentence, due = say(key, time=format_time(calendar.checklog_deadline)), calendar.preliminary_due
    else:
        key = "matters.next.window" if now <= window_end else "matters.next.finals"
        sentence, due = say(key, time=format_time(window_end)), calendar.final_due
    if due and due > max(now, window_end or now):
        return f"{sentence} {say('matters.next.due', date=due.date())}"
    return sentence
