"""Recognise different addresses that reach the same mailbox, or that belong to the same domain."""

from collections.abc import Mapping
from functools import cache

from publicsuffixlist import PublicSuffixList

_GMAIL, _YANDEX, _PROTON = "gmail.com", "yandex.ru", "proton.me"
# The domains of mail.ru and Rambler are not listed: the same name on two of their domains is two people.
_CANONICAL_DOMAINS = {
    alias: main
    for main, aliases in {
        _GMAIL: "googlemail.com",
        _YANDEX: "ya.ru narod.ru yandex.com yandex.by yandex.kz yandex.ua yandex.uz yandex.com.tr",
        _PROTON: "protonmail.com protonmail.ch pm.me",
        "icloud.com": "me.com mac.com",
    }.items()
    for alias in aliases.split()
}
_LOCAL_PART_TRANSLATIONS: dict[str, Mapping[int, int | None]] = {
    _GMAIL: str.maketrans("", "", "."),
    _YANDEX: str.maketrans("-", "."),
    _PROTON: str.maketrans("", "", ".-_"),
}


def canonical_mailbox(address: str) -> str:
    """Return one canonical address for all the aliases of a mailbox.

    Use it only to count and compare. Always send to the original address.
    """
    name, at, domain = address.lower().rstrip(".").rpartition("@")
    domain = _CANONICAL_DOMAINS.get(domain, domain)
    name = name.partition("+")[0] or name  # drop the "+tag" (RFC 5233)
    return name.translate(_LOCAL_PART_TRANSLATIONS.get(domain, {})) + at + domain


def registered_domain(address: str) -> str:
    """Return the domain that an address's owner or provider registered: `example.co.uk` for `a@mx.example.co.uk`."""
    domain = canonical_mailbox(address).rpartition("@")[2]
    if domain.count(".") < 2:  # nearly every address; it saves loading the list
        return domain
    return str(_public_suffixes().privatesuffix(domain) or domain)


@cache
def _public_suffixes() -> PublicSuffixList:
    """Load the Public Suffix List from the copy inside the package."""
    return PublicSuffixList()
