"""The worker's part of intake: parse emails and check their logs, without writing to the store."""

import io
import logging
import pickle
from collections.abc import Iterator, Mapping

from msgspec import Struct

from robot.files.limits import LimitError
from robot.judging.model import Line
from robot.mail.incoming import IncomingEmail, parse_email, parse_email_headers
from robot.service.app.core import App, Contest
from robot.service.daemon.failures import describe_bug, is_storage_error
from robot.service.entrants.checking import CheckedStation, UnusableFiles, check_logs

log = logging.getLogger("logrobot")


class ParsedEmail(Struct, frozen=True):
    """An email with its checked logs, ready to be committed."""

    email: IncomingEmail
    checked: list[CheckedStation | UnusableFiles]


class ParseResult(Struct, frozen=True):
    """What the worker returns for one email."""

    pickled: bytes = b""  # for `unpickle_email`; empty if parsing failed
    bug: str = ""  # the error that this email caused
    storage_error: Exception | None = None  # an error that is not the email's fault


def parse_emails(refusals: Mapping[int, LimitError | None], app: App) -> Iterator[ParseResult]:
    """Parse the stored emails whose ids are the keys. Of one that has a refusal, read only the headers."""
    for email_id, refusal in refusals.items():
        try:
            stored, auth_servers = app.store.emails.get(email_id), app.config.auth_servers
            if refusal:
                email = parse_email_headers(stored.raw, auth_servers, refusal)
            else:
                email = parse_email(stored.raw, auth_servers, stored.oversized)
            yield ParseResult(_pickle_email(ParsedEmail(email, list(check_logs(app, email, stored)))))
        except MemoryError:  # the worker has reached its limit
            raise
        except Exception as error:
            if is_storage_error(error):
                yield ParseResult(storage_error=error)
            else:
                log.exception("Email %d could not be parsed", email_id)
                yield ParseResult(bug=describe_bug(error))


def _pickle_email(parsed: ParsedEmail) -> bytes:
    """Return the parsed email as bytes, in which each contest is replaced by its key."""
    # QSO lines refer to each other in long chains and in cycles, which pickle cannot follow. So the links go apart.
    claims = [item.review.claim for item in parsed.checked if isinstance(item, CheckedStation)]
    links = [(line, line.earlier) for claim in claims if claim for line in claim.lines if line.earlier]
    for line, _ in links:
        line.earlier = None
    _Pickler(buffer := io.BytesIO()).dump((links, parsed))
    return buffer.getvalue()


def unpickle_email(app: App, pickled: bytes) -> ParsedEmail:
    """Return the parsed email from a worker's bytes, with the contests of `app`."""
    loaded: tuple[list[tuple[Line, Line]], ParsedEmail] = _Unpickler(app, pickled).load()
    links, parsed = loaded
    for line, earlier in links:
        line.earlier = earlier
    return parsed


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: object) -> str | None:
        return value.key if type(value) is Contest else None


class _Unpickler(pickle.Unpickler):
    def __init__(self, app: App, pickled: bytes) -> None:
        super().__init__(io.BytesIO(pickled))
        self._app = app

    def persistent_load(self, key: str) -> Contest:
        return self._app.contest(key)
