"""Send the judges' folder by email, split into as many archives as the size limit requires."""

import io
from typing import Literal
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from robot.documents.blocks import Block, Paragraph
from robot.files.grouping import group_by_size
from robot.files.kinds import File
from robot.judging.model import Results
from robot.mail.outgoing import MAX_EMAIL_BYTES
from robot.service.app.station_submissions import submissions_by_call
from robot.service.app.stored_logs import judged_files
from robot.service.delivery.judge_mailer import JudgeMailer
from robot.service.store.outbox import Priority

_MAX_ARCHIVE_BYTES = MAX_EMAIL_BYTES * 2 // 3  # base64 encoding adds a third


def build_folder_archives(mailer: JudgeMailer, results: Results) -> list[File]:
    """Return the judges' folder as ZIP archives that each fit in an email. Its links carry the mailer's token."""
    from robot.documents.results.judges_folder import judges_folder  # imported late, because it loads the PDF library

    app, contest = mailer.app, mailer.contest
    files = {}
    for call, station in submissions_by_call(app, contest).items():
        latest_files = [app.store.submissions.file(part) for part in station.submissions[-1].parts]
        files[call] = judged_files(app, contest, station) or latest_files
    stage: Literal["final", "preliminary"] = "final" if app.store.contests.get(contest.key).final else "preliminary"
    return split_archive(
        judges_folder(results, stage, contest.context, files, mailer.command_button), _MAX_ARCHIVE_BYTES
    )


def send_folder(mailer: JudgeMailer, archives: list[File]) -> None:
    """Queue one email to the mailer's judge for each archive of the judges' folder."""
    say = mailer.say
    subject = say("commands.folder.subject", contest=mailer.contest.key)
    for number, archive in enumerate(archives, 1):
        blocks: list[Block] = [Paragraph(say("commands.folder.how"))]
        part_subject = subject
        if len(archives) > 1:
            blocks.append(Paragraph(say("commands.folder.parts")))
            part_subject = say("digest.part", subject=subject, number=number, count=len(archives))
        mailer.send("folder", part_subject, blocks, Priority.NOTICE, [archive])


def split_archive(archive: File, max_bytes: int) -> list[File]:
    """Split a ZIP archive into archives of about `max_bytes` at most, each of which opens by itself."""
    if len(archive.data) <= max_bytes:
        return [archive]
    stem, parts = archive.name.removesuffix(".zip"), []
    with ZipFile(io.BytesIO(archive.data)) as whole:
        for number, members in enumerate(group_by_size(whole.infolist(), _member_bytes, max_bytes), 1):
            with ZipFile(data := io.BytesIO(), "w", ZIP_DEFLATED) as part:
                for member in members:
                    part.writestr(member.filename, whole.read(member))
            parts.append(File(f"{stem}-{number}.zip", data.getvalue()))
    return parts


def _member_bytes(member: ZipInfo) -> int:
    """Return the space that a member takes in a ZIP archive, including its two headers."""
    return member.compress_size + 2 * len(member.filename.encode()) + 100
