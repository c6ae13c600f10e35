"""What a person wrote, told apart from markup."""

import re
from html import unescape

LONGEST_BODY = 200_000

_HIDDEN = re.compile(r"<(style|script|head)\b.*?(</\1\s*>|\Z)|<!--.*?(-->|\Z)", re.IGNORECASE | re.DOTALL)
_TAG = re.compile(r"<(/?)([a-zA-Z][\w:]*|!)([^<>]*)>")
_BREAKS = ("br", "p", "div", "tr", "li", "h1", "h2", "h3", "pre", "hr", "blockquote")
_QUOTE_START = re.compile(r"gmail_quote|divRplyFwdMsg|yahoo_quoted|moz-forward", re.IGNORECASE)
_CLOUD = re.compile(
    r"\b(cloud\.mail\.ru|files\.mail\.ru|yadi\.sk|disk\.(360\.)?yandex\.\w+|(drive|docs)\.google\.com|dropbox\.com"
    r"|1drv\.ms|onedrive\.live\.com|we\.tl|wetransfer\.com|mega\.nz|icloud\.com|dropmefiles\.com)/",
    re.IGNORECASE,
)


def html_to_text(html: str) -> str:
    """The text, with lines inside a quotation marked by `>` as in a plain letter."""
    html = _HIDDEN.sub("", html[:LONGEST_BODY])
    pieces, depth, at = [], 0, 0
    for tag in _TAG.finditer(html):
        pieces.append(re.sub(r"\s+", " ", unescape(html[at : tag.start()])))
        at, name = tag.end(), tag[2].lower()
        if name == "blockquote":
            depth = max(0, depth + (-1 if tag[1] else 1))
        elif _QUOTE_START.search(tag[3]):
            depth += 1
        if name in _BREAKS:
            pieces.append("\n> " if depth else "\n")
        elif name in ("td", "th"):
            pieces.append(" ")
    return "".join(pieces) + re.sub(r"\s+", " ", unescape(html[at:]))


def has_cloud_link(text: str) -> bool:
    return _CLOUD.search(text) is not None
