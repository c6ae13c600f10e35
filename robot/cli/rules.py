"""The `rules list`, `rules show` and `rules test` commands."""

from argparse import Namespace

from robot.cli.offline import rules_from_args
from robot.cli.terminal import print_text
from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.documents.formats.text import blocks_text, page_text
from robot.documents.reports.rule_examples import example_differences
from robot.documents.rule_text.page import rules_page
from robot.language import Language
from robot.regulation.loading import find_rules, read_rules, read_warnings, shipped_rule_names


def list_rules(args: Namespace, say: Language) -> int:
    """Print the name and title of each shipped rule file."""
    say = Language(args.language or say.code)
    rows = [[name, say.show(read_rules(find_rules(name)).title)] for name in shipped_rule_names()]
    print_text(blocks_text([Grid([say("cli.rules.name"), say("protocol.contest")], rows)], say))
    return 0


def show_rules(args: Namespace, say: Language) -> int:
    """Print a rule file as prose, followed by any warnings about it."""
    say = Language(args.language or say.code)
    rules = rules_from_args(args.name, args)
    print_text(page_text(rules_page(DocumentContext(rules, say)), say))
    for warning in read_warnings(find_rules(args.name)):
        print_text(say.show(warning))
    return 0


def test_rules(args: Namespace, say: Language) -> int:
    """Run the worked examples of the named rule files, or of all shipped ones. Return 1 if any fails."""
    failed = False
    for name in args.names or shipped_rule_names():
        rules = read_rules(find_rules(name))
        for warning in read_warnings(find_rules(name)):
            print_text(say.show(warning))
        if not rules.examples:
            print_text(say("cli.rules.no_examples", name=name))
        context = DocumentContext(rules, say)
        for example in rules.examples:
            failures = [f"    {say.show(difference)}" for difference in example_differences(example, context)]
            heading = say("cli.rules.failed" if failures else "cli.rules.passed", name=name, title=example.title)
            print_text("\n".join([heading, *failures]))
            failed |= bool(failures)
    return failed
