"""A held log: asking the call's first sender, and taking their yes or no."""

import re
from datetime import timedelta

from robot.documents.blocks import Action, Banner, Block, Item, Page, Paragraph
from robot.entrants.own_words import REPLY_MARK
from robot.entrants.receipts import on_file
from robot.entrants.replies import Reply, Section
from robot.entrants.small_talk import is_no, is_yes
from robot.language import Phrase
from robot.mail.incoming import Letter, parse_letter
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.post.queueing import mailto, may_answer, post
from robot.post.tokens import random_text
from robot.radio.calls import fold
from robot.store.letters import StoredLetter
from robot.store.outbox import Priority
from robot.store.submissions import Submission

# In a day, so that strangers can neither flood an entrant nor spend the budget.
_MOST_TO_ONE = 3
_MOST_FOR_ONE = 10
_CODE = re.compile(r"\b[^\W_]{5}-[^\W_]{5}\b")


def ask_owner(office: Office, contest: Contest, submission: Submission, dossier: Dossier) -> None:
    """Write to the address that the call is tied to.

    The code is not in the subject, so that a reply of "that is not me" confirms nothing.
    """
    store, day_ago = office.store, office.now() - timedelta(days=1)
    if not dossier.owner or dossier.owner == office.config.address:
        return
    if store.outbox.queued_since(dossier.owner, "confirmation", day_ago) >= _MOST_TO_ONE:
        return
    if store.submissions.codes_since(submission.sender, submission.received - timedelta(days=1)) >= _MOST_FOR_ONE:
        return
    code = submission.code = f"{random_text(5)}-{random_text(5)}"
    store.submissions.set_code(submission.id, code)
    say, call = contest.say, submission.call
    blocks: list[Block] = [
        Paragraph(say("letters.confirm.what", call=call, sender=submission.sender or "—", time=submission.received)),
        _choice(office, contest, submission),
        Paragraph(say("letters.confirm.how")),
        Banner(code),
        Paragraph(say("letters.confirm.not_me")),
    ]
    subject = say("letters.confirm.subject", call=call)
    page = Page(contest.context.title, blocks)
    post(
        office, contest, dossier.owner, page, kind="confirmation", subject=subject, priority=Priority.NOTICE, call=call
    )


def take_confirmation(reply: Reply, stored: StoredLetter) -> bool:
    """A yes is the code above any quotation, with nothing else of substance. A no needs no code, in a reply."""
    office, letter = reply.office, reply.letter
    if reply.words_taken or not may_answer(office, letter):
        return False
    written = letter.opening if REPLY_MARK.match(letter.subject) else f"{letter.subject}\n{letter.opening}"
    typed, words = _codes(written), _CODE.sub(" ", written)
    for code in typed or _codes_asked_about(office, letter):
        submission = office.store.submissions.with_code(code)
        contest = office.served(submission.contest) if submission else None
        if not (submission and contest):
            continue
        dossier = dossier_of(office, contest, submission.call)
        if dossier.owner != letter.sender or dossier.states[submission.id] != "held":
            continue
        if is_no(words):
            _settle(reply, contest, submission, "disowned")
        elif typed and is_yes(words):
            _settle(reply, contest, submission, "confirmed")
        else:  # the letter becomes a matter too
            doubt = Paragraph(contest.say("letters.confirm.unclear", call=submission.call))
            reply.sections.append(Section(contest, "help", [doubt, _choice(office, contest, submission)]))
    return reply.words_taken


def _settle(reply: Reply, contest: Contest, submission: Submission, answer: str) -> None:
    office, call = reply.office, submission.call
    office.store.submissions.confirm(submission.id, is_theirs=answer == "confirmed")
    done = Banner(contest.say(f"letters.confirm.{'done' if answer == 'confirmed' else 'disowned'}", call=call), "good")
    standing = on_file(contest, reply.letter.sender, [dossier_of(office, contest, call)])
    reply.sections.append(Section(contest, answer, [done, *map(Paragraph, standing)], call))
    reply.words_taken = True
    what = Phrase(f"news.{answer}", number=submission.id, call=call, sender=submission.sender)
    office.report(
        contest,
        "logs" if answer == "confirmed" else "refused",
        what,
        submission=None if answer == "confirmed" else submission.id,
    )


def _choice(office: Office, contest: Contest, submission: Submission) -> Item:
    actions = []
    for answer in ("yes", "no"):
        text = contest.say(f"letters.confirm.{answer}.text", code=submission.code)
        link = mailto(office, submission.call, text)
        actions.append(Action(contest.say(f"letters.confirm.{answer}.label"), text, link))
    return Item(contest.say("letters.confirm.choose"), actions=actions)


def _codes(text: str) -> list[str]:
    return list(dict.fromkeys(fold(code) for code in _CODE.findall(text)))[:5]


def _codes_asked_about(office: Office, letter: Letter) -> list[str]:
    """Those in the request that the letter answers, or quotes."""
    if ours := office.store.outbox.first_of(reversed(letter.references)):
        return _codes(parse_letter(ours.raw).body) if ours.kind == "confirmation" else []
    return _codes(letter.body)
