"""Fuzz targets and their seeds. Each target parses its input and renders the text that a person would read."""

from robot.admission.batch import read_files
from robot.admission.replacements import offer_replacements
from robot.admission.selection import choose_filings
from robot.admission.subject import read_subject
from robot.demo.mail_client import compose_email
from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.documents.reports.receipt import Receipt, receipt_page
from robot.files.decoding import decode
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.language import Language
from robot.mail.incoming import parse_email
from robot.mail.quotations import signature_text, text_above_quotation
from robot.service.commands.parsing.email_parsing import parse_statements
from robot.service.commands.parsing.guessing import guess_commands
from robot.service.delivery.command_grammar import format_command, parse_command
from tests.support.adif import adif as adif_file
from tests.support.adif import adif_record
from tests.support.awkward import AWKWARD
from tests.support.emails import STUB, report, uuencoded, with_log
from tests.support.files import winmail, zipped
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, reviewed, rules_named

_RUSSIAN = Language("ru")


def _examples(*names):
    texts = [log.text for name in names for example in rules_named(name).examples for log in example.logs]
    return [text.encode(codec) for text in texts for codec in ("utf-8", "cp1251")]


def _receipt_and_reports(data, name):
    """Return the log's receipt, and the check reports from judging it with the rule file's example logs."""
    rules, file = rules_named(name), File("a.log", data)
    context, checked = DocumentContext(rules, _RUSSIAN), reviewed(rules, file)
    pages = [receipt_page(Receipt(status=checked.status, claim=checked.claim, findings=checked.findings), context)]
    if checked.logs or checked.refused_check_logs:
        partners = [File("", log.text.encode()) for log in rules.examples[0].logs]
        filings = choose_filings(read_files([file, *partners], rules).logs, rules).filings
        results = judge_filings(filings, rules)
        assert all(line.verdict for result in results.entries for line in result.lines)
        pages += map(CheckReporter(results, context).page, results.entries)
    return "".join(page_text(page, _RUSSIAN) for page in pages).encode().decode()


def cabrillo(data):
    return _receipt_and_reports(data, DFO) + _receipt_and_reports(data, AMUR)


def edi(data):
    return _receipt_and_reports(data, SAMARA) + _receipt_and_reports(data, OMSK)


def adif(data):
    """Read the input where ADIF is refused and converted, to Cabrillo and to EDI."""
    file = File("R0CQA.adi", data)
    for rules in map(rules_named, (DFO, SAMARA)):
        logs = read_files([file], rules).logs
        _, converted = offer_replacements(reviewed(rules, file).findings, rules, logs=logs)
        read_files(converted, rules)
    return _receipt_and_reports(data, DFO) + _receipt_and_reports(data, SAMARA)


def _adif_logs():
    typed = adif_record("R0CQA", "R0JQB", STX_STRING="001 HK06", SRX_STRING="59 007 AM13", COMMENT="<73>")
    numbers = {"STX": "2", "SRX": "8", "MY_CNTY": "HK-06", "RDA": "AM-13", "TX_PWR": "100", "MY_NAME": "Пётр"}
    squares = {"BAND": "2m", "QSO_DATE": "20241109", "MY_GRIDSQUARE": "LO43RA", "GRIDSQUARE": "LO53bc"}
    others = [adif_record("R0CQA", "R0LQC", **numbers | more) for more in ({}, squares)]
    return [adif_file("R0CQA", typed, other).data for other in others]


def subject(data):
    text = decode(data)
    answers = [read_subject(text, "R0CAA", calls, rules_named(DFO)) for calls in (["R0CAA"], ["R0CAA", "R0J-001"])]
    return repr(answers)


def commands(data):
    """Parse a judge's email, and check that each command parses the same after it is spelled out for a link."""
    text, context = decode(data), DocumentContext(rules_named(DFO), _RUSSIAN)
    statements = parse_statements(text_above_quotation(text), context, signature=signature_text(text))
    for command in filter(None, (statement.command for statement in statements)):
        again = parse_command(format_command(command, "ru"))
        assert (again.verb, again.arguments) == (command.verb, command.arguments)
    ambiguous = [statement for statement in statements if statement.ambiguity][:30]
    return repr(
        [(_RUSSIAN.show(statement.ambiguity), guess_commands(statement.text, context.rules)) for statement in ambiguous]
    )


def incoming_email(data):
    parsed = parse_email(data, ["example.org"])
    # All of these reach SQLite and our own emails, so they must be encodable.
    texts = [parsed.sender_kind, parsed.sender, parsed.subject, parsed.text, *(file.name for file in parsed.files)]
    assert "\n" not in parsed.sender + parsed.subject + parsed.message_id
    texts += [parsed.body, parsed.opening, parsed.failed_recipients, *parsed.forwarded_senders]
    return " ".join(texts).encode().decode()


def _sample_emails():
    log = _examples(DFO)[0]
    files = [
        File("Отчёт R0CAA.LOG", log),
        File("a.zip", zipped({"a.log": log})),
        File("winmail.dat", winmail("a", log)),
    ]
    emails = [compose_email("Иван <a@example.org>", "b@example.org", "Отчёт R0CAA", "73!", [file]) for file in files]
    forward = compose_email("c@example.org", "b@example.org", "Fwd", "> quoted", in_reply_to="<1@example.org>")
    forward["Authentication-Results"] = "mx.example.org; spf=fail (no) smtp.mailfrom=c@example.org"
    forward["Date"] = "Sat, 01 Mar 2025 10:00:00 +0300"
    forward.add_alternative("<p>text</p><blockquote>quoted</blockquote>", "html")
    forward.add_attachment(emails[0])
    others = [STUB, report(with_log(), ("a@example.org", "delayed")), b"From: a@b\n\n" + uuencoded("a.log", log)]
    return [*(email.as_bytes() for email in (*emails, forward)), *others, *(shape(3) for shape in AWKWARD.values())]


_JUDGES_EMAILS = (
    "Добрый день!\nштраф R0CAA 5% за опоздание\nснять R0CAA a.log:6-8, 9 обоим не подтверждена\n\n73! Пётр",
    "сдвиг R0CAA на 1 ч 30 мин назад «местное время»\nгруппа R0CAA SOAB LP по заявке\n--\nP.S. Подождите",
    "имя R0CAA 2 Пробин П. И. по паспорту\nисправить R0CAA диапазон 160>80\nадрес R0CAA <a@example.org>",
    "ответ 1\n\nПротест отклонён.\n\nутвердить 2 замечаний нет\n\n> Дисквалифицировать R0CAA не будем",
    "reject all from a@example.org junk\nDisqualify R0CAA would be harsh\nSent from my phone",
)
TARGETS = {
    "cabrillo": (cabrillo, _examples(DFO, AMUR)),
    "edi": (edi, _examples(SAMARA, OMSK)),
    "adif": (adif, _adif_logs()),
    "subject": (subject, [text.encode() for text in ("Re: R0CAA SOAB-LP", "R0CAA для контроля")]),
    "commands": (commands, [text.encode() for text in _JUDGES_EMAILS]),
    "email": (incoming_email, _sample_emails()),
}
