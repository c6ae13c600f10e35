"""Removes from the published documents an answer that a judge has made private.

This cannot wait for the next edition, which a hold or a missing approval may delay for days.
"""

from msgspec.structs import replace

from robot.judging import inputs
from robot.judging.export import results_json
from robot.judging.model import Results
from robot.service.app.core import App, Contest
from robot.service.publishing import drafting, edition_files
from robot.service.store.editions import Edition


def remove_private_answers(app: App, contest: Contest) -> bool:
    """Write the published edition's files again if they show a private answer. Return True if they were written.

    Its results stay the same, and no email is sent.
    """
    edition = app.store.editions.published(contest.key)
    if not (edition and edition_files.contains_edition(contest.folder, edition)):
        return False
    if edition_files.answers_to_leave_out(app, contest, edition) <= edition_files.answers_left_out(contest.folder):
        return False
    if (results := _published_results(app, contest, edition)) is None:
        return False
    as_published = replace(contest.context, rules=results.rules)
    edition_files.write_draft(app, replace(contest, context=as_published), edition, results)
    edition_files.install_draft(contest)
    return True


def _published_results(app: App, contest: Contest, edition: Edition) -> Results | None:
    """Judge the edition again and return its results, or None if they cannot be reproduced.

    If logs or rules have changed since, it is judged from the inputs that were saved with it.
    """
    snapshot = drafting.snapshot_of(app, contest, edition)
    if snapshot.basis == edition.basis:
        results = snapshot.judge()
        return results if drafting.gives_same_results(snapshot, results, edition) else None
    path = contest.folder / inputs.FILE_NAME
    saved = inputs.unpack_inputs(path.read_bytes()) if path.is_file() else None
    published_file = contest.folder / "results.json"
    if saved is None or not published_file.is_file():
        return None
    results = saved.judge()
    return results if b"".join(results_json(results)) == published_file.read_bytes() else None
