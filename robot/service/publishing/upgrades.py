"""Finds out whether this release of the robot gives the same results as the release that published them.

A new release may read a log differently. Published final results must not change for that reason without a judge.
"""

from importlib import metadata

from robot.service.app.core import App, Contest
from robot.service.publishing.drafting import gives_same_results, snapshot_of
from robot.service.store.state import ReleaseCheck


def _installed_release() -> str:
    """Return the robot's version, or "" if it runs from a folder without being installed."""
    try:
        return metadata.version("contest-log-robot")
    except metadata.PackageNotFoundError:
        return ""


# Read on import, so that every worker inherits it, and it describes the code that is running.
_RELEASE = _installed_release()


def check_finals_after_upgrade(app: App, contest: Contest) -> None:
    """Judge the published final results again, once for each release, and record whether they are the same.

    Nothing is published or sent. If their logs or rules have changed since, they count as different.
    """
    edition, check = app.store.editions.published(contest.key), app.store.contest_state(contest.key).release_check
    if edition and edition.stage == "final" and not (check and check.release == _RELEASE):
        snapshot = snapshot_of(app, contest, edition)
        is_same = snapshot.basis == edition.basis and gives_same_results(snapshot, snapshot.judge(), edition)
        record_release_check(app, contest, is_same)


def record_release_check(app: App, contest: Contest, is_same: bool) -> None:
    """Store whether this release gives the results of the contest's published edition."""
    app.store.contest_state(contest.key).release_check = ReleaseCheck(_RELEASE, is_same)
