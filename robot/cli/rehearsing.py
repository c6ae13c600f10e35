"""`rehearse`: a past contest's mail through the robot, with nothing sent."""

import logging
import shutil
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from robot.cli.offline import rules_of
from robot.cli.terminal import ProgressBar, complain, show
from robot.documents.blocks import Block, Heading, Item, Paragraph
from robot.documents.text import blocks_text
from robot.files.folders import write_whole
from robot.files.names import safe_name
from robot.language import Language, Phrase, UsageError
from robot.office.config import Config
from robot.office.dossier import dossiers
from robot.publishing.edition_files import copy_out
from robot.regulation.loading import find_rules
from robot.upkeep.past_mail import PastMail
from robot.upkeep.rehearsal import Rehearsal, RehearsalConfig, write_bare_config

_MOST_SHOWN = 20  # remarks or questions on the terminal


def rehearse(args: Namespace, say: Language) -> int:
    _check_usage(args)
    with TemporaryDirectory(prefix="logrobot-") as name, _errors_only():
        work = Path(name)
        config, mail = _gather(args, work)
        for remark in mail.remarks[:_MOST_SHOWN]:
            complain(say.show(remark))
        if more := mail.remarks[_MOST_SHOWN:]:
            complain(say("servers.unread.more", count=len(more)))
        if far := mail.keep_near([contest.context.rules.calendar for contest in config.contests]):
            complain(say.show(far))
        rehearsal = Rehearsal(config, mail.letters, work / "sent")
        with rehearsal.office:
            rehearsal.play(ProgressBar(say))
            _keep_letters(work / "sent", args.out / "letters")
            show(
                say(
                    "rehearsal.played",
                    count=len(mail.letters),
                    sent=rehearsal.sent.total(),
                    folder=args.out / "letters",
                )
            )
            return _report(rehearsal, args.out, say)


def _check_usage(args: Namespace) -> None:
    if bool(args.rules) == bool(args.config) or (args.rules and not args.mail):
        raise UsageError(Phrase("rehearsal.usage"))
    if args.mail and not args.mail.exists():
        raise UsageError(Phrase("settings.no_file", file=args.mail))
    if args.out.exists() and not args.out.is_dir():
        raise UsageError(Phrase("rehearsal.out_is_file", file=args.out))
    if args.mail and (_within(args.out, args.mail) or _within(args.mail, args.out / "letters")):
        raise UsageError(Phrase("rehearsal.same_folder", folder=args.mail))


def _within(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _gather(args: Namespace, work: Path) -> tuple[RehearsalConfig, PastMail]:
    (work / "mail").mkdir()
    mail = PastMail(work / "mail")
    if args.rules:
        mail.add_saved(args.mail, [rules_of(args.rules, args)])
        write_bare_config(work / "config.toml", find_rules(args.rules), mail.mailbox, args.language or "ru")
        return RehearsalConfig(work / "config.toml", work / "data", args.start, args.tour_minutes), mail
    config = RehearsalConfig(args.config, work / "data", args.start, args.tour_minutes)
    if _within(args.out, config.real_data_dir):
        raise UsageError(Phrase("rehearsal.same_folder", folder=config.real_data_dir))
    contests = [contest.context.rules for contest in config.contests]
    if args.mail:
        mail.add_saved(args.mail, contests)
    else:
        mail.add_mailbox(Config(args.config), min(rules.calendar.start for rules in contests))
    return config, mail


@contextmanager
def _errors_only() -> Iterator[None]:
    """The robot's warnings are for a journal; here they are in the judges' letters."""
    logger = logging.getLogger("logrobot")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def _keep_letters(source: Path, folder: Path) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)  # they hold people's addresses
    for earlier in folder.glob(f"{'[0-9]' * 5}-*-*.eml"):
        earlier.unlink()
    for letter in source.glob("*.eml"):
        shutil.move(letter, folder)


def _report(rehearsal: Rehearsal, out: Path, say: Language) -> int:
    office, entries = rehearsal.office, 0
    for contest, judge in zip(office.contests, rehearsal.judges, strict=True):
        folder = out / safe_name(contest.key) if len(office.contests) > 1 else out
        copy_out(contest, folder)
        entries += (count := sum(dossier.is_in for dossier in dossiers(office, contest).values()))
        questions = judge.questions()
        write_whole(folder / "for-judges.txt", _listed(questions, contest.say).encode())
        show(say("rehearsal.done" if count else "rehearsal.no_logs", count=count, folder=folder))
        show("\n" + _listed(questions[:_MOST_SHOWN], say))
        if questions[_MOST_SHOWN:]:
            show(say("rehearsal.the_rest", count=len(questions), file=folder / "for-judges.txt"))
        if count:
            show("\n" + say("rehearsal.next", file=folder / "results.json"))
    return not entries


def _listed(questions: list[Phrase], say: Language) -> str:
    blocks: list[Block] = [Heading(say("rehearsal.questions")), *(Item(say.show(found)) for found in questions)]
    return blocks_text(blocks if questions else [Paragraph(say("rehearsal.no_questions"))], say)
