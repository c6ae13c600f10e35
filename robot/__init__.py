"""logrobot runs the paperwork of an amateur radio contest. `docs/python-api.md` describes the public API."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from robot.api import RobotError, judge, load_rules, read_logs

__all__ = ["RobotError", "judge", "load_rules", "read_logs"]


def __getattr__(name: str) -> object:
    """Import a public name on first use, so that `logrobot --help` starts quickly."""
    if name not in __all__:
        raise AttributeError(name)
    from robot import api

    return getattr(api, name)
