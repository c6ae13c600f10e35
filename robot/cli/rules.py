"""`rules list`, `rules show` and `rules test`."""

from argparse import Namespace

from robot.cli.offline import rules_of
from robot.cli.terminal import show
from robot.documents.blocks import Grid
from robot.documents.context import Context
from robot.documents.examples import differences
from robot.documents.regulation import regulation_page
from robot.documents.text import blocks_text, page_text
from robot.language import Language
from robot.regulation.advice import advice
from robot.regulation.loading import find_rules, read_rules, shipped_names


def list_rules(args: Namespace, say: Language) -> int:
    say = Language(args.language or say.code)
    rows = [[name, say.show(read_rules(find_rules(name)).title)] for name in shipped_names()]
    show(blocks_text([Grid([say("cli.rules.name"), say("protocol.contest")], rows)], say))
    return 0


def show_rules(args: Namespace, say: Language) -> int:
    say = Language(args.language or say.code)
    rules = rules_of(args.name, args)
    show(page_text(regulation_page(Context(rules, say)), say))
    for warning in advice(rules):
        show(say("cli.rules.warning", name=args.name, text=warning))
    return 0


def test_rules(args: Namespace, say: Language) -> int:
    failed = False
    for name in args.names or shipped_names():
        rules = read_rules(find_rules(name))
        for warning in advice(rules):
            show(say("cli.rules.warning", name=name, text=warning))
        if not rules.examples:
            show(say("cli.rules.no_examples", name=name))
        for example in rules.examples:
            wrong = [f"    {say.show(found)}" for found in differences(example, Context(rules, say))]
            show(
                "\n".join(
                    [say("cli.rules.failed" if wrong else "cli.rules.passed", name=name, title=example.title), *wrong]
                )
            )
            failed |= bool(wrong)
    return failed
