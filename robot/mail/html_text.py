"""Convert an HTML body to text, with quotations marked by `>` as in a plain-text email.

The parser is libxml2. Python's `html.parser` takes quadratic time on a tag that is never closed.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

_MAX_HTML_CHARS = 2_000_000  # this large because images can be embedded in the HTML
_MAX_DEPTH = 1000  # libxml2 searches all the open elements for each unmatched end tag
_MAX_ELEMENTS = 50_000
_CHUNK_BYTES = 8192
_HIDDEN_TAGS = frozenset(("style", "script", "title", "xml", "template"))
_BLOCK_TAGS = frozenset(
    ("p", "div", "table", "tr", "ul", "ol", "li", "dt", "dd", "pre", "hr", "blockquote", "center", "section", "article")
) | {f"h{level}" for level in range(1, 7)}
# An element whose class, id or name matches this contains a quotation.
_QUOTATION = re.compile(
    r"gmail_quote|yahoo_quoted|moz-forward|protonmail_quote|zmail_extra|mail-quote|tutanota_quote|front-blockquote"
    r"|reference-message|olk_src_body|replybody|\bquote\b",
    re.IGNORECASE,
)
# An element that matches this only starts a quotation, which continues to the end of the email.
_HISTORY_START = re.compile(
    r"divRplyFwdMsg|appendonsend|stopSpelling|originalMessage|OutlookMessageHeader|\bzwchr\b", re.IGNORECASE
)
_OUTLOOK_RULE = re.compile(r"border-top:solid#(e1e1e1|b5c4df)")
_SIDE_BAR = re.compile(r"border:none;border-left:solid|border-left:[0-9.]{1,5}p[xt]solid")
_SPACES = re.compile(r"\s+")


def html_to_text(html: str) -> str:
    """Return the visible text of an HTML body, with `> ` before each quoted line. Very large input is cut short."""
    from lxml.etree import HTMLParser

    collector = _TextCollector()
    parser = HTMLParser(target=collector, encoding="utf-8", no_network=True)
    data = html[:_MAX_HTML_CHARS].encode("utf-8", "replace") or b" "
    for start in range(0, len(data), _CHUNK_BYTES):
        parser.feed(data[start : start + _CHUNK_BYTES])
        if len(collector.style_stack) > _MAX_DEPTH or collector.element_count > _MAX_ELEMENTS:
            break
    return str(parser.close())


class _Style(NamedTuple):
    """How the text inside an HTML element is treated."""

    hidden: bool = False
    quoted: bool = False
    verbatim: bool = False


class _TextCollector:
    """The lxml parser target that collects lines of text. The parser calls `end` for every `start`."""

    def __init__(self) -> None:
        self.style_stack = [_Style()]
        self.element_count = 0
        self._lines: list[str] = []
        self._pieces: list[str] = []
        self._in_history = False

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        """Handle a start tag: break the line if needed, and push the element's style."""
        self.element_count += 1
        names = " ".join(attributes.get(key) or "" for key in ("class", "id", "name"))
        style = _SPACES.sub("", attributes.get("style") or "").lower()
        parent = self.style_stack[-1]
        quoted = tag == "blockquote" or bool(_QUOTATION.search(names) or (tag == "div" and _SIDE_BAR.search(style)))
        starts_history = bool(_HISTORY_START.search(names) or _OUTLOOK_RULE.search(style))
        if tag == "br":
            self._end_line(even_if_empty=True)
        elif tag in _BLOCK_TAGS or quoted or starts_history:
            self._end_line()
        elif tag in ("td", "th"):
            self._pieces.append(" ")
        self._in_history |= starts_history
        self.style_stack.append(
            _Style(
                parent.hidden or tag in _HIDDEN_TAGS or "display:none" in style,
                parent.quoted or quoted,
                parent.verbatim or tag == "pre" or "white-space:pre" in style,
            )
        )

    def end(self, tag: str) -> None:
        """Handle an end tag: break the line if needed, and pop the element's style."""
        if len(self.style_stack) > 1:
            if tag in _BLOCK_TAGS or self.style_stack[-1].quoted != self.style_stack[-2].quoted:
                self._end_line()
            self.style_stack.pop()

    def data(self, text: str) -> None:
        """Add text to the current line, unless it is in a hidden element."""
        if not self.style_stack[-1].hidden:
            first, *others = text.split("\n") if self.style_stack[-1].verbatim else [text]
            self._pieces.append(first)
            for line in others:
                self._end_line(even_if_empty=True)
                self._pieces.append(line)

    def close(self) -> str:
        """Return all the collected text."""
        self._end_line()
        return "\n".join(self._lines)

    def _end_line(self, even_if_empty: bool = False) -> None:
        """Finish the current line, and prefix it with `> ` if it is quoted."""
        line, self._pieces = _SPACES.sub(" ", "".join(self._pieces)), []
        if line.strip() or even_if_empty:
            mark = "> " if self._in_history or self.style_stack[-1].quoted else ""
            self._lines.append(mark + line.strip())
