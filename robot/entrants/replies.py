"""One letter draws one reply, whatever it holds. Each part of intake adds what it has to say."""

from collections.abc import Sequence

from msgspec import Struct

from robot.documents.blocks import Banner, Block, Grid, Page, Paragraph
from robot.entrants.checking import Station, Strays
from robot.mail.incoming import Letter
from robot.office.office import Contest, Office
from robot.post.queueing import may_answer, post, reply_subject, thread_of
from robot.store.outbox import Priority

# The header gives the status that most needs the sender's attention.
_STATUSES = ("refused", "held", "trial", "checklog", "accepted")
_MOST_IN_FULL = 60  # receipts in one letter. The table at its head has them all


class Section(Struct, frozen=True):
    contest: Contest
    kind: str
    blocks: list[Block]
    call: str = ""
    status: str = ""  # of a receipt


class Reply:
    def __init__(self, office: Office, letter: Letter, checked: Sequence[Station | Strays]) -> None:
        self.office, self.letter, self.checked = office, letter, checked
        self.sections: list[Section] = []
        self.words_taken = False  # as commands, or as a yes or no to a held log
        self.logs_kept: list[tuple[Contest, str]] = []
        self.logs_unkept: list[Contest] = []  # those whose judges must see a file that became nobody's log

    def send(self) -> None:
        """To the sender alone: never to Reply-To, nor to an address found inside a log."""
        if self.sections and may_answer(self.office, self.letter):
            letter = self.letter
            send_sections(self.office, letter.sender, self.sections, letter.subject, thread_of(letter))


def send_sections(
    office: Office, recipient: str, sections: Sequence[Section], subject: str, thread: Sequence[str]
) -> None:
    receipts = sorted((found for found in sections if found.status), key=lambda found: _STATUSES.index(found.status))
    lead = receipts[0] if receipts else sections[0]
    contest, say = lead.contest, lead.contest.say
    blocks = [block for section in sections if not section.status for block in section.blocks]
    if len(receipts) > 1:
        rows = [[found.call or "—", say(f"receipt.in_short.{found.status}")] for found in receipts]
        blocks += [
            Banner(say("receipt.several", count=len(rows))),
            Grid([say("words.call"), say("words.status")], rows),
        ]
    blocks += [block for section in receipts[:_MOST_IN_FULL] for block in section.blocks]
    if len(receipts) > _MOST_IN_FULL:
        blocks.append(Paragraph(say("receipt.not_all_in_full", count=_MOST_IN_FULL)))
    is_mixed = any(section.contest is not contest for section in sections)
    post(
        office,
        contest,
        recipient,
        Page(say("words.sender") if is_mixed else contest.context.title, blocks),
        kind=lead.kind,
        # The subject stays theirs, so that a corrected log can be sent as a reply to this.
        subject=reply_subject(subject or lead.call or contest.context.title),
        priority=Priority.REPLY,
        call=lead.call,
        status=lead.status,
        thread=thread,
    )
