"""Every message exists in both languages and is used."""

import re
import string
from pathlib import Path
from typing import get_args

import pytest

from robot.files.kinds import FileKind
from robot.judging.command_specs import COMMANDS
from robot.judging.decisions import Verb
from robot.language import LANGUAGES, Language, read_catalogue
from robot.radio.exchange import FieldKind
from robot.radio.ranks import Rank
from robot.regulation.findings import DEFAULT_SEVERITY
from robot.regulation.loading import shipped_rule_names
from robot.regulation.tables.common import Verdict

ROOT = Path(__file__).parents[2]
CATALOGUE = {key: texts for path in ROOT.glob("templates/messages/*.toml") for key, texts in read_catalogue(path)}
SOURCES = [*ROOT.glob("robot/**/*.py"), *ROOT.glob("templates/*.*"), *ROOT.glob("templates/site/*")]
CODE = "\n".join(path.read_text("utf-8") for path in SOURCES)
SECTIONS = "|".join(sorted({key.partition(".")[0] for key in CATALOGUE}))


def fields(text):
    """Return the name and plural forms of each placeholder in a message."""
    return [(name, forms) for _, name, forms, _ in string.Formatter().parse(text) if name is not None]


def test_both_languages_fill_in_the_same_things():
    assert [key for key, texts in CATALOGUE.items() if texts.keys() != set(LANGUAGES)] == []
    names = {key: [{name for name, _ in fields(text)} for text in texts.values()] for key, texts in CATALOGUE.items()}
    assert [key for key, (russian, english) in names.items() if russian != english] == []


@pytest.mark.parametrize(("language", "count"), [("ru", 3), ("en", 2)])
def test_plurals_have_all_their_forms(language, count):
    forms = [forms for texts in CATALOGUE.values() for _, forms in fields(texts[language]) if forms]
    assert {len(plural.split("|")) for plural in forms} == {count}


def test_russian_plurals():
    texts = [Language("ru")("rules.points", points=points) for points in (1, 2, 5, 11, 21, 112)]
    assert texts == ["1 очко", "2 очка", "5 очков", "11 очков", "21 очко", "112 очков"]


def test_every_key_that_the_code_names_has_its_words():
    named = set(re.findall(rf"""(?:say|Phrase|_tell)\(\s*["']((?:{SECTIONS})\.[\w.]*\w)["']\s*[,)]""", CODE))
    named |= {f"findings.{code}.{part}" for code in DEFAULT_SEVERITY for part in ("name", "problem")}
    named |= {f"report.verdict.{verdict}" for verdict in get_args(Verdict) if verdict not in ("ok", "not_claimed")}
    named |= {f"rulings.{verb}" for verb in get_args(Verb) if verb not in ("checklog", "extend")}
    named |= {f"commands.{part}.{verb}" for verb in COMMANDS for part in ("help", "usage")}
    for prefix, kind in (("findings.kinds", FileKind), ("words.field", FieldKind), ("words.rank", Rank)):
        named |= {f"{prefix}.{name}" for name in get_args(kind)}
    assert len(named) > 400
    assert named - CATALOGUE.keys() == set()


def test_no_message_is_left_over():
    """A key that the code builds from parts counts as used if the code has its prefix and one of its later parts."""
    stems = tuple(re.findall(rf"""["']((?:{SECTIONS})\.[\w.]*)(?:\{{|["'] \+)""", CODE))
    words = set(re.findall(r"[\w/-]+", CODE))
    built = {
        key
        for key in CATALOGUE
        if key.startswith(stems) and words.intersection(re.split("[._]", key)[1:] + key.split(".")[1:])
    }
    assert [key for key in CATALOGUE if key not in built and f'{key}"' not in CODE and f"{key}'" not in CODE] == []


def test_no_code_names_a_contest():
    names = {name.partition("-")[0] for name in shipped_rule_names()} - {
        "lz",
        "iaru",
        "cq",
        "dfo",
    }  # also zones, a district
    assert [name for name in names if re.search(rf"\b{name}", CODE, re.IGNORECASE)] == []
