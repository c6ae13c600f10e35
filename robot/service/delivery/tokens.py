"""Judges' tokens: the secrets that prove that an email comes from a judge."""

import secrets
from datetime import timedelta

from robot.mail.incoming import Letter
from robot.service.app.core import Contest, Office
from robot.service.store.journal import TOKEN

TOKEN_LIFE = timedelta(days=14)
_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"  # five bits per character; none looks like 0 or 1


def random_text(length: int) -> str:
    """Return a cryptographically random string of capital letters and digits."""
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def new_token(office: Office, contest: Contest, judge: str) -> str:
    """Create, store and return a token for a judge. It is stored with the number of the newest edition."""
    secret = f"LR{random_text(20)}"
    newest = office.store.editions.newest(contest.key)
    office.store.journal.add_token(
        secret, contest.key, judge, office.now() + TOKEN_LIFE, newest.number if newest else 0
    )
    return secret


def token_in(email: Letter) -> str:
    """Return the first judge's token in the email's subject or unquoted text, or "" if there is none."""
    match = TOKEN.search(f"{email.subject}\n{email.text}")
    return match[0].upper() if match else ""


def excerpt(text: str, length: int = 400) -> str:
    """Return the text truncated to `length` characters, with any judge's token removed.

    Use it before showing a sender's words to others, so that no token is passed on.
    """
    text = TOKEN.sub("…", text)
    return text if len(text) <= length else text[:length] + "…"
