"""Carry out an entrant's statement about an earlier ticket: it is a protest, it is not one, or it is withdrawn."""

from robot.documents.blocks import Banner, Block, Paragraph
from robot.language import Phrase
from robot.mail.aliases import canonical_mailbox
from robot.service.app.core import Contest
from robot.service.app.protest_window import is_in_protest_window, protest_window_end
from robot.service.delivery.queueing import may_reply_to
from robot.service.entrants.acknowledgements import protest_blocks, statement_item
from robot.service.entrants.classifier import TicketClassifier
from robot.service.entrants.replies import Section
from robot.service.entrants.small_talk import mentions_protest
from robot.service.entrants.statements import (
    is_bare_statement,
    read_short_answer,
    ticket_code,
    ticket_numbers_in,
    words_added_to_button,
)
from robot.service.entrants.tickets import (
    POSSIBLE_PROTESTS,
    add_email,
    copies_in_other_contests,
    make_protest,
    open_tickets_from,
)
from robot.service.store.tickets import Ticket

_MAX_OFFERED_TICKETS = 10


class StatementHandler:
    """A handler of one email that may make a statement about its sender's earlier tickets."""

    def __init__(self, classifier: TicketClassifier) -> None:
        self.classifier, self.reply, self.email = classifier, classifier.reply, classifier.email
        self.app = self.reply.app

    def handle(self) -> bool:
        """Carry out the statement and answer it. Return False if the email must be filed like any other."""
        classifier = self.classifier
        if classifier.sender_context.is_judge or not may_reply_to(self.app, self.email):
            return False
        if classifier.statement == "protest":
            ticket = self._clicked_ticket()
            return ticket is not None and self._confirm_protest(ticket)
        return classifier.statement is not None and self._retract()

    def _clicked_ticket(self) -> Ticket | None:
        """Return the sender's ticket whose button wrote the email, or None."""
        if click := self.classifier.click:
            for contest in self.app.contests:
                ticket = self.app.store.tickets.get(contest.key, click.ticket_number)
                if ticket and ticket.mailbox == canonical_mailbox(self.email.sender):
                    return ticket if ticket_code(ticket) == click.code else None
        return None

    def _confirm_protest(self, ticket: Ticket) -> bool:
        """Make the ticket a protest in its own contest and in no other. Return False if it is too late for that."""
        app, contest = self.app, self.app.contest(ticket.contest)
        is_open_protest = ticket.kind == "protest" and ticket in open_tickets_from(app, self.email.sender)
        if not (is_open_protest or self._may_become_protest(ticket, contest)):
            return False
        for copy in copies_in_other_contests(app, ticket):
            app.store.tickets.set_kind(copy, "moved")
            self._report(copy, "other_contest")
        protest = make_protest(app, contest, ticket)
        self._add_email(protest)
        self._answer(protest, "protest-receipt", protest_blocks(app, contest, protest, is_new=True))
        return True

    def _may_become_protest(self, ticket: Ticket, contest: Contest) -> bool:
        """Return True during the protest window; and until the final results for a ticket that came in time.

        An unclear email may become one even later, because its sender has never said that it is not.
        """
        if ticket.kind == "unclear" or is_in_protest_window(self.app, contest, self.classifier.stored.received):
            return True
        end = protest_window_end(self.app, contest)
        came_in_time = ticket.kind == "withdrawn" or (
            ticket.kind == "question" and (end is None or ticket.received <= end)
        )
        return came_in_time and not self.app.store.contests.get(contest.key).final

    def _retract(self) -> bool:
        """Stop the tickets that the email means from holding the final results, or ask which it means."""
        classifier = self.classifier
        own = open_tickets_from(self.app, self.email.sender)
        pending = [ticket for ticket in own if ticket.kind in POSSIBLE_PROTESTS]
        pending = pending or [ticket for ticket in own if ticket.kind in ("question", "late")]
        tickets = self._tickets_meant(own, pending)
        added = self._added_words(tickets)
        # A file that the ticket already has may be a large picture in the sender's signature.
        seen = {(file.name, file.size) for ticket in tickets for email in ticket.emails for file in email.files}
        is_bare = not added and all((file.name, len(file.data)) in seen for file in classifier.other_attachments())
        is_protest = any(ticket.kind == "protest" for ticket in tickets)
        # The other words may be a condition, or a new argument.
        if tickets and not is_bare and (is_protest or (classifier.click and mentions_protest(added))):
            return self._ask_again(tickets)
        if not tickets:
            holds_finals = any(ticket.kind in POSSIBLE_PROTESTS for ticket in pending)
            return (is_bare or holds_finals) and self._offer_buttons(pending, is_bare)
        # Whatever else the email says must still reach a judge, so its ticket then stays open.
        is_withdrawn = classifier.statement == "withdraw" and is_bare
        outcome = "withdrawn" if classifier.statement == "withdraw" else "not_protest"
        for ticket in tickets:
            self.app.store.tickets.set_kind(ticket, "withdrawn" if is_withdrawn else "question")
            self._report(ticket, outcome)
            if not is_bare:
                self._add_email(ticket)
        done = "protest_withdrawn" if is_protest and is_withdrawn else outcome if is_bare else "not_protest"
        self._answer(tickets[0], "help", self._retraction_blocks(tickets[0], done))
        return True

    def _added_words(self, tickets: list[Ticket]) -> str:
        """Return the email's text if it says more than its statement about these tickets, or else ""."""
        classifier, words = self.classifier, self.classifier.own_words
        if classifier.click:
            earlier = "\n".join(ticket.text for ticket in tickets)
            return words_added_to_button(self.email.subject, self.email.body, earlier)
        is_bare = read_short_answer(words) or is_bare_statement(words, classifier.statement, classifier.known_words)
        return "" if is_bare and not classifier.sender_text.has_hidden_text else words

    def _ask_again(self, tickets: list[Ticket]) -> bool:
        """Add the email to the tickets and leave them as they are. Offer the button again, and return True."""
        for ticket in tickets:
            self._add_email(ticket)
        ticket, contest = tickets[0], self.app.contest(tickets[0].contest)
        blocks: list[Block] = [
            Banner(contest.say("matters.not_withdrawn.lead", number=ticket.id), "warn"),
            Paragraph(contest.say("matters.not_withdrawn.why")),
            statement_item(self.app, contest, ticket, "withdraw"),
        ]
        self._answer(ticket, "help", blocks)
        return True

    def _tickets_meant(self, own: list[Ticket], pending: list[Ticket]) -> list[Ticket]:
        """Return the one ticket that the email means, with its copies in other contests, or nothing if in doubt."""
        if self.classifier.click:
            clicked = self._clicked_ticket()
            named = [ticket for ticket in own if clicked and ticket.id == clicked.id]
        elif self.email.unverified and not self._replies_to_our_email():
            named = []
        elif numbers := ticket_numbers_in(self.classifier.own_words):
            named = [ticket for ticket in own if ticket.id in numbers]
        else:
            named = pending
        if len({ticket.emails[0].email_id for ticket in named}) != 1:
            return []
        return [named[0], *copies_in_other_contests(self.app, named[0])]

    def _replies_to_our_email(self) -> bool:
        """Return True if the email replies to one that was sent to its sender, which a stranger could not forge."""
        ours = self.classifier.sender_context.replied_to
        return ours is not None and ours.mailbox == canonical_mailbox(self.email.sender)

    def _offer_buttons(self, pending: list[Ticket], is_bare: bool) -> bool:
        """Answer with a button for each ticket that the sender may mean. Return True if nothing is left to file."""
        context = self.classifier.sender_context
        contest = context.contest
        blocks: list[Block] = [Banner(contest.say("matters.which_ticket" if pending else "matters.nothing_open"))]
        for ticket in pending[:_MAX_OFFERED_TICKETS]:
            blocks.append(statement_item(self.app, self.app.contest(ticket.contest), ticket, "withdraw"))
        self.reply.sections.append(Section(contest, "help", blocks, context.call))
        if is_bare:
            news = Phrase("matters.news.no_change", sender=self.email.sender)
            self.app.report(contest, "letters", news, quote=self.classifier.excerpt)
        return is_bare

    def _retraction_blocks(self, ticket: Ticket, outcome: str) -> list[Block]:
        """Return the answer to a retraction, with a button that takes it back while that is possible."""
        contest = self.app.contest(ticket.contest)
        blocks: list[Block] = [Banner(contest.say(f"matters.done.{outcome}", number=ticket.id), "good")]
        if ticket.kind == "question":
            blocks.append(Paragraph(contest.say("matters.numbered", number=ticket.id)))
        if is_in_protest_window(self.app, contest, self.app.now()):
            blocks.append(statement_item(self.app, contest, ticket, "protest"))
        return blocks

    def _add_email(self, ticket: Ticket) -> None:
        classifier = self.classifier
        add_email(self.app, ticket, self.email, classifier.stored, classifier.sender_text.text, self.email.files)

    def _report(self, ticket: Ticket, outcome: str) -> None:
        """Tell the judges of the ticket's contest what its sender has said."""
        news = Phrase(f"matters.news.{outcome}", number=ticket.id, sender=ticket.call or ticket.sender)
        self.app.report(self.app.contest(ticket.contest), "letters", news, quote=self.classifier.excerpt)

    def _answer(self, ticket: Ticket, kind: str, blocks: list[Block]) -> None:
        self.reply.sections.append(Section(self.app.contest(ticket.contest), kind, blocks, ticket.call))
