"""Write the answers to a question about a prize as judges' commands."""

from robot.judging.command_specs import COMMANDS
from robot.judging.suggestions.prize_questions import Option, PrizeQuestion
from robot.language import Language
from robot.service.delivery.command_grammar import Command, format_command


def format_option(question: PrizeQuestion, option: Option, say: Language, ticket_number: int = 0) -> list[str]:
    """Return the command lines that choose this option. One that changes nothing closes the ticket, if there is one."""
    reason, commands = say.show(option.reason), []
    for verb, value in option.commands:
        value_count = len(COMMANDS[verb].arguments.split()) - 1  # the first argument is the call
        commands.append(Command(verb, (question.call, *value.rsplit(" ", value_count - 1)), reason, quoted=True))
    if ticket_number and not commands:
        commands.append(Command("close", (str(ticket_number),), reason, quoted=True))
    return [format_command(command, say.code) for command in commands]
