"""The logs and letters as plain files."""

from collections.abc import Iterator
from pathlib import Path

from robot.files.folders import write_whole
from robot.files.names import safe_name
from robot.office.dossier import dossiers
from robot.office.office import Contest, Office
from robot.office.shelf import Shelf


def export_logs(office: Office, contest: Contest, folder: Path, every_version: bool) -> Iterator[Path]:
    """The logs that count, ready for `judge`; earlier and refused ones go in `versions`."""
    written: dict[str, str] = {}
    shelf = Shelf(office, contest)
    for dossier in dossiers(office, contest).values():
        for source in shelf.sources(dossier):
            submission, part = source.submission, source.part
            name = safe_name(part.name)
            if written.setdefault(name.lower(), part.digest) != part.digest:  # two entrants' `log.cbr`
                name = safe_name(f"{dossier.call}-{submission.id}-{part.band}-{part.name}")
            write_whole(folder / name, office.store.submissions.file(part).data)
            yield folder / name
        for submission in dossier.submissions if every_version else ():
            for part in (*submission.parts, *submission.spares):
                path = (
                    folder
                    / "versions"
                    / safe_name(f"{submission.id}-{dossier.call}-{part.band}")
                    / safe_name(part.name)
                )
                write_whole(path, office.store.submissions.file(part).data)
                yield path


def export_letters(office: Office, folder: Path) -> Iterator[Path]:
    for state in ("done", "aside", "new"):
        for number in office.store.letters.ids(state):
            write_whole(path := folder / f"{number}.eml", office.store.letters.get(number).raw)
            yield path
