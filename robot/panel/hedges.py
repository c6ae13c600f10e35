"""Words that make a line a remark about a command, and not the command: «…не будем», «…завтра», «…?».

A reason states what happened. A remark says what somebody will, may or ought to do, so it has a
modal word, a condition, a time to come, or an opinion. Taking a reason for a remark costs one click.
"""

import re

from robot.post.commands import GRAMMAR, Command


def _one_of(words: str) -> str:
    """In `words`, `*` stands for any ending, and `~` for a space."""
    return "(?:" + "|".join(words.split()).replace("*", r"\w*").replace("~", " ") + ")"


def _any_of(*groups: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-]){_one_of(' '.join(groups))}(?![\w-])")


def _after(start: str, words: str) -> str:
    return f"{start}(?:{'|'.join(words.split())})"


_GROUNDS = "(?:оснований|причин|повода|смысла|нужды|необходимости)"
# These turn any command round, or into a question.
_REVERSAL = _any_of(
    _after("не~", "буд* стоит надо нужн* следует мог* мож* смо* хо[чт]* стан* дам дадим вижу видим получится выйдет"),
    _after("не~", "за~что согла* уверен* готов* собира* предлаг* план* требуется придется спеш* торопи* сейчас"),
    _after("не~", "сегодня вариант нам мне"),
    rf"{_GROUNDS}~(?:\w+~){{0,3}}нет нет~(?:\w+~)?{_GROUNDS}",
    "нельзя незачем нечего рано рановато бы ли или либо разве неужели зачем почему шутка шучу передумал* отбой",
    "(?:do|does|wo|ca|should|would|must|need)n't (?:do|will|shall|should|would|must|can|need)~not cannot",
    _after("not~", "yet now needed necessary sure warranted justified today going a~good an~option"),
    "no~(?:need|way|reason|grounds) too~(?:early|soon|harsh|much) or whether why kidding never~mind",
)
# These put it off or in doubt. A hold is right even so: «задержать, пока не разберёмся».
_HEDGE = _any_of(
    # conditions and concessions
    "пока если когда ежели вдруг хотя но однако зато при~условии в~случае как~только после~того",
    "if unless until once when but though although however pending",
    # what may, must or is wanted to be
    "может можно мог[ул]* можем можете смо[гж]* надо нужно необходимо стоит следует пора придется должен должны",
    "хо(?:чу|тим|чет|тят) хотел* давай* пусть вправе обязан* следовало стоило (?:не)?обязательно предстоит",
    "might may could should would can let's",
    # what is to come
    "буд(?:у|ем|ет|ете|ут) завтра послезавтра потом позже позднее попозже вечером утром сначала сперва скоро",
    "успе(?:ю|ем|ется) погод(?:и|ите|им) на~(?:днях|следующей) обеща* собира* планир* намерен* остал[оа]сь",
    "(?:в|во|до|к|после)~(?:понедельник|вторник|сред[уые]|четверг|пятниц|суббот|воскресень|выходн)*",
    r"will shall \w+'ll \w+'d tomorrow later tonight wait first next~week on~\w{3,6}day",
    # opinions, one's own and other people's
    "наверно* возможно вероятно пожалуй кажется вроде видимо по-моему лучше жалко жаль слишком чересчур многовато",
    "против несправедливо жестко сурово боюсь риск* сомне* вопрос идея черновик например пример образец якобы мол",
    "предл[ао]* прос(?:ит|ят) требу(?:ет|ют) требовал* совету* рекоменд* отказыва* уже~(?:не|поздно)",
    "maybe perhaps probably possibly think guess suppose suggest* propos* wonder* doubt* rather seems? against",
    "draft example",
    # verbs that speak of the writer or the reader
    r"\w{2,}(?:аю|яю|аем|яем|уем|ирую|[аяоу]йте|ешь|ишь)(?:ся|сь)? (?:подо|посмо|прове|реши|скаж|напиш|забуд)*те",
    "(?:по|подо|до|об|раз|у|со|про|пере)?(?:жд|смотр|суд|реш|говор|бер|глян|вер|верн)(?:у|ю|ем|им)(?:ся|сь)?",
)
# A reason may begin with a denial of a fact, «не подтверждена» or «нет в отчёте», but with no other.
_OPENING_DENIAL = re.compile(
    rf"(?:{_one_of('я мы его ее их никто точно конечно все~же все-таки тоже еще i we')}\W+)*"
    r"(?:не\b(?! (?:\w+(?:л[аои]?|лся|л[аои]сь|[аеяы][нт][аоы]?|ует)|в|на|по|с|тот|та|то|свой|своя)\b)"
    r"|нет\b(?! \w)|ни\b|никак|никогда"
    r"|not\b(?! (?:in|on|\w+ed)\b)|no\b(?! \w)|nope|never|nothing|off\b|up\b|on\b(?! \w))"
)
# The command is then the subject or the object of a sentence: «штраф … уже назначен», «утвердить забыл».
_PREDICATE = _any_of(
    "уже тоже также все~равно забыл* успел* пытал* дума* просил* реши[лт]* удал[оа]сь получ*с[яь] меша* запрещ*",
    "поруч* отмен[яе]* оста[ев]* сохран* снят[аоы]?$ снима* назнач* применен* выгляд* помо[гж]* сработ*",
    "означа* значит (?:не)?(?:верн|верен|правильн|справедлив|обоснован|ошибочн|ошибочен|лишн|нужн|нужен)[аыя]{0,2}$",
    "указана?~(?:верно|правильно) был[ао]?~(?:ошибк|лишн|зря|назнач|отмен|верн|правил)*",
    "is was has looks stands means already then again anyway",
)
_PRONOUN = _any_of("это я мы вы ты он она они его ее их мне нам кто что как i we you")
_INFINITIVE = re.compile(r"\b(?!опять|девять|десять|память)\w{2,}(?:[аяеи]ть|ться)\b")
_NOTHING_WRONG = _any_of(
    r"\w+(?:ий|ов|ок)~(?:нет|не~было|не~поступ*|не~имею|не~найдено) нет~\w+(?:ий|ов|ок) не~возражаю",
    r"утверждаю подтверждаю разрешаю одобряю можно~(?:публиковать|рассылать|отправлять) no~\w+s",
)
_NOT_AT_ONCE = _any_of(r"не нет после через до к только кроме без \d+:\d+ not no after before at only except")
_NOT_A_LETTER = _any_of(
    "пока не надо нужно стоит можно может будет буду будем дам дадим готовлю напишу напишем отправлю уже завтра",
    "потом позже позднее сам сама должен бы ли или not later tomorrow maybe is will should or",
)


def reversal_in(text: str) -> str:
    """The first words that take back or question what is said, if any."""
    return "?" if "?" in text else _first(_REVERSAL, _plain(text))


def doubt_in(text: str) -> str:
    """The same, and words that put it off."""
    return reversal_in(text) or _first(_HEDGE, _plain(text))


def hedge_in(command: Command) -> str:
    """The words for which this command's reason reads as a remark about it, if any."""
    verb, text = command.verb, _plain(command.reason)
    if command.quoted:
        return ""
    if GRAMMAR[verb].ending == "text":
        return _in_a_letter(command.reason)
    if verb == "approve":
        text = _NOTHING_WRONG.sub("", text)
    if denial := _OPENING_DENIAL.match(text):
        return " ".join(text.split()[: denial[0].count(" ") + 2])
    if verb == "hold":
        until = re.search(r"\b(?:пока|до|until)\b(?! не (?:надо|нужно|буд|стоит))", text)
        return reversal_in(text[: until.start()] if until and "?" not in text else text)
    signs = [doubt_in(text), _first(_INFINITIVE, " ".join(text.split()[:2])), "…" * text.endswith(("...", "…", ":)"))]
    if verb != "undo" and (opening := _PREDICATE.match(text.rstrip(".!"))):
        signs.append(opening[0])
    if verb in ("approve", "disqualify", "withdraw") and (opening := _PRONOUN.match(text)):
        signs.append(opening[0])
    if verb == "approve":  # what it lets out cannot be called back
        signs += [_first(_NOT_AT_ONCE, text), _first(_INFINITIVE, text)]
    return next(filter(None, signs), "")


def _in_a_letter(text: str) -> str:
    """A letter to an entrant may say anything, but «ответ 1 дам завтра» is no such letter."""
    if text[:1].isupper():
        return ""
    return _first(_NOT_A_LETTER, _plain(" ".join(text.split()[:2]))) or (reversal_in(text) if len(text) < 20 else "")


def _plain(text: str) -> str:
    return " ".join(text.lower().replace("ё", "е").replace("’", "'").split())


def _first(words: re.Pattern[str], text: str) -> str:
    found = words.search(text)
    return found[0] if found else ""
