"""Confirm a held log: send a code to the call's owner or to its unverified sender, and handle the yes or no."""

import re
from datetime import timedelta

from robot.documents.blocks import Action, Banner, Block, Item, Page, Paragraph
from robot.language import Phrase
from robot.mail.incoming import IncomingEmail, parse_email
from robot.radio.calls import fold
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, station_submissions
from robot.service.delivery.queueing import mailto_link, may_reply_to, queue_email
from robot.service.delivery.tokens import random_text
from robot.service.entrants.receipts import describe_logs_on_file
from robot.service.entrants.replies import Reply, Section
from robot.service.entrants.sender_text import REPLY_PREFIX
from robot.service.entrants.small_talk import is_no, is_yes, says_yes
from robot.service.store.emails import StoredEmail
from robot.service.store.outbox import Priority
from robot.service.store.submissions import Submission

# Daily limits, so that strangers can neither flood an entrant nor use up the send quota.
_MAX_REQUESTS_PER_OWNER = 3
_MAX_REQUESTS_PER_SENDER = 10
_CODE = re.compile(r"\b[^\W_]{5}-[^\W_]{5}\b")


def request_confirmation(app: App, contest: Contest, submission: Submission, station: StationSubmissions) -> None:
    """Queue an email that asks for confirmation of a held log, unless a daily limit is reached.

    The code is not in the subject, so that a reply of "that is not me" confirms nothing.
    """
    store, day_ago = app.store, app.now() - timedelta(days=1)
    recipient = station.confirmer(submission)
    if recipient in ("", app.config.address):
        return
    if store.outbox.queued_since(recipient, "confirmation", day_ago) >= _MAX_REQUESTS_PER_OWNER:
        return
    if (
        store.submissions.codes_since(submission.sender, submission.received - timedelta(days=1))
        >= _MAX_REQUESTS_PER_SENDER
    ):
        return
    code = submission.code = f"{random_text(5)}-{random_text(5)}"
    store.submissions.set_code(submission.id, code)
    say, call, wording = contest.say, submission.call, _wording(submission, station)
    blocks: list[Block] = [
        Paragraph(say(f"letters.{wording}.what", call=call, sender=submission.sender or "—", time=submission.received)),
        _yes_no_item(app, contest, submission, wording),
        Paragraph(say("letters.confirm.how")),
        Banner(code),
        Paragraph(say(f"letters.{wording}.not_me")),
    ]
    subject = say(f"letters.{wording}.subject", call=call)
    page = Page(contest.context.title, blocks)
    queue_email(
        app, contest, recipient, page, kind="confirmation", subject=subject, priority=Priority.NOTICE, call=call
    )


def handle_confirmation(reply: Reply, stored: StoredEmail) -> bool:
    """Handle the email as the owner's yes or no to a held log. Return True if its text needs no further handling.

    A yes is the code above any quotation, with nothing else of substance. A reply to the request needs no code to
    say no, or to say a plain yes to the sender's own log. After an unclear answer, the owner is asked again.
    """
    app, email = reply.app, reply.email
    if reply.text_handled or not may_reply_to(app, email):
        return False
    written = email.opening if REPLY_PREFIX.match(email.subject) else f"{email.subject}\n{email.opening}"
    typed_codes, words = _codes_in(written), _CODE.sub(" ", written)
    for code in typed_codes or _codes_asked_about(app, email):
        submission = app.store.submissions.with_code(code)
        contest = app.find_contest(submission.contest) if submission else None
        if not (submission and contest):
            continue
        station = station_submissions(app, contest, submission.call)
        if station.confirmer(submission) != email.sender or station.states[submission.id] != "held":
            continue
        if is_no(words):
            _record_answer(reply, contest, submission, "disowned")
        elif is_yes(words) and (typed_codes or (submission.sender == email.sender and says_yes(words))):
            _record_answer(reply, contest, submission, "confirmed")
        else:  # the email also becomes a ticket
            unclear = Paragraph(contest.say("letters.confirm.unclear", call=submission.call))
            buttons = _yes_no_item(app, contest, submission, _wording(submission, station))
            reply.sections.append(Section(contest, "help", [unclear, buttons]))
    return reply.text_handled


def _record_answer(reply: Reply, contest: Contest, submission: Submission, answer: str) -> None:
    """Record that the owner has "confirmed" or "disowned" the held log, and tell the owner and the judges."""
    app, call = reply.app, submission.call
    is_own_log = submission.sender == reply.email.sender
    app.store.submissions.confirm(submission.id, is_theirs=answer == "confirmed")
    if answer == "disowned" and is_own_log:  # they need no receipt for somebody else's log
        app.store.submissions.set_notified_state(submission.id, "refused")
    done = Banner(contest.say(f"letters.confirm.{'done' if answer == 'confirmed' else 'disowned'}", call=call), "good")
    status_lines = describe_logs_on_file(contest, reply.email.sender, [station_submissions(app, contest, call)])
    reply.sections.append(Section(contest, answer, [done, *map(Paragraph, status_lines)], call))
    reply.text_handled = True
    news = Phrase(
        f"news.own_log.{answer}" if is_own_log else f"news.{answer}",
        number=submission.id,
        call=call,
        sender=submission.sender,
    )
    app.report(
        contest,
        "logs" if answer == "confirmed" else "refused",
        news,
        submission=None if answer == "confirmed" else submission.id,
    )


def _wording(submission: Submission, station: StationSubmissions) -> str:
    """Return the group of the request's message keys. It depends on whether the log's own sender is asked."""
    return "verify" if station.confirmer(submission) == submission.sender else "confirm"


def _yes_no_item(app: App, contest: Contest, submission: Submission, wording: str) -> Item:
    """Return an item with two links that write the emails to confirm and to disown the log."""
    actions = []
    for answer in ("yes", "no"):
        text = contest.say(f"letters.confirm.{answer}.text", code=submission.code)
        link = mailto_link(app, submission.call, text)
        actions.append(Action(contest.say(f"letters.{wording}.{answer}.label"), text, link))
    return Item(contest.say("letters.confirm.choose"), actions=actions)


def _codes_in(text: str) -> list[str]:
    """Return up to five distinct confirmation codes from the text, normalised."""
    return list(dict.fromkeys(fold(code) for code in _CODE.findall(text)))[:5]


def _codes_asked_about(app: App, email: IncomingEmail) -> list[str]:
    """Return the codes in the confirmation request that the email replies to or quotes."""
    if original := app.store.outbox.find_by_message_ids(reversed(email.references)):
        return _codes_in(parse_email(original.raw).body) if original.kind == "confirmation" else []
    return _codes_in(email.body)
