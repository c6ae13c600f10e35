"""Write and recognise the command lines of the robot's own buttons.

Nothing is stored about a button, so those sent by earlier releases are recognised too.
"""

import re
from functools import cache

from msgspec.structs import replace

from robot.files.folders import shipped_folder
from robot.judging.command_specs import COMMANDS
from robot.language import LANGUAGES, Language, RobotError, read_catalogue
from robot.service.delivery.command_grammar import Command, format_command, parse_command

# A button may be older than the organiser's choice of language or wording.
_SHIPPED_WORDINGS = [Language(code) for code in LANGUAGES]
_SECTIONS = ("commands", "corrections", "digest", "folder")
_REASON_KEY = re.compile(r"digest\.action\.\w+\.reason|folder\.reason\.\w+|corrections\.reason|commands\.usual_reason")


def is_button_command(command: Command, say: Language) -> bool:
    """Return True if a button can have written the command: its reason is quoted, ready-made or not needed."""
    if not command.reason:
        return COMMANDS[command.verb].ending != "reason"
    count = int(number[0]) if (number := re.search("[0-9]{1,9}", command.reason)) else 0
    reasons = (wording(key, count=count) for wording in (say, *_SHIPPED_WORDINGS) for key in _reason_keys())
    return command.quoted or command.reason in reasons


def as_button_line(line: str, say: Language) -> str:
    """Return the command line as a button must write it to be recognised: any unusual reason is quoted."""
    try:
        command = parse_command(line)
    except RobotError:
        return line
    is_recognised = not command.reason or is_button_command(command, say)
    return line if is_recognised else format_command(replace(command, quoted=True), say.code)


def default_reason(name: str, say: Language) -> str:
    """Return the reason that the digest's button `name` gives, or "" if it has none. An organiser may reword it."""
    return say(key) if say.has_message(key := f"digest.action.{name}.reason") else ""


@cache
def _reason_keys() -> list[str]:
    """Return the keys of the messages that buttons give as reasons."""
    paths = [shipped_folder("templates") / "messages" / f"{section}.toml" for section in _SECTIONS]
    return [key for path in paths for key, _ in read_catalogue(path) if _REASON_KEY.fullmatch(key)]
