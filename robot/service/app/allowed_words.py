"""Load the lists of words that the robot may pass over in an email, such as greetings, thanks and signatures."""

import tomllib
from functools import cache

from robot.files.folders import shipped_folder


@cache
def allowed_words(*groups: str) -> frozenset[str]:
    """Return the words of these groups in `templates/allowed_words.toml`. They are in lower case, with е for ё."""
    lists = tomllib.loads((shipped_folder("templates") / "allowed_words.toml").read_text("utf-8"))
    return frozenset(word for group in groups for word in lists[group].split())
