"""Each of our parsers, taken all the way to the text that a person would read, with seeds for it."""

from robot.admission.batch import read_files
from robot.admission.choice import choose_filings
from robot.admission.subject import read_subject
from robot.demo.people import write_letter
from robot.documents.context import Context
from robot.documents.receipt import Receipt, receipt_page
from robot.documents.report import Reporter
from robot.documents.text import page_text
from robot.files.decoding import decode
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.language import Language, RobotError
from robot.mail.incoming import parse_letter
from robot.post.commands import command_lines, parse_command
from tests.support.awkward import AWKWARD
from tests.support.files import winmail, zipped
from tests.support.letters import STUB, report, uuencoded, with_log
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, reviewed, rules_named

_RUSSIAN = Language("ru")


def _examples(*names):
    texts = [log.text for name in names for example in rules_named(name).examples for log in example.logs]
    return [text.encode(codec) for text in texts for codec in ("utf-8", "cp1251")]


def _receipt_and_reports(data, name):
    """The log is also judged against the rule file's own example."""
    rules, file = rules_named(name), File("a.log", data)
    context, checked = Context(rules, _RUSSIAN), reviewed(rules, file)
    pages = [receipt_page(Receipt(status=checked.status, claim=checked.claim, findings=checked.findings), context)]
    if checked.logs or checked.spares:
        partners = [File("", log.text.encode()) for log in rules.examples[0].logs]
        filings = choose_filings(read_files([file, *partners], rules).logs, rules).filings
        results = judge_filings(filings, rules)
        assert all(line.verdict for result in results.entries for line in result.lines)
        pages += map(Reporter(results, context).page, results.entries)
    return "".join(page_text(page, _RUSSIAN) for page in pages).encode().decode()


def cabrillo(data):
    return _receipt_and_reports(data, DFO) + _receipt_and_reports(data, AMUR)


def edi(data):
    return _receipt_and_reports(data, SAMARA) + _receipt_and_reports(data, OMSK)


def subject(data):
    text = decode(data)
    answers = [read_subject(text, "R0CAA", calls, rules_named(DFO)) for calls in (["R0CAA"], ["R0CAA", "R0J-001"])]
    for line in command_lines(text):
        try:
            answers.append(parse_command(line))
        except RobotError as error:
            answers.append(str(error))
    return repr(answers)


def letter(data):
    parsed = parse_letter(data, ["example.org"])
    # All of these reach SQLite and our own letters, so they must be encodable.
    texts = [parsed.nature, parsed.sender, parsed.subject, parsed.text, *(file.name for file in parsed.files)]
    assert "\n" not in parsed.sender + parsed.subject + parsed.message_id
    texts += [parsed.body, parsed.opening, parsed.failed_recipients, *parsed.forwarded_senders]
    return " ".join(texts).encode().decode()


def _letters():
    log = _examples(DFO)[0]
    files = [
        File("Отчёт R0CAA.LOG", log),
        File("a.zip", zipped({"a.log": log})),
        File("winmail.dat", winmail("a", log)),
    ]
    letters = [write_letter("Иван <a@example.org>", "b@example.org", "Отчёт R0CAA", "73!", [file]) for file in files]
    forward = write_letter("c@example.org", "b@example.org", "Fwd", "> quoted", in_reply_to="<1@example.org>")
    forward["Authentication-Results"] = "mx.example.org; spf=fail (no) smtp.mailfrom=c@example.org"
    forward["Date"] = "Sat, 01 Mar 2025 10:00:00 +0300"
    forward.add_alternative("<p>text</p><blockquote>quoted</blockquote>", "html")
    forward.add_attachment(letters[0])
    others = [STUB, report(with_log(), ("a@example.org", "delayed")), b"From: a@b\n\n" + uuencoded("a.log", log)]
    return [*(found.as_bytes() for found in (*letters, forward)), *others, *(shape(3) for shape in AWKWARD.values())]


TARGETS = {
    "cabrillo": (cabrillo, _examples(DFO, AMUR)),
    "edi": (edi, _examples(SAMARA, OMSK)),
    "subject": (subject, [text.encode() for text in ("Re: R0CAA SOAB-LP", "штраф R0CAA 5% за опоздание")]),
    "letter": (letter, _letters()),
}
