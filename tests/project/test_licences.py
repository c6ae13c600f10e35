"""The docs give the licence of every package that the robot depends on."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_every_dependency_has_its_licence_in_the_docs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["demo"]]
    names = [re.match(r"[\w-]+", requirement)[0] for requirement in requirements]
    page = (ROOT / "docs/licences.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in page] == []
