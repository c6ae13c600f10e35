"""Share the daily send quota between recipients, so that no sender can use it up for the others.

The rules, as `docs/sending.md` gives them to organisers:

1. Alarms go first, then replies, notices and results. Within each class, domains and their mailboxes take turns.
2. Replies go after results once they have used half of the quota. If they cannot all fit, the newest go first.
3. Once half of the quota is used, a mailbox gets at most 5 emails of each class a day, and a judge 25.
4. A twentieth of the quota is reserved for alarms.
5. A tenth is reserved for the first two replies to those who write after the rest is used up, at most 5 an hour.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby

from robot.mail.aliases import canonical_mailbox, registered_domain
from robot.service.store.outbox import DueEmail, Priority, QuotaCharge, QuotaPool

_MAILBOX_CAP = 5
_JUDGE_CAP = 25
_FIRST_REPLIES_PER_MAILBOX = 2  # enough for a refusal and then a receipt for the corrected log
_FIRST_REPLIES_PER_HOUR = 5


class DailyQuota:
    """The daily send quota, which decides which due emails may be sent and in what order.

    It has three pools: "judges" for alarms, "first" for first replies, and "common". A limit of 0 means no limit.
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
        for email in self._in_sending_order(due):
            if not self.per_day or (self.remaining("common") > 0 and not self._is_capped(email)):
                yield email, "common"
            elif email.priority == Priority.ALARM and self.remaining("judges") > 0:
                yield email, "judges"
            elif self._may_use_reply_reserve(email):
                yield email, "first"

    def _in_sending_order(self, due: Sequence[DueEmail]) -> Iterator[DueEmail]:
        """Yield the due emails in the order of rules 1 and 2."""
        reply_count = sum(email.priority == Priority.REPLY for email in self._sent)
        excess_replies = []
        for _, group in groupby(sorted(self._by_age(due), key=_rank), _rank):
            for email in self._round_robin(list(group)):
                reply_count += email.priority == Priority.REPLY
                if email.priority == Priority.REPLY and 0 < (self.per_day + 1) // 2 < reply_count:
                    excess_replies.append(email)
                else:
                    yield email
        yield from excess_replies

    def _by_age(self, due: Sequence[DueEmail]) -> list[DueEmail]:
        """Return the emails oldest first, but replies newest first if they cannot all fit in the common pool.

        Whoever writes after a flood then does not wait behind it. The replies to one mailbox keep their order.
        """
        emails = sorted(due, key=lambda email: email.id)
        replies = [email for email in emails if email.priority == Priority.REPLY]
        if not 0 < self.remaining("common") < len(replies):
            return emails
        newest_ids = {canonical_mailbox(email.recipient): email.id for email in replies}
        replies.sort(key=lambda email: -newest_ids[canonical_mailbox(email.recipient)])
        return replies + [email for email in emails if email.priority != Priority.REPLY]

    def _round_robin(self, emails: list[DueEmail]) -> list[DueEmail]:
        """Reorder emails so that domains take turns, and so do the mailboxes of a domain.

        Emails that were sent in the last 24 hours count as turns already taken.
        """
        if len(emails) <= 1:
            return emails
        for group_of in (canonical_mailbox, registered_domain):
            counts = Counter(group_of(email.recipient) for email in self._sent)
            turns = {}
            for email in emails:
                group = group_of(email.recipient)
                counts[group] += 1
                turns[email.id] = counts[group]
            emails = sorted(emails, key=lambda email: turns[email.id])
        return emails

    def _is_capped(self, email: DueEmail) -> bool:
        """Return True if the email must wait because its mailbox has had its share (rule 3). Alarms never do."""
        if email.priority == Priority.ALARM or len(self._sent) < self.per_day // 2:
            return False
        return self._sent_count(email) >= (_JUDGE_CAP if email.recipient in self._judges else _MAILBOX_CAP)

    def _may_use_reply_reserve(self, email: DueEmail) -> bool:
        """Return True if the email may use the reserve for first replies (rule 5).

        Replies that were already waiting when the common pool ran out may not, or a flood would take the reserve too.
        """
        if email.priority != Priority.REPLY or self.remaining("first") <= 0:
            return False
        sent_in_last_hour = sum(sent > self._now - timedelta(hours=1) for sent in self._sent_times["first"])
        return (
            sent_in_last_hour < _FIRST_REPLIES_PER_HOUR
            and self._sent_count(email) < _FIRST_REPLIES_PER_MAILBOX
            and email.queued > max(self._sent_times["common"])
        )

    def _sent_count(self, email: DueEmail) -> int:
        """Return how many emails of this priority the recipient's mailbox was sent in the last 24 hours."""
        return self._sent_counts[canonical_mailbox(email.recipient), email.priority]


def _rank(email: DueEmail) -> tuple[bool, Priority, int]:
    """Return the key that sorts emails by urgency. An email that has failed more than once goes last."""
    return email.attempts > 1, email.priority, email.attempts
