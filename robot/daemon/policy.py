"""What a stored letter means. One transaction records the meaning and queues the reply."""

import logging
from collections.abc import Callable

from robot.entrants import codes, correspondence
from robot.entrants.checking import check_logs
from robot.entrants.replies import Reply
from robot.entrants.submitting import take_logs
from robot.files.names import plain
from robot.mail.incoming import Letter
from robot.office.office import Office
from robot.panel import instructions
from robot.store.letters import StoredLetter

Handler = Callable[[Reply, StoredLetter], bool]
log = logging.getLogger("logrobot")


def _is_our_own(reply: Reply, stored: StoredLetter) -> bool:
    """Anybody can copy our headers, and a client does when one of our letters is edited as new."""
    letter = reply.letter
    return letter.ours and (letter.sender == reply.office.config.address or not letter.logs)


def _take_commands(reply: Reply, stored: StoredLetter) -> bool:
    reply.words_taken = instructions.take_commands(reply.office, reply.letter, stored)
    return reply.words_taken


# The whole intake policy: each handler in turn is asked whether the letter is its own, and handles it if so.
# After one marked final, no other is asked. Logs are taken whatever else a letter says, and whatever is left
# unsettled becomes a matter for the judges.
_POLICY: tuple[tuple[str, Handler, bool], ...] = (
    ("our own", _is_our_own, True),
    ("bounce", correspondence.take_bounce, True),
    ("commands", _take_commands, False),
    ("confirmation", codes.take_confirmation, False),
    ("logs", take_logs, False),
    ("matter", correspondence.take_words, True),
)


def take(office: Office, letter: Letter, stored: StoredLetter) -> None:
    reply, meanings = Reply(office, letter, list(check_logs(office, letter, stored))), []
    with office.store.transaction():
        for meaning, handler, final in _POLICY:
            if handler(reply, stored):
                meanings.append(meaning)
                if final:
                    break
        reply.send()
        office.store.letters.settle(stored.id, "done", outcome := ", ".join(meanings))
    log.info("Letter %d from %s: %s", stored.id, plain(letter.sender) or "nobody", outcome)
