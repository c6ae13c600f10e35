"""The `rules list`, `rules show` and `rules test` commands."""

from argparse import Namespace

from robot.cli.offline import rules_of
from robot.cli.terminal import show
from robot.documents.blocks import Grid
from robot.documents.context import Context
from robot.documents.formats.text import blocks_text, page_text
from robot.documents.reports.rule_examples import differences
from robot.documents.rule_text.page import regulation_page
from robot.language import Language
from robot.regulation.loading import find_rules, read_rules, shipped_names
from robot.regulation.validation.advice import advice


def list_rules(args: Namespace, say: Language) -> int:
    """Print the name and title of each shipped rule file."""
    say = Language(args.language or say.code)
    rows = [[name, say.show(read_rules(find_rules(name)).title)] for name in shipped_names()]
    show(blocks_text([Grid([say("cli.rules.name"), say("protocol.contest")], rows)], say))
    return 0


def show_rules(args: Namespace, say: Language) -> int:
    """Print a rule file as prose, followed by any warnings about it."""
    say = Language(args.language or say.code)
    rules = rules_of(args.name, args)
    show(page_text(regulation_page(Context(rules, say)), say))
    for warning in advice(rules):
        show(say("cli.rules.warning", name=args.name, text=warning))
    return 0


def test_rules(args: Namespace, say: Language) -> int:
    """Run the worked examples of the named rule files, or of all shipped ones. Return 1 if any fails."""
    failed = False
    for name in args.names or shipped_names():
        rules = read_rules(find_rules(name))
        for warning in advice(rules):
            show(say("cli.rules.warning", name=name, text=warning))
        if not rules.examples:
            show(say("cli.rules.no_examples", name=name))
        for example in rules.examples:
            failures = [f"    {say.show(difference)}" for difference in differences(example, Context(rules, say))]
            heading = say("cli.rules.failed" if failures else "cli.rules.passed", name=name, title=example.title)
            show("\n".join([heading, *failures]))
            failed |= bool(failures)
    return failed
