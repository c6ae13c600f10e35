"""Judges' tokens: proof that a letter speaks for a judge."""

import secrets
from datetime import timedelta

from robot.mail.incoming import Letter
from robot.office.office import Contest, Office
from robot.store.journal import TOKEN

TOKEN_LIFE = timedelta(days=14)
_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"  # five bits each; nothing that reads as 0 or 1


def random_text(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def new_token(office: Office, contest: Contest, judge: str) -> str:
    secret = f"LR{random_text(20)}"
    newest = office.store.editions.newest(contest.key)
    office.store.journal.add_token(
        secret, contest.key, judge, office.now() + TOKEN_LIFE, newest.number if newest else 0
    )
    return secret


def token_in(letter: Letter) -> str:
    found = TOKEN.search(f"{letter.subject}\n{letter.text}")
    return found[0].upper() if found else ""


def excerpt(text: str, length: int = 400) -> str:
    """Somebody's words for the judges to read. Another judge's token must not travel with them."""
    text = TOKEN.sub("…", text)
    return text if len(text) <= length else text[:length] + "…"
