"""Greetings and signatures: what may stand around commands without putting them in doubt."""

import re

from robot.panel.hedges import doubt_in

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
# What a mail program or an employer adds, whatever the writer wants.
_FOOTER = re.compile(
    r"(?:отправлено|sent) (?:с|со|из|через|from|with|via|using)\b|(?:get|получить|скачайте) outlook"
    r"|.{0,200}(?:конфиденциальн|confidential|на вирусы|антивирус|virus-free|for viruses)",
    re.IGNORECASE,
)
_OF_A_SIGNATURE = re.compile(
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
# Phones glue their footer to the last word; people sign off on the command's own line.
_GLUED_FOOTER = re.compile(
    r"(?<=\S) ?(?=Отправлено (?:с|со|из) (?:устройства|моего|мобильн|смартфона|Почты|Яндекс|[A-Za-z])|Sent from my )"
)
_SIGNING_OFF = re.compile(r"(?i:[,.!;] (?=спасибо|с уважением|73!|thanks|regards))| (?=Спасибо|С уважением|73!)")
_LONGEST = 120


def is_greeting(line: str) -> bool:
    found = _GREETING.match(line[:_LONGEST])
    return bool(found and _is_name(line[found.end() :]))


def is_farewell(line: str) -> bool:
    found = _FAREWELL.match(line)
    return bool(found and _is_name(line[found.end() :]))


def is_footer(line: str) -> bool:
    return _FOOTER.match(line) is not None


def is_postscript(line: str) -> bool:
    return _POSTSCRIPT.match(line) is not None


def apart(line: str, keeps_farewell: bool) -> list[str]:
    """A command, and then the farewell and the footer that share its line."""
    line, *footer = _GLUED_FOOTER.split(line, maxsplit=1)
    found = None if keeps_farewell else _SIGNING_OFF.search(line)
    if found and is_farewell(line[found.end() :]):
        return [line[: found.start()], line[found.end() :], *footer]
    return [line, *footer]


def is_signature(line: str, expected: bool) -> bool:
    """Where one is `expected`, as under a farewell, it may name any post or firm."""
    is_sentence = line.endswith((".", "!")) and line.count(" ") > 1
    return _is_name(line) or (expected and len(line) <= _LONGEST and not (is_sentence or _has_second_thoughts(line)))


def _is_name(text: str) -> bool:
    """Names, calls, titles and telephone numbers, or nothing at all."""
    if len(text) > _LONGEST or _has_second_thoughts(text):
        return False
    words = re.findall(r"[^\W_]+", _CONTACT.sub("", text))
    return all(not word.islower() or not word.isalpha() or _OF_A_SIGNATURE.fullmatch(word) for word in words)


def _has_second_thoughts(text: str) -> bool:
    text = _CONTACT.sub("", text)
    return bool(doubt_in(text) or is_postscript(text) or _AFTERTHOUGHT.match(text))
