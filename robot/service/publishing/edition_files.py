"""An edition's files. They are written in `draft/`, and moved into the contest's folder on publication.

They can be rebuilt from the store, so a backup does not need them. A stamp file, written last, says which edition they
belong to. Its second line lists the private answers that they leave out.
"""

import shutil
from pathlib import Path

from msgspec.structs import replace

from robot.documents.results import output
from robot.files.folders import write_atomically
from robot.judging.model import Results
from robot.service.app.core import App, Contest
from robot.service.app.private_answers import private_answer_numbers
from robot.service.publishing.result_pages import PAGES_FOLDER, write_pages
from robot.service.store.editions import Edition

_STAMP_FILE = ".edition"
# Files that match are removed unless the new edition has them too. The organiser's own files are kept.
_PER_STATION_PATTERNS = ("reports/*.txt", "certificates/*.pdf", "site/stations/*.html", f"{PAGES_FOLDER}/*.json")
_MAIN_FILES = ("results.json", "results.csv", "protocol.pdf", "protocol.xlsx", "site/index.html")
_PUBLISHED_PATTERNS = (*_PER_STATION_PATTERNS, "results.*", "protocol.*", _STAMP_FILE)


def draft_folder(contest: Contest) -> Path:
    return contest.folder / "draft"


def contains_edition(folder: Path, edition: Edition) -> bool:
    """Return True if the folder's stamp says that it has the complete files of this edition."""
    return _read_stamp(folder).partition("\n")[0] == _stamp(edition)


def has_main_files(folder: Path) -> bool:
    """Return True if none of the files that every edition has was deleted."""
    return all((folder / name).exists() for name in _MAIN_FILES)


def answers_left_out(folder: Path) -> set[int]:
    """Return the numbers of the private answers that the folder's documents omit. Releases up to 1.1.1 omitted none."""
    return {int(number) for number in _read_stamp(folder).partition("\n")[2].split() if number.isdecimal()}


def answers_to_leave_out(app: App, contest: Contest, edition: Edition) -> set[int]:
    """Return the numbers of the edition's answers that are private now, whatever they were when it was drafted."""
    private = private_answer_numbers(app, contest, app.store.journal.of_contest(contest.key))
    return {number for number in private if number <= edition.journal}


def installed_edition_number(contest: Contest) -> int:
    """Return the number of the edition whose files are in the contest's folder, or 0 if there is none."""
    number = _read_stamp(contest.folder).partition(" ")[0]
    return int(number) if number.isdecimal() else 0


def write_draft(app: App, contest: Contest, edition: Edition, results: Results) -> None:
    """Write all of the edition's documents into the draft folder, replacing any earlier draft."""
    folder = draft_folder(contest)
    clear_draft(contest)
    private = answers_to_leave_out(app, contest, edition)
    results = replace(results, journal=tuple(item for item in results.journal if item.number not in private))
    report_of = output.write_all(folder, results, edition.stage, contest.context, app.progress)
    write_pages(folder, contest.folder, results, report_of, edition.stage, contest.context, app.progress)
    write_atomically(folder / _STAMP_FILE, f"{_stamp(edition)}\n{' '.join(map(str, sorted(private)))}".encode())


def install_draft(contest: Contest) -> None:
    """Move the draft's files into the contest's folder, and remove those that only the previous edition had."""
    source, target = draft_folder(contest), contest.folder
    (target / _STAMP_FILE).unlink(missing_ok=True)
    stamp = (source / _STAMP_FILE).read_bytes()
    (source / _STAMP_FILE).unlink()
    stale = {path for pattern in _PER_STATION_PATTERNS for path in target.glob(pattern)}
    for path in sorted(source.rglob("*")):
        destination = target / path.relative_to(source)
        stale.discard(destination)
        # A path is gone if its whole folder has been moved.
        if not (path.is_dir() and destination.is_dir()) and path.exists():
            shutil.move(path, destination)
    for path in stale:
        path.unlink()
    write_atomically(target / _STAMP_FILE, stamp)
    clear_draft(contest)


def copy_published(contest: Contest, folder: Path) -> None:
    """Copy the published documents to a folder, replacing those from an earlier copy."""
    for stale in [path for pattern in _PER_STATION_PATTERNS for path in folder.glob(pattern)]:
        stale.unlink()
    private = shutil.ignore_patterns(draft_folder(contest).name, PAGES_FOLDER, _STAMP_FILE)
    shutil.copytree(contest.folder, folder, ignore=private, dirs_exist_ok=True)


def clear_draft(contest: Contest) -> None:
    """Delete the draft folder."""
    shutil.rmtree(draft_folder(contest), ignore_errors=True)


def remove_published(contest: Contest) -> None:
    """Delete the published result files from the contest's folder."""
    for pattern in _PUBLISHED_PATTERNS:
        for path in contest.folder.glob(pattern):
            path.unlink()


def _stamp(edition: Edition) -> str:
    """Return the text of the stamp file that identifies this edition."""
    return f"{edition.number} {edition.stage} {edition.basis}"


def _read_stamp(folder: Path) -> str:
    """Return the text of the folder's stamp file, or an empty string if there is none."""
    try:
        return (folder / _STAMP_FILE).read_text("utf-8", "replace")
    except (FileNotFoundError, NotADirectoryError):
        return ""
