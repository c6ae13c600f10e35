"""Other people's text made safe to show and to use as a file name."""

import re

# Control characters, line separators, direction overrides and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NAME_LENGTH = 100


def plain(text: str, limit: int = 200) -> str:
    """One printable line of bounded length."""
    text = (text if text.isprintable() else _UNSAFE.sub(" ", text)).strip()
    return text if len(text) <= limit else text[: limit - 1] + "…"


def printable(text: str) -> str:
    """Lines that cannot steer a terminal."""
    return "\n".join(_UNSAFE.sub(" ", line) for line in text.split("\n"))


def base_name(name: str) -> str:
    """A sender's file name without its folders, for showing."""
    return plain(name.replace("\\", "/").rpartition("/")[2], 255)


def safe_name(name: str) -> str:
    """A name that stays inside its folder on any system: `UA0AA/P` becomes `UA0AA_P`."""
    return re.sub(r"[^\w.-]", "_", name)[-_NAME_LENGTH:].strip(".-") or "_"
