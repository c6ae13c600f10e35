"""Detect forged senders from the Authentication-Results headers (RFC 8601) that our own provider adds."""

import re
from collections.abc import Iterator, Sequence
from email.message import Message

_TOKEN = re.compile(r'\\.|["()]|[^"()\\]+', re.DOTALL)
_RESULT = re.compile(r"\s*(\w+)(?:/[0-9]+)?\s*=\s*(\w+)")
_LOCAL_HOP = re.compile(r"by\s|from\s+localhost\s+\([\w. -]{0,80}\[(127\.0\.0\.1|(IPv6:)?::1)\]", re.IGNORECASE)


def is_forged(headers: Message, own_servers: Sequence[str]) -> bool:
    """Return True if our own provider reports that the email did not come from its From address.

    A provider may write one header for each method (SPF, DKIM, DMARC). The topmost result for a method is final,
    except that each DKIM signature may have its own header.
    """
    verdicts: dict[str, set[str]] = {}
    decided_methods: set[str] = set()
    for results, is_trusted in _provider_results(headers, own_servers):
        for method, result in results:
            # A sender can fake a header in our provider's name, but gains nothing by faking a failure.
            if method not in decided_methods and (is_trusted or result == "fail"):
                verdicts.setdefault(method, set()).add(result)
        if any(method != "dkim" or result == "none" for method, result in results):
            decided_methods |= {method for method, _ in results} & verdicts.keys()
    dmarc, spf, dkim = (verdicts.get(method, set()) for method in ("dmarc", "spf", "dkim"))
    # Forwarding breaks SPF, but the DKIM signature stays valid.
    return "fail" in dmarc or ("fail" in spf and "pass" not in dkim | dmarc)


def _provider_results(headers: Message, own_servers: Sequence[str]) -> Iterator[tuple[list[tuple[str, str]], bool]]:
    """Yield the (method, result) pairs of each of our provider's headers, and whether the header is trusted.

    Reading goes from the top and stops at the first header from another server. A header below the hop that
    delivered the email is not trusted, because the sender may have written it.
    """
    seen_own_header, is_trusted = False, True
    for name, value in headers.items():
        name = name.lower()
        if name == "authentication-results":
            server, *clauses = _without_comments(value).lower().split(";")
            server = next(iter(server.split()), "")
            if not any(server == own or server.endswith(f".{own}") for own in own_servers):
                return
            seen_own_header = True
            yield [(match[1], match[2]) for match in map(_RESULT.match, clauses) if match], is_trusted
        elif seen_own_header and (name in ("from", "subject") or (name == "received" and not _LOCAL_HOP.match(value))):
            is_trusted = False


def _without_comments(value: str) -> str:
    """Return a header value without its comments and quoted strings.

    Both may contain text that the sender chose, such as `; dkim=pass`.
    """
    kept, depth, in_quotes = [], 0, False
    for token in _TOKEN.findall(value):
        if token == '"' and not depth:
            in_quotes = not in_quotes
        elif token in ("(", ")") and not in_quotes:
            depth = max(0, depth + (1 if token == "(" else -1))
        elif not (depth or in_quotes):
            kept.append(token)
    return "".join(kept)
