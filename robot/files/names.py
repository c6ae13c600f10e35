"""Other people's text made safe to show and to use as a file name."""

import re
import unicodedata

# Control characters, line separators, direction overrides and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NAME_LENGTH = 100
_NAME_BYTES = 200  # of the 255 that file systems allow; a suffix and a temporary name need the rest
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(?=\.|$)", re.IGNORECASE)  # on Windows
_PLAIN_WORDS = re.compile(r"[^\W_]+([ -][^\W_]+)*")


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
    """A name that stays inside its folder on any system: `UA0AA/P` becomes `UA0AA_P`.

    Two calls never get one name. Nor do two long names, which keep their ends and a mark of the whole.
    """
    safe = re.sub(r"[^\w.-]", "_", name).lstrip(".-").rstrip(".") or "_"
    if len(safe) > _NAME_LENGTH or len(safe.encode()) > _NAME_BYTES:
        return f"{safe[:24]}~{_mark(name)}~{safe[-20:]}"
    return _DEVICE.sub(r"\1~", safe, count=1) if _DEVICE.match(safe) else safe


def distinct(text: str) -> str:
    """Free text for a file's name, marked if `safe_name` could make the same of some other text."""
    return text if _PLAIN_WORDS.fullmatch(text) else f"{text}_{_mark(text)}"


class Namer:
    """Safe names for the files of one folder, which differ even where case and accents do not count."""

    def __init__(self, *reserved: str) -> None:
        self._taken = set(reserved)

    def name(self, wanted: str, owner: str = "") -> str:
        """If the name is taken, its owner's is put before it, and then a number."""
        name, number = safe_name(wanted), 0 if owner else 1
        while (key := unicodedata.normalize("NFKD", name).casefold()) in self._taken:
            number += 1
            name = safe_name("-".join(filter(None, (owner, str(number) if number > 1 else "", wanted))))
        self._taken.add(key)
        return name


def _mark(text: str) -> str:
    import hashlib  # slow to import, and seldom needed

    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:12]
