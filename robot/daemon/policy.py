"""What a stored letter means. One transaction records the meaning and queues the reply."""

import logging
from collections.abc import Callable

from robot.entrants import codes, correspondence, protests
from robot.entrants.submitting import take_logs
from robot.files.names import plain
from robot.mail.incoming import Letter
from robot.office.office import Office
from robot.panel import instructions
from robot.store.letters import StoredLetter

Handler = Callable[[Office, Letter, StoredLetter], bool]
log = logging.getLogger("logrobot")

# The whole intake policy: each handler in turn is asked whether the letter is its own, and handles it
# if so. After one marked final, no other is asked. Logs are taken whatever else a letter says.
_POLICY: tuple[tuple[str, Handler, bool], ...] = (
    ("our own", lambda office, letter, stored: letter.ours, True),
    ("bounce", correspondence.take_bounce, True),
    ("commands", instructions.take_commands, False),
    ("confirmation", codes.take_confirmation, False),
    ("protest", protests.take_protest, False),
    ("logs", take_logs, False),
)


def take(office: Office, letter: Letter, stored: StoredLetter) -> None:
    meanings = []
    with office.store.transaction():
        for meaning, handler, final in _POLICY:
            if handler(office, letter, stored):
                meanings.append(meaning)
                if final:
                    break
        outcome = ", ".join(meanings) or correspondence.take_other(office, letter, stored)
        office.store.letters.settle(stored.id, "done", outcome)
    log.info("Letter %d from %s: %s", stored.id, plain(letter.sender) or "nobody", outcome)
