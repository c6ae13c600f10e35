"""Keep one ticket for each open question about a prize."""

from robot.judging.model import Results
from robot.judging.suggestions.prize_questions import find_prize_questions
from robot.judging.suggestions.trials import suggest_corrections
from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.delivery.prize_commands import format_option
from robot.service.entrants.tickets import open_tickets
from robot.service.store.tickets import TicketQuestion


def update_prize_tickets(app: App, contest: Contest, results: Results) -> None:
    """Open a ticket for each new question that the results raise, and resolve those that they no longer raise.

    A question keeps its ticket, so one that a judge has closed is not asked again.
    """
    store, say = app.store, contest.say
    questions = find_prize_questions(results, suggest_corrections(results))
    with store.transaction():
        numbers = {ticket.question_key: ticket.id for ticket in store.tickets.of_contest(contest.key, "prize")}
        for number in numbers.values():
            store.tickets.set_question(number, None)
        is_final = store.contests.get(contest.key).final
        for question in questions:
            if question.key not in numbers:
                if is_final:
                    continue
                numbers[question.key] = store.tickets.add_question(contest.key, question.call, question.key, app.now())
                app.report(contest, "dates", Phrase("prizes.news"), urgent=True, once=f"prizes {app.now()}")
            number = numbers[question.key]
            options = [
                (say.show(option.label), "\n\n".join(format_option(question, option, say, number)))
                for option in question.options
            ]
            store.tickets.set_question(number, TicketQuestion(say.show(question.text), options))


def report_open_prize_questions(app: App, contest: Contest) -> None:
    """Tell the judges at once if the final results have gone out with questions about prizes still open."""
    if calls := sorted({ticket.call for ticket in open_tickets(app, contest) if ticket.kind == "prize"}):
        app.report(contest, "trouble", Phrase("prizes.sent_news", calls=calls), urgent=True)
