"""Parsing of judges' emails: a command is either unambiguous, or the robot asks what was meant."""

import re
import textwrap
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot import load_rules
from robot.documents.context import DocumentContext
from robot.judging.command_specs import RequestVerb
from robot.language import Language
from robot.service.commands.parsing.email_parsing import parse_statements
from robot.service.commands.parsing.guessing import begins_a_command, guess_commands
from robot.service.delivery.command_buttons import as_button_line
from robot.service.delivery.command_grammar import VERBS, format_command, parse_command, verb_of
from robot.service.delivery.judge_mailer import quote_for_judges
from tests.support.logs import DFO

CONTEXT = DocumentContext(load_rules(DFO), Language("ru"))
VALID_COMMAND = "снять R0CAA 6 вне диапазона"


def commands_in(text, **options):
    """Return (verb, *arguments, reason) for each command in the text, or None if any statement is ambiguous."""
    statements = parse_statements(text, CONTEXT, **options)
    if any(statement.ambiguity for statement in statements):
        return None
    return [
        (statement.command.verb, *statement.command.arguments, statement.command.reason)
        for statement in statements
        if statement.command
    ]


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("снять R0CAA 21, 22, 23 вне диапазона", ("void", "R0CAA", "21,22,23", "", "вне диапазона")),
        ("снять R0CAA строки 21–23 и 30: вне диапазона", ("void", "R0CAA", "21-23,30", "", "вне диапазона")),
        ("снять R0CAA с 21 по 23 вне тура", ("void", "R0CAA", "21-23", "", "вне тура")),
        ("restore R0CAA my log.cbr:8 both recorded", None),
        (
            "restore R0CAA my log.cbr:8 both on the recording",
            ("restore", "R0CAA", "my log.cbr:8", "both", "on the recording"),
        ),
        ("засчитать R0CAA 8 обоим есть запись", ("restore", "R0CAA", "8", "both", "есть запись")),
        ("штраф R0CAA 10 процентов за небрежность", ("penalty", "R0CAA", "10%", "за небрежность")),
        ("штраф R0CAA 10 проц. за небрежность", ("penalty", "R0CAA", "10%", "за небрежность")),
        ("штраф R0CAA 2,5 очка — небрежность", ("penalty", "R0CAA", "2.5", "небрежность")),
        ("penalty R0CAA 10 per cent sloppy log", ("penalty", "R0CAA", "10%", "sloppy log")),
        ("группа R0CAA SOAB LP по заявке", ("category", "R0CAA", "SOAB-LP", "по заявке")),
        ("группа R0CAA soab low по заявке", ("category", "R0CAA", "SOAB-LP", "по заявке")),
        ("группа R0CAA SOAB - LP по заявке", ("category", "R0CAA", "SOAB-LP", "по заявке")),
        ("группа R0CAA SO DX ДФО по заявке", ("category", "R0CAA", "SO-DX-DFO", "по заявке")),
        ("сдвиг R0CAA -10 часов местное время", ("shift", "R0CAA", "-600", "местное время")),
        ("сдвиг R0CAA на 1 ч 30 мин назад местное время", ("shift", "R0CAA", "-90", "местное время")),
        ("сдвиг R0CAA −10:00 местное время", ("shift", "R0CAA", "-600", "местное время")),
        ("сдвиг R0CAA +1 сутки неверная дата", ("shift", "R0CAA", "+1440", "неверная дата")),
        ("shift R0CAA -1.5h local time", ("shift", "R0CAA", "-90", "local time")),
        ("сдвиг R0CAA -600 часы были сбиты", ("shift", "R0CAA", "-600", "часы были сбиты")),
        ("отклонить 5-40, 42 чужие отчёты", ("reject", "5-40,42", "чужие отчёты")),
        ("отклонить все от <Junk@Example.org> чужие отчёты", ("reject", "junk@example.org", "чужие отчёты")),
        ("утвердить 3 всё верно", ("approve", "3", "всё верно")),
        ("имя R0CAA Пробин Пётр Ильич", ("name", "R0CAA", "Пробин Пётр Ильич", "")),
        ("имя R0CAA 2 Пробин П. И. по паспорту", ("name", "R0CAA", "2 Пробин П. И.", "по паспорту")),
        ("имя R0CAA Пробин Пётр. Опечатка в отчёте", ("name", "R0CAA", "Пробин Пётр", "Опечатка в отчёте")),
        ("исправить R0CAA диапазон 144 МГц", ("correct", "R0CAA", "диапазон", "144МГц", "")),
        ("correct R0CAA band ?>80m a typo", ("correct", "R0CAA", "band", "?>80m", "a typo")),
        ("закрыть № 4", ("close", "4", "")),
        (
            "дисквалифицировать R0CAA «не может подтвердить мощность»",
            ("disqualify", "R0CAA", "не может подтвердить мощность"),
        ),
    ],
)
def test_arguments_are_parsed_completely(line, command):
    assert commands_in(line) == (command and [command])
    if command:
        (read,) = (statement.command for statement in parse_statements(line, CONTEXT))
        assert [parse_command(format_command(read, language)) for language in ("ru", "en")] == [read, read]


PLAIN_COMMANDS = """
    снять R0CAA 21 связь не подтверждена корреспондентом
    снять R0CAA 21 нет в отчёте корреспондента
    засчитать R0CAA 8 есть запись эфира, ошибся корреспондент
    засчитать R0CAA 8 по протесту № 1
    дисквалифицировать R0CAA не соблюдал п. 7.2 регламента
    дисквалифицировать R0CAA за превышение мощности.
    Дисквалифицировать R0CAA, работа с двух позиций
    принять 12 отчёт задержала почта
    принять 12 опоздал по вине почты
    отклонить 12 отправитель не подтверждён
    контроль R0CAA нет тема указана по ошибке
    группа R0CAA MOAB работали два оператора
    отменить 3 я ошибся
    задержать ждём бумажные отчёты
    утвердить замечаний нет
    утвердить протесты рассмотрены, всё в порядке
    имя R0CAA Пробин Пётр опечатка
    утвердить проверено, можно публиковать
    ответ 1 Не можем засчитать: записи нет. Есть вопросы?
    disqualify R0CAA excess power
    void R0CAA 6 not in the partner's log
    approve the results are checked
    hold waiting for paper logs
    штраф R0CAA 5 % повторные связи не помечены
    дисквалифицировать R0CAA самоспоттинг
    отозвать R0CAA пробный отчёт
    сдвиг R0CAA 5 часы спешили
    утвердить предварительные результаты
    утвердить «на свой страх и риск»
    approve ok to publish
    сводка, пожалуйста
    Сводка!
    disqualify R0CAA clause 12.4
    закрыть 1 не протест
"""


@pytest.mark.parametrize("line", textwrap.dedent(PLAIN_COMMANDS).strip().split("\n"))
def test_a_command_with_a_plain_reason_is_accepted(line):
    assert len(commands_in(line)) == 1


# Real orders whose words the plain rule does not cover.
PREVIEWED_ORDERS = """
    снять R0CAA 21 не подтверждена
    снять R0CAA 21 связи не было
    штраф R0CAA 5 % за то, что отчёт оформлен небрежно
    задержать пока не разберёмся с протестом
    задержать надо проверить R0CAA
    штраф R0CAA 5 отчёт прислан позже срока
    отклонить 12 не его отчёт
    ответ 1 отчёт можно прислать до пятницы
    ответ 1 протест отклонён
    ответ 1 принято
    написать R0CAA пришлите, пожалуйста, отчёт заново
    засчитать R0CAA 8 ошибка корреспондента, а не участника
    контроль R0CAA да не является членом клуба
    принять 12 не успел отправить из-за аварии
    дисквалифицировать R0CAA отказался предоставить запись
    дисквалифицировать R0CAA два сигнала одновременно
    адрес R0CAA new@example.org старый ящик не работает
    утвердить протокол проверен, ошибок не найдено
    утвердить решение коллегии от 11.03.2025
    утвердить с результатами согласен
    approve looks good to me
    disqualify R0CAA did not follow the band plan
    утвердить исправление проверено
    утвердить бумажные отчёты получены
    approve we checked it
    disqualify R0CAA too much power
    дисквалифицировать R0CAA слишком большая мощность
"""


@pytest.mark.parametrize("line", textwrap.dedent(PREVIEWED_ORDERS).strip().split("\n"))
def test_an_order_in_free_words_is_offered_with_those_words(line):
    meant = parse_command(line)
    assert commands_in(line) is None
    buttons = [format_command(guess, "ru") for guess in guess_commands(line, CONTEXT.rules)]
    assert [(meant.verb, *meant.arguments, meant.reason)] in [commands_in(text, from_link=True) for text in buttons]


REMARKS = """
    Закрыть 4 без ответа некрасиво
    Контроль R0CAA да вы что, мужики
    Группа R0CAA MOAB была в прошлом году
    дисквалифицировать R0CAA за мощность — коллегия отклонила
    дисквалифицировать R0CAA за мощность коллегия отклонила
    penalty R0CAA 50% strikes me as excessive
    Ответ 2 пусть пишет Петров, он с ним знаком
    Ответ 2 Петров напишет
    Написать R0CAA бесполезно, он почту не читает
    Штраф R0CAA 50% явный перебор
    Штраф R0CAA 50% за мощность перебор
    Дисквалифицировать R0CAA в крайнем случае
    Дисквалифицировать R0CAA нарушений нет
    Дисквалифицировать R0CAA за мощность предлагал секретарь
    Утвердить протесты не рассмотрены
    Disqualify R0CAA for power seems harsh
    Penalty R0CAA 10 seems excessive for a typo
    Дисквалифицировать R0CAA по регламенту нет оснований
    Утвердить пока не могу, надо разобраться
    Утвердить смогу вечером
    Утвердить результаты должен главный судья
    Утвердить после проверки протестов
    Утвердить не получится
    Утвердить забыл вчера
    Утвердить?
    Утвердить это нельзя
    Утвердить успеем
    Утвердить результаты — задача главного судьи
    Утвердить трудно, много ошибок
    Утвердить 15 марта
    Дисквалифицировать R0CAA регламент не позволяет
    Дисквалифицировать R0CAA неправильно
    Дисквалифицировать R0CAA не стали
    Дисквалифицировать R0CAA за мощность, как считаете
    Штраф R0CAA 10 прцентов за мощность
    Снять R0CAA 21 и далее до конца
    Принять 12 для контроля
    Контроль R0CAA нет смысла
    Disqualify R0CAA makes no sense
    Дисквалифицировать R0CAA не будем, оснований нет
    Дисквалифицировать R0CAA оснований нет
    Дисквалифицировать R0CAA не за что
    Дисквалифицировать R0CAA я бы не стал
    Дисквалифицировать R0CAA никто не собирался
    Дисквалифицировать R0CAA — это слишком
    Дисквалифицировать R0CAA предлагает второй судья
    Дисквалифицировать R0CAA или оставить
    Дисквалифицировать R0CAA? Мощность явно завышена
    Дисквалифицировать R0CAA, если не ответит
    Дисквалифицировать R0CAA мы не вправе
    Дисквалифицировать R0CAA и R0JBB за сговор
    Дисквалификация R0CAA отменяется
    Дисквалификация R0CAA была ошибкой
    Дисквалификация R0CAA не нужна
    Штраф R0CAA 10 считаю чрезмерным
    Штраф R0CAA 10% уже назначен
    Штраф R0CAA 10 связей за повторы
    Штраф R0CAA 1 000 очков за мощность
    Штраф R0CAA 2 очка за каждую связь
    Снять R0CAA 3 связи за повтор
    Снять R0CAA 21 22 вне диапазона
    Снять R0CAA 21, 5 минут расхождения
    Снять R0CAA 21 и засчитать R0JBB 8 по записи
    Снять R0CAA 21 повтор; дисквалифицировать R0JBB за мощность
    Снять R0CAA с зачёта
    Засчитать R0CAA 8 наверное можно
    Засчитать R0CAA 8 по записи, и корреспонденту тоже
    Принять 12 отчётов за день — рекорд
    Принять 12 не возражаете
    Отклонить 12 всегда успеем
    Отменить 3 не забудьте
    Группа R0CAA SOAB HP по заявке
    Группа R0CAA SOAB указана верно
    Сдвиг R0CAA -10 секунд часы
    Сдвиг R0CAA -600 часов не перевёл
    Задержать не нужно
    Отчёт R0CAA посмотрел, всё хорошо
    Сводка пришла, спасибо
    Ответ 1 дам завтра
    Ответ 1 пока не готов
    Ответ 1 уже отправлен
    Написать R0CAA надо бы
    Закрыть 4 рано
    Отозвать R0CAA он не просил
    Выслать R0CAA диплом почтой не сможем
    Имя R0CAA написано неверно
    Имя R0CAA Пробин Пётр ильич
    дисквалифицирвать R0CAA за мощность
    зачесть R0CAA 8 по записи
    Не надо дисквалифицировать R0CAA за мощность
    Может, снять R0CAA 21 как повтор
    Утвердить лень
    Утвердить рука дрогнет
    Утвердить :)
    Утвердить да ну
    Утвердить ошибки
    Утвердить результаты проверены наполовину
    Утвердить результаты проверены...
    Дисквалифицировать R0CAA себе дороже
    Дисквалифицировать R0CAA регламент запрещает
    Дисквалифицировать R0CAA за такое грех
    Дисквалификация R0CAA коллегией не утверждена
    Дисквалифицировать R0CAA по регламенту не положено
    Штраф R0CAA 5 Пробин не согласен
    Отозвать R0CAA кнопка пропала
    Адрес R0CAA old@example.org не работает
    Засчитать R0CAA 8 после получения записи
    Отменить 1 поздно
    Ответ 1 готовит секретарь
    Штраф R0CAA 5 повторы; штраф R0JBB 5 повторы
    Штраф R0CAA 5 десятых процента
    Сдвиг R0CAA 3 чеса местное время
    Группа R0CAA SOAB low power
    Approve my foot
    Disqualify R0CAA over my dead body
    Approve nothing until I am back
    Approve? Not sure
    Hold on, I am checking
    Disqualify R0CAA would be too harsh
    Disqualify R0CAA is not what we agreed
    Void R0CAA 6 if the tape shows it
"""


@pytest.mark.parametrize("line", textwrap.dedent(REMARKS).strip().split("\n"))
def test_a_remark_about_a_command_is_ambiguous(line):
    assert commands_in(line) is None
    assert commands_in(f"{VALID_COMMAND}\n\n{line}") is None


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("Здравствуйте!", "С уважением,\nПётр Пробин, R0CZZ\nпредседатель комитета по радиоспорту\n+7 900 000-00-00"),
        ("Добрый день, уважаемый робот.\n", "\n73! Пётр"),
        ("Коллеги, добрый вечер", "\nГлавный судья П. П. Пробин"),
        ("Hello,", "Thanks,\nPeter\n\nSent from my phone"),
        ("", "Спасибо.\n\nОтправлено из мобильной Почты"),
        (
            "",
            "\nЭто письмо конфиденциально. Если вы получили его по ошибке,\n"
            "сообщите об этом отправителю и не пересылайте его никому другому.",
        ),
    ],
)
def test_a_greeting_and_a_signature_are_ignored(above, below):
    assert commands_in(f"{above}\n{VALID_COMMAND}\n{below}") == [("void", "R0CAA", "6", "", "вне диапазона")]


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("Второй судья предлагает так:", ""),
        ("Вот этого делать не надо", ""),
        ("Черновик", ""),
        ("", "Или не стоит?"),
        ("", "Шутка"),
        ("", "НЕ ВЫПОЛНЯТЬ"),
        ("", "Спасибо, но сначала проверьте"),
        ("", "С уважением, Пётр\nP.S. Это на завтра"),
        ("", "73\nтолько после звонка главному"),
    ],
)
def test_prose_around_a_command_makes_it_ambiguous(above, below):
    assert commands_in(f"{above}\n{VALID_COMMAND}\n{below}") is None


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("accept", "accept 1"), ("reject", "reject 1"), ("ring", "reject 1-3"), ("shift", "shift R0CAA -600"),
        ("approve", "approve"), ("hasten", "approve 2"), ("hold", "hold"), ("uphold", "answer 1"),
        ("dismiss", "answer 1"), ("undo", "undo 1"), ("withdraw", "withdraw R0CAA"), ("restore", "restore R0CAA 8"),
        ("correct", "correct R0CAA district HK06"), ("redate", "shift R0CAA -1440"),
    ],
)  # fmt: skip
def test_every_command_link_is_accepted_even_when_wrapped(name, words, language):
    context = DocumentContext(CONTEXT.rules, Language(language))
    reason = context.say(f"digest.action.{name}.reason")
    for text in (f"{words} {reason}", textwrap.fill(f"{words} {reason}", 54)):
        assert [statement.command.reason for statement in parse_statements(text, context, True)] == [reason]


def _documented_commands():
    table = (Path(__file__).parents[3] / "README.ru.md").read_text("utf-8")
    return [line for line in re.findall(r"(?m)^\| `([^`]+)`", table) if verb_of(line)]


@pytest.mark.parametrize("line", _documented_commands())
def test_every_example_of_the_users_guide_is_obeyed(line):
    assert len(commands_in(line)) == 1


@given(st.text("бвгджклмнпрстаоу", min_size=9, max_size=12), st.integers(0, 4))
def test_one_unknown_word_anywhere_stops_an_approval(word, position):
    words = ["результаты", "проверены,", "замечаний", "нет"]
    assert commands_in(" ".join(["утвердить", *words]))
    assert commands_in(" ".join(["утвердить", *words[:position], f"ж{word}", *words[position:]])) is None


@pytest.mark.parametrize("ending", [", спасибо, 73! Пётр", ". С уважением, Пётр", "Отправлено с устройства Galaxy"])
def test_a_farewell_on_the_same_line_is_not_part_of_the_reason(ending):
    assert commands_in(VALID_COMMAND + ending) == [("void", "R0CAA", "6", "", "вне диапазона")]


def test_a_farewell_is_removed_from_a_name_but_kept_in_an_answer():
    assert commands_in("имя R0CAA Пробин Пётр Спасибо") == [("name", "R0CAA", "Пробин Пётр", "")]
    assert commands_in("ответ 1 Исправлено. Спасибо!") == [("answer", "1", "Исправлено. Спасибо!")]


def test_a_marked_signature_is_ignored_unless_it_has_a_command_or_a_retraction():
    assert commands_in(VALID_COMMAND, signature="Пётр\nАдрес: Примерная, 1\nЕсли не мы, то кто?") == commands_in(
        VALID_COMMAND
    )
    assert commands_in(VALID_COMMAND, signature="Пётр\nснять R0JBB 6 вне диапазона") is None
    assert commands_in(VALID_COMMAND, signature="хотя нет, не надо") is None
    assert commands_in("закрыть 1", signature="P.S. Берегите природу", from_link=True)


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("words", ["shift R0CAA -1440", "correct R0CAA band 160m>80m"])
def test_the_folder_links_that_correct_a_whole_log_are_accepted(words, language):
    reason = Language(language)("corrections.reason", count=9)
    assert commands_in(f"{words} {reason}", from_link=True)[0][-1] == reason


@pytest.mark.parametrize("reason", ["право на зачёт подтверждено", "вернёт 3 связи; участник после этого — в зачёте"])
def test_a_button_is_obeyed_whatever_reason_it_was_given(reason):
    line = as_button_line(f"группа R0CAA SOAB {reason}", CONTEXT.say)
    assert commands_in(f"{line}\nЗвоните до 19", from_link=True) == [("category", "R0CAA", "SOAB", reason)]


def test_a_command_link_allows_any_signature_but_no_retraction():
    link = "принять 3 по решению судейской коллегии\n"
    assert commands_in(f"{link}Пётр, завод высоких частот", from_link=True)
    assert commands_in(f"{link}Хотя нет, подождите", from_link=True) is None


def test_an_answer_may_begin_below_its_command_but_a_signature_is_no_answer():
    assert commands_in("ответ 1\n\nДа, можно на бумаге.") == [("answer", "1", "Да, можно на бумаге.")]
    assert commands_in("ответ 1 Протест удовлетворён.\nСвязь засчитана.")[0][2].endswith("засчитана.")
    assert commands_in("ответ 1 Протест удовлетворён.\n\nСвязь засчитана по записи.", from_link=True) is None
    assert commands_in("ответ 1\nПётр Пробин") == [("answer", "1", "")]


@pytest.mark.parametrize("width", range(60, 81))
def test_a_wrapped_reason_never_becomes_a_second_command(width):
    reason = "за неверный заголовок отчёта, хотя раньше коллегия решила дисквалифицировать R0JBB за то же нарушение"
    for words in (reason, reason.replace("хотя раньше коллегия решила", "за который в прошлом году"), f"«{reason}»"):
        commands = commands_in(textwrap.fill(f"штраф R0CAA 5 {words}", width))
        assert commands == ([("penalty", "R0CAA", "5", reason)] if "«" in words else None)


def test_a_wrapped_reason_is_joined():
    text = "штраф R0CAA 5 % за небрежное оформление заголовка и повторные связи в\n"
    text += "последнем туре\nС уважением, судья"
    ((*_, reason),) = commands_in(text)
    assert reason.endswith("повторные связи в последнем туре")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("дисквалифицирвать R0CAA за мощность", ["disqualify R0CAA за мощность"]),
        ("зачесть R0CAA 55 по записи", ["restore R0CAA 55 по записи"]),
        ("Дисквалифицировать R0CAA не будем", ["disqualify R0CAA", "disqualify R0CAA «не будем»"]),
        ("Утвердить пока не могу", ["approve", "approve «пока не могу»", "hold"]),
        ("Снимите у R0CAA связь в строке 21", ["void R0CAA 21"]),
        ("снять R0CAA 21 22 повтор", ["void R0CAA 21,22", "void R0CAA 21,22 «повтор»", "void R0CAA 21 «22 повтор»"]),
        ("снять R0CAA с зачёта", ["disqualify R0CAA"]),
        ("R0CAA переведите в SOAB LP", ["category R0CAA SOAB-LP"]),
        ("Исправьте у R0CAA район на HK06", ["correct R0CAA район HK06"]),
        ("У R0CAA регион Приморский край", ["region R0CAA PK «Приморский край»"]),
        ("Оштрафуйте R0CAA на 10 процентов", ["penalty R0CAA 10%"]),
        ("У R0CAA время сдвинуто на 2 часа", ["shift R0CAA +120", "shift R0CAA -120"]),
    ],
)
def test_guesses_for_an_ambiguous_line(line, meant):
    assert [format_command(guess, "en") for guess in guess_commands(line, CONTEXT.rules)] == meant


OTHER_WORDS = "R0CAA R0JBB 5 1-3 да SOAB a@example.org слово не « » % : Имя"
WORDS = st.sampled_from([*VERBS, *OTHER_WORDS.split()])


@given(st.lists(WORDS, max_size=30), st.integers(5, 80))
def test_quoted_text_from_a_stranger_never_makes_a_decision_however_it_is_wrapped(words, width):
    for _, shown in quote_for_judges(" ".join(words)):
        assert shown.replace("\u2060", "") == " ".join(words)
        lines = textwrap.wrap(shown, width, break_long_words=False, break_on_hyphens=False)
        assert {verb for line in lines for verb, *_ in commands_in(line) or ()} <= set(get_args(RequestVerb))


@given(st.lists(WORDS | st.sampled_from(["\n", "\n\n"]) | st.text(max_size=5), max_size=40).map(" ".join))
def test_any_text_is_read_and_every_guess_can_be_spelt(text):
    for statement in parse_statements(text, CONTEXT):
        for guess in guess_commands(statement.text, CONTEXT.rules):
            assert parse_command(format_command(guess, "ru")).verb == guess.verb


def test_the_number_of_lines_read_is_limited():
    statements = parse_statements("ответ 1 я" + "\nя" * 40_000, CONTEXT)
    assert len(statements) == 2
    assert statements[-1].ambiguity.key == "commands.doubt.too_many"
    assert not begins_a_command("я " * 40_000)
