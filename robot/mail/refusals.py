"""Whose fault an SMTP refusal is. Servers word the same thing in many ways, so what is not plain is left unclear."""

import re
from datetime import timedelta
from typing import Literal

Stage = Literal["login", "sender", "recipient", "data"]
Blame = Literal[
    "letter",  # or its recipient, for good
    "later",  # its recipient, for now
    "account",
    "unclear",  # the next letter will tell
]

SHORT_PAUSE = timedelta(minutes=5)
# Yandex blocks for 24 hours, and each attempt extends the block, so the pause outlasts it.
LONGEST_PAUSE = timedelta(hours=24, minutes=5)
_QUOTA_PAUSE = timedelta(hours=1)

# Yandex; Gmail's daily quota, temporary despite the 5; mail.ru.
_BLOCKED = re.compile(r"5.*suspicion of spam|5\d\d 5\.4\.5|550.*spam message (rejected|discarded)")
_QUOTA = re.compile(r"quota|\brate|overlimit|too many|throttl|(hour|daily|day|send|messages|recipients?)\w* limit")
_OUR_SIDE = re.compile(
    r"sender|\bfrom (address|header)|relay(ing)? (access|denied|not)|(to|not) relay|authenticat|client host"
    r"|access denied|\b[45]\.1\.[78]\b|\byour (account|mailbox|login|plan|tariff)|\b(sending|outgoing|outbound)\b"
)
_PERIOD = re.compile(r"\b(daily|hourly|monthly|today|per (minute|hour|day|month))\b")
_POLICY = re.compile(r"spam|policy|block|blacklist|limit|exceed")
_TOO_LARGE = re.compile(r"\b5\.(3\.4|2\.3)\b|message (file )?(size|too (big|large))|too much mail data")
# RFC 3463 and RFC 7505; then the words of Postfix, Exim, mail.ru and others that give no code.
_BAD_ADDRESS = re.compile(r"5\d\d 5\.1\.([1236]|10)\b")
_NO_MAILBOX = re.compile(
    r"no such (user|mailbox|recipient|person)|(unknown|invalid|bad) (user|recipient|mailbox)|unroute?able address"
    r"|(user|recipient|mailbox|domain) (is )?(unknown|not found|does ?n[o']t exist)"
    r"|recipient verification failed|recipient address rejected\W*$"
)
_RECIPIENTS_STATE = re.compile(r"\d+ [45]\.2\.[12]\b|.*(mailbox (is )?full|gr[ae]y-?list)")


class SendError(Exception):
    """One letter did not go. `pause` is how long to leave the server alone if the account is at fault."""

    def __init__(self, blame: Blame, detail: str, pause: timedelta = SHORT_PAUSE) -> None:
        super().__init__(detail)
        self.blame = blame
        self.detail = detail
        self.pause = pause


def refusal(answer: str, stage: Stage, provider: str = "", sender: str = "") -> SendError:
    """`answer` is the server's code and text. `sender` is our address, unless the letter is to ourselves."""
    text = wording(answer)
    named = {word.strip("<>()[]'\".,:;") for word in answer.lower().split() if "@" in word}
    if named != {sender.lower()} and _is_plainly_own(text, stage):
        return SendError("letter" if text.startswith("5") else "later", answer)
    if _BLOCKED.match(text) or (provider == "yandex" and stage == "data" and text.startswith("554 5.7.1")):
        return SendError("account", answer, LONGEST_PAUSE)
    if _QUOTA.search(text):
        return SendError("account", answer, _QUOTA_PAUSE)
    ours = stage in ("login", "sender") or text.startswith(("421", "530", "534", "535")) or _OUR_SIDE.search(text)
    return SendError("account" if ours else "unclear", answer)


def wording(answer: str) -> str:
    """Without the addresses that the server echoes: anybody may call theirs `spam` or `sender`."""
    return " ".join(word for word in answer.lower().split() if "@" not in word)


def _is_plainly_own(text: str, stage: Stage) -> bool:
    if stage == "login" or text.startswith("421") or _PERIOD.search(text):
        return False
    if text.startswith("5") and _TOO_LARGE.search(text) and not _QUOTA.search(text):
        return True
    if stage == "sender" or _OUR_SIDE.search(text):
        return False
    # After DATA, Exchange says "mailbox full" of our own.
    if stage == "recipient" and _RECIPIENTS_STATE.match(text):
        return not (_POLICY.search(text) or "rate" in text.split())
    named = _BAD_ADDRESS.match(text) or _NO_MAILBOX.search(text)
    return bool(named and not (_QUOTA.search(text) or _POLICY.search(text)))
