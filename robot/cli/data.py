"""`import`, `export`, `replay`, `backup` and `restore`."""

from argparse import Namespace
from pathlib import Path

from robot.admission.choice import refusals
from robot.cli.offline import files_at, listed
from robot.cli.running import clock_of, existing_office
from robot.cli.terminal import ProgressBar, complain, show
from robot.documents.context import Context
from robot.documents.problems import one_line
from robot.files.names import safe_name
from robot.language import Language, Phrase, RobotError
from robot.logs.model import Finding
from robot.office.config import Config
from robot.office.office import Office, real_clock
from robot.upkeep import exporting, transfer


def import_files(args: Namespace, say: Language) -> int:
    unread: list[Finding] = []
    files = list(files_at([found for path in args.files for found in listed(path)], unread))
    with Office(Config(args.config), clock_of(args)) as office:
        contest = office.contest(args.contest)
        reviews, not_logs = transfer.import_logs(office, contest, files, ProgressBar(say))
    refused = [
        *unread,
        *not_logs,
        *(found for checked in reviews for found in refusals(checked.findings, contest.rules)),
    ]
    duplicates = [found for checked in reviews for found in checked.aside if found.code == "duplicate_file"]
    for finding in (*refused, *duplicates):
        complain(say("cli.judge.unused", what=one_line(finding, Context(contest.rules, say))))
    show(say("cli.imported", count=sum(checked.sound for checked in reviews)))
    return bool(refused)


def export(args: Namespace, say: Language) -> int:
    with existing_office(args) as office:
        contests = [office.contest(args.contest)] if args.contest else office.contests
        count = len(list(exporting.export_letters(office, args.out))) if args.all else 0
        for contest in contests:
            folder = args.out / safe_name(contest.key) if len(contests) > 1 else args.out
            count += len(set(exporting.export_logs(office, contest, folder, args.all)))
    show(say("cli.exported", count=count, folder=args.out))
    return 0


def replay(args: Namespace, say: Language) -> int:
    with existing_office(args) as office, office.store.transaction():
        aside = office.store.letters.ids("aside")
        if others := [number for number in args.letters if number not in aside]:
            raise RobotError(Phrase("cli.not_set_aside", numbers=others))
        for number in args.letters or aside:
            office.store.letters.settle(number, "new")
    show(say("cli.replayed", count=len(args.letters or aside)))
    return 0


def backup(args: Namespace, say: Language) -> int:
    target = Path(args.backup)
    if target.is_dir() or args.backup.endswith(("/", "/.")):
        target /= f"logrobot-{real_clock():%Y%m%d-%H%M%S}.sqlite3"
    transfer.back_up(Config(args.config).data_dir, target)
    show(say("cli.written", path=target))
    return 0


def restore(args: Namespace, say: Language) -> int:
    kept = transfer.restore(Path(args.backup), Config(args.config).data_dir, f"{real_clock():%Y%m%d-%H%M%S-%f}")
    show(say("cli.restored") + (f" {say('cli.old_data_kept', folder=kept)}" if kept else ""))
    return 0
