"""The `decide`, `journal` and `results` commands, which let judges work from a shell."""

import getpass
from argparse import Namespace

from robot.cli.running import open_existing_app
from robot.cli.terminal import ProgressBar, print_text
from robot.documents.blocks import Block, Facts, Heading
from robot.documents.context import DocumentContext
from robot.documents.formats.text import blocks_text
from robot.documents.reports.decisions import decision_item, describe_decision
from robot.documents.results import output
from robot.language import Language, RobotError, UsageError
from robot.service.app.station_submissions import StationSubmissions, submissions_by_call
from robot.service.app.stored_logs import judge_contest
from robot.service.commands.consequences import consequence_notes
from robot.service.commands.parsing.strict_parsing import parse_command_strictly
from robot.service.commands.recorder import DecisionRecorder
from robot.service.delivery.command_grammar import parse_command, require_reason
from robot.service.store.submissions import Submission


def decide(args: Namespace, say: Language) -> int:
    """Record a judge's command as a decision. The daemon applies it in its next cycle."""
    line = " ".join(args.words)
    try:
        require_reason(parse_command(line))
    except RobotError as error:
        raise UsageError(*error.phrases) from None
    with open_existing_app(args) as app:
        contest = app.contest(args.contest)
        recorder = DecisionRecorder(app, contest, args.by or getpass.getuser())
        with app.store.transaction():
            decisions = recorder.record(recorder.draft_decisions(parse_command_strictly(line, contest.rules)))
        notes = consequence_notes(app, contest, decisions[0], say)
    context = DocumentContext(contest.rules, say)
    for decision in decisions:
        print_text(say("commands.done", number=decision.number, text=describe_decision(decision, context)))
    for note in notes:
        print_text(note)
    print_text(say("cli.takes_effect"))
    return 0


def journal(args: Namespace, say: Language) -> int:
    """Print the submissions and decisions of a contest, with the numbers that commands use to refer to them."""
    with open_existing_app(args) as app:
        contest = app.contest(args.contest)
        decisions = app.store.journal.of_contest(contest.key)
        rows = [
            _submission_row(submission, station, say)
            for station in submissions_by_call(app, contest).values()
            for submission in station.submissions
        ]
    context = DocumentContext(contest.rules, say)
    blocks: list[Block] = [Heading(say("site.logs")), Facts(rows), Heading(say("report.heading.decisions"))]
    blocks += [decision_item(decision, decisions, context, public=False) for decision in decisions]
    print_text(blocks_text(blocks, say))
    return 0


def results(args: Namespace, say: Language) -> int:
    """Judge the logs received so far and write the results to a folder. Nothing is sent."""
    with open_existing_app(args) as app:
        contest = app.contest(args.contest)
        judged = judge_contest(app, contest)
        stage = "final" if app.store.contests.get(contest.key).final else "preliminary"
    output.write_all(args.out, judged, stage, contest.context, ProgressBar(say), args.quick)
    print_text(say("cli.written", path=args.out))
    return 0


def _submission_row(submission: Submission, station: StationSubmissions, say: Language) -> tuple[str, str]:
    """Return a submission's row in the journal: its number and call, then its state, time and sender."""
    state: str = station.states[submission.id]
    if state in ("taken", "late") and not station.counts(submission):
        state = "replaced"
    details = [say(f"cli.journal.state.{state}"), say("words.utc", time=submission.received), submission.sender or "—"]
    return f"{submission.id} {submission.call}", "; ".join(details)
