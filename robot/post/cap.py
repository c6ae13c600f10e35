"""The cap on replies to one sender, which ends a loop with a machine that passes for a person."""

from datetime import timedelta

from robot.language import Phrase
from robot.mail.aliases import mailbox_of
from robot.office.office import Contest, Office


def over_cap(office: Office, contest: Contest, recipient: str) -> bool:
    now, cap, mailbox = office.now(), office.config.mailbox.replies_per_sender, mailbox_of(recipient)
    if office.store.outbox.replies_within(timedelta(days=1), now, mailbox) < cap:
        return False
    what = Phrase("news.capped", address=recipient, count=cap)
    office.report(contest, "trouble", what, once=f"cap {mailbox} {now:%F}")
    return True
