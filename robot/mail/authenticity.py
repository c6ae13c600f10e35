"""Detect forged senders from the Authentication-Results headers (RFC 8601) that our own provider adds."""

import re
from collections.abc import Iterator, Sequence
from email.message import Message
from typing import Literal

Authenticity = Literal[
    "unchallenged",  # every check passed, or none was made
    "unverified",  # DMARC failed, but the domain asks for no action; usual for a person who writes through an alias
    "forged",
]

_UNENFORCED = "fail, p=none"  # our own name for this DMARC result (RFC 7489, 6.3)
_NO_POLICY_GIVEN = "fail, policy not given"
_TOKEN = re.compile(r'\\.|["();]|[^"();\\]+', re.DOTALL)
_RESULT = re.compile(r"\s*(\w+)(?:/[0-9]+)?\s*=\s*(\w+)")
# Providers give the DMARC policy as `p=none`, `policy=none` or `policy.dmarc=none`, often inside a comment. Microsoft
# gives only the action that follows from it.
_POLICY = re.compile(r"\b(?:p|policy|policy\.dmarc)\s*=\s*(\w+)")
_ACTION = re.compile(r"\baction\s*=\s*(\w+)")
_LOCAL_HOP = re.compile(r"by\s|from\s+localhost\s+\([\w. -]{0,80}\[(127\.0\.0\.1|(IPv6:)?::1)\]", re.IGNORECASE)


def check_authenticity(headers: Message, own_servers: Sequence[str]) -> Authenticity:
    """Return whether the provider's checks show the From address as forged, unverified or unchallenged.

    A provider may write one header for each method (SPF, DKIM, DMARC). The topmost result for a method is final,
    except that each DKIM signature may have its own header.
    """
    verdicts: dict[str, set[str]] = {}
    decided_methods: set[str] = set()
    for results, is_trusted in _provider_results(headers, own_servers):
        for method, result in results:
            # A sender can fake a header in our provider's name, but gains nothing by faking a failure.
            if method not in decided_methods and (is_trusted or result in ("fail", _UNENFORCED, _NO_POLICY_GIVEN)):
                verdicts.setdefault(method, set()).add(result if is_trusted else "fail")
        if any(method != "dkim" or result == "none" for method, result in results):
            decided_methods |= {method for method, _ in results} & verdicts.keys()
    dmarc, spf, dkim = (verdicts.get(method, set()) for method in ("dmarc", "spf", "dkim"))
    if "fail" in dmarc:
        return "forged"
    if _NO_POLICY_GIVEN in dmarc:  # an alias passes both checks, though for another domain
        return "unverified" if "pass" in spf & dkim else "forged"
    if _UNENFORCED in dmarc:
        return "unverified"
    # Forwarding breaks SPF, but the DKIM signature stays valid.
    return "forged" if "fail" in spf and "pass" not in dkim | dmarc else "unchallenged"


def _provider_results(headers: Message, own_servers: Sequence[str]) -> Iterator[tuple[list[tuple[str, str]], bool]]:
    """Yield the (method, result) pairs of each of our provider's headers, and whether the header is trusted.

    Reading goes from the top and stops at the first header from another server. A header below the hop that
    delivered the email is not trusted, because the sender may have written it.
    """
    seen_own_header, is_trusted = False, True
    for name, value in headers.items():
        name = name.lower()
        if name == "authentication-results":
            (server, _), *clauses = _split_clauses(value.lower())
            server = next(iter(server.split()), "")
            if not any(server == own or server.endswith(f".{own}") for own in own_servers):
                return
            seen_own_header = True
            yield [result for clause in clauses if (result := _method_result(*clause))], is_trusted
        elif seen_own_header and (name in ("from", "subject") or (name == "received" and not _LOCAL_HOP.match(value))):
            is_trusted = False


def _method_result(text: str, comments: str) -> tuple[str, str] | None:
    """Return the method and the result that one clause of the header gives, or None if it gives none."""
    if not (match := _RESULT.match(text)):
        return None
    method, result = match.groups()
    if (method, result) != ("dmarc", "fail"):
        return method, result
    policy = _POLICY.search(f"{text} {comments}") or _ACTION.search(text)
    if not policy:
        return method, _NO_POLICY_GIVEN
    return method, _UNENFORCED if policy[1] == "none" else result


def _split_clauses(value: str) -> list[tuple[str, str]]:
    """Split a header value at its semicolons, and return the text and the comments of each clause.

    Comments are kept apart and quoted strings are dropped. Both may contain text that the sender chose, such as
    `; dkim=pass`.
    """
    clauses, text, comments = [], "", ""
    depth, in_quotes = 0, False
    for token in _TOKEN.findall(value):
        if token == '"' and not depth:
            in_quotes = not in_quotes
        elif in_quotes:
            continue
        elif token in ("(", ")"):
            depth = max(0, depth + (1 if token == "(" else -1))
        elif depth:
            comments += f" {token}"
        elif token == ";":
            clauses.append((text, comments))
            text = comments = ""
        else:
            text += token
    return [*clauses, (text, comments)]
