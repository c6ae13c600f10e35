"""The many addresses of one mailbox."""

from collections.abc import Mapping

_GMAIL, _YANDEX, _PROTON = "gmail.com", "yandex.ru", "proton.me"
# mail.ru's and Rambler's domains are not here: one name on two of them is two people.
_SAME_DOMAIN = {
    alias: main
    for main, aliases in {
        _GMAIL: "googlemail.com",
        _YANDEX: "ya.ru narod.ru yandex.com yandex.by yandex.kz yandex.ua yandex.uz yandex.com.tr",
        _PROTON: "protonmail.com protonmail.ch pm.me",
        "icloud.com": "me.com mac.com",
    }.items()
    for alias in aliases.split()
}
_SAME_NAME: dict[str, Mapping[int, int | None]] = {
    _GMAIL: str.maketrans("", "", "."),
    _YANDEX: str.maketrans("-", "."),
    _PROTON: str.maketrans("", "", ".-_"),
}


def mailbox_of(address: str) -> str:
    """One spelling for all the addresses that reach one mailbox. It is for counting; write to the address itself."""
    name, at, domain = address.lower().rstrip(".").rpartition("@")
    domain = _SAME_DOMAIN.get(domain, domain)
    name = name.partition("+")[0] or name  # RFC 5233
    return name.translate(_SAME_NAME.get(domain, {})) + at + domain
