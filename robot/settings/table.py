"""The base class of every table in a config file or rule file."""

import msgspec

from robot.language import Phrase


class Table(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A typed TOML table. An unknown key is an error."""

    @classmethod
    def hint_for(cls, key: str) -> Phrase | None:
        """Return a hint for the user who wrote this unknown key, or None to list the valid keys instead."""
        return None
