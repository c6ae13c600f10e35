"""Every command and option. Their help is in `templates/messages/help.toml`."""

import argparse
import re
from collections.abc import Callable, Mapping
from datetime import datetime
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
    "--quick": _FLAG,
    "--rules": {"metavar": "R"},
    "--smtp": {"metavar": "HOST[:PORT]"},
    "--start": _TIME,
    "--tour-minutes": {"metavar": "N", "type": "minutes"},
    "backup": {"metavar": "FILE"},  # as text, since a Path forgets the slash that marks a folder
    "files": {"metavar": "FILE", "nargs": "+", "type": Path},
    "folder": {"metavar": "DIR", "type": Path},
    "letters": {"metavar": "NUMBER", "nargs": "*", "type": int},
    "mail": {"metavar": "MAIL", "nargs": "?", "type": Path},
    "name": {"metavar": "R"},
    "names": {"metavar": "R", "nargs": "*"},
    "official": {"metavar": "OFFICIAL", "type": Path},
    "results": {"metavar": "RESULTS", "type": Path},
    "words": {"metavar": "WORD", "nargs": "+"},
}
# The handler, and the options; `!` marks one that is required, and `?` one that loses its default.
COMMANDS = {
    "demo": ("demo:demo", "--rules --out --language"),
    "init": (
        "setup:init",
        "--dir --address --rules --judge --start --imap --smtp --password-env --data-dir --language",
    ),
    "doctor": ("setup:doctor", "--config --now"),
    "run": ("running:run", "--config --once --now"),
    "status": ("running:status", "--config --json --now"),
    "check": ("offline:check", "--rules! --start --tour-minutes --json --language files"),
    "judge": ("offline:judge", "--rules! --start --tour-minutes --out! --quick --decisions --language folder"),
    "rehearse": ("rehearsing:rehearse", "--rules --config? --start --tour-minutes --out! --language mail"),
    "compare": ("comparing:compare", "--language results official"),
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
# argparse has no Russian of its own.
_COMPLAINTS = {
    "required": r"the following arguments are required: (?P<what>.*)",
    "unknown": r"unrecognized arguments: (?P<what>.*)",
    "needs_value": r"argument (?P<what>\S+): expected .*",
    "bad_choice": r"argument \S+: invalid choice: (?P<what>.*) \(choose from (?P<choices>.*)\)",
    "bad_value": r"argument \S+: invalid \w+ value: (?P<what>.*)",
    "other": r"(?:argument )?(?P<what>.*)",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, say: Language, **options: Any) -> None:
        super().__init__(add_help=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        self.say = say
        self.options = self.add_argument_group(say("help.arguments"))
        self.options.add_argument("-h", "--help", action="help", help=say("help.help"))

    def subcommands(self) -> Any:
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
        if self.prog.endswith(" decide"):  # only now, since it loads a long catalogue
            self.epilog = _decide_epilog(self.say)
        return super().format_help().replace("usage:", self.say("help.usage"), 1)

    def error(self, message: str) -> NoReturn:
        matches = ((key, re.fullmatch(pattern, message, re.DOTALL)) for key, pattern in _COMPLAINTS.items())
        text = next(self.say(f"help.error.{key}", **found.groupdict()) for key, found in matches if found)
        self.exit(2, f"{self.format_usage()}{self.prog}: {text}\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *details: object, **more: object) -> NoReturn:
        from importlib.metadata import version  # slow to import

        print("logrobot", version("contest-log-robot"))
        parser.exit()


def build_parser(say: Language) -> argparse.ArgumentParser:
    parser = _Parser(say, prog="logrobot", description=say("help.about"))
    parser.options.add_argument("--version", action=_Version, nargs=0, help=say("help.version"))
    groups = {"": parser.subcommands()}
    types: Mapping[object, Callable[[str], object]] = {"time": partial(_time, say), "minutes": _minutes}
    for command, (handler, options) in COMMANDS.items():
        group, _, name = command.rpartition(" ")
        if group not in groups:
            groups[group] = groups[""].add_parser(group, help=say(f"help.command.{group}")).subcommands()
        about = say(f"help.command.{command.replace(' ', '_')}")
        sub = groups[group].add_parser(name, help=about, description=about)
        sub.set_defaults(handler=handler)
        for option in options.split():
            flag = option.rstrip("!?")
            settings = _OPTIONS[flag] | ({"required": True} if option.endswith("!") else {})
            settings |= {"default": None} if option.endswith("?") else {}
            if settings.get("type") in types:
                settings["type"] = types[settings["type"]]
            sub.options.add_argument(flag, help=say(f"help.option.{flag.lstrip('-')}"), **settings)
    return parser


def _decide_epilog(say: Language) -> str:
    usages = (say(f"commands.usage.{verb}") for verb in get_args(Verb))
    return "\n  ".join([say("help.commands") + ":", *usages])


def _time(say: Language, text: str) -> datetime:
    from robot.settings.diagnosis import time_problem

    if problem := time_problem(text):
        raise argparse.ArgumentTypeError(say.show(problem))
    return datetime.fromisoformat(text)


def _minutes(text: str) -> int:
    if not 1 <= int(text) <= 14 * 24 * 60:
        raise ValueError(text)
    return int(text)
