"""Words that make a line a remark about a command, and not the command: «…не будем», «…завтра», «…?».

A reason states what happened. A remark says what somebody will, may or ought to do, so it has a
modal word, a condition, a time to come, or an opinion. Taking a reason for a remark costs one click.
"""

import re

from robot.judging.command_specs import COMMANDS
from robot.service.commands.assent import dissent_in
from robot.service.commands.charges import lacks_a_charge
from robot.service.commands.word_patterns import after, any_of, first_of, lowered, opening_of
from robot.service.delivery.command_grammar import Command

_GROUNDS = "(?:оснований|причин|повода|смысла|нужды|необходимости)"
# These turn any command round, or into a question.
_REVERSAL = any_of(
    after("не~", "буд* стоит надо нужн* следует мог* мож* смо* хо[чт]* стан* дам дадим вижу видим получится выйдет"),
    after("не~", "за~что согла* уверен* готов* собира* предлаг* план* требуется придется спеш* торопи* сейчас"),
    after("не~", "успе[ею]* сегодня вариант нам мне положено позволя*"),
    rf"{_GROUNDS}~(?:\w+~){{0,3}}(?:нет|мало|недостаточно) нет~(?:\w+~)?{_GROUNDS}",
    "невозможно вряд некому бессмысленно преждевременно",
    "нельзя незачем нечего рано рановато бы ли или либо разве неужели зачем почему шутка шучу передумал* отбой",
    "(?:do|does|wo|ca|should|would|must|need)n't (?:do|will|shall|should|would|must|can|need)~not cannot",
    after("not~", "yet now needed necessary sure warranted justified today going a~good an~option"),
    r"no~(?:need|way|reason|grounds) too~(?!late|many|much|high|long)\w+ or whether why kidding never~mind",
)
# These put it off or in doubt. A hold is right even so: «задержать, пока не разберёмся».
_HEDGE = any_of(
    # conditions and concessions
    "пока если когда ежели вдруг хотя но однако зато при~условии в~случае как~только только~при после~того",
    "if unless until once when but though although however pending",
    # what may, must or is wanted to be
    "может можно мог[ул]* можем можете смо[гж]* надо нужно необходимо стоит следует пора придется должен должны",
    "хо(?:чу|тим|чет|тят|чется) хотел* давай* пусть вправе обязан* следовало стоило (?:не)?обязательно предстоит",
    "might may could should would can let's",
    # what is to come
    "буд(?:у|ем|ет|ете|ут) завтра послезавтра потом поз(?:же|днее)(?!~срока) попозже вечером утром",
    "сначала сперва скоро",
    "успе(?:ю|ем|ется) погод(?:и|ите|им) на~(?:днях|следующей) обеща* собира* планир* намерен* остал[оа]сь",
    "(?:в|во|до|к|после)~(?:понедельник|вторник|сред[уые]|четверг|пятниц|суббот|воскресень|выходн)*",
    r"will shall \w+'ll \w+'d tomorrow later tonight wait first$ next~(?:week|time) on~\w{3,6}day",
    # opinions, one's own and other people's
    "наверно* возможно вероятно пожалуй кажется вроде видимо по-моему лучше жалко жаль",
    "слишком(?!~(?:больш|высок|мног|широк)*~\\w) чересчур многовато",
    "против несправедливо жестко сурово глупо смешно боюсь риск* сомне* под~вопросом обсу[дж]* идея черновик",
    "трудно опасно спорн(?:о|ый~момент) откуда ерунда",
    "например пример образец якобы мол",
    "предл[ао]* (?<!участник~)прос(?:ит|ят) прошу попросил* требу(?:ет|ют) требовал*",
    "совету* рекоменд* отказ(?:ыва|ал)*",
    "уже~(?:не|поздно) по-видимому мера так~(?:написал|сказал|пиш|говор|счита)* счита(?:ет|ют) по~мнению",
    "maybe perhaps probably possibly think guess suppose suggest* propos* wonder* doubt* rather",
    "меня перебор обжалов* disagree needs seems? against draft example sounds? harsh premature unfair",
    # verbs that speak of the writer or the reader
    r"\w{2,}(?:аю|яю|аем|яем|уем|ирую|[аяоу]йте|[аяу]ете|ешь|ишь)(?:ся|сь)? \w{2,}(?:усь|юсь|имся|емся)",
    r"(?:подо|посмо|прове|реши|скаж|напиш|забуд)*те \w{2,}[иь]тесь",
    "(?:по|подо|до|об|раз|у|со|про|пере)?(?:жд|смотр|суд|реш|говор|бер|глян|вер|верн)(?:у|ю|ем|им)(?:ся|сь)?",
)
_NEGATION = any_of(r"не нет ни никак никогда никто ничего not no nope never nothing \w+n't")
# The only denials that a reason needs: of something that the log, or its sender, should have had or done.
_FAULT_DENIED = any_of(
    after("не~", "подтвер* совпа* соблю* соответств* присл* указ* запис* заполн* оформ* найден* провед* состоял*"),
    after("не~", "работа* дош* доход* выполн* предостав* представил* ответил* отвеча* перев[ео]* вход* получ[еи][нл]"),
    after("не~", "передан* передава* участв* приня[тл]а? было виноват* в на по с тот та свой своя его ее заявл*"),
    after("нет~", "в у запис* связи такого подтвержд* отчета данных подписи разряда разрешения лицензии ошибки"),
    r"(?:ошибки|связи|повтора|нарушения|отчете)~нет никто~не~(?:подтвер|слыш|работ)*",
    r"(?:not|\w+n't)~(?:in|on|his|her|confirm*|match*|logged|sen[dt]|reply|worked|made|found|signed|stated|a~(?:dupe|member))",
    "no~(?:such|log|record*|reply|proof|licen[cs]e|qso|error|fault|signature)",
)
# What the log or its sender failed to do, as against what the judges have not done.
_JUDGES = "я мы никто еще пока так коллегия коллегией судьи судьями судья главный решение вопрос это и ничем никем"
_FAULT_TOLD = any_of(
    "".join(f"(?<!\\b{word}~)" for word in _JUDGES.split()) + r"(?<=\w~)не~\w{2,}(?:[ае]н|[яыи]т)[аоы]?",
    r"а~не(?=~\w) не~явля[ею]тся не~име(?:ет|л|ла)(?=~(?:лиценз|разреш|разряд|категор|допуск))",
    r"отказал(?:ся|ась)~(?:от|\w+ть) не~успела?~(?:отправ|присл|высл|сда)*",
    r"(?:did|does)(?:~not|n't)~(?:follow|observe|comply|send|provide|reply|answer|match|work|operate|take|log|sign)",
)
# The command is then the subject or the object of a sentence: «штраф … уже назначен», «утвердить забыл».
_PREDICATE = any_of(
    "уже тоже также все~равно забыл* успел* пытал* дума* просил* реши[лт]* удал[оа]сь получ*с[яь] меша* запрещ*",
    "поруч* отмен[яе]* оста[ев]* сохран* снят[аоы]?$ снима* назнач* применен* выгляд* помо[гж]* сработ*",
    "означа* значит (?:не)?(?:верн|верен|правильн|справедлив|обоснован|ошибочн|ошибочен|лишн|нужн|нужен)[аыя]{0,2}$",
    "указана?~(?:верно|правильно) был[ао]?~(?:ошибк|лишн|зря|назнач|отмен|верн|правил)*",
    "после~(?:получени|проверк|ответ|обсужд|согласов|звонк|разговор|совещ|заседан)* ну ага перепутан*$ устарел*$",
    "лень$ грех$ глупость$ некуда$ некогда$ lol$ вызва* вызыва* дело",
    "is was has stands means makes already then again anyway",
    # an adverb by itself, «трудно», but not a participle or a noun, «проверено», «письмо»
    r"(?!верн|правильн|повторн)\w{2,}(?<![аея]н)(?<![ияы]т)(?<![вмлеи])о(?=$|[,.!]|~(?:по|в|для)~)",
)
_TOO_LATE = any_of("поздно$ забыл*$ too~late$")
_BARE_NO = any_of("(?:нет?|no|on)(?=$|[,.!]) off")
_PRONOUN = any_of("это такое вы ты он она они его ее их мне нам кто что как it this that them you")
_INFINITIVE = re.compile(r"\b(?!опять|девять|десять|память)\w{2,}(?:[аяеи]ть|ться)\b")
_NOT_A_LETTER = any_of(
    "пока надо нужно стоит можно может будет буду будем дам дадим *готовлю напишу напишем отправлю пришлю уже завтра",
    "забыл* готовит пишет даст напишет сделаю некому некогда лень поручаю",
    "потом позже позднее сам сама должен мне later tomorrow maybe is will should",
)


def reversal_in(text: str) -> str:
    """The first words that take back or question what is said, if any."""
    return "?" if "?" in text else first_of(_REVERSAL, lowered(text))


def doubt_in(text: str) -> str:
    """The same, and words that put it off."""
    return reversal_in(text) or first_of(_HEDGE, lowered(text))


def hedge_in(command: Command) -> str:
    """The words for which this command's reason reads as a remark about it, if any."""
    verb, text = command.verb, lowered(command.reason)
    if command.quoted:
        return ""
    if COMMANDS[verb].ending == "text":
        return _in_a_letter(command.reason)
    if verb == "hold":  # it does no harm, so only a plain refusal counts
        until = re.search(r"\b(?:пока|до|until)\b(?! не (?:надо|нужно|буд|стоит))", text)
        text = text[: until.start()] if until and "?" not in text else text
        return reversal_in(text) or opening_of(_BARE_NO, text)
    if verb == "close" and re.fullmatch(r"(это )?не протест\.?|not a protest\.?", text):
        return ""
    if verb == "approve":
        return dissent_in(text)
    if verb == "checklog" and re.match(_GROUNDS, text):
        return f"нет {text.split()[0]}"
    text = re.sub("передумал" if verb == "undo" else r"передумал\w? участвовать", "", text)
    signs = [reversal_in(text)]
    text = _FAULT_TOLD.sub("fault", text)
    signs += [doubt_in(text), _denial(text)]
    signs += [first_of(_INFINITIVE, " ".join(text.split()[:2])), "…" * text.endswith(("...", "…", ":)"))]
    signs.append(opening_of(_TOO_LATE if verb == "undo" else _PREDICATE, text))
    if verb in ("disqualify", "withdraw", "penalty"):
        signs.append(opening_of(_PRONOUN, text))
    if lacks_a_charge(command):
        signs.append(command.reason[:40])
    return next(filter(None, signs), "")


def _in_a_letter(text: str) -> str:
    """A letter to an entrant may say anything, but «ответ 1 дам завтра» is no such letter."""
    if text[:1].isupper():
        return ""
    return opening_of(_NOT_A_LETTER, lowered(text)) or (reversal_in(text) if len(text) < 20 else "")


def _denial(text: str) -> str:
    found = _NEGATION.search(text := _FAULT_DENIED.sub("", text))
    return " ".join(text[found.start() :].split()[:2]) if found else ""
