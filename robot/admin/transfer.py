"""Import of logs from files, and backup and restore of the database."""

from contextlib import closing
from pathlib import Path

from msgspec.structs import replace

from robot.admission.batch import read_files
from robot.admission.review import Review, review_logs
from robot.files.kinds import File
from robot.language import Phrase, RobotError
from robot.logs.model import Finding
from robot.platforms import replace_file
from robot.progress import Progress
from robot.service.app.core import App, Contest
from robot.service.daemon.process import lock_data_dir
from robot.service.entrants.submitting import store_submission
from robot.service.store import DATABASE_FILE, Store
from robot.service.store.database import check_is_robot_database, copy_database
from robot.service.store.submissions import Submission


def import_logs(
    app: App, contest: Contest, files: list[File], progress: Progress
) -> tuple[list[Review], list[Finding]]:
    """Store logs from files as submissions that came in time. Return their reviews and the unreadable files.

    They have no sender, so no emails are sent for them.
    """
    batch = read_files(files, contest.rules)
    reviews = []
    for call, logs in progress(list(batch.by_call().items()), "importing"):
        reviews.append(checked := review_logs(logs, contest.rules))
        submission = Submission(
            contest=contest.key, email_id=None, call=call, sender="", received=app.now(), sound=checked.is_acceptable
        )
        if checked.is_acceptable and checked.claim:
            with app.store.transaction():
                store_submission(app, contest, submission, checked, batch)
                what = Phrase("news.log.imported", number=submission.id, call=call, count=len(checked.claim.lines))
                app.report(contest, "logs", what, submission=submission.id)
        elif spares := (*checked.logs, *checked.refused_check_logs):
            with app.store.transaction():
                store_submission(app, contest, submission, replace(checked, logs=(), refused_check_logs=spares), batch)
    return reviews, batch.unread


def back_up(data_dir: Path, target: Path) -> None:
    """Copy the database to `target`. An existing file is replaced only if it is an earlier backup."""
    source = data_dir / DATABASE_FILE
    if not source.is_file():
        raise RobotError(Phrase("service.no_data", folder=data_dir))
    if file := next((above for above in target.parents if above.is_file()), None):
        raise RobotError(Phrase("service.not_a_folder", file=file))
    if target.exists() and target.samefile(source):
        raise RobotError(Phrase("service.same_file"))
    if target.is_file() and target.stat().st_size:
        check_is_robot_database(target)  # only an earlier backup may be written over
    copy_database(source, target)


def restore(backup: Path, data_dir: Path, stamp: str) -> Path | None:
    """Replace the database with a backup. Return the folder to which the old database was moved, or None."""
    if backup.is_dir():
        raise RobotError(Phrase("service.name_a_backup", folder=backup))
    if not backup.is_file():
        raise RobotError(Phrase("settings.no_file", file=backup))
    with lock_data_dir(data_dir):
        copy_database(backup, fresh := data_dir / f"{DATABASE_FILE}.restored")
        with closing(Store(data_dir, fresh.name)) as store, store.transaction():
            for contest in store.contests.all():
                store.contests.suspend(contest.key, "restored")
        old = [path for suffix in ("", "-wal", "-shm") if (path := data_dir / f"{DATABASE_FILE}{suffix}").exists()]
        kept = data_dir / f"before-restore-{stamp}"
        for path in old:
            kept.mkdir(exist_ok=True)
            replace_file(path, kept / path.name)
        replace_file(fresh, data_dir / DATABASE_FILE)
    return kept if old else None
