"""The documentation is complete, and its samples work."""

import re
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest
from msgspec import inspect

from robot.cli.arguments import COMMANDS
from robot.judging.command_specs import COMMANDS as JUDGES_COMMANDS
from robot.radio.bands import Band
from robot.radio.exchange import FieldKind
from robot.regulation.findings import DEFAULT_SEVERITY
from robot.regulation.loading import shipped_rule_names
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Verdict
from robot.service.app.config_schema import Settings
from robot.service.publishing.stages import TRANSITIONS
from tests.support.logs import dfo
from tests.support.world import LOGS

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / name).read_text("utf-8")


def sample(name, language):
    """Return the page's first code block in this language."""
    return re.search(f"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def keys_of(node, skip=(), within=()):
    """Yield the name of every key in a msgspec type, without descending into the keys in `skip`."""
    if isinstance(node, inspect.StructType) and node.cls not in within:
        for field in node.fields:
            yield field.encode_name
            if field.encode_name not in skip:
                yield from keys_of(field.type, skip, (*within, node.cls))
    for child in (*getattr(node, "types", ()), getattr(node, "item_type", None), getattr(node, "value_type", None)):
        if child:
            yield from keys_of(child, skip, within)


OPTIONS = {word.rstrip("!?") for _, options in COMMANDS.values() for word in options.split() if word[0] == "-"}
NAMES = {
    "docs/commands.md": [*(f"logrobot {command}" for command in COMMANDS), *OPTIONS, *JUDGES_COMMANDS],
    "README.ru.md": [form.russian.split()[0] for form in JUDGES_COMMANDS.values()],
    "docs/config.md": list(keys_of(inspect.type_info(Settings), skip=("event", "norms", "removal"))),
    "docs/rule-files.md": [*keys_of(inspect.type_info(Rules)), *shipped_rule_names(), *Band, *get_args(FieldKind)],
    "docs/findings.md": list(DEFAULT_SEVERITY),
    "docs/judging.md": get_args(Verdict),
}


@pytest.mark.parametrize("name", NAMES)
def test_everything_is_documented(name):
    prose = re.sub("```.*?```", "", page(name), flags=re.DOTALL)
    spans = " ".join(re.findall("`([^`]+)`", prose))
    assert len(NAMES[name]) > 10
    assert [word for word in NAMES[name] if not re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", spans)] == []


def test_the_diagram_of_stages_is_the_table_of_transitions():
    arrows = [f"    {step.source} --> {step.target}: {step.cause}" for step in TRANSITIONS]
    assert sample("docs/architecture.md", "mermaid").splitlines() == ["stateDiagram-v2", *arrows]


def test_links_lead_somewhere():
    for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")):
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
            linked = path.parent / target if target else path
            assert linked.exists(), (path, target)
            headings = re.findall("^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.slow
def test_the_tutorials_contest_passes_its_example_and_plays_by_mail(logrobot, tmp_path):
    pieces = re.findall("```toml\n(.*?)```", page("docs/rule-tutorial.md"), re.DOTALL)
    (rules := tmp_path / "sprint.toml").write_text("\n".join(pieces), "utf-8")
    assert logrobot("rules", "test", rules).status == 0
    assert logrobot("demo", "--rules", rules, "--out", tmp_path / "out").status == 0


def test_the_python_sample_runs(tmp_path):
    (tmp_path / "logs").mkdir()
    for file in LOGS.values():
        (tmp_path / "logs" / file.name).write_bytes(file.data)
    command = [sys.executable, "-c", sample("docs/python-api.md", "python")]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "R0CAA 10\nR0JBB 10\nR0LCC 10\n"


def test_the_receipt_in_the_readme_is_the_robots_own(world):
    world.submit(file=dfo("R0CAA", "HK06", "3650 1200 001 R0JBB 001 AM13", "1850 2205 002 R0LCC 004 PK01"))
    assert world.tick().one("receipt").text.startswith(sample("README.md", "text"))
