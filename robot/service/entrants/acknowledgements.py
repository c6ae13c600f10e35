"""Build the part of a reply that says how an email was filed, with the buttons that let its sender correct that."""

from collections.abc import Sequence

from robot.documents.blocks import Banner, Block, Item, Paragraph
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import protest_window_end
from robot.service.entrants.senders import SenderContext
from robot.service.entrants.small_talk import mentions_protest
from robot.service.entrants.statements import Statement, ticket_button
from robot.service.entrants.tickets import holds_finals_until
from robot.service.store.tickets import Ticket


def acknowledgement(
    app: App, tickets: Sequence[Ticket], sender_context: SenderContext, is_new_protest: bool
) -> list[Block]:
    """Return a banner that acknowledges an email, then what happens to it next.

    `tickets` has the email's ticket in the sender's likeliest contest, then any in other contests that it may be about.
    """
    contest, ticket = sender_context.contest, tickets[0]
    say = contest.say
    if ticket.kind == "protest":
        blocks = protest_blocks(app, contest, ticket, is_new_protest)
    else:
        banner, last = Banner(say("matters.passed_on")), ticket.emails[-1]
        is_late_protest = ticket.kind == "late" and mentions_protest(f"{last.subject}\n{last.text}")
        if is_late_protest and (end := protest_window_end(app, contest)):
            banner = Banner(say("letters.protest.late", time=contest.context.format_time(end)), "warn")
        key = "matters.from_judge" if sender_context.is_judge else "matters.numbered"
        blocks = [banner, Paragraph(say(key, number=ticket.id))]
    if len(tickets) > 1:
        blocks.append(_which_contest_item(app, contest, tickets))
    elif ticket.kind == "unclear":
        blocks.append(protest_question_item(app, contest, ticket))
    elif ticket.kind == "question" and sender_context.in_protest_window and not sender_context.is_judge:
        blocks.append(statement_item(app, contest, ticket, "protest"))
    return blocks


def protest_question_item(app: App, contest: Contest, ticket: Ticket) -> Item:
    """Return an item that asks whether an unclear email is a protest, and says how long the final results wait."""
    say, until = contest.say, holds_finals_until(app, contest, ticket) or app.now()
    notes = [say("matters.ask.how"), say("matters.ask.waiting", time=contest.context.format_time(until))]
    buttons = [ticket_button(app, contest, ticket, "protest"), ticket_button(app, contest, ticket, "not-protest")]
    return Item(say("matters.ask.title"), (), notes, buttons, "warn")


def protest_blocks(app: App, contest: Contest, ticket: Ticket, is_new: bool) -> list[Block]:
    """Return the receipt for a protest, or for an email that is added to one."""
    key = "letters.protest.registered" if is_new else "matters.joined_protest"
    button = ticket_button(app, contest, ticket, "withdraw")
    # A protest may be about somebody else's entry, whose call must not be given as its author's.
    is_own = any(log.call == ticket.call for log in app.store.submissions.from_sender(ticket.sender))
    own_call = ticket.call if is_own else ""
    is_final = app.store.contests.get(contest.key).final
    offer = "matters.may_withdraw" if is_new or is_final else "matters.still_stands"
    return [
        Banner(contest.say(key, number=ticket.id, call=own_call).replace("  ", " "), "good"),
        Paragraph(contest.say("matters.after_finals" if is_final else "letters.protest.next")),
        Item(contest.say(offer), actions=[button], quiet=True),
    ]


def statement_item(app: App, contest: Contest, ticket: Ticket, statement: Statement) -> Item:
    """Return an item that offers to make the ticket a protest, or to withdraw it."""
    if statement == "protest":
        title, label = contest.say("matters.may_protest"), ""
    else:
        about = [name for name in (ticket.call, contest.rules.title) if name]
        title = contest.say("matters.own_ticket", number=ticket.id, about=about, time=ticket.received)
        label = contest.say("matters.button.withdraw.short")
    return Item(title, actions=[ticket_button(app, contest, ticket, statement, label)], quiet=True)


def _which_contest_item(app: App, contest: Contest, tickets: Sequence[Ticket]) -> Item:
    """Return an item that asks which contest the email protests against, with a button for each."""
    say, buttons = contest.say, []
    for ticket in tickets:
        other = app.contest(ticket.contest)
        label = say("matters.which_contest.label", title=other.rules.title, date=other.calendar.start.date())
        buttons.append(ticket_button(app, contest, ticket, "protest", label))
    if tickets[0].kind == "unclear":
        buttons.append(ticket_button(app, contest, tickets[0], "not-protest"))
    return Item(say("matters.which_contest.title"), (), [say("matters.which_contest.note")], buttons, "warn")
