"""Decides whether an edition may be published, and whether an email to an entrant may be sent."""

from collections import Counter
from datetime import timedelta
from statistics import median_high
from typing import Literal

from robot.judging.decisions import latest_decision
from robot.judging.model import Results
from robot.judging.suggestions.judge_warnings import confirmed_percent, count_credited_qsos
from robot.mail.aliases import canonical_mailbox
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, contest_revision
from robot.service.app.undo_window import UndoWindow
from robot.service.store.editions import Edition

Suspension = Literal["old", "restored", "vanished"]
# Only a judge can lift these, except "settling" (the undo window), which ends by itself.
Obstacle = Literal[Suspension, "hold", "brake", "upgrade", "unread", "set_aside", "approval", "settling"]

_OLD_CONTEST_AGE = timedelta(days=30)
_CONFIRMED_DROP_PERCENT = 10  # percentage points of confirmed QSOs, compared with the published edition


class PublicationGate:
    """The checks that can hold back a contest's editions and its emails to entrants."""

    def __init__(self, app: App, contest: Contest) -> None:
        self.app, self.contest = app, contest
        self.undo_window = UndoWindow(app, contest)
        self.published = app.store.editions.published(contest.key)
        self._approvals = [decision for decision in self.undo_window.in_force if decision.verb == "approve"]

    @property
    def suspension(self) -> Suspension | None:
        """Return why mail to entrants is suspended, or None. The database may be older than what they were sent."""
        stored = self.app.store.contests.get(self.contest.key)
        if stored.suspension and all(
            approval.number <= stored.last_decision_before_suspension for approval in self._approvals
        ):
            return stored.suspension
        is_old = stored.first_seen_at and stored.first_seen_at > self.contest.calendar.closing + _OLD_CONTEST_AGE
        return "old" if is_old and not self._approvals else None

    @property
    def on_hold(self) -> bool:
        """Return True if a judge has ordered `hold`, and no `approve` has followed."""
        last = latest_decision(self.undo_window.in_force, "approve", "hold")
        return last is not None and last.verb == "hold"

    def obstacle(self, draft: Edition | None) -> Obstacle | None:
        """Return what prevents this draft from being published, or None if nothing does.

        If `draft` is None, check only for a suspension or a hold.
        """
        if suspension := self.suspension:
            return suspension
        if self.on_hold:
            return "hold"
        if draft is None:
            return None
        is_new = not (self.published and self.published.number == draft.number)
        if is_new and not self._is_approved(draft) and (reason := self._reason_for_approval(draft)):
            return reason
        return "settling" if self.undo_window.pending and not draft.partial else None

    def may_send(self, has_results: bool, decision: int) -> bool:
        """Return True if an email to an entrant may be sent now.

        `has_results` says whether it carries results, which wait while they could be out of date. `decision` is the
        number of the decision that it announces, or 0.
        """
        if self.suspension or (decision and not self._may_announce_decision(decision)):
            return False
        if not (has_results and self.published):
            return True
        return not self.on_hold and self.published.revision == contest_revision(self.app, self.contest)

    def _may_announce_decision(self, number: int) -> bool:
        """Return True if entrants may be told of the decision with this number.

        A judge's message (`write`) waits only for the undo window. A ruling also waits for the edition that it changes.
        """
        store = self.app.store
        decision = store.journal.get(number)
        if not self.undo_window.is_released(number):
            return False
        if decision.verb == "write":
            return True
        if decision.verb == "undo" and store.withholding.is_announcement_waiting(decision.target):
            return False
        if decision.spec.subject != "ticket" and not decision.call:
            return True  # it moves a deadline, which entrants must know whatever happens to the results
        draft = store.editions.draft(self.contest.key)
        is_correction = draft and self.published and self.published.stage == draft.stage
        affected_draft = draft if is_correction or (decision.verb != "answer" and not self.published) else None
        return self.obstacle(affected_draft) in (None, "settling")

    def _reason_for_approval(self, draft: Edition) -> Obstacle | None:
        """Return why this draft needs a judge's approval, or None if it can be published without one."""
        contest, store, published = self.contest, self.app.store, self.published
        min_percent = min(
            contest.settings.brake_percent, published.percent - _CONFIRMED_DROP_PERCENT if published else 100
        )
        if draft.percent < min_percent:
            return "brake"
        check = store.contest_state(contest.key).release_check
        if published and published.stage == "final" and not (check and check.is_same):
            return "upgrade"  # this release reads the logs differently from the one that published them
        if not published and store.unread.before(contest.calendar.closing):
            return "unread"
        if published and published.stage != draft.stage:
            if store.unread.before(self.app.now()):
                return "unread"
            if store.emails.count("aside"):  # an email that was set aside could be a log or a protest
                return "set_aside"
        return "approval" if contest.settings.publish == "approval" else None

    def _is_approved(self, draft: Edition) -> bool:
        """Return True if a judge has approved this draft.

        An approval names either the draft's number, or the stage and input digest from which it was to be drafted.
        """
        publications = self.app.store.editions.publications(self.contest.key)
        last_published_decision = publications[-1].journal if publications else 0
        keys = {f"{stage} {draft.basis}" for stage in (draft.stage, "final")}
        return any(
            approval.target == draft.number or (approval.value in keys and approval.number > last_published_decision)
            for approval in self._approvals
        )


def percent_confirmed(results: Results, stations: dict[str, StationSubmissions]) -> int:
    """Return the percentage of QSOs confirmed, over all QSOs or for the median sender, whichever is higher.

    A low figure holds back publication. The median stops one sender's junk logs from causing that.
    """
    confirmed: Counter[str] = Counter()
    claimed: Counter[str] = Counter()
    for result in results.entries:
        call = result.entry.submitted_call
        sender = canonical_mailbox(next(iter(stations[call].addresses), "")) or call
        confirmed[sender] += count_credited_qsos(result)
        claimed[sender] += result.claimed
    percentages = [100 * confirmed[sender] // count for sender, count in claimed.items() if count]
    return max(confirmed_percent(results), median_high(percentages or [0]))
