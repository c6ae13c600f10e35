"""Makes untrusted text safe to display or to use as a file name."""

import re
import unicodedata

# Control characters, line separators, direction overrides and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MAX_NAME_CHARS = 100
_MAX_NAME_BYTES = 200  # file systems allow 255; a suffix and a temporary name need the rest
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³])(?=\.|$)", re.IGNORECASE)
_PLAIN_WORDS = re.compile(r"[^\W_]+([ -][^\W_]+)*")


def sanitise_line(text: str, limit: int = 200) -> str:
    """Return the text as one line without control characters, truncated to `limit` characters."""
    text = (text if text.isprintable() else _UNSAFE.sub(" ", text)).strip()
    return text if len(text) <= limit else text[: limit - 1] + "…"


def sanitise_text(text: str) -> str:
    """Replace control characters with spaces, keeping newlines, so that the text is safe for a terminal."""
    return "\n".join(_UNSAFE.sub(" ", line) for line in text.split("\n"))


def base_name(name: str) -> str:
    """Return a sender's file name without its folders, safe to display."""
    return sanitise_line(name.replace("\\", "/").rpartition("/")[2], 255)


def safe_name(name: str) -> str:
    """Return a file name that stays inside its folder on any system: `UA0AA/P` becomes `UA0AA_P`.

    Different calls get different names. So do different long names, which keep both ends and a hash of the whole.
    """
    safe = re.sub(r"[^\w.-]", "_", name).lstrip(".-").rstrip(".") or "_"
    if len(safe) > _MAX_NAME_CHARS or len(safe.encode()) > _MAX_NAME_BYTES:
        return f"{safe[:24]}~{_short_hash(name)}~{safe[-20:]}"
    return _WINDOWS_DEVICE.sub(r"\1~", safe, count=1) if _WINDOWS_DEVICE.match(safe) else safe


def unique_name_part(text: str) -> str:
    """Return free text for use in a file name, with a hash appended unless it is only simple words.

    The hash prevents `safe_name` from giving two different texts the same name.
    """
    return text if _PLAIN_WORDS.fullmatch(text) else f"{text}_{_short_hash(text)}"


class FileNameAllocator:
    """Allocates safe file names for one folder. They are unique even if case and Unicode form are ignored."""

    def __init__(self, *reserved: str) -> None:
        self._taken = set(reserved)

    def allocate(self, wanted: str, owner: str = "") -> str:
        """Reserve and return an unused safe name based on `wanted`.

        If the name is taken, `owner` is put before it. If that is taken too, a number is added.
        """
        name = safe_name(wanted)
        number = 0 if owner else 1
        while (key := unicodedata.normalize("NFKD", name).casefold()) in self._taken:
            number += 1
            name = safe_name("-".join(filter(None, (owner, str(number) if number > 1 else "", wanted))))
        self._taken.add(key)
        return name


def _short_hash(text: str) -> str:
    """Return the first 12 hex digits of the text's SHA-256."""
    import hashlib  # slow to import, and seldom needed

    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:12]
