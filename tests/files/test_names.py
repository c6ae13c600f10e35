"""Tests for making safe file names from untrusted text."""

from hypothesis import given
from hypothesis import strategies as st

from robot.files.names import FileNameAllocator, safe_name, unique_name_part
from robot.radio.calls import is_station_call


@given(st.sets(st.text("A0/-", max_size=5).map("R0".__add__).filter(is_station_call), min_size=20))
def test_two_calls_never_get_one_name(calls):
    assert len(set(map(safe_name, calls))) == len(calls)


@given(st.sets(st.text("аб -_/.«", min_size=1, max_size=4), min_size=20))
def test_two_teams_never_get_one_name(teams):
    assert len({safe_name(f"{unique_name_part(team)}-diploma") for team in teams}) == len(teams)


@given(st.lists(st.tuples(st.text("aA./\\漢𠀀-", max_size=3), st.sampled_from([1, 40, 300])), max_size=20))
def test_namer_gives_unique_safe_names(wanted):
    namer = FileNameAllocator("a")
    names = [namer.allocate(text * times, "R0CAA") for text, times in wanted]
    assert len({"a", *(name.lower() for name in names)}) == len(names) + 1
    assert all(len(name.encode()) <= 200 and name[0] not in ".-" and "/" not in name for name in names)


def test_windows_device_names_are_escaped():
    assert [safe_name(name) for name in ("COM1", "nul.log", "COM1A")] == ["COM1~", "nul~.log", "COM1A"]
