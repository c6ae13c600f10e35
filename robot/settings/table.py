"""The base class of every table in a config file or rule file."""

import msgspec

from robot.language import Phrase


class Table(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A table of settings. An unknown key is an error."""

    @classmethod
    def hint_for(cls, key: str) -> Phrase | None:
        """What to write in place of an unknown key, if the table knows better than its list of keys."""
        return None
