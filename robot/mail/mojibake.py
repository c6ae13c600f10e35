"""Repair the text of a `mailto:` link that a mail client decoded as cp1251 instead of UTF-8 (RFC 6068, 2).

«принять» then arrives as «РїСЂРёРЅСЏС‚СЊ». What the sender typed is correct, so each word is repaired by itself.
"""

import re

# A UTF-8 continuation byte as cp1251 shows it. Windows keeps 0x98, which cp1251 lacks, as U+0098.
_CONTINUATION = f"[{bytes(range(0x80, 0xC0)).decode('cp1251', 'ignore')}\x98]"
_GARBLED_LETTER = f"[РС]{_CONTINUATION}"
_GARBLED_TEXT = re.compile(f"(?:{_GARBLED_LETTER}){{2}}")
_GARBLED_RUN = re.compile(f"(?<![^\\W\\d_a-zA-Z])(?:[ВРС]{_CONTINUATION}|в{_CONTINUATION}{{2}})+(?![а-яА-Я])")
# Clients replace the second byte of «Р» (a no-break space) and of «И», and drop that of «Э» (a soft hyphen).
_LOST_BYTES = {" ": "\xa0", "?": "\x98", "\ufffd": "\x98", "": "\xad"}
_DAMAGED_LETTER = re.compile(f"(?<![а-яА-Я])Р([ ?\ufffd]?)(?={_GARBLED_LETTER})")


def repair_mojibake(text: str) -> str:
    """Return the text with any UTF-8 that was read as cp1251 decoded properly. Other text is unchanged."""
    if not _GARBLED_TEXT.search(text):
        return text
    text = _DAMAGED_LETTER.sub(lambda match: "Р" + _LOST_BYTES[match[1]], text)
    return _GARBLED_RUN.sub(_decode_run, text)


def _decode_run(run: re.Match[str]) -> str:
    """Return one run of garbled characters decoded, or unchanged if its bytes are not UTF-8."""
    data = b"\x98".join(part.encode("cp1251") for part in run[0].split("\x98"))
    try:
        return data.decode()
    except UnicodeDecodeError:
        return run[0]
