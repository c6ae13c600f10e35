"""Recognise greetings, farewells, signatures and footers, which may surround commands in an email."""

import re

from robot.service.commands.hedges import doubt_in

_GREETING = re.compile(
    r"(?:(?:здравствуй(?:те)?|привет(?:ствую)?|добр\w{2,3}|день|дня|вечер|утро|ночи|времени|суток|уважаем\w{2}|дорог\w{2}"
    r"|коллеги|робот|всем|вас|прошу|выполнить|пожалуйста|команд[аы]|решени[ея]"
    r"|hello|hi|dear|good|morning|afternoon|evening|day|greetings|robot|all|colleagues|please|commands)\b[\s,.!:)]*)+",
    re.IGNORECASE,
)
_FAREWELL = re.compile(
    r"(?:с уважением|с наилучшими|всего (?:доброго|хорошего)|до (?:свидания|связи)|удачи|(?:заранее |большое )?спасибо"
    r"|благодарю|73|(?:best|kind|warm|with)(?: best)? (?:regards|wishes)|best|regards|sincerely|yours|cheers"
    r"|(?:many )?thanks|thank you|tnx)\b",
    re.IGNORECASE,
)
# Text that a mail client or an employer adds automatically.
_FOOTER = re.compile(
    r"(?:отправлено|sent) (?:с|со|из|через|from|with|via|using)\b|(?:get|получить|скачайте) outlook"
    r"|.{0,200}(?:конфиденциальн|confidential|на вирусы|антивирус|virus-free|for viruses)",
    re.IGNORECASE,
)
_SIGNATURE_WORD = re.compile(
    r"главн\w+|старш\w+|спортивн\w+|судь[яи]|судейск\w+|коллеги[ия]|секретар\w+|председател\w+|заместител\w+|зам|член|жюри"
    r"|соревнований|чемпионата|категории|всероссийской|перв\w+|втор\w+|ваш|тел|моб|телефон|факс|г|обл|област[иь]|кра[йя]"
    r"|пожеланиями|вам|большое|заранее|за|работу|помощь|всем|и|по|радиоспорту"
    r"|de|es|op|ex|chief|head|judge|referee|secretary|contest|committee|manager|chair\w*|of|the|tel|phone|mobile|e|mail"
    r"|a|lot|again|very|much|you"
)
_CONTACT = re.compile(r"\S+@\S+|(?:https?://|www\.)\S+")
_AFTERTHOUGHT = re.compile(
    r".*\b(?:не|нет|стоп|отмен\w+|только|после|до(?! св)|not?|stop|cancel|only|after)\b",
    re.IGNORECASE,
)
_POSTSCRIPT = re.compile(
    r"\W*(?:p\.? ?s|п\.? ?с|з\.? ?ы|upd|хотя|нет|стоп|отбой|отставить|отмена|шутка|не (?:надо|нужно|выполн\w+)"
    r"|по[дг]о[жд]+ите|wait|stop|cancel|no,)(?!\w)",
    re.IGNORECASE,
)
# Phones append their footer directly to the last word, and people sign off on the same line as the command.
_INLINE_FOOTER = re.compile(
    r"(?<=\S) ?(?=Отправлено (?:с|со|из) (?:устройства|моего|мобильн|смартфона|Почты|Яндекс|[A-Za-z])|Sent from my )"
)
_INLINE_FAREWELL = re.compile(r"(?i:[,.!;] (?=спасибо|с уважением|73!|thanks|regards))| (?=Спасибо|С уважением|73!)")
_MAX_LINE_CHARS = 120


def is_greeting(line: str) -> bool:
    """Return True if the line is a greeting, optionally followed by a name or title."""
    match = _GREETING.match(line[:_MAX_LINE_CHARS])
    return bool(match and _is_name_or_title(line[match.end() :]))


def is_farewell(line: str) -> bool:
    """Return True if the line is a farewell or thanks, optionally followed by a name or title."""
    match = _FAREWELL.match(line)
    return bool(match and _is_name_or_title(line[match.end() :]))


def is_footer(line: str) -> bool:
    """Return True if the line is an automatic footer, such as "Sent from ..." or a confidentiality notice."""
    return _FOOTER.match(line) is not None


def is_postscript(line: str) -> bool:
    """Return True if the line starts like a postscript or a retraction, such as "P.S." or "wait"."""
    return _POSTSCRIPT.match(line) is not None


def split_sign_off(line: str, keeps_farewell: bool) -> list[str]:
    """Split a line into the command and any farewell and footer that follow it on the same line.

    With `keeps_farewell`, the farewell stays part of the command.
    """
    line, *footer = _INLINE_FOOTER.split(line, maxsplit=1)
    match = None if keeps_farewell else _INLINE_FAREWELL.search(line)
    if match and is_farewell(line[match.end() :]):
        return [line[: match.start()], line[match.end() :], *footer]
    return [line, *footer]


def is_signature(line: str, expected: bool) -> bool:
    """Return True if the line can be part of a signature.

    Normally it may hold only names, titles and contacts. Where a signature is `expected`, as under a farewell, it may
    name any job or company.
    """
    is_sentence = line.endswith((".", "!")) and line.count(" ") > 1
    return _is_name_or_title(line) or (
        expected and len(line) <= _MAX_LINE_CHARS and not (is_sentence or _has_reservation(line))
    )


def _is_name_or_title(text: str) -> bool:
    """Return True if the text is empty or holds only names, calls, titles and contact details."""
    if len(text) > _MAX_LINE_CHARS or _has_reservation(text):
        return False
    words = re.findall(r"[^\W_]+", _CONTACT.sub("", text))
    return all(not word.islower() or not word.isalpha() or _SIGNATURE_WORD.fullmatch(word) for word in words)


def _has_reservation(text: str) -> bool:
    """Return True if the text has words that could weaken or cancel a command."""
    text = _CONTACT.sub("", text)
    return bool(doubt_in(text) or is_postscript(text) or _AFTERTHOUGHT.match(text))
