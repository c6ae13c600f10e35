"""Builds rules from pieces of TOML, and logs from a script of the QSOs."""

import re
import tomllib
from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import msgspec

from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.documents.rule_text.page import rules_page
from robot.files.kinds import File
from robot.language import Language
from robot.regulation.schema import Rules
from robot.regulation.validation.consistency import rule_mistakes
from tests.support.logs import Judged

PLAIN = """
title = "Проба"
period = { stages = [{ start = 2027-03-20T16:00:00Z, tours = 4 }], tour_minutes = 30 }
deadlines.logs_days = 5
qso = { bands = ["160m", "80m", "40m", "20m"], modes = { CW = ["CW"], PH = ["SSB"] } }
exchange = [{ kind = "serial" }]
repeats.per = ["tour", "band", "mode"]
checking.tolerance_minutes = 2
log.format = "cabrillo"
categories = [{ id = "SO", title = "один" }, { id = "MO", title = "несколько", staffing = "multi" }]
scoring.points = [{ points = 1 }]
standings = [{ id = "ALL", when = {} }]
"""
_PAGE = (Path(__file__).parents[2] / "docs/rule-recipes.md").read_text("utf-8")
RECIPES = dict(re.findall(r"^### ([^\n]*)\n.*?```toml\n(.*?)```", _PAGE, re.DOTALL | re.MULTILINE))


def unchecked(*pieces):
    """Return the plain contest's rules with these pieces applied, without checking their consistency.

    A piece's keys replace those of the plain contest. Tables are merged one level deep.
    """
    values = {}
    for piece in (PLAIN, *pieces):
        for key, value in tomllib.loads(RECIPES.get(piece, piece), parse_float=Decimal).items():
            values[key] = values.get(key, {}) | value if isinstance(value, dict) else value
    return msgspec.convert(values, Rules)


def complaints(rules):
    """Return the key and English message of each mistake in the rules."""
    return [(".".join(map(str, path)), Language("en").show(problem)) for path, problem in rule_mistakes(rules)]


def contest(*pieces):
    """Return checked rules made from these pieces. Each piece is TOML, or the heading of a recipe in the docs."""
    rules = unchecked(*pieces)
    assert complaints(rules) == []
    assert prose(rules, "ru") != prose(rules, "en")
    return rules


def prose(rules, language="ru"):
    """Return the rules as the text that the robot writes for people."""
    say = Language(language)
    return page_text(rules_page(DocumentContext(rules, say)), say)


def logs_of(rules, script, silent="", **headers):
    """Return the Cabrillo files of all stations in a script of QSOs.

    Each line is `minute kHz mode CALL exchange | CALL exchange`, and goes into both logs. `#` is the station's next
    serial. `A>B` was sent as A and logged as B. A call in parentheses leaves the QSO out of its log. The calls in
    `silent` send no log at all.
    """
    lines, serials = defaultdict(list), defaultdict(int)
    for row in script.strip().splitlines():
        minute, khz, mode, rest = row.split(maxsplit=3)
        time = rules.calendar.start + timedelta(minutes=int(minute))
        sides = []
        for side in rest.split("|"):
            call = side.split()[0].strip("()").partition(">")[0]
            serials[call] += 1
            text = side.replace("#", f"{serials[call]:03}").strip()
            plain = re.sub("[()]", "", text)
            sides.append((call, text[0] != "(", re.sub(r">\S+", "", plain), re.sub(r"\S+>", "", plain)))
        for (call, logs_it, sent, _), (*_, received) in (sides, sides[::-1]):
            if logs_it and call not in silent.split():
                lines[call].append(f"QSO: {khz} {mode} {time:%Y-%m-%d %H%M} {sent} {received}")
    return [
        File(
            f"{call.replace('/', '_')}.log",
            "\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {call}", headers.get(call, ""), *qsos, "END-OF-LOG:"]).encode(),
        )
        for call, qsos in lines.items()
    ]


class Played(Judged):
    """A contest judged from a script of QSOs. See `logs_of` for the script."""

    def __init__(self, rules, script, **options):
        super().__init__(rules, *logs_of(rules, script, **options))

    def points(self, call):
        return [line.points for line in self[call].lines]

    def score(self, call):
        return self[call].score.total

    @property
    def tables(self):
        return {table.standing.id: [(row.name, row.score) for row in table.rows] for table in self.results.tables}

    def report(self, call, language="ru"):
        context = DocumentContext(self.results.rules, Language(language))
        return page_text(CheckReporter(self.results, context).page(self[call]), context.say)
