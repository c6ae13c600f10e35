"""Decides whether an edition may be published, and whether an email to an entrant may be sent."""

from collections import Counter
from datetime import timedelta
from statistics import median_high
from typing import Literal

from robot.judging.decisions import latest
from robot.judging.model import Results
from robot.judging.suggestions.judge_warnings import confirmed_percent, sound_qsos
from robot.mail.aliases import mailbox_of
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier, revision
from robot.service.app.undo_window import Settling
from robot.service.store.editions import Edition

Silence = Literal["old", "restored", "vanished"]
# Only a judge can lift these, except "settling" (the undo window), which ends by itself.
Obstacle = Literal[Silence, "hold", "brake", "upgrade", "unread", "set_aside", "approval", "settling"]

_LONG_AGO = timedelta(days=30)
_NOTABLE_FALL = 10  # percentage points of confirmed QSOs, compared with the published edition


class Gate:
    """The checks that can hold back a contest's editions and its emails to entrants."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office, self.contest = office, contest
        self.settling = Settling(office, contest)
        self.published = office.store.editions.published(contest.key)
        self._approvals = [decision for decision in self.settling.in_force if decision.verb == "approve"]

    @property
    def silence(self) -> Silence | None:
        """Return why mail to entrants is suspended, or None. The database may be older than what they were sent."""
        stored = self.office.store.contests.get(self.contest.key)
        if stored.doubt and all(approval.number <= stored.doubt_journal for approval in self._approvals):
            return stored.doubt
        is_old = stored.met and stored.met > self.contest.calendar.closing + _LONG_AGO
        return "old" if is_old and not self._approvals else None

    @property
    def on_hold(self) -> bool:
        """Return True if a judge has ordered `hold`, and no `approve` has followed."""
        last = latest(self.settling.in_force, "approve", "hold")
        return last is not None and last.verb == "hold"

    def obstacle(self, draft: Edition | None) -> Obstacle | None:
        """Return what prevents this draft from being published, or None if nothing does.

        If `draft` is None, check only for a suspension or a hold.
        """
        if suspension := self.silence:
            return suspension
        if self.on_hold:
            return "hold"
        if draft is None:
            return None
        is_new = not (self.published and self.published.number == draft.number)
        if is_new and not self._is_approved(draft) and (reason := self._doubt(draft)):
            return reason
        return "settling" if self.settling.waiting and not draft.partial else None

    def lets_go(self, has_results: bool, decision: int) -> bool:
        """Return True if an email to an entrant may be sent now.

        `has_results` says whether it carries results, which wait while they could be out of date. `decision` is the
        number of the decision that it announces, or 0.
        """
        if self.silence or (decision and not self._may_tell_of(decision)):
            return False
        if not (has_results and self.published):
            return True
        return not self.on_hold and self.published.revision == revision(self.office, self.contest)

    def _may_tell_of(self, number: int) -> bool:
        """Return True if entrants may be told of the decision with this number.

        A judge's message (`write`) waits only for the undo window. A ruling also waits for the edition that it changes.
        """
        store = self.office.store
        decision = store.journal.get(number)
        if not self.settling.has_settled(number):
            return False
        if decision.verb == "write":
            return True
        if decision.verb == "undo" and store.withholding.is_untold(decision.target):
            return False
        draft = store.editions.draft(self.contest.key)
        is_correction = draft and self.published and self.published.stage == draft.stage
        affected_draft = draft if is_correction or (decision.verb != "answer" and not self.published) else None
        return self.obstacle(affected_draft) in (None, "settling")

    def _doubt(self, draft: Edition) -> Obstacle | None:
        """Return why this draft needs a judge's approval, or None if it can be published without one."""
        contest, store, published = self.contest, self.office.store, self.published
        min_percent = min(contest.settings.brake_percent, published.percent - _NOTABLE_FALL if published else 100)
        if draft.percent < min_percent:
            return "brake"
        if published and published.stage == "final" and not published.basis:
            return "upgrade"  # no judge changed these results: this release reads the logs differently from 1.0
        if not published and store.unread.before(contest.calendar.closing):
            return "unread"
        if published and published.stage != draft.stage:
            if store.unread.before(self.office.now()):
                return "unread"
            if store.letters.count("aside"):  # an email that was set aside could be a log or a protest
                return "set_aside"
        return "approval" if contest.settings.publish == "approval" else None

    def _is_approved(self, draft: Edition) -> bool:
        """Return True if a judge has approved this draft.

        An approval names either the draft's number, or the stage and input digest from which it was to be drafted.
        """
        publications = self.office.store.editions.publications(self.contest.key)
        last_published_decision = publications[-1].journal if publications else 0
        keys = {f"{stage} {draft.basis}" for stage in (draft.stage, "final")}
        return any(
            approval.target == draft.number or (approval.value in keys and approval.number > last_published_decision)
            for approval in self._approvals
        )


def percent_confirmed(results: Results, stations: dict[str, Dossier]) -> int:
    """Return the percentage of QSOs confirmed, over all QSOs or for the median sender, whichever is higher.

    A low figure holds back publication. The median stops one sender's junk logs from causing that.
    """
    confirmed: Counter[str] = Counter()
    claimed: Counter[str] = Counter()
    for result in results.entries:
        call = result.entry.call
        sender = mailbox_of(next(iter(stations[call].addresses), "")) or call
        confirmed[sender] += sound_qsos(result)
        claimed[sender] += result.claimed
    percentages = [100 * confirmed[sender] // count for sender, count in claimed.items() if count]
    return max(confirmed_percent(results), median_high(percentages or [0]))
