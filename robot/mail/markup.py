"""An HTML body as text, with quotations marked by `>` as in a plain letter.

libxml2 reads the tags. Python's own `html.parser` takes quadratic time over one that is never closed.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

_LONGEST = 2_000_000  # pictures come inside the markup
_DEEPEST = 1000  # libxml2 looks through all the open elements for each stray end tag
_MOST_ELEMENTS = 50_000
_CHUNK = 8192
_HIDDEN = frozenset(("style", "script", "title", "xml", "template"))
_BLOCKS = frozenset(
    ("p", "div", "table", "tr", "ul", "ol", "li", "dt", "dd", "pre", "hr", "blockquote", "center", "section", "article")
) | {f"h{level}" for level in range(1, 7)}
# In an element's class, id or name: it holds the quotation.
_QUOTATION = re.compile(
    r"gmail_quote|yahoo_quoted|moz-forward|protonmail_quote|zmail_extra|mail-quote|tutanota_quote|front-blockquote"
    r"|reference-message|olk_src_body|replybody|\bquote\b",
    re.IGNORECASE,
)
# It only heads the quotation, which runs on to the end of the letter.
_HISTORY = re.compile(
    r"divRplyFwdMsg|appendonsend|stopSpelling|originalMessage|OutlookMessageHeader|\bzwchr\b", re.IGNORECASE
)
_OUTLOOK_RULE = re.compile(r"border-top:solid#(e1e1e1|b5c4df)")
_SIDE_BAR = re.compile(r"border:none;border-left:solid|border-left:[0-9.]{1,5}p[xt]solid")
_SPACES = re.compile(r"\s+")


def html_to_text(html: str) -> str:
    from lxml.etree import HTMLParser

    text = _Text()
    parser = HTMLParser(target=text, encoding="utf-8", no_network=True)
    data = html[:_LONGEST].encode("utf-8", "replace") or b" "
    for start in range(0, len(data), _CHUNK):
        parser.feed(data[start : start + _CHUNK])
        if len(text.open) > _DEEPEST or text.elements > _MOST_ELEMENTS:
            break
    return str(parser.close())


class _Style(NamedTuple):
    hidden: bool = False
    quoted: bool = False
    verbatim: bool = False


class _Text:
    """The parser's target. It is told of the end of every element that it was told of."""

    def __init__(self) -> None:
        self.open = [_Style()]
        self.elements = 0
        self._lines: list[str] = []
        self._pieces: list[str] = []
        self._in_history = False

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.elements += 1
        names = " ".join(attributes.get(key) or "" for key in ("class", "id", "name"))
        style = _SPACES.sub("", attributes.get("style") or "").lower()
        around = self.open[-1]
        quoted = tag == "blockquote" or bool(_QUOTATION.search(names) or (tag == "div" and _SIDE_BAR.search(style)))
        heads_history = bool(_HISTORY.search(names) or _OUTLOOK_RULE.search(style))
        if tag == "br":
            self._end_line(even_if_empty=True)
        elif tag in _BLOCKS or quoted or heads_history:
            self._end_line()
        elif tag in ("td", "th"):
            self._pieces.append(" ")
        self._in_history |= heads_history
        self.open.append(
            _Style(
                around.hidden or tag in _HIDDEN or "display:none" in style,
                around.quoted or quoted,
                around.verbatim or tag == "pre" or "white-space:pre" in style,
            )
        )

    def end(self, tag: str) -> None:
        if len(self.open) > 1:
            if tag in _BLOCKS or self.open[-1].quoted != self.open[-2].quoted:
                self._end_line()
            self.open.pop()

    def data(self, text: str) -> None:
        if not self.open[-1].hidden:
            first, *others = text.split("\n") if self.open[-1].verbatim else [text]
            self._pieces.append(first)
            for line in others:
                self._end_line(even_if_empty=True)
                self._pieces.append(line)

    def close(self) -> str:
        self._end_line()
        return "\n".join(self._lines)

    def _end_line(self, even_if_empty: bool = False) -> None:
        line, self._pieces = _SPACES.sub(" ", "".join(self._pieces)), []
        if line.strip() or even_if_empty:
            mark = "> " if self._in_history or self.open[-1].quoted else ""
            self._lines.append(mark + line.strip())
