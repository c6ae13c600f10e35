"""Words that ask nothing of the judges: thanks, a covering note, a yes or a no.

Each test passes only a text in which every word is known. Anything else is left for a judge to read.
"""

import re
from collections.abc import Collection, Iterator

from robot.judging.words import calls_in

_LONGEST = 2000
_SENTENCE = 4  # unknown words in lower case
_WORD = re.compile(r"[^\W_]+|\?")
_CONTACTS = re.compile(r"\S{1,80}@\S{1,80}|https?://\S+|www\.\S+|(?:\+7|\b8)[\s(-]*[0-9]{3}[\s)-]*[0-9\s-]{7,10}")
_FOOTER = re.compile(
    r"(?im)(отправлено (с|из)|sent from|get|получить) ([\w.]+ ){0,3}"
    r"(iphone|ipad|android|samsung|huawei|xiaomi|outlook|[\w.]*(почт|mail|устройств|смартфон)[\w.]*)[\w. ]{0,30}$"
    r"|^.{0,60}(проверен\w? на вирусы|checked for viruses|без вирусов|virus-free).{0,60}$"
)
_GLADNESS = re.compile("[👍👌🤝🙏👏]")
_TELLING = re.compile(
    r"\?|ps|не|(протест|соглас|строк|сня[тл]|ошиб|прош|прос|верн|невер|почему|учт|провер|связ[ьеи])\w*"
)
_PROTEST = re.compile(r"протест(?!ир)|апелляц|protest|appeal", re.IGNORECASE)
_DISSENT = re.compile(r"не ?соглас|disagree", re.IGNORECASE)
_GRIEVANCE = r"(?:протест|претензи|возражени|замечани|вопрос|жалоб|апелляци)\w*"
_GRIEVANCES = rf"{_GRIEVANCE}(?:(?:,| и| или) {_GRIEVANCE})*"
_CONTENT = re.compile(
    rf"(?:никаких )?{_GRIEVANCES}(?: (?:у меня|у нас|к судьям|к судейству|по результат\w+|никаких))* "
    rf"(?:нет|не име(?:ю|ем|ется)|не будет|(?:подавать )?не буд(?:у|ем))\b"
    rf"|(?:нет|не име(?:ю|ем)|без)(?: никаких)? {_GRIEVANCES}|не возража(?:ю|ем)|не протесту(?:ю|ем)"
    r"|no (?:protests?|objections?|complaints?|questions)",
    re.IGNORECASE,
)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_GLAD = _words(
    """спасибо спс благодарю благодарим благодарность согласен согласна согласны получил получила получили получено
    принял принято понял поняла понятно ясно верно правильно порядке устраивает хорошо отлично супер ок ok okay 73
    thanks thank tnx tks tu thx agree agreed received fine great correct qsl roger"""
)
_POLITE = _words(
    """здравствуйте здравствуй привет приветствую добрый доброе доброго день дня вечер утро времени суток уважаемые
    уважаемый уважаемая дорогие коллеги друзья судьи судья судьям судейская судейской коллегия коллегии судейство
    организаторы организаторам организацию роботу робот большое огромное всем вам вас ваш вашу ваше ваша за с со и в во
    на до к по от у я мы мне нам меня нас все всего всех очень еще раз полностью тоже уважением наилучшими пожеланиями
    наилучшего хорошего удачи успехов здоровья желаю желаем встречи встреч свидания связи эфире эфира следующем году
    новых результат результаты результатом результатами результатов итоги итогами предварительным предварительными
    предварительный проверку проверкой работу труд ответ ответом информацию разъяснение разъяснения подтверждение диплом
    дипломы сертификат грамоту письмо оперативность быструю быстрый отличный отличные отличную хороший хорошие хорошую
    интересные соревнования соревнований соревнованиях контест тест чемпионат кубок проведение отчет лог было
    понравилось наступающим новым годом праздником тел телефон г 88 44 72 de gl gb cu dr om fb vy hi hello dear you
    your for the a all and with i we my is are it very much many lot result results contest nice good best regards
    kind wishes see next year everything log re fw fwd"""
)
_COVERING = _words(
    """высылаю высылаем направляю направляем отправляю отправляем посылаю шлю прилагаю прилагается приложен примите
    принять прошу пожалуйста вот мой моя мои наш наши свой свои файл файлы файле файлом вложении вложение вложенном
    приложении аттаче отчеты отчета логи участника участии участие об о для из исправленный исправленные новый
    повторно повторный окончательный последний версия вариант формате ермак ermak cabrillo edi клуба коллективной
    радиостанции станции позывной группа группе подгруппа категория зачет зачета зачетная
    чемпионата чемпионате кубка кубке контеста теста кв укв мгц года здесь тут ссылка
    ссылке attached here please find logs entry corrected file in of"""
)
_YES = _words("да подтверждаю подтверждаем yes confirm confirmed")
_ABOUT_A_LOG = _words("это этот мой наш код новый замену замена вот this that code mine new верно правильно ок ok")
_BESIDE_A_NO = _words("это этот код новый замену ничего его такой спасибо 73 this that code")
_NO = re.compile(
    r"\bне (?:я|мы|мой|наш|подтвержда\w+|(?:посыла|отправля|высыла|присыла)л\w?)\b|\bнет\b|\bчужой\b"
    r"|\bnot (?:me|mine|my)\b|\bno\b",
    re.IGNORECASE,
)
_FAREWELLS = _words("уважением пожеланиями 73 de regards wishes")
_FIRST_NAMES = _words(
    """александр алексей анатолий андрей антон аркадий артем борис вадим валентин валерий василий виктор виталий
    владимир владислав вячеслав геннадий георгий григорий денис дмитрий евгений иван игорь илья кирилл константин
    леонид максим михаил никита николай олег павел петр роман руслан сергей станислав степан федор эдуард юрий
    анна галина екатерина елена ирина людмила марина мария надежда наталья оксана ольга светлана татьяна юлия"""
)
_SURNAME = re.compile(r"\w{2,}(?:[ое]ва?|[иы]на?|[сц]к(?:ий|ая)|[ое]вич|ьич|[ое]вна|[ч]на|нко|[ую]к)")
_NOT_A_NAME = re.compile(r"\w*(?:ю|те|ть|ем)|не\w*|но|\w*(?:протест|ошиб|жалоб|апелл|снят|почему)\w*")


def is_thanks(text: str, known: Collection[str] = ()) -> bool:
    """`known` are further words that say nothing, such as those of the contest's title."""
    words = _other_words(_CONTENT.sub(" ok ", text), known)
    return bool(words) and words <= _GLAD


def is_covering_note(text: str, known: Collection[str] = ()) -> bool:
    """No words at all pass too."""
    return _other_words(_CONTENT.sub(" ok ", text), known) <= _GLAD | _COVERING


def is_yes(text: str) -> bool:
    """For the words around a code. No words at all pass, since the code is then the whole letter."""
    return _other_words(text, ()) <= _YES | _ABOUT_A_LOG | {"спасибо", "73"}


def is_no(text: str) -> bool:
    rest, count = _NO.subn(" ", text[: _LONGEST + 1])
    return bool(count) and _other_words(rest, ()) <= _BESIDE_A_NO


def has_substance(line: str, known: Collection[str] = (), may_sign: bool = True) -> bool:
    """Whether it reads as a sentence. Where a signature may stand, with a name, town and post, that takes more."""
    text = _CONTENT.sub(" ", re.sub(r"(?i)\bp\.? ?s\b", "ps", line))
    words = _other_words(text, known) - _GLAD - _COVERING
    in_lower_case = words.intersection(re.findall(r"\b[a-zа-я]{3,}", text.replace("ё", "е")))
    return any(map(_TELLING.fullmatch, words)) or len(in_lower_case) >= (_SENTENCE if may_sign else 1)


def is_called_a_protest(text: str) -> bool:
    return _PROTEST.search(_CONTENT.sub(" ", text)) is not None


def speaks_of_protest(text: str) -> bool:
    return is_called_a_protest(text) or _DISSENT.search(text) is not None


def asks(subject: str) -> bool:
    return "?" in subject or speaks_of_protest(subject)


def words_in(text: str) -> list[str]:
    return [_lower(word) for word in _WORD.findall(text)]


def _other_words(text: str, known: Collection[str]) -> set[str]:
    """All but politeness, calls and a signature."""
    if len(text) > _LONGEST:
        return {"…"}
    return {
        word
        for word in _unsigned(_FOOTER.sub("", _CONTACTS.sub(" ", _GLADNESS.sub(" ok ", text))))
        if word not in known
    } - _POLITE


def _unsigned(text: str) -> Iterator[str]:
    is_signing = False
    for word in _WORD.findall(text):
        lower = _lower(word)
        is_name = word.istitle() and (len(word) == 1 or lower in _FIRST_NAMES or _SURNAME.fullmatch(lower))
        is_name = is_name or (is_signing and word.istitle() and not _NOT_A_NAME.fullmatch(lower))
        is_year = len(word) == 4 and word.isdecimal() and word.startswith("20")
        if lower in _GLAD or lower in _YES or not (is_name or is_year or calls_in(word)):
            yield lower
        is_signing = is_signing or lower in _FAREWELLS


def _lower(word: str) -> str:
    return word.lower().replace("ё", "е")
