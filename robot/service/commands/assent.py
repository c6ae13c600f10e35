"""The reasons with which an approval is obeyed. What it lets out cannot be called back.

No list can hold every way of saying no, so this one holds the ways of saying yes: each word must say
that all is well, name what was looked at, or join such words. Any other makes the line a question.
"""

import re

from robot.service.commands.word_patterns import any_of, lowered

_FAULTS = "(?:замечани|возражени|ошиб|протест|вопрос|претензи|жалоб|нарушени|расхождени|изменени|правок|проблем)*"
_PUBLISH = "(?:о?публиковать|рассылать|разослать|отправлять|отправить|утверждать)"
_DONE = "провер свер просмотр рассмотр одобр утвержд подтвержд исправл заверш оконч законч реш восстановл повтор"
_DONE += " получ учт улаж разреш внес устран"
_ALL_IS_WELL = any_of(
    rf"{_FAULTS}~(?:больше~)?(?:нет|не~(?:было|поступ*|име[юе]*|найдено|выявлено|обнаружено|осталось|вижу))",
    f"(?:нет|без)~{_FAULTS} не~возража(?:ю|ем) (?:(?:можно|пора)~)?{_PUBLISH} можно$ к~(?:публикации|рассылке)",
    f"(?:{'|'.join(_DONE.split())})ен[аоы]? (?:согласова|подписа|подсчита|пересчита|разобра)н[аоы]?",
    "(?:приня|закры|сня)т[аоы]? (?:провер|свер|утверд|одобр)ил[аи]? (?:по|про)смотрел[аи]? ознакомлен[аы]?",
    "готов[аоы] отвечены разобрал(?:ись|ся|ась) продолжа(?:ем|йте|ть) (?:пере|до)?провер(?:ен[аоы]?|ил[аи]?)",
    r"протокол~готов (?:верн|правильн|корректн)(?:ые|ый|ая) срок~(?:\w+~)?(?:истек|вышел)",
    "верн[аоы] верен правильн[аоы] корректн[аоы] окончательн[аоы] (?:в~)?поряд(?:ок|ке) нормально норма хорошо отлично",
    "соглас(?:ен|на|ны) единогласно сходится сходятся совпада[ею]т да ок окей добро так~и~(?:было|есть) все~так",
    "(?:утвержда|подтвержда|разреша|одобря)(?:ю|ем) (?:о?публику|рассыла|отправля)(?:йте|й|ем)",
    "no~(?:objection|error|protest|remark|complaint|question|issue|problem|change|mistake)s? by~me to~(?:me|go)",
    "(?:double-|re)?checked verified reviewed seen read agree[ds]? approved confirmed signed settled answered resolved",
    "corrected fixed restored closed all~done complete ready right correct good fine ok okay well yes lgtm in~order",
    "go(?:~(?:ahead|on))? proceed continue (?:to~)?(?:publish|send|release)(?:~(?:it|them))?(?:~out)?",
)
# «Утвердить результаты» needs no more.
_WHAT_IS_APPROVED = any_of(
    "результат(?:ы|ов|ами)? итог(?:и|ов|ами)? протокол(?:а|ом)? редакци[яюи] публикаци[яю] рассылк[ау]",
    "решени(?:е|ю|ем) results? standings protocol edition finals decision",
)
_LOOKED_AT = any_of(
    "соревнований чемпионата таблиц[аыу] данные отчет(?:ы|ами|ов) связи очки места",
    "(?:предварительн|окончательн|итогов)(?:ые|ый|ая|ую) дипломы часы",
    "исправление поправк[аи] изменения пересчет бумажные копия",
    "протесты? обращения замечания ошибки исправления правки проверка сверка судейство дата время",
    "решения (?:судейск|главн)(?:ой|ая|ого|ый|ым) коллеги(?:я|и|ей) суд(?:ья|ьи|ей|ьей|ьями) гск жюри",
    "data logs scores protests? corrections? decisions preliminary final",
    "panel judges? chief committee clock date",
)
_JOINING = any_of(
    "все и по с мной мною я мы лично полностью теперь еще~раз пожалуйста",
    r"(?:от|№|of)~?[0-9][0-9./]{0,10} all everything the and",
    "is are was were has have been looks? by of as i we it now again please",
)
_PUNCTUATION = re.compile(r"(?<!\.)\.(?!\.)|[,;:!—–-](?![()])")


def dissent_in(reason: str) -> str:
    """The first words that are no part of a plain yes, if any."""
    text = lowered(reason)
    rest = _WHAT_IS_APPROVED.sub(" ", _ALL_IS_WELL.sub(" ", text))
    strange = _PUNCTUATION.sub(" ", _JOINING.sub(" ", _LOOKED_AT.sub(" ", rest))).split()
    if strange:
        return strange[0][:40]
    return "" if rest != text else text[:40]
