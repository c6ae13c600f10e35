"""Classifying SMTP refusals by their cause."""

import pytest

from robot.mail.refusals import classify_refusal

ANSWERS = {
    "letter": [
        "recipient 550 5.1.1 <a@example.org>: Recipient address rejected: User unknown in relay recipient table",
        "recipient 550 5.1.1 <spam-sender@example.org> does not exist here",
        "recipient 550 Unrouteable address",
        "recipient 550 5.7.1 No such user!",
        "recipient 556 5.1.10 Recipient address has null MX",
        "recipient 501 5.1.3 Bad recipient address syntax",
        "recipient 552 5.2.2 Mailbox is over quota",
        "recipient 550 non-local recipient verification failed",
        "data 550 Message was not accepted -- invalid mailbox. Local mailbox a@example.org is unavailable",
        "sender 552 5.3.4 Message size exceeds fixed limit",
        "data 552 Error: message too large",
        "data 552 5.3.4 Your message is over the size that we take",
        "recipient 550 5.1.1 <contest@example.org> wrote to <a@example.org>, who is not here",
    ],
    "later": [
        "recipient 450 4.2.0 <a@example.org>: Recipient address rejected: Greylisted",
        "recipient 452 4.2.2 Mailbox full",
        "recipient 450 4.1.2 <a@example.org>: Recipient address rejected: Domain not found",
    ],
    "account": [
        "recipient 553 5.7.1 <contest@example.org>: Sender address rejected: not owned by user robot",
        "recipient 550 5.1.0 <contest@example.org>: Sender address rejected: User unknown in virtual mailbox table",
        "recipient 550 5.1.1 Sender verify failed",
        "recipient 554 5.7.1 <a@example.org>: Relay access denied",
        "recipient 550 relay not permitted",
        "recipient 554 5.7.1 <a@example.org>: Recipient address rejected: Access denied",
        "recipient 554 5.7.1 <a@example.org>: Recipient address rejected: sending quota reached",
        "recipient 550 Mailbox contest@example.org is rate overlimit",
        "recipient 530 5.7.0 Must issue a STARTTLS command first",
        "data 554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException",
        "data 554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException",
        "data 550 The account has exceeded hour limit",
        "data 421 4.3.2 Shutting down",
        "sender 550 Not today",
        "recipient 552 5.2.2 Your mailbox is full",
        "recipient 550 5.2.1 Outgoing mail is switched off",
        "sender 552 Daily message size quota exceeded",
    ],
    "unclear": [
        "recipient 550 Administrative prohibition",
        "recipient 550 Requested action not taken: mailbox unavailable",
        "recipient 554 5.7.1 <a@example.org>: Recipient address rejected: Policy Rejection",
        "data 554 5.7.1 Message content rejected",
        "data 550 Превышен лимит",
        "data 552 5.3.4 Daily message size allowance is used up",
        "data 550 5.1.1 No such user here: <Contest@example.org>.",
        "data 451 4.3.0 Error: queue file write error",
    ],
}


@pytest.mark.parametrize(("blame", "case"), [(blame, case) for blame, cases in ANSWERS.items() for case in cases])
def test_a_refusal_is_classified_by_its_cause(blame, case):
    stage, _, answer = case.partition(" ")
    assert classify_refusal(answer, stage, sender="contest@example.org").cause == blame


def test_a_generic_554_pauses_for_a_day_only_at_yandex():
    days = [
        classify_refusal("554 5.7.1 Message rejected", "data", provider).pause.days for provider in ("yandex", "other")
    ]
    assert days == [1, 0]


@pytest.mark.parametrize(
    ("stage", "answer", "cause"),
    [
        ("recipient", "552 5.2.2 <a@example.org>: Quota exceeded (mailbox for user is full)", "letter"),
        ("data", "552 5.2.2 <A@example.org> is over its storage limit", "letter"),
        ("recipient", "451 4.5.1 The recipient <a@example.org> has exceeded their message rate limit", "later"),
        ("data", "452 Too many messages for a@example.org today", "later"),
        ("recipient", "450 4.2.1 This user is receiving mail at too high a rate", "later"),
        ("recipient", "550 <a@example.org>: hourly quota exceeded", "unclear"),
        ("recipient", "454 4.7.1 <a@example.org>: Relay access denied", "account"),
        ("recipient", "450 4.7.1 <a@example.org>: Recipient address rejected: sending quota reached", "account"),
    ],
)
def test_a_refusal_that_names_the_recipient_is_not_about_our_account_unless_it_says_so(stage, answer, cause):
    assert classify_refusal(answer, stage, sender="contest@example.org", recipient="a@example.org").cause == cause
