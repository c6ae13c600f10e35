"""Converting HTML bodies to text, including the quotation markup of each mail client."""

import pytest

from robot.mail.html_text import html_to_text


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<div>один</div><div>два<br>три</div><div><br></div><p>четыре", "один\nдва\nтри\n\nчетыре"),
        ("один\n   <b>два</b>&nbsp;&lt;три&gt; &#1105;", "один два <три> ё"),
        ("<pre>один\nдва</pre>", "один\nдва"),
        ("<table><tr><td>1<td>2<tr><td>3</table>", "1 2\n3"),
        ("<head><meta charset=koi8-r><title>нет</title><style>p {}</style></head><!-- нет -->да", "да"),
        ("<div style='display: none'>нет</div>да", "да"),
        ("1 < 2</body></html> и дальше", "1 < 2 и дальше"),
        ("&#" + "9" * 5000 + "; да", "\ufffd да"),
        ("", ""),
    ],
)
def test_the_text_is_what_a_reader_sees(html, text):
    assert html_to_text(html) == text


QUOTATION_WRAPPERS = {
    "Apple Mail, Thunderbird, Yandex": "<blockquote type=cite>{}</blockquote>",
    "Gmail": "<div class='gmail_quote gmail_quote_container'>{}</div>",
    "Mail.ru": "<div class=mail-quote-collapse>{}</div>",
    "Yahoo": "<div class=ydp1yahoo_quoted>{}</div>",
    "Proton": "<div class=protonmail_quote>{}</div>",
    "Outlook for phones": "<div id=mail-editor-reference-message-container>{}</div>",
    "a bar at the side": "<div style='border:none;border-left:solid blue 1.5pt'>{}</div>",
}
HISTORY_MARKERS = {
    "Outlook on the web": "<div id=appendonsend></div><hr><div id=divRplyFwdMsg></div>",
    "Outlook": "<div style='border:none;border-top:solid #E1E1E1 1.0pt'></div>",
    "Zimbra": "<hr id=zwchr>",
    "Samsung": "<div id=originalMessage></div>",
}


@pytest.mark.parametrize("client", QUOTATION_WRAPPERS)
def test_a_quotation_is_marked_and_the_words_under_it_are_not(client):
    quotation = QUOTATION_WRAPPERS[client].format("<div>чужое<br>и это</div>и это")
    assert html_to_text(f"своё{quotation}снова своё") == "своё\n> чужое\n> и это\n> и это\nснова своё"


@pytest.mark.parametrize("client", HISTORY_MARKERS)
def test_a_history_is_marked_to_the_end(client):
    assert html_to_text(f"<p>своё</p>{HISTORY_MARKERS[client]}<p>чужое</p>и это") == "своё\n> чужое\n> и это"
