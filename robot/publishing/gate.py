"""Whether an edition, or a letter to an entrant, may go out."""

from collections import defaultdict
from datetime import timedelta
from statistics import median_high
from typing import Literal

from robot.judging.decisions import latest
from robot.judging.doubts import confirmed_percent, sound_qsos
from robot.judging.model import Results
from robot.mail.aliases import mailbox_of
from robot.office.dossier import Dossier, revision
from robot.office.office import Contest, Office
from robot.office.settling import Settling
from robot.store.editions import Edition

Silence = Literal["old", "restored", "vanished"]
# All but `settling` are lifted only by a judge.
Obstacle = Literal[Silence, "hold", "brake", "upgrade", "unread", "set_aside", "approval", "settling"]

_LONG_AGO = timedelta(days=30)
_NOTABLE_FALL = 10  # in the percentage confirmed, from an edition that has gone out


class Gate:
    def __init__(self, office: Office, contest: Contest) -> None:
        self.office, self.contest = office, contest
        self.settling = Settling(office, contest)
        self.published = office.store.editions.published(contest.key)
        self._approvals = [decision for decision in self.settling.in_force if decision.verb == "approve"]

    @property
    def silence(self) -> Silence | None:
        """Why entrants may already have been told more than the data shows, so that they are mailed nothing."""
        stored = self.office.store.contests.get(self.contest.key)
        if stored.doubt and all(found.number <= stored.doubt_journal for found in self._approvals):
            return stored.doubt
        is_old = stored.met and stored.met > self.contest.calendar.closing + _LONG_AGO
        return "old" if is_old and not self._approvals else None

    @property
    def on_hold(self) -> bool:
        last = latest(self.settling.in_force, "approve", "hold")
        return last is not None and last.verb == "hold"

    def obstacle(self, draft: Edition | None) -> Obstacle | None:
        if silence := self.silence:
            return silence
        if self.on_hold:
            return "hold"
        if draft is None:
            return None
        is_new = not (self.published and self.published.number == draft.number)
        if is_new and not self._is_approved(draft) and (doubt := self._doubt(draft)):
            return doubt
        return "settling" if self.settling.waiting and not draft.partial else None

    def lets_go(self, results: bool, decision: int) -> bool:
        """Whether a letter to an entrant may leave. Results wait while they could be out of date."""
        if self.silence or (decision and not self._may_tell_of(decision)):
            return False
        if not (results and self.published):
            return True
        return not self.on_hold and self.published.revision == revision(self.office, self.contest)

    def _may_tell_of(self, number: int) -> bool:
        """What a judge writes needs only to settle. A ruling also waits for the edition that it changes."""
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
        waits_with = draft if is_correction or (decision.verb != "answer" and not self.published) else None
        return self.obstacle(waits_with) in (None, "settling")

    def _doubt(self, draft: Edition) -> Obstacle | None:
        contest, store, published = self.contest, self.office.store, self.published
        least = min(contest.settings.brake_percent, published.percent - _NOTABLE_FALL if published else 100)
        if draft.percent < least:
            return "brake"
        if published and published.stage == "final" and not published.basis:
            return "upgrade"  # no judge changed these results: another release reads the logs otherwise
        if not published and store.unread.before(contest.calendar.closing):
            return "unread"
        if published and published.stage != draft.stage:
            if store.unread.before(self.office.now()):
                return "unread"
            if store.letters.count("aside"):  # it could be somebody's log or protest
                return "set_aside"
        return "approval" if contest.settings.publish == "approval" else None

    def _is_approved(self, draft: Edition) -> bool:
        """By its number; or, if it had not been drafted yet, by what it was then to be drafted from."""
        publications = self.office.store.editions.publications(self.contest.key)
        spent = publications[-1].journal if publications else 0
        names = {f"{stage} {draft.basis}" for stage in (draft.stage, "final")}
        return any(
            found.target == draft.number or (found.value in names and found.number > spent) for found in self._approvals
        )


def percent_confirmed(results: Results, found: dict[str, Dossier]) -> int:
    """For the brake: of all QSOs or of the middle sender's, whichever is more. So one sender's junk cannot trip it."""
    counts: defaultdict[str, list[int]] = defaultdict(lambda: [0, 0])
    for result in results.entries:
        call = result.entry.call
        count = counts[mailbox_of(next(iter(found[call].addresses), "")) or call]
        count[0] += sound_qsos(result)
        count[1] += result.claimed
    shares = [100 * confirmed // claimed for confirmed, claimed in counts.values() if claimed]
    return max(confirmed_percent(results), median_high(shares or [0]))
