"""The judges' folder by mail, in as many letters as it takes."""

import io
from collections.abc import Iterator
from typing import Literal
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from robot.documents.blocks import Paragraph
from robot.files.kinds import File
from robot.judging.model import Results
from robot.mail.outgoing import LARGEST_LETTER
from robot.office.dossier import dossiers
from robot.office.shelf import logs_of
from robot.post.desk import Desk
from robot.store.outbox import Priority

_VOLUME = LARGEST_LETTER * 2 // 3  # encoding adds a third


def make_folder(desk: Desk, results: Results) -> list[File]:
    """Its links carry the desk's token."""
    from robot.documents.folder import judges_folder  # loads the PDF library

    office, contest = desk.office, desk.contest
    files = {}
    for call, dossier in dossiers(office, contest).items():
        last = [office.store.submissions.file(part) for part in dossier.submissions[-1].parts]
        files[call] = logs_of(office, contest, dossier) or last
    stage: Literal["final", "preliminary"] = "final" if office.store.contests.get(contest.key).final else "preliminary"
    return volumes(judges_folder(results, stage, contest.context, files, desk.worded), _VOLUME)


def send_folder(desk: Desk, archives: list[File]) -> None:
    say = desk.say
    subject = say("commands.folder.subject", contest=desk.contest.key)
    for number, archive in enumerate(archives, 1):
        blocks = [
            Paragraph(say("commands.folder.how")),
            *[Paragraph(say("commands.folder.parts"))] * bool(archives[1:]),
        ]
        heading = say("digest.part", subject=subject, number=number, count=len(archives)) if archives[1:] else subject
        desk.send("folder", heading, [*blocks], Priority.NOTICE, [archive])


def volumes(archive: File, size: int) -> list[File]:
    """Ordinary archives, each of which opens by itself."""
    if len(archive.data) <= size:
        return [archive]
    stem, parts = archive.name.removesuffix(".zip"), []
    with ZipFile(io.BytesIO(archive.data)) as whole:
        for number, members in enumerate(_groups(whole.infolist(), size), 1):
            with ZipFile(data := io.BytesIO(), "w", ZIP_DEFLATED) as part:
                for member in members:
                    part.writestr(member.filename, whole.read(member))
            parts.append(File(f"{stem}-{number}.zip", data.getvalue()))
    return parts


def _groups(members: list[ZipInfo], size: int) -> Iterator[list[ZipInfo]]:
    group: list[ZipInfo] = []
    filled = 0
    for member in members:
        weight = member.compress_size + 2 * len(member.filename.encode()) + 100  # with its two headers
        if group and filled + weight > size:
            yield group
            group, filled = [], 0
        group.append(member)
        filled += weight
    yield group
