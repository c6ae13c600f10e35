"""Share the daily send quota fairly between recipients, so that no sender can use it up for the others."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby

from robot.mail.aliases import canonical_mailbox
from robot.service.store.outbox import DueEmail, Priority, QuotaCharge, QuotaPool

_EMAILS_PER_MAILBOX = 5  # emails of one priority per mailbox per day, once half of the quota is used
_MAX_FIRST_REPLIES = 2  # enough for a refusal and then a receipt for the corrected log
_RESERVE_PERIOD = timedelta(hours=6)  # at most half of the reserve for first replies is used in this period
_MIN_BURST_LIMIT = 5
_BURST_WINDOW = timedelta(seconds=20)  # emails queued within this period count as one burst


def _domain(address: str) -> str:
    """Return the canonical domain of an address."""
    return canonical_mailbox(address).rpartition("@")[2]


def _site(address: str) -> str:
    """Return the last two labels of an address's domain. The owner of a domain controls all its subdomains."""
    return ".".join(_domain(address).split(".")[-2:])


class DailyQuota:
    """The daily send quota, which decides which due emails may be sent and in what order.

    It has three pools: a tenth is reserved for first replies, a twentieth for the judges, and the rest is common. A
    limit of 0 means no limit.
    """

    def __init__(self, per_day: int, judges: Collection[str], spent: Iterable[QuotaCharge], now: datetime) -> None:
        """Create the quota, and count `spent`, the emails sent in the last 24 hours, against it."""
        self.per_day = per_day
        self.pool_sizes: dict[QuotaPool, int] = {"first": per_day // 10, "judges": round(per_day / 20)}
        self.pool_sizes["common"] = per_day - sum(self.pool_sizes.values())
        self._judges = set(judges)
        self._now = now
        self._sent: list[QuotaCharge] = []
        self._sent_times: dict[QuotaPool, list[datetime]] = {pool: [] for pool in self.pool_sizes}
        self._sent_counts: Counter[tuple[str, Priority]] = Counter()
        for email in spent:
            self.record_sent(email)

    def record_sent(self, email: QuotaCharge) -> None:
        """Count a sent email against the quota."""
        self._sent.append(email)
        self._sent_times[email.fund].append(email.sent)
        self._sent_counts[canonical_mailbox(email.recipient), email.priority] += 1

    def remaining(self, pool: QuotaPool) -> int:
        """Return how many more emails may be sent from a pool."""
        return min(self.pool_sizes[pool] - len(self._sent_times[pool]), self.per_day - len(self._sent))

    def grant(self, due: Sequence[DueEmail]) -> Iterator[tuple[DueEmail, QuotaPool]]:
        """Yield the due emails that may be sent, in order, each with the pool that it uses.

        Call `record_sent` for each email that was sent before taking the next one.
        """
        deferred_replies = []
        for email in self._in_sending_order(due):
            if not self.per_day or (self.remaining("common") > 0 and self._within_share(email)):
                yield email, "common"
            elif self._may_use_judges_reserve(email):
                yield email, "judges"
            elif email.priority == Priority.REPLY:
                deferred_replies.append(email)
        yield from ((email, "first") for email in self._grant_first_replies(deferred_replies))

    def _grant_first_replies(self, replies: list[DueEmail]) -> Iterator[DueEmail]:
        """Yield the replies that may use the reserve for the first replies to a mailbox.

        A flood gets only a few, so that the reserve is left for people who write after it. Those few are its
        newest, in case a genuine email arrived at its end. A slow stream cannot use the whole reserve at once
        either.
        """
        size = self.pool_sizes["first"]
        burst_limit = max(_MIN_BURST_LIMIT, size // 2)
        oldest = {canonical_mailbox(email.recipient): email for email in sorted(replies, key=lambda email: -email.id)}
        first_replies = [email for email in oldest.values() if self._sent_count(email) < _MAX_FIRST_REPLIES]
        times = sorted(email.queued for email in first_replies)
        flood = {
            email.id
            for email in first_replies
            if len(times) - bisect_left(times, email.queued - _BURST_WINDOW) > burst_limit
        }
        first_replies.sort(key=lambda email: (True, -email.id) if email.id in flood else (False, email.id))
        for email in self._round_robin(first_replies):
            sent_times = self._sent_times["first"]
            if (
                self.remaining("first") <= 0
                or sum(sent > self._now - _RESERVE_PERIOD for sent in sent_times) >= burst_limit
            ):
                return
            if email.id not in flood or sum(sent >= email.queued for sent in sent_times) < max(1, size // 8):
                yield email

    def _in_sending_order(self, due: Sequence[DueEmail]) -> Iterator[DueEmail]:
        """Yield the due emails in sending order.

        Emails beyond their mailbox's share come last, and before them those that failed more than once. Otherwise
        the order is by priority, then by attempts, with recipients taking turns.
        """
        is_short = self.per_day > 0 and len(due) > self.remaining("common")
        counts, replies = self._sent_counts.copy(), sum(email.priority == Priority.REPLY for email in self._sent)
        sort_keys = {}
        for email in sorted(due, key=lambda email: email.id):
            key = (canonical_mailbox(email.recipient), email.priority)
            counts[key] += 1
            sort_keys[email.id] = (counts[key] > self._share(email), email.attempts > 1, email.priority, email.attempts)
        excess_replies = []
        ordered = sorted(due, key=lambda email: (sort_keys[email.id], email.id))
        for _, group in groupby(ordered, lambda email: sort_keys[email.id]):
            for email in self._round_robin(list(group)):
                replies += email.priority == Priority.REPLY
                # Anybody can trigger replies. So when the quota is short, replies leave half of it for results.
                if is_short and email.priority == Priority.REPLY and replies > (self.per_day + 1) // 2:
                    excess_replies.append(email)
                else:
                    yield email
        yield from excess_replies

    def _round_robin(self, emails: list[DueEmail]) -> list[DueEmail]:
        """Reorder emails round-robin: by site, within a site by domain, and within a domain by mailbox.

        Emails that were sent in the last 24 hours count as turns already taken.
        """
        if len(emails) <= 1:
            return emails
        groupings: tuple[Callable[[str], str], ...] = (canonical_mailbox, _domain, _site)
        for group_of in groupings:
            counts = Counter(group_of(email.recipient) for email in self._sent)
            turns = []
            for index, email in enumerate(emails):
                key = group_of(email.recipient)
                counts[key] += 1
                turns.append((counts[key], index))
            emails = [emails[index] for _, index in sorted(turns)]
        return emails

    def _sent_count(self, email: DueEmail) -> int:
        """Return how many emails of this priority the recipient's mailbox was sent in the last 24 hours."""
        return self._sent_counts[canonical_mailbox(email.recipient), email.priority]

    def _share(self, email: DueEmail) -> float:
        """Return how many emails of this priority the recipient may get in a day, once half of the quota is used."""
        if email.priority == Priority.ALARM:
            return float("inf")
        return max(_EMAILS_PER_MAILBOX, self.per_day // 10) if email.recipient in self._judges else _EMAILS_PER_MAILBOX

    def _within_share(self, email: DueEmail) -> bool:
        """Return True if the recipient has not used its share, or less than half of the quota is used."""
        return self._sent_count(email) < self._share(email) or len(self._sent) < self.per_day // 2

    def _may_use_judges_reserve(self, email: DueEmail) -> bool:
        """Return True if the email may use the judges' reserve. Half of the reserve is for alarms only."""
        if email.priority == Priority.ALARM:
            return self.remaining("judges") > 0
        return email.recipient in self._judges and self.remaining("judges") > (self.pool_sizes["judges"] + 1) // 2
