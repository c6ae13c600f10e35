"""A contest's life. What is due follows from the store and the clock, so downtime skips nothing."""

import logging
import shutil

from robot.documents import output, site
from robot.entrants.receipts import announce_changes
from robot.judging.decisions import in_force
from robot.judging.doubts import confirmed_percent
from robot.language import Phrase
from robot.office.dossier import judge_contest, revision
from robot.office.office import Contest, Office
from robot.publishing import gate
from robot.publishing.announcing import announce
from robot.publishing.arrivals import arrivals
from robot.store.contests import Stage

log = logging.getLogger("logrobot")


def advance(office: Office, contest: Contest) -> None:
    store, current = office.store, revision(office, contest)
    stored = store.contests.get(contest.key)
    if store.fact(f"noted {contest.key}") != current:
        with store.transaction():
            announce_changes(office, contest)
    stage = gate.due_stage(office, contest)
    # Once results are out, every change to them goes out too.
    outdated = stored.preliminary and store.fact(f"published {contest.key}") != current
    if stage or (outdated and gate.is_closed(office, contest)):
        _publish_if_allowed(office, contest, stage, current)
    elif stored.preliminary and not stored.final and gate.window_is_over(office, contest):
        office.report(contest, "dates", Phrase("news.finals_wait"), urgent=True, once="finals wait")
    if store.fact(f"noted {contest.key}") != current:
        _write_arrivals(office, contest)
        store.set_fact(f"noted {contest.key}", current)


def _publish_if_allowed(office: Office, contest: Contest, stage: Stage | None, current: str) -> None:
    """Without a stage, what is published is a correction."""
    store = office.store
    obstacle = gate.obstacle(office, contest)
    drafted = f"{obstacle} {stage} {current}"
    if obstacle and store.fact(f"drafted {contest.key}") == drafted:
        return
    results = judge_contest(office, contest)
    shown: Stage = stage or ("final" if store.contests.get(contest.key).final else "preliminary")
    overruled = gate.approved(in_force(results.journal))
    if not (obstacle or overruled) and confirmed_percent(results) < contest.settings.brake_percent:
        gate.brake(office, contest)
        obstacle, drafted = "brake", f"brake {stage} {current}"
    if obstacle:
        output.write_all(contest.folder / "draft", results, shown, contest.context, office.progress)
        with store.transaction():
            what = Phrase(
                "news.results_wait", why=Phrase(f"digest.obstacle.{obstacle}", percent=confirmed_percent(results))
            )
            office.report(
                contest,
                "trouble" if obstacle == "brake" else "dates",
                what,
                urgent=True,
                once=f"wait {obstacle} {stage} {contest.edition}",
            )
            store.set_fact(f"drafted {contest.key}", drafted)
        return
    # Files first: if the robot dies between the two, it only writes them again.
    output.write_all(contest.folder, results, shown, contest.context, office.progress)
    shutil.rmtree(contest.folder / "draft", ignore_errors=True)
    with store.transaction():
        announce(office, contest, results, shown, is_correction=stage is None)
        if stage:
            store.contests.publish(contest.key, stage, office.now())
        store.set_fact(f"published {contest.key}", current)
    _write_arrivals(office, contest)
    log.info("%s: %s results of %d entries are out", contest.key, stage or "corrected", len(results.entries))


def _write_arrivals(office: Office, contest: Contest) -> None:
    published = office.store.contests.get(contest.key).preliminary is not None
    site.write_arrivals(contest.folder / "site", arrivals(office, contest), published, contest.context)
