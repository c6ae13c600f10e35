"""The `import`, `export`, `replay`, `backup` and `restore` commands."""

import os
from argparse import Namespace
from pathlib import Path

from robot.admin import log_export, transfer
from robot.admission.selection import refusals
from robot.cli.log_files import list_paths, load_files
from robot.cli.running import clock_from_args, open_existing_app
from robot.cli.terminal import ProgressBar, print_error, print_text
from robot.documents.context import DocumentContext
from robot.documents.reports.problems import finding_line
from robot.files.names import safe_name
from robot.language import Language, Phrase, RobotError
from robot.logs.model import Finding
from robot.service.app.config import Config
from robot.service.app.core import App, real_clock


def import_files(args: Namespace, say: Language) -> int:
    """Import log files from disk into a contest. Return 1 if any file was refused."""
    unread: list[Finding] = []
    files = list(load_files([path for argument in args.files for path in list_paths(argument)], unread))
    with App(Config(args.config), clock_from_args(args)) as app:
        contest = app.contest(args.contest)
        reviews, not_logs = transfer.import_logs(app, contest, files, ProgressBar(say))
    refused = [
        *unread,
        *not_logs,
        *(finding for review in reviews for finding in refusals(review.findings, contest.rules)),
    ]
    duplicates = [
        finding for review in reviews for finding in review.other_findings if finding.code == "duplicate_file"
    ]
    context = DocumentContext(contest.rules, say)
    for finding in (*refused, *duplicates):
        print_error(say("cli.judge.unused", what=finding_line(finding, context)))
    print_text(say("cli.imported", count=sum(review.is_acceptable for review in reviews)))
    return bool(refused)


def export(args: Namespace, say: Language) -> int:
    """Write the stored logs to a folder. With `--all`, also write earlier versions and all emails."""
    with open_existing_app(args) as app:
        contests = [app.contest(args.contest)] if args.contest else app.contests
        count = len(list(log_export.export_emails(app, args.out))) if args.all else 0
        for contest in contests:
            folder = args.out / safe_name(contest.key) if len(contests) > 1 else args.out
            count += len(set(log_export.export_logs(app, contest, folder, args.all)))
    print_text(say("cli.exported", count=count, folder=args.out))
    return 0


def replay(args: Namespace, say: Language) -> int:
    """Queue emails that were set aside, so that the daemon processes them again."""
    with open_existing_app(args) as app, app.store.transaction():
        set_aside_ids = app.store.emails.ids("aside")
        if invalid_ids := [email_id for email_id in args.letters if email_id not in set_aside_ids]:
            raise RobotError(Phrase("cli.not_set_aside", numbers=invalid_ids))
        for email_id in args.letters or set_aside_ids:
            app.store.emails.set_state(email_id, "new")
    print_text(say("cli.replayed", count=len(args.letters or set_aside_ids)))
    return 0


def backup(args: Namespace, say: Language) -> int:
    """Back up the database to a file. If the target is a folder, the file is named after the current time."""
    target = Path(args.backup)
    if target.is_dir() or args.backup.endswith(("/", "/.", os.sep)):
        target /= f"logrobot-{real_clock():%Y%m%d-%H%M%S}.sqlite3"
    transfer.back_up(Config(args.config).data_dir, target)
    print_text(say("cli.written", path=target))
    return 0


def restore(args: Namespace, say: Language) -> int:
    """Replace the data with a backup, and print where the previous data was moved."""
    old_data_dir = transfer.restore(Path(args.backup), Config(args.config).data_dir, f"{real_clock():%Y%m%d-%H%M%S-%f}")
    print_text(say("cli.restored") + (f" {say('cli.old_data_kept', folder=old_data_dir)}" if old_data_dir else ""))
    return 0
