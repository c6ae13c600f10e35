"""A contest's version: a short string that changes when its settings or rules change.

Editions and approvals record the version. It must therefore stay the same across an upgrade of the robot.
"""

import hashlib
import json
from contextlib import suppress
from datetime import date, time
from decimal import Decimal
from enum import Enum
from functools import cache
from pathlib import Path

from msgspec import NODEFAULT, Struct
from msgspec.structs import fields, replace

from robot.files.folders import shipped_folder
from robot.service.app.config import Config, ContestConfig
from robot.service.app.config_schema import ContestSettings
from robot.service.store import DATABASE_FILE, Store

# Where the site is hosted affects no result, so changing it must not cancel an approval.
_HOSTING_DEFAULTS = {
    field.name: field.default
    for field in fields(ContestSettings)
    if field.name in ("site_url", "publish_command", "publish_timeout_seconds")
}


def settings_digest(*tables: Struct) -> str:
    """Return a digest of the TOML keys and values in these tables.

    Class names, attribute names, the order of fields and keys left at their defaults do not affect it.
    """
    text = json.dumps(_json_value(tables))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def contest_version(store: Store, key: str, contest: ContestConfig, edited: bool) -> str:
    """Return the contest's version, which is normally the digest of its settings and rules.

    An earlier release may have stored a version that it computed in another way. The first call adopts that version
    for the present settings, so that the upgrade is not taken for a change. It does not if `edited` is True, which
    means that the earlier release never saw the present settings.
    """
    digest = settings_digest(replace(contest.settings, **_HOSTING_DEFAULTS), contest.context.rules)
    state = store.contest_state(key)
    if not (adopted := state.adopted_version):
        stored_version = "" if edited else _stored_version(store, key)
        state.adopted_version = adopted = (digest, stored_version or digest)
    adopted_for, adopted_version = adopted
    return adopted_version if digest == adopted_for else digest


def edited_since_last_run(config: Config) -> bool:
    """Return True if the config or a rule file of the organiser's was saved after the database was last written.

    Call it before opening the database. Shipped rule files are ignored, because every upgrade rewrites them.
    """
    own_rules = [
        contest.rules_path for contest in config.contests if contest.rules_path.parent != shipped_folder("rules")
    ]
    database = [config.data_dir / DATABASE_FILE, config.data_dir / f"{DATABASE_FILE}-wal"]
    return _last_modified([config.path, *own_rules]) > _last_modified(database)


def _last_modified(paths: list[Path]) -> float:
    """Return the latest modification time of those files that exist, or 0."""
    latest = 0.0
    for path in paths:
        with suppress(OSError):
            latest = max(latest, path.stat().st_mtime)
    return latest


def _stored_version(store: Store, key: str) -> str:
    """Return the version under which the robot last worked on the contest, or an empty string."""
    # The words are: submissions, confirmations, decisions, version, pending decisions, suspension.
    words = store.contests.get(key).last_notified_revision.split()
    return words[3] if len(words) > 3 else ""


def _json_value(value: object) -> object:
    """Convert a setting to JSON types. Raise TypeError for a type that has no stable form here."""
    if isinstance(value, Struct):
        return {
            key: _json_value(getattr(value, name))
            for key, name, default in _keys(type(value))
            if getattr(value, name) != default
        }
    if isinstance(value, dict):  # the order of the organiser's own keys can affect the results
        return [_json_value(item) for item in value.items()]
    if isinstance(value, list | tuple):
        return [_json_value(item) for item in value]
    if isinstance(value, set | frozenset):
        return sorted((_json_value(item) for item in value), key=json.dumps)
    if isinstance(value, Enum):
        return _json_value(value.value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"cannot digest a setting of type {type(value).__name__}")


@cache
def _keys(table: type[Struct]) -> list[tuple[str, str, object]]:
    """Return the TOML key, attribute name and default value of each field of a table, sorted by key."""
    keys = []
    for field in sorted(fields(table), key=lambda field: field.encode_name):
        default = field.default if field.default_factory is NODEFAULT else field.default_factory()
        keys.append((field.encode_name, field.name, default))
    return keys
