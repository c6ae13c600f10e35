"""Classify an SMTP refusal by its cause: the email, its recipient or our account.

Servers word the same refusal in many ways, so anything ambiguous is classified as unclear.
"""

import re
from datetime import timedelta
from typing import Literal

SmtpStage = Literal["login", "sender", "recipient", "data"]
FailureCause = Literal[
    "letter",  # a permanent problem with the email or its recipient
    "later",  # a temporary problem with the recipient
    "account",  # a problem with our account, which affects every email
    "unclear",  # the result for the next email will show the cause
]

SHORT_PAUSE = timedelta(minutes=5)
# Yandex blocks an account for 24 hours and each attempt extends the block, so this pause is longer.
MAX_PAUSE = timedelta(hours=24, minutes=5)
_QUOTA_PAUSE = timedelta(hours=1)

# Day-long blocks by Yandex, by Gmail (its daily quota, temporary despite the 5xx code) and by mail.ru.
_BLOCKED = re.compile(r"5.*suspicion of spam|5\d\d 5\.4\.5|550.*spam message (rejected|discarded)")
_QUOTA = re.compile(r"quota|\brate|overlimit|too many|throttl|(hour|daily|day|send|messages|recipients?)\w* limit")
_ACCOUNT_PROBLEM = re.compile(
    r"sender|\bfrom (address|header)|relay(ing)? (access|denied|not)|(to|not) relay|authenticat|client host"
    r"|access denied|\b[45]\.1\.[78]\b|\byour (account|mailbox|login|plan|tariff)|\b(sending|outgoing|outbound)\b"
)
_PERIOD = re.compile(r"\b(daily|hourly|monthly|today|per (minute|hour|day|month))\b")
_POLICY = re.compile(r"spam|policy|block|blacklist|limit|exceed")
_TOO_LARGE = re.compile(r"\b5\.(3\.4|2\.3)\b|message (file )?(size|too (big|large))|too much mail data")
# The status codes of RFC 3463 and RFC 7505, then the texts of Postfix, Exim, mail.ru and others that give no code.
_BAD_ADDRESS = re.compile(r"5\d\d 5\.1\.([1236]|10)\b")
_NO_MAILBOX = re.compile(
    r"no such (user|mailbox|recipient|person)|(unknown|invalid|bad) (user|recipient|mailbox)|unroute?able address"
    r"|(user|recipient|mailbox|domain) (is )?(unknown|not found|does ?n[o']t exist)"
    r"|recipient verification failed|recipient address rejected\W*$"
)
_MAILBOX_STATE = re.compile(r"\d+ ([45]\.2\.2|4\.2\.1)\b|.*(mailbox (is )?full|gr[ae]y-?list)")
_MAILBOX_BUSY = re.compile(r"\d+ 4\.2\.1\b")
_MAILBOX_DISABLED = re.compile(r"\d+ 5\.2\.1\b")
_CONNECTION = re.compile(r"connection|session")


class SendError(Exception):
    """One email could not be sent. `pause` is how long to stop sending if the cause is our account."""

    def __init__(self, cause: FailureCause, detail: str, stage: SmtpStage, pause: timedelta = SHORT_PAUSE) -> None:
        super().__init__(detail)
        self.cause = cause
        self.detail = detail
        self.stage = stage
        self.pause = pause

    @property
    def may_be_connection_limit(self) -> bool:
        """Return True if the cause may be a limit on one connection, and the email was certainly not accepted."""
        if self.cause in ("letter", "later") or self.pause == MAX_PAUSE:
            return False
        if not self.detail[:3].isdigit():  # the connection was lost without a reply
            return self.stage != "data"
        return self.detail.startswith("4") or bool(_CONNECTION.search(normalise_reply(self.detail)))


def classify_refusal(
    answer: str, stage: SmtpStage, provider: str = "", sender: str = "", recipient: str = ""
) -> SendError:
    """Classify an SMTP server's refusal and return it as a `SendError`.

    `answer` is the server's code and text. `sender` is our address, or "" if the email was addressed to ourselves.
    """
    text = normalise_reply(answer)
    addresses = {word.strip("<>()[]'\".,:;") for word in answer.lower().split() if "@" in word}
    names_only_us = addresses == {sender.lower()}
    # Postfix repeats the recipient in every refusal, even in one that is about the sender.
    names_recipient = recipient.lower() in addresses and not (text.startswith("421") or _ACCOUNT_PROBLEM.search(text))
    pause = _pause_after(text, stage, provider)
    if not names_only_us and _is_about_email(text, stage, names_recipient):
        return SendError("letter" if text.startswith("5") else "later", answer, stage)
    may_be_about_recipient = names_recipient or (_MAILBOX_BUSY.match(text) and not _ACCOUNT_PROBLEM.search(text))
    is_account_problem = not may_be_about_recipient and (
        pause > SHORT_PAUSE
        or stage in ("login", "sender")
        or text.startswith(("421", "530", "534", "535"))
        or _ACCOUNT_PROBLEM.search(text)
    )
    return SendError("account" if is_account_problem else "unclear", answer, stage, pause)


def _pause_after(text: str, stage: SmtpStage, provider: str) -> timedelta:
    """Return how long sending should pause after this refusal, if it proves to be about our account."""
    if _BLOCKED.match(text) or (provider == "yandex" and stage == "data" and text.startswith("554 5.7.1")):
        return MAX_PAUSE
    is_about_connection = (text.startswith("421") or _CONNECTION.search(text)) and not _PERIOD.search(text)
    return _QUOTA_PAUSE if _QUOTA.search(text) and not is_about_connection else SHORT_PAUSE


def normalise_reply(answer: str) -> str:
    """Return a server's reply in lower case, without the addresses that it echoes.

    An address may contain words such as `spam` or `sender`, which would mislead the classification.
    """
    return " ".join(word for word in answer.lower().split() if "@" not in word)


def _is_about_email(text: str, stage: SmtpStage, names_recipient: bool) -> bool:
    """Return True if a refusal is clearly about this email or its recipient, and not about our account."""
    if names_recipient and text.startswith("4"):
        return True
    if stage == "login" or text.startswith("421") or _PERIOD.search(text):
        return False
    if text.startswith("5") and _TOO_LARGE.search(text) and not _QUOTA.search(text):
        return True
    if stage == "sender" or _ACCOUNT_PROBLEM.search(text):
        return False
    # After DATA, Exchange says "mailbox full" about our own mailbox.
    is_about_their_mailbox = stage == "recipient" or names_recipient
    if is_about_their_mailbox and _MAILBOX_STATE.match(text):
        return True
    is_disabled = is_about_their_mailbox and _MAILBOX_DISABLED.match(text)
    is_bad_address = is_disabled or _BAD_ADDRESS.match(text) or _NO_MAILBOX.search(text)
    return bool(is_bad_address and not (_QUOTA.search(text) or _POLICY.search(text)))
