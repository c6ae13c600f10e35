"""What our own provider says of a letter's sender, in Authentication-Results (RFC 8601)."""

import re
from collections.abc import Iterator, Sequence
from email.message import Message

_TOKEN = re.compile(r'\\.|["()]|[^"()\\]+', re.DOTALL)
_RESULT = re.compile(r"\s*(\w+)(?:/[0-9]+)?\s*=\s*(\w+)")
_LOCAL_HOP = re.compile(r"by\s|from\s+localhost\s+\([\w. -]{0,80}\[(127\.0\.0\.1|(IPv6:)?::1)\]", re.IGNORECASE)


def is_forged(headers: Message, own_servers: Sequence[str]) -> bool:
    """Whether our own provider says that the letter is not from its From address.

    A provider may write a header for each method. The topmost word on a method stands, except that
    each DKIM signature may have a header of its own.
    """
    verdicts: dict[str, set[str]] = {}
    settled: set[str] = set()
    for results, is_surely_ours in _own_headers(headers, own_servers):
        for method, result in results:
            # A sender can write a header in our provider's name, but gains nothing by a failure in it.
            if method not in settled and (is_surely_ours or result == "fail"):
                verdicts.setdefault(method, set()).add(result)
        if any(method != "dkim" or result == "none" for method, result in results):
            settled |= {method for method, _ in results} & verdicts.keys()
    dmarc, spf, dkim = (verdicts.get(method, set()) for method in ("dmarc", "spf", "dkim"))
    # Forwarding breaks SPF, but leaves a signature whole.
    return "fail" in dmarc or ("fail" in spf and "pass" not in dkim | dmarc)


def _own_headers(headers: Message, own_servers: Sequence[str]) -> Iterator[tuple[list[tuple[str, str]], bool]]:
    """From the top down to the first of anybody else's. Below the hop that brought it, one may be the sender's."""
    seen, is_surely_ours = False, True
    for name, value in headers.items():
        name = name.lower()
        if name == "authentication-results":
            server, *clauses = _without_comments(value).lower().split(";")
            server = next(iter(server.split()), "")
            if not any(server == own or server.endswith(f".{own}") for own in own_servers):
                return
            seen = True
            yield [(found[1], found[2]) for found in map(_RESULT.match, clauses) if found], is_surely_ours
        elif seen and (name in ("from", "subject") or (name == "received" and not _LOCAL_HOP.match(value))):
            is_surely_ours = False


def _without_comments(value: str) -> str:
    """Nor quoted strings. Both may hold the sender's own words, such as `; dkim=pass`."""
    kept, depth, in_quotes = [], 0, False
    for token in _TOKEN.findall(value):
        if token == '"' and not depth:
            in_quotes = not in_quotes
        elif token in ("(", ")") and not in_quotes:
            depth = max(0, depth + (1 if token == "(" else -1))
        elif not (depth or in_quotes):
            kept.append(token)
    return "".join(kept)
