"""Keeps the parsed logs between two digests, so that a digest parses only the files that are new.

The cache is a file that may be deleted at any time. Editions never use it: they always parse the stored bytes.
"""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from msgspec import DecodeError, Raw, Struct, msgpack

import robot
from robot.files.folders import write_atomically
from robot.logs.model import Log
from robot.service.app.core import App, Contest
from robot.service.app.stored_logs import StoredLogLoader

_MAX_BYTES = 30_000_000  # about 200,000 QSOs; the rest is parsed each time, because cached logs need more memory
# Any upgrade may change how a log is read. This is taken on import, so that it describes the code that is running.
_CODE_MODIFIED_AT = max(path.stat().st_mtime for path in Path(robot.__file__).parent.rglob("*.py"))


class _CacheFile(Struct):
    """The contents of one contest's cache file."""

    version: str  # of the contest and of the code
    logs: dict[str, Raw]  # each file's encoded logs, by its digest and name


class CachingLogLoader(StoredLogLoader):
    """A loader that reuses the logs which the previous one saved.

    Their findings lose the phrases in their parameters, so they can be judged but not shown.
    """

    def __init__(self, app: App, contest: Contest) -> None:
        super().__init__(app, contest)
        self._path = app.config.data_dir / "cache" / f"{contest.key}.msgpack"
        self._version = f"{contest.version} {_CODE_MODIFIED_AT}"
        self._saved = self._read_cache()
        self._used: dict[str, Raw] = {}
        self._used_bytes = 0

    def parse_file(self, name: str, digest: str) -> Sequence[Log]:
        """Return a stored file's logs, from the cache if it has them."""
        key = f"{digest} {name}"
        if key in self._saved:
            with suppress(DecodeError, UnicodeDecodeError):
                cached = msgpack.decode(self._saved[key], type=list[Log])
                self._keep(key, self._saved[key])
                return cached
        logs = super().parse_file(name, digest)
        if self._used_bytes < _MAX_BYTES:
            self._keep(key, Raw(msgpack.encode(logs, enc_hook=lambda phrase: None)))
        return logs

    def save(self) -> None:
        """Replace the cache with the logs that this loader has used. A failure only makes the next digest slower."""
        with suppress(OSError):
            write_atomically(self._path, msgpack.encode(_CacheFile(self._version, self._used)), private=True)

    def _keep(self, key: str, encoded: Raw) -> None:
        """Add a file's encoded logs to those that `save` writes."""
        self._used[key] = encoded
        self._used_bytes += len(encoded)

    def _read_cache(self) -> dict[str, Raw]:
        """Return the saved logs, or nothing if the cache is missing, damaged or outdated."""
        try:
            cache = msgpack.decode(self._path.read_bytes(), type=_CacheFile)
        except (OSError, DecodeError, UnicodeDecodeError):
            return {}
        return cache.logs if cache.version == self._version else {}
