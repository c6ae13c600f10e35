"""What a reason must mention before an entry is taken out, or its letters go elsewhere.

These commands are little more than a verb and a call, so any sentence about them begins as they do:
«Дисквалифицировать R0CAA себе дороже». A reason, unlike such a sentence, says what the matter is.
"""

import re

from robot.service.commands.word_patterns import any_of, first_of, lowered, opening_of
from robot.service.delivery.command_grammar import Command

_BECAUSE = any_of(
    r"за(?!~(?:так|эт|что|компани)) по(?!~(?:мне|идее|так|эт)) из-за ввиду вследствие согласно в~связи на~основании",
    r"так~как потому поскольку for(?!~(?:that|this|what)) because per due by at~\w+~request",
)
_CHARGE = any_of(
    # how the station worked
    "наруш* превы[шс]* мощност* [0-9]{0,4}к?вт ватт* усилител* работа* передат* передач* сигнал* помех* полос*",
    "частот* диапазон* позици* мест[ао]? территори* предел* наход* выезд* регион* район* локатор* оператор* помо[щг]*",
    "кластер* *спот* *sdr* интернет* удаленн* использ* эфир* связ(?:ь|и|ей|ям*) qso тур[аеы]? лиценз* разрешени*",
    "категори* групп* возраст* член*",
    "станци* аппаратур* антенн* переговор* телефон* правк[аи] *редактир* стать[яеи]",
    "clause section edit* signal",
    "power [0-9]{0,4}k?w watts? amplifier operat* transmi* signals? splatter qrm band* frequenc* location* site*",
    "assist* cluster self-spot* remote* used? using qsos contacts? licen* unlicen* category member outside rules?",
    "violat* breach* broke",
    # how its people behaved
    "неспортивн* нечестн* незакон* недопустим* поведени* груб* оскорб* хам* мат брань нецензурн* сговор* обман*",
    "подлог* поддел* фальси* фиктивн* припис* жульни* мошенн* вымышл* выдум* чуж* ложн* недостоверн* подтасов* списа*",
    "отказал* предупрежден* жалоб*",
    "cheat* fraud* fake* false* forge* fabricat* padd* collu* unsport* conduct abus* insult* refused complaints?",
    # its log
    "отчет* лог* *запис* пп? пункт* требовани* причин* снялся позывн* ошиб(?:к[аи]|ок|ся|лась|очно) опечатк* дубл*",
    "повтор* пробн* тест* опозд* срок* процент* подтвер* неподтвер* участв* участи* просьб* заявлени* протест*",
    "проверк* спам* отсутств* решени[ея]~(?:коллегии|суд*|гск)",
    "logs? record* mistake* error* wrong missing reason* call* typo mistyped duplicate dupes? trial test* late",
    "deadline *confirm* request* protest* spam junk",
)
_OF_AN_ADDRESS = any_of(
    "ящик* адрес* почт[аыу] стар(?:ый|ого) прежн* нов(?:ый|ого) личн* опечатк* просьб* смен* переех* участник*",
    "подтвер* телефон* звон* заяв* попросил* сообщил* отчет*",
    "mailbox address old new own typo request* moved changed entrant* confirm* phone* asked lost log",
)
_LABEL = re.compile(r"\w+[.!]?")  # «самоспоттинг»: a sentence needs more than one word


def lacks_a_charge(command: Command) -> bool:
    text = lowered(command.reason)
    if not text or opening_of(_BECAUSE, text):
        return False
    if command.verb == "address":  # «адрес R0CAA old@example.org устарел» asks for the opposite
        return not first_of(_OF_AN_ADDRESS, text)
    return command.verb in ("disqualify", "withdraw") and not (_LABEL.fullmatch(text) or first_of(_CHARGE, text))
