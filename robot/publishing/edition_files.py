"""An edition's files: written in `draft/`, and moved into the contest's folder when it is published.

The store can make them again, so a backup need not hold them. A stamp, written last, says whose they are.
"""

import shutil
from pathlib import Path

from robot.documents import output
from robot.files.folders import write_whole
from robot.judging.model import Results
from robot.office.office import Contest, Office
from robot.publishing.result_pages import PAGES, write_pages
from robot.store.editions import Edition

_STAMP = ".edition"
# Whatever of these kinds a new edition does not bring is removed. An organiser's own files stay.
_OURS = ("reports/*.txt", "certificates/*.pdf", "site/stations/*.html", f"{PAGES}/*.json")
_PUBLIC = (*_OURS, "results.*", "protocol.*", _STAMP)


def draft_folder(contest: Contest) -> Path:
    return contest.folder / "draft"


def holds(folder: Path, edition: Edition) -> bool:
    return _read_stamp(folder) == _stamp(edition)


def stamped_number(contest: Contest) -> int:
    """The number of the edition in the contest's folder; 0 if there is none."""
    number = _read_stamp(contest.folder).partition(" ")[0]
    return int(number) if number.isdecimal() else 0


def write_draft(office: Office, contest: Contest, edition: Edition, results: Results) -> None:
    folder = draft_folder(contest)
    clear_draft(contest)
    report_of = output.write_all(folder, results, edition.stage, contest.context, office.progress)
    write_pages(folder, results, report_of, edition.stage, contest.context, office.progress)
    write_whole(folder / _STAMP, _stamp(edition).encode())


def install(contest: Contest) -> None:
    source, target = draft_folder(contest), contest.folder
    (target / _STAMP).unlink(missing_ok=True)
    stamp = (source / _STAMP).read_bytes()
    (source / _STAMP).unlink()
    stale = {path for pattern in _OURS for path in target.glob(pattern)}
    for path in sorted(source.rglob("*")):
        moved = target / path.relative_to(source)
        stale.discard(moved)
        if not (path.is_dir() and moved.is_dir()) and path.exists():  # a folder moves with all that is in it
            shutil.move(path, moved)
    for path in stale:
        path.unlink()
    write_whole(target / _STAMP, stamp)
    clear_draft(contest)


def copy_out(contest: Contest, folder: Path) -> None:
    """The published documents, in place of any that an earlier copy left."""
    for stale in [path for pattern in _OURS for path in folder.glob(pattern)]:
        stale.unlink()
    private = shutil.ignore_patterns(draft_folder(contest).name, PAGES, _STAMP)
    shutil.copytree(contest.folder, folder, ignore=private, dirs_exist_ok=True)


def clear_draft(contest: Contest) -> None:
    shutil.rmtree(draft_folder(contest), ignore_errors=True)


def clear(contest: Contest) -> None:
    for pattern in _PUBLIC:
        for path in contest.folder.glob(pattern):
            path.unlink()


def _stamp(edition: Edition) -> str:
    return f"{edition.number} {edition.stage} {edition.basis}"


def _read_stamp(folder: Path) -> str:
    try:
        return (folder / _STAMP).read_text("utf-8", "replace")
    except (FileNotFoundError, NotADirectoryError):
        return ""
