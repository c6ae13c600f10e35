"""Judges' tokens: the secrets that prove that an email comes from a judge."""

import secrets
from datetime import timedelta

from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.store.journal import TOKEN_PATTERN

TOKEN_LIFETIME = timedelta(days=14)
_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"  # five bits per character; none looks like 0 or 1


def random_text(length: int) -> str:
    """Return a cryptographically random string of capital letters and digits."""
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def new_token(app: App, contest: Contest, judge: str) -> str:
    """Create, store and return a token for a judge. It is stored with the number of the newest edition."""
    secret = f"LR{random_text(20)}"
    newest = app.store.editions.newest(contest.key)
    app.store.journal.add_token(secret, contest.key, judge, app.now() + TOKEN_LIFETIME, newest.number if newest else 0)
    return secret


def find_token(email: IncomingEmail) -> str:
    """Return the first judge's token in the email's subject or unquoted text, or "" if there is none."""
    match = TOKEN_PATTERN.search(f"{email.subject}\n{email.text}")
    return match[0].upper() if match else ""


def redacted_excerpt(text: str, length: int = 400) -> str:
    """Return the text truncated to `length` characters, with any judge's token removed.

    Use it before showing a sender's words to others, so that no token is passed on.
    """
    text = TOKEN_PATTERN.sub("…", text)
    return text if len(text) <= length else text[:length] + "…"
