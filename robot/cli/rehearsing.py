"""The `rehearse` command, which runs a past contest's mail through the robot without sending anything."""

import logging
import shutil
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from robot.admin.past_mail import PastMail
from robot.admin.rehearsal import Rehearsal, RehearsalConfig, write_minimal_config
from robot.cli.offline import rules_from_args
from robot.cli.terminal import ProgressBar, print_error, print_text
from robot.documents.blocks import Block, Heading, Item, Paragraph
from robot.documents.formats.text import blocks_text
from robot.files.folders import write_atomically
from robot.files.names import safe_name
from robot.language import Language, Phrase, UsageError
from robot.regulation.loading import find_rules
from robot.service.app.config import Config
from robot.service.app.station_submissions import submissions_by_call
from robot.service.publishing.edition_files import copy_published

_MAX_SHOWN = 20  # the maximum number of remarks or questions printed to the terminal


def rehearse(args: Namespace, say: Language) -> int:
    """Replay past mail in a temporary data folder, and write the replies and results to `--out`.

    Return 1 if no contest has any entry.
    """
    _check_usage(args)
    with TemporaryDirectory(prefix="logrobot-") as temp_name, _log_errors_only():
        work_dir = Path(temp_name)
        config, mail = _prepare_config_and_mail(args, work_dir)
        for remark in mail.remarks[:_MAX_SHOWN]:
            print_error(say.show(remark))
        if hidden_remarks := mail.remarks[_MAX_SHOWN:]:
            print_error(say("servers.unread.more", count=len(hidden_remarks)))
        if dropped_remark := mail.drop_distant_emails([contest.context.rules.calendar for contest in config.contests]):
            print_error(say.show(dropped_remark))
        rehearsal = Rehearsal(config, mail.emails, work_dir / "sent")
        with rehearsal.app:
            rehearsal.play(ProgressBar(say))
            _save_emails(work_dir / "sent", args.out / "letters")
            print_text(
                say(
                    "rehearsal.played",
                    count=len(mail.emails),
                    sent=rehearsal.sent.total(),
                    folder=args.out / "letters",
                )
            )
            return _write_report(rehearsal, args.out, say)


def _check_usage(args: Namespace) -> None:
    """Raise UsageError if the options conflict, a path is invalid, or the output would overlap the saved mail."""
    if bool(args.rules) == bool(args.config) or (args.rules and not args.mail):
        raise UsageError(Phrase("rehearsal.usage"))
    if args.mail and not args.mail.exists():
        raise UsageError(Phrase("settings.no_file", file=args.mail))
    if args.out.exists() and not args.out.is_dir():
        raise UsageError(Phrase("rehearsal.out_is_file", file=args.out))
    if args.mail and (_is_inside(args.out, args.mail) or _is_inside(args.mail, args.out / "letters")):
        raise UsageError(Phrase("rehearsal.same_folder", folder=args.mail))


def _is_inside(path: Path, folder: Path) -> bool:
    """Return True if the path is the folder itself or is inside it."""
    return path.resolve().is_relative_to(folder.resolve())


def _prepare_config_and_mail(args: Namespace, work_dir: Path) -> tuple[RehearsalConfig, PastMail]:
    """Build the rehearsal's config, and collect the emails to replay from saved mail or from the mailbox."""
    (work_dir / "mail").mkdir()
    mail = PastMail(work_dir / "mail")
    if args.rules:
        mail.add_saved(args.mail, [rules_from_args(args.rules, args)])
        write_minimal_config(work_dir / "config.toml", find_rules(args.rules), mail.mailbox, args.language or "ru")
        return RehearsalConfig(work_dir / "config.toml", work_dir / "data", args.start, args.tour_minutes), mail
    config = RehearsalConfig(args.config, work_dir / "data", args.start, args.tour_minutes)
    if _is_inside(args.out, config.real_data_dir):
        raise UsageError(Phrase("rehearsal.same_folder", folder=config.real_data_dir))
    contests = [contest.context.rules for contest in config.contests]
    if args.mail:
        mail.add_saved(args.mail, contests)
    else:
        mail.add_mailbox(Config(args.config), min(rules.calendar.start for rules in contests))
    return config, mail


@contextmanager
def _log_errors_only() -> Iterator[None]:
    """Log only errors inside this context. In a rehearsal, warnings already appear in the emails to the judges."""
    logger = logging.getLogger("logrobot")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def _save_emails(source: Path, folder: Path) -> None:
    """Move the rehearsal's outgoing emails into `folder`, replacing those of an earlier rehearsal."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)  # private, because the emails contain people's addresses
    for old_path in folder.glob(f"{'[0-9]' * 5}-*-*.eml"):
        old_path.unlink()
    for email_path in source.glob("*.eml"):
        shutil.move(email_path, folder)


def _write_report(rehearsal: Rehearsal, out: Path, say: Language) -> int:
    """Write each contest's results and questions for the judges, and print a summary. Return 1 if no entries."""
    app = rehearsal.app
    entries = 0
    for contest, judge in zip(app.contests, rehearsal.judges, strict=True):
        folder = out / safe_name(contest.key) if len(app.contests) > 1 else out
        copy_published(contest, folder)
        count = sum(station.has_counted_log for station in submissions_by_call(app, contest).values())
        entries += count
        questions = judge.questions()
        write_atomically(folder / "for-judges.txt", _format_questions(questions, contest.say).encode())
        print_text(say("rehearsal.done" if count else "rehearsal.no_logs", count=count, folder=folder))
        print_text("\n" + _format_questions(questions[:_MAX_SHOWN], say))
        if len(questions) > _MAX_SHOWN:
            print_text(say("rehearsal.the_rest", count=len(questions), file=folder / "for-judges.txt"))
        if count:
            print_text("\n" + say("rehearsal.next", file=folder / "results.json"))
    return not entries


def _format_questions(questions: list[Phrase], say: Language) -> str:
    """Format the questions for the judges as a text list."""
    blocks: list[Block] = [Heading(say("rehearsal.questions")), *(Item(say.show(question)) for question in questions)]
    return blocks_text(blocks if questions else [Paragraph(say("rehearsal.no_questions"))], say)
