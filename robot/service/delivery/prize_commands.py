"""Write the answers to a question about a prize as judges' commands."""

from msgspec.structs import replace

from robot.judging.suggestions.prize_questions import Option, PrizeQuestion
from robot.language import Language
from robot.service.delivery.command_grammar import format_command, parse_command


def format_option(question: PrizeQuestion, option: Option, say: Language, ticket_number: int = 0) -> list[str]:
    """Return the command lines that choose this option. One that changes nothing closes the ticket, if there is one."""
    lines = [f"{verb} {question.call} {value}" for verb, value in option.commands]
    if ticket_number and not lines:
        lines = [f"close {ticket_number}"]
    commands = [replace(parse_command(line), reason=say.show(option.reason), quoted=True) for line in lines]
    return [format_command(command, say.code) for command in commands]
