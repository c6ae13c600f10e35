"""Defines every command and option. Their help texts are in `templates/messages/help.toml`."""

import argparse
import re
from collections.abc import Callable, Mapping
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, get_args

from robot.judging.decisions import Verb
from robot.language import LANGUAGES, Language

_FLAG = {"action": "store_true"}
_TIME = {"metavar": "TIME", "type": "time"}
_OPTIONS: dict[str, dict[str, Any]] = {
    "--address": {},
    "--all": _FLAG,
    "--best": {"metavar": "N", "type": "count"},
    "--by": {"metavar": "NAME"},
    "--config": {"metavar": "FILE", "type": Path, "default": Path("config.toml")},
    "--contest": {"metavar": "NAME"},
    "--data-dir": {"metavar": "DIR"},
    "--decisions": {"metavar": "FILE", "type": Path},
    "--dir": {"type": Path, "default": Path()},
    "--imap": {"metavar": "HOST[:PORT]"},
    "--json": _FLAG,
    "--judge": {"metavar": "ADDRESS", "action": "append"},
    "--language": {"choices": LANGUAGES},
    "--now": _TIME,
    "--once": _FLAG,
    "--out": {"type": Path},
    "--password-env": {"metavar": "NAME"},
    "--places": {"metavar": "POINTS", "type": "points_list"},
    "--quick": _FLAG,
    "--rules": {"metavar": "R"},
    "--same": {"metavar": "OLD=NEW", "action": "append"},
    "--share": {"metavar": "POINTS", "type": "points"},
    "--smtp": {"metavar": "HOST[:PORT]"},
    "--start": _TIME,
    "--title": {},
    "--tour-minutes": {"metavar": "N", "type": "minutes"},
    "backup": {"metavar": "FILE"},  # a string, because Path drops the trailing slash that marks a folder
    "files": {"metavar": "FILE", "nargs": "+", "type": Path},
    "folder": {"metavar": "DIR", "type": Path},
    "letters": {"metavar": "NUMBER", "nargs": "*", "type": int},
    "mail": {"metavar": "MAIL", "nargs": "?", "type": Path},
    "name": {"metavar": "R"},
    "names": {"metavar": "R", "nargs": "*"},
    "official": {"metavar": "OFFICIAL", "type": Path},
    "results": {"metavar": "RESULTS", "type": Path},
    "rounds": {"metavar": "RESULTS", "nargs": "+", "type": Path},
    "words": {"metavar": "WORD", "nargs": "+"},
}
# For each command: its handler as "module:function", and its options.
# `!` marks a required option. `?` marks an option that has no default for this command.
COMMANDS = {
    "demo": ("demo:demo", "--rules --out --language"),
    "init": (
        "setup:init",
        "--dir --address --rules --judge --start --imap --smtp --password-env --data-dir --language",
    ),
    "doctor": ("setup:doctor", "--config --now"),
    "run": ("running:run", "--config --once --now"),
    "status": ("running:status", "--config --json --now"),
    "check": ("checking:check", "--rules! --start --tour-minutes --json --language files"),
    "judge": ("offline:judge", "--rules! --start --tour-minutes --out! --quick --decisions --language folder"),
    "rehearse": ("rehearsing:rehearse", "--rules --config? --start --tour-minutes --out! --language mail"),
    "compare": ("comparing:compare", "--language results official"),
    "season": ("season:season", "--out! --best --share --places --same --title --language rounds"),
    "rules list": ("rules:list_rules", "--language"),
    "rules show": ("rules:show_rules", "--start --tour-minutes --language name"),
    "rules test": ("rules:test_rules", "names"),
    "decide": ("deciding:decide", "--config --contest --by --now words"),
    "journal": ("deciding:journal", "--config --contest"),
    "results": ("deciding:results", "--config --contest --out! --quick"),
    "certificate": ("setup:certificate", "--config --contest --out"),
    "import": ("data:import_files", "--config --contest --now files"),
    "export": ("data:export", "--config --contest --out! --all"),
    "replay": ("data:replay", "--config letters"),
    "outbox": ("outbox:outbox", "--config"),
    "retry": ("outbox:retry", "--config --now letters"),
    "backup": ("data:backup", "--config backup"),
    "restore": ("data:restore", "--config backup"),
}
# Patterns that map argparse's English errors to message keys under `help.error`, so that they can be translated.
_ARGPARSE_ERRORS = {
    "required": r"the following arguments are required: (?P<what>.*)",
    "unknown": r"unrecognized arguments: (?P<what>.*)",
    "needs_value": r"argument (?P<what>\S+): expected .*",
    "bad_choice": r"argument \S+: invalid choice: (?P<what>.*) \(choose from (?P<choices>.*)\)",
    "bad_value": r"argument \S+: invalid \w+ value: (?P<what>.*)",
    "other": r"(?:argument )?(?P<what>.*)",
}


class _Parser(argparse.ArgumentParser):
    """An argument parser whose help and error messages are translated."""

    def __init__(self, say: Language, **options: Any) -> None:
        super().__init__(add_help=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        self.say = say
        self.options = self.add_argument_group(say("help.arguments"))
        self.options.add_argument("-h", "--help", action="help", help=say("help.help"))

    def subcommands(self) -> Any:
        """Add a group of subcommands to this parser and return it."""
        return self.add_subparsers(
            title=self.say("help.commands"),
            metavar="COMMAND",
            required=True,
            prog=self.prog,
            parser_class=partial(_Parser, self.say),
        )  # type: ignore[call-overload]

    def format_usage(self) -> str:
        return super().format_usage().replace("usage:", self.say("help.usage"), 1)

    def format_help(self) -> str:
        if self.prog.endswith(" decide"):  # built on demand, because it loads a large message file
            self.epilog = _decide_epilog(self.say)
        return super().format_help().replace("usage:", self.say("help.usage"), 1)

    def error(self, message: str) -> NoReturn:
        """Print the usage and the translated error, then exit with status 2."""
        text = message
        for key, pattern in _ARGPARSE_ERRORS.items():
            if match := re.fullmatch(pattern, message, re.DOTALL):
                text = self.say(f"help.error.{key}", **match.groupdict())
                break
        self.exit(2, f"{self.format_usage()}{self.prog}: {text}\n")


class _VersionAction(argparse.Action):
    """The `--version` action, which looks up the version only when the option is used."""

    def __call__(self, parser: argparse.ArgumentParser, *details: object, **more: object) -> NoReturn:
        from importlib.metadata import version  # slow to import

        print("logrobot", version("contest-log-robot"))
        parser.exit()


def build_parser(say: Language) -> argparse.ArgumentParser:
    """Return the argument parser for all commands, with help in the given language."""
    parser = _Parser(say, prog="logrobot", description=say("help.about"))
    parser.options.add_argument("--version", action=_VersionAction, nargs=0, help=say("help.version"))
    groups = {"": parser.subcommands()}
    converters: Mapping[object, Callable[[str], object]] = {
        "time": partial(_parse_time, say),
        "minutes": _parse_minutes,
        "count": partial(_parse_count, say),
        "points": partial(_parse_points, say),
        "points_list": partial(_parse_points_list, say),
    }
    for command, (handler, options) in COMMANDS.items():
        group, _, name = command.rpartition(" ")
        if group not in groups:
            groups[group] = groups[""].add_parser(group, help=say(f"help.command.{group}")).subcommands()
        description = say(f"help.command.{command.replace(' ', '_')}")
        subparser = groups[group].add_parser(name, help=description, description=description)
        subparser.set_defaults(handler=handler)
        for option in options.split():
            flag = option.rstrip("!?")
            settings = dict(_OPTIONS[flag])
            if option.endswith("!"):
                settings["required"] = True
            elif option.endswith("?"):
                settings["default"] = None
            if settings.get("type") in converters:
                settings["type"] = converters[settings["type"]]
            subparser.options.add_argument(flag, help=say(f"help.option.{flag.lstrip('-')}"), **settings)
    return parser


def _decide_epilog(say: Language) -> str:
    """Return the list of judges' commands that ends the help of `decide`."""
    usages = (say(f"commands.usage.{verb}") for verb in get_args(Verb))
    return "\n  ".join([say("help.commands") + ":", *usages])


def _parse_time(say: Language, text: str) -> datetime:
    """Parse an ISO date and time with a time zone, or raise ArgumentTypeError with a translated reason."""
    from robot.settings.diagnosis import time_problem

    if problem := time_problem(text):
        raise argparse.ArgumentTypeError(say.show(problem))
    return datetime.fromisoformat(text)


def _parse_minutes(text: str) -> int:
    """Parse a tour length in minutes. Raise ValueError unless it is between one minute and 14 days."""
    if not 1 <= int(text) <= 14 * 24 * 60:
        raise ValueError(text)
    return int(text)


def _parse_count(say: Language, text: str) -> int:
    """Parse a whole number from 1 up, or raise ArgumentTypeError with a translated reason."""
    if not re.fullmatch("[1-9][0-9]{0,8}", text):
        raise argparse.ArgumentTypeError(say("help.error.count", what=text))
    return int(text)


def _parse_points(say: Language, text: str) -> Decimal:
    """Parse a number above 0, such as `25` or `0.5`, or raise ArgumentTypeError with a translated reason."""
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,4})?", text) or not Decimal(text):
        raise argparse.ArgumentTypeError(say("help.error.points", what=text))
    return Decimal(text)


def _parse_points_list(say: Language, text: str) -> tuple[Decimal, ...]:
    """Parse the points for the places, such as `25,18,15`, or raise ArgumentTypeError with a translated reason."""
    error = argparse.ArgumentTypeError(say("help.error.points_list", what=text))
    try:
        points = [_parse_points(say, part.strip()) for part in text.split(",")]
    except argparse.ArgumentTypeError:
        raise error from None
    if points != sorted(points, reverse=True):
        raise error
    return tuple(points)
