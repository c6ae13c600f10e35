"""The `init`, `doctor` and `certificate` commands, which help to set up a contest."""

import getpass
import sys
from argparse import Namespace
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from robot import platforms
from robot.admin.doctor import run_checks, warn_if_past
from robot.admin.install import Answers, install, split_server, start_file
from robot.cli.running import clock_from_args
from robot.cli.terminal import print_error, print_text
from robot.documents.blocks import Heading
from robot.documents.context import DocumentContext
from robot.documents.formats.text import blocks_text
from robot.documents.results.certificates import render_certificate, sample_certificate
from robot.documents.rule_text.page import calendar_facts
from robot.files.folders import write_atomically
from robot.language import Language, Phrase, UsageError
from robot.mail.account import provider_of
from robot.mail.headers import normalise_address
from robot.regulation.loading import find_rules, read_rules, shipped_rule_names
from robot.service.app.config import Config
from robot.settings.diagnosis import time_problem
from robot.settings.mistakes import unknown_choice_message


class _Prompter:
    """Gets each setup answer from its command-line option, or prompts for it if the option is missing."""

    def __init__(self, say: Language) -> None:
        self.say = say

    def ask(
        self, flag: str, given: str | None, check: Callable[[str], object], optional: bool = False, **params: object
    ) -> str:
        """Return `given` after validating it with `check`. If it is None, prompt until the answer is valid.

        An invalid `given` raises UsageError. So does the end of input, unless the answer is optional.
        """
        while given is None:
            try:
                answer = input(self.say(f"cli.init.ask.{flag}", **params) + " ").strip()
            except EOFError:
                if optional:
                    return ""
                raise UsageError(Phrase("help.error.required", what=f"--{flag}")) from None
            try:
                return answer if (optional and not answer) else self.ask(flag, answer, check)
            except UsageError as error:
                print_error(self.say.format_error(error))
        check(given)
        return given


def _parse_addresses(text: str) -> list[str]:
    """Split the text into email addresses. Raise UsageError if there are none or if one is invalid."""
    addresses = text.replace(",", " ").split() or [""]
    if invalid := [address for address in addresses if not normalise_address(address)]:
        raise UsageError(Phrase("settings.bad_address", value=invalid[0]))
    return addresses


def _check_time(text: str) -> None:
    """Raise UsageError unless the text is an ISO date and time with a time zone."""
    if problem := time_problem(text):
        raise UsageError(problem)


def _ask_password(say: Language) -> str:
    """Prompt for the mailbox password without showing it."""
    try:
        return getpass.getpass(say("cli.init.ask.password") + " ")
    except EOFError:  # treat it as an empty answer, so that the earlier answers are not lost
        return ""


def init(args: Namespace, say: Language) -> int:
    """Collect the setup answers, write the config and the start file, and print the next steps."""
    folder = args.dir.resolve()
    if (folder / "config.toml").exists():
        raise UsageError(Phrase("cli.init.exists", file=folder / "config.toml"))
    ask = _Prompter(say).ask
    has_required_flags = args.address and args.rules and args.judge
    address = _parse_addresses(ask("address", args.address, _parse_addresses))[0]
    provider_imap = provider_of(normalise_address(address)).imap
    imap = args.imap if provider_imap else ask("imap", args.imap, split_server)
    smtp = args.smtp if provider_imap else ask("smtp", args.smtp, split_server)
    rules = ask("rules", args.rules, lambda name: read_rules(find_rules(name)), names=shipped_rule_names())
    start = args.start
    if not (start or has_required_flags):
        text = ask("start", None, _check_time, optional=True, default=read_rules(find_rules(rules)).calendar.start)
        start = datetime.fromisoformat(text) if text else None
    judges = _parse_addresses(ask("judge", args.judge and " ".join(args.judge), _parse_addresses))
    asks_password = not args.password_env and sys.stdin.isatty()
    answers = Answers(
        address=address,
        imap=imap,
        smtp=smtp,
        rules=rules if rules in shipped_rule_names() else str(Path(rules).resolve()),
        start=start,
        judges=judges,
        language=args.language or "ru",
        data_dir=args.data_dir or ("/var/lib/logrobot" if folder.is_relative_to("/etc") else "data"),
        password_env=args.password_env,
        password=_ask_password(say) if asks_password else "",
    )
    config = install(folder, answers, say)
    print_text(say("cli.init.done", config=config.path, unit=start_file(folder)))
    if not (answers.password or answers.password_env):
        print_text(say("cli.init.password_missing", file=folder / "password"))
    if warning := warn_if_past(config.contests[0], clock_from_args(args)):
        print_text(say.show(warning))
    next_steps = {"linux": "cli.init.next", "macos": "cli.init.next_macos", "windows": "cli.init.next_windows"}
    print_text(
        say(
            next_steps[platforms.SYSTEM],
            config=config.path,
            folder=folder,
            data=config.data_dir,
            script=start_file(folder),
        )
    )
    return 0


def doctor(args: Namespace, say: Language) -> int:
    """Run the setup checks, and print their results and each contest's calendar. Return 1 if any check fails."""
    config = Config(args.config)
    print_text(say("cli.doctor.good", what=say("cli.doctor.config", file=args.config)))
    healthy = True
    for check in run_checks(config, clock_from_args(args)):
        print_text(say("cli.doctor.good" if check.passed else "cli.doctor.bad", what=check.name))
        for detail in check.details:
            print_text(f"    {say.show(detail)}")
        healthy &= check.passed
    for contest in config.contests:
        context = DocumentContext(contest.context.rules, say)
        print_text("\n" + blocks_text([Heading(context.title), calendar_facts(context)], say))
    return not healthy


def certificate(args: Namespace, say: Language) -> int:
    """Write a sample certificate as a PDF, so that the organiser can preview the design."""
    contests = Config(args.config).contests
    contest = next((candidate for candidate in contests if args.contest in (None, candidate.name)), None)
    if contest is None:
        raise UsageError(unknown_choice_message(args.contest, [candidate.name for candidate in contests]))
    file = render_certificate(sample_certificate(contest.context), contest.context)
    path = args.out or Path("certificate.pdf")
    if path.is_dir():
        path /= file.name
    write_atomically(path, file.data)
    print_text(say("cli.written", path=path))
    return 0
