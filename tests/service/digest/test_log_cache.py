"""The cache of parsed logs that a digest uses."""

import msgspec
import pytest

from robot.files.kinds import File
from robot.service.app import stored_logs
from robot.service.digest import log_cache
from tests.support.logs import DFO
from tests.support.world import DAY, LOGS

CORRECTED = File("R0CAA.LOG", LOGS["R0CAA"].data.replace(b" 9 ", b" 2 ").replace(b" 009 ", b" 002 "))
ALL_CONFIRMED = "Отчётов: 3, связей: 8, подтверждено 100 %."


@pytest.fixture
def cache_file(world):
    """Return the cache file that the first digest has left."""
    world.submit_all().one("digest")
    return world.data / "cache" / f"{DFO}.msgpack"


@pytest.fixture
def parsed_for_digest(cache_file, tmp_path, monkeypatch):
    """Return a function that lists the files that later digests have parsed. They do so in a worker process."""
    record, read_file = tmp_path / "parsed", stored_logs.read_file
    parse_file = log_cache.CachingLogLoader.parse_file

    def recording_read(file, *arguments):
        with record.open("a") as stream:
            stream.write(f"{file.name}\n")
        return read_file(file, *arguments)

    def recording_parse(*arguments):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(stored_logs, "read_file", recording_read)
            return parse_file(*arguments)

    monkeypatch.setattr(log_cache.CachingLogLoader, "parse_file", recording_parse)
    return lambda: record.read_text().split()


def next_digest(world):
    """Send the corrected log, and return the text of the next day's digest."""
    world.submit(file=CORRECTED)
    return world.tick(DAY).one("digest").text


def test_a_digest_parses_only_the_log_that_has_changed(world, parsed_for_digest):
    assert ALL_CONFIRMED in next_digest(world)
    assert parsed_for_digest() == ["R0CAA.LOG"]


def test_every_log_is_parsed_again_after_an_upgrade(world, parsed_for_digest, monkeypatch):
    monkeypatch.setattr(log_cache, "_CODE_MODIFIED_AT", 0)
    next_digest(world)
    assert len(parsed_for_digest()) == len(LOGS)


def test_every_log_is_parsed_again_after_the_settings_change(world, parsed_for_digest):
    world.configure(contest="start = 2025-02-28T11:59:00Z")
    next_digest(world)
    assert len(parsed_for_digest()) == len(LOGS)


def test_a_replaced_log_leaves_the_cache(world, cache_file):
    next_digest(world)
    assert len(msgspec.msgpack.decode(cache_file.read_bytes())["logs"]) == len(LOGS)


@pytest.mark.parametrize(
    "damage", [lambda data: data[:100], lambda data: data.replace(b"cabrillo", b"cabri\xfflo")], ids=["cut", "changed"]
)
def test_a_damaged_cache_is_ignored(world, cache_file, damage):
    cache_file.write_bytes(damage(cache_file.read_bytes()))
    assert ALL_CONFIRMED in next_digest(world)


def test_a_cache_that_cannot_be_written_does_not_stop_the_digest(world, cache_file):
    cache_file.unlink()
    cache_file.mkdir()
    assert ALL_CONFIRMED in next_digest(world)
