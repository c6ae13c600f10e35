"""Check that every dependency, the demo's included, is pure Python or has a wheel for 64-bit Windows.

It reads the installed packages, and asks pip, with its usual settings, for the Windows wheel of each compiled one.
"""

import subprocess
import sys
import tomllib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

WINDOWS = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt", "platform_machine": "AMD64"}


def needing_wheels(requirements: list[str], extras: set[str], seen: set[str]) -> Iterator[str]:
    """Yield each direct or indirect requirement on Windows that is compiled, or is not installed here."""
    for requirement in map(Requirement, requirements):
        name, marker = canonicalize_name(requirement.name), requirement.marker
        applies = not marker or any(marker.evaluate(WINDOWS | {"extra": extra}) for extra in {"", *extras})
        if not applies or name in seen:
            continue
        seen.add(name)
        try:
            package = metadata.distribution(name)
        except metadata.PackageNotFoundError:
            yield f"{name}{requirement.specifier}"
            continue
        if "-none-any" not in (package.read_text("WHEEL") or ""):
            yield f"{name}=={package.version}"
        yield from needing_wheels(package.requires or [], requirement.extras, seen)


def main() -> int:
    """Download the wheels to a temporary folder. pip names any that is missing, and fails."""
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    seen: set[str] = set()
    wheels = list(needing_wheels(project["dependencies"] + project["optional-dependencies"]["demo"], set(), seen))
    print(f"Of {len(seen)} dependencies, these need a Windows wheel: {', '.join(wheels)}", flush=True)
    options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:", "--platform=win_amd64"]
    with TemporaryDirectory() as folder:
        return subprocess.call([sys.executable, "-m", "pip", "download", *options, "--dest", folder, *wheels])


if __name__ == "__main__":
    sys.exit(main())
