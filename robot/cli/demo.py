"""The `demo` command."""

from argparse import Namespace
from pathlib import Path

from robot.cli.terminal import print_text
from robot.language import Language, Phrase, UsageError
from robot.regulation.loading import default_rules_name, find_rules


def demo(args: Namespace, say: Language) -> int:
    """Run a simulated contest on local mail servers and write its output to a folder."""
    try:
        from robot.demo.scenario import DemoScenario
    except ModuleNotFoundError as error:
        raise UsageError(Phrase("demo.needs_extra", module=error.name)) from error
    rules = find_rules(args.rules or default_rules_name())
    DemoScenario(rules, args.language or "ru", lambda phrase: print_text(say.show(phrase))).run(
        args.out or Path("demo-out")
    )
    return 0
