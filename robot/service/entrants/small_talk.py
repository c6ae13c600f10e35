"""Recognise text that asks nothing of the judges: thanks, a covering note, a yes or a no.

Each of these checks passes only if it knows every word of the text. Anything else is left for a judge to read.
"""

import re
from collections.abc import Collection, Iterator

from robot.judging.text_search import calls_in

_MAX_TEXT_CHARS = 2000
_MIN_SENTENCE_WORDS = 4  # this many unknown lower-case words make a sentence and not a signature
_WORD = re.compile(r"[^\W_]+|\?")
_CONTACTS = re.compile(r"\S{1,80}@\S{1,80}|https?://\S+|www\.\S+|(?:\+7|\b8)[\s(-]*[0-9]{3}[\s)-]*[0-9\s-]{7,10}")
_FOOTER = re.compile(
    r"(?im)(отправлено (с|из)|sent from|get|получить) ([\w.]+ ){0,3}"
    r"(iphone|ipad|android|samsung|huawei|xiaomi|outlook|[\w.]*(почт|mail|устройств|смартфон)[\w.]*)[\w. ]{0,30}$"
    r"|^.{0,60}(проверен\w? на вирусы|checked for viruses|без вирусов|virus-free).{0,60}$"
)
_APPROVING_EMOJI = re.compile("[👍👌🤝🙏👏]")
_SUBSTANTIVE_WORD = re.compile(
    r"\?|ps|не|(протест|соглас|строк|сня[тл]|ошиб|прош|прос|верн|невер|почему|учт|провер|связ[ьеи])\w*"
)
_PROTEST = re.compile(r"протест(?!ир)|апелляц|protest|appeal", re.IGNORECASE)
_DISSENT = re.compile(r"не ?соглас|disagree", re.IGNORECASE)
_GRIEVANCE = r"(?:протест|претензи|возражени|замечани|вопрос|жалоб|апелляци)\w*"
_GRIEVANCES = rf"{_GRIEVANCE}(?:(?:,| и| или) {_GRIEVANCE})*"
_NO_COMPLAINT = re.compile(
    rf"(?:никаких )?{_GRIEVANCES}(?: (?:у меня|у нас|к судьям|к судейству|по результат\w+|никаких))* "
    rf"(?:нет|не име(?:ю|ем|ется)|не будет|(?:подавать )?не буд(?:у|ем))\b"
    rf"|(?:нет|не име(?:ю|ем)|без)(?: никаких)? {_GRIEVANCES}|не возража(?:ю|ем)|не протесту(?:ю|ем)"
    r"|no (?:protests?|objections?|complaints?|questions)",
    re.IGNORECASE,
)


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_THANKS_WORDS = _word_set(
    """спасибо спс благодарю благодарим благодарность согласен согласна согласны получил получила получили получено
    принял принято понял поняла понятно ясно верно правильно порядке устраивает хорошо отлично супер ок ok okay 73
    thanks thank tnx tks tu thx agree agreed received fine great correct qsl roger"""
)
_POLITE_WORDS = _word_set(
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
_COVERING_NOTE_WORDS = _word_set(
    """высылаю высылаем направляю направляем отправляю отправляем посылаю шлю прилагаю прилагается приложен примите
    принять прошу пожалуйста вот мой моя мои наш наши свой свои файл файлы файле файлом вложении вложение вложенном
    приложении аттаче отчеты отчета логи участника участии участие об о для из исправленный исправленные новый
    повторно повторный окончательный последний версия вариант формате ермак ermak cabrillo edi клуба коллективной
    радиостанции станции позывной группа группе подгруппа категория зачет зачета зачетная
    чемпионата чемпионате кубка кубке контеста теста кв укв мгц года здесь тут ссылка
    ссылке attached here please find logs entry corrected file in of"""
)
_YES_WORDS = _word_set("да подтверждаю подтверждаем yes confirm confirmed")
_WORDS_WITH_YES = _word_set(
    "это этот мой наш код новый замену замена вот this that code mine new верно правильно ок ok"
)
_WORDS_WITH_NO = _word_set("это этот код новый замену ничего его такой спасибо 73 this that code")
_NO = re.compile(
    r"\bне (?:я|мы|мой|наш|подтвержда\w+|(?:посыла|отправля|высыла|присыла)л\w?)\b|\bнет\b|\bчужой\b"
    r"|\bnot (?:me|mine|my)\b|\bno\b",
    re.IGNORECASE,
)
_FAREWELLS = _word_set("уважением пожеланиями 73 de regards wishes")
_FIRST_NAMES = _word_set(
    """александр алексей анатолий андрей антон аркадий артем борис вадим валентин валерий василий виктор виталий
    владимир владислав вячеслав геннадий георгий григорий денис дмитрий евгений иван игорь илья кирилл константин
    леонид максим михаил никита николай олег павел петр роман руслан сергей станислав степан федор эдуард юрий
    анна галина екатерина елена ирина людмила марина мария надежда наталья оксана ольга светлана татьяна юлия"""
)
_SURNAME = re.compile(r"\w{2,}(?:[ое]ва?|[иы]на?|[сц]к(?:ий|ая)|[ое]вич|ьич|[ое]вна|[ч]на|нко|[ую]к)")
_NOT_A_NAME = re.compile(r"\w*(?:ю|те|ть|ем)|не\w*|но|\w*(?:протест|ошиб|жалоб|апелл|снят|почему)\w*")


def is_thanks(text: str, known: Collection[str] = ()) -> bool:
    """Return True if the text holds only thanks or agreement.

    `known` holds further words to ignore, such as those of the contest's title.
    """
    words = _significant_words(_NO_COMPLAINT.sub(" ok ", text), known)
    return bool(words) and words <= _THANKS_WORDS


def is_covering_note(text: str, known: Collection[str] = ()) -> bool:
    """Return True if the text is empty or only a note like "here is my log". Words in `known` are ignored."""
    return _significant_words(_NO_COMPLAINT.sub(" ok ", text), known) <= _THANKS_WORDS | _COVERING_NOTE_WORDS


def is_yes(text: str) -> bool:
    """Return True if the text around a confirmation code says nothing but yes.

    An empty text passes too, because the code is then the whole email.
    """
    return _significant_words(text, ()) <= _YES_WORDS | _WORDS_WITH_YES | {"спасибо", "73"}


def is_no(text: str) -> bool:
    """Return True if the text says "no" or "not mine", and nothing else of substance."""
    rest, count = _NO.subn(" ", text[: _MAX_TEXT_CHARS + 1])
    return bool(count) and _significant_words(rest, ()) <= _WORDS_WITH_NO


def has_substance(line: str, known: Collection[str] = (), may_sign: bool = True) -> bool:
    """Return True if the line reads like a sentence that a judge should see. Words in `known` are ignored.

    With `may_sign`, the line may be a signature with a name, town and job title, so more unknown words are needed.
    """
    text = _NO_COMPLAINT.sub(" ", re.sub(r"(?i)\bp\.? ?s\b", "ps", line))
    words = _significant_words(text, known) - _THANKS_WORDS - _COVERING_NOTE_WORDS
    in_lower_case = words.intersection(re.findall(r"\b[a-zа-я]{3,}", text.replace("ё", "е")))
    return any(map(_SUBSTANTIVE_WORD.fullmatch, words)) or len(in_lower_case) >= (
        _MIN_SENTENCE_WORDS if may_sign else 1
    )


def mentions_protest(text: str) -> bool:
    """Return True if the text mentions a protest or an appeal, other than in a phrase like "no protests"."""
    return _PROTEST.search(_NO_COMPLAINT.sub(" ", text)) is not None


def expresses_objection(text: str) -> bool:
    """Return True if the text mentions a protest or an appeal, or expresses disagreement."""
    return mentions_protest(text) or _DISSENT.search(text) is not None


def is_question_or_protest(subject: str) -> bool:
    """Return True if the subject has a question mark, mentions a protest or expresses disagreement."""
    return "?" in subject or expresses_objection(subject)


def words_in(text: str) -> list[str]:
    """Return the text's words and question marks, in lower case and with е for ё."""
    return [_normalise(word) for word in _WORD.findall(text)]


def _significant_words(text: str, known: Collection[str]) -> set[str]:
    """Return the text's words, except polite words, calls, signatures and those in `known`.

    A text that is too long gives a placeholder that no word list contains.
    """
    if len(text) > _MAX_TEXT_CHARS:
        return {"…"}
    return {
        word
        for word in _words_without_names(_FOOTER.sub("", _CONTACTS.sub(" ", _APPROVING_EMOJI.sub(" ok ", text))))
        if word not in known
    } - _POLITE_WORDS


def _words_without_names(text: str) -> Iterator[str]:
    """Yield the text's normalised words, except people's names, years and calls."""
    after_farewell = False
    for word in _WORD.findall(text):
        lower = _normalise(word)
        is_name = word.istitle() and (len(word) == 1 or lower in _FIRST_NAMES or _SURNAME.fullmatch(lower))
        is_name = is_name or (after_farewell and word.istitle() and not _NOT_A_NAME.fullmatch(lower))
        is_year = len(word) == 4 and word.isdecimal() and word.startswith("20")
        if lower in _THANKS_WORDS or lower in _YES_WORDS or not (is_name or is_year or calls_in(word)):
            yield lower
        after_farewell = after_farewell or lower in _FAREWELLS


def _normalise(word: str) -> str:
    """Return the word in lower case, with е for ё."""
    return word.lower().replace("ё", "е")
