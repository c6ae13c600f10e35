"""The `decide`, `journal` and `results` commands, which let judges work from a shell."""

import getpass
from argparse import Namespace

from robot.cli.running import existing_office
from robot.cli.terminal import ProgressBar, show
from robot.documents.blocks import Block, Facts, Heading
from robot.documents.context import Context
from robot.documents.formats.text import blocks_text
from robot.documents.reports.decisions import ruling, ruling_item
from robot.documents.results import output
from robot.language import Language, RobotError, UsageError
from robot.service.app.station_submissions import Dossier, dossiers
from robot.service.app.stored_logs import judge_contest
from robot.service.commands.recorder import Bench
from robot.service.commands.strict_parsing import whole_command
from robot.service.delivery.command_grammar import parse_command, require_reason
from robot.service.store.submissions import Submission


def decide(args: Namespace, say: Language) -> int:
    """Record a judge's command as a decision. The daemon applies it in its next cycle."""
    line = " ".join(args.words)
    try:
        require_reason(parse_command(line))
    except RobotError as error:
        raise UsageError(*error.phrases) from None
    with existing_office(args) as office:
        contest = office.contest(args.contest)
        bench = Bench(office, contest, args.by or getpass.getuser())
        with office.store.transaction():
            decisions = bench.record(bench.drafts(whole_command(line, contest.rules)))
    for decision in decisions:
        show(say("commands.done", number=decision.number, text=ruling(decision, Context(contest.rules, say))))
    show(say("cli.takes_effect"))
    return 0


def journal(args: Namespace, say: Language) -> int:
    """Print the submissions and decisions of a contest, with the numbers that commands use to refer to them."""
    with existing_office(args) as office:
        contest = office.contest(args.contest)
        decisions = office.store.journal.of_contest(contest.key)
        rows = [
            _submission_row(submission, station, say)
            for station in dossiers(office, contest).values()
            for submission in station.submissions
        ]
    context = Context(contest.rules, say)
    blocks: list[Block] = [Heading(say("site.logs")), Facts(rows), Heading(say("report.heading.decisions"))]
    blocks += [ruling_item(decision, decisions, context, public=False) for decision in decisions]
    show(blocks_text(blocks, say))
    return 0


def results(args: Namespace, say: Language) -> int:
    """Judge the logs received so far and write the results to a folder. Nothing is sent."""
    with existing_office(args) as office:
        contest = office.contest(args.contest)
        judged = judge_contest(office, contest)
        stage = "final" if office.store.contests.get(contest.key).final else "preliminary"
    output.write_all(args.out, judged, stage, contest.context, ProgressBar(say), args.quick)
    show(say("cli.written", path=args.out))
    return 0


def _submission_row(submission: Submission, station: Dossier, say: Language) -> tuple[str, str]:
    """Return a submission's row in the journal: its number and call, then its state, time and sender."""
    state: str = station.states[submission.id]
    if state in ("taken", "late") and not station.counts(submission):
        state = "replaced"
    details = [say(f"cli.journal.state.{state}"), say("words.utc", time=submission.received), submission.sender or "—"]
    return f"{submission.id} {submission.call}", "; ".join(details)
