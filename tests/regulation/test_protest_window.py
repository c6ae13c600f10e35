"""When the protest window ends."""

from datetime import UTC, datetime, timedelta

import pytest
from msgspec.structs import replace

from tests.support.logs import AMUR, DFO, OMSK, SAMARA, rules_named


@pytest.mark.parametrize("time", ["00:00:00", "08:30:00", "23:59:59"])
def test_the_far_eastern_window_runs_to_the_end_of_the_tenth_day(time):
    published = datetime.fromisoformat(f"2025-03-12T{time}Z")
    assert rules_named(DFO).calendar.protests_end(published) == datetime(2025, 3, 22, 23, 59, 59, tzinfo=UTC)


def test_the_day_is_a_utc_day():
    published = datetime.fromisoformat("2025-03-13T01:00:00+10:00")
    assert rules_named(DFO).calendar.protests_end(published) == datetime(2025, 3, 22, 23, 59, 59, tzinfo=UTC)


def test_no_window_is_not_extended():
    calendar, published = rules_named(DFO).calendar, datetime(2025, 3, 12, 8, tzinfo=UTC)
    calendar = replace(calendar, deadlines=replace(calendar.deadlines, protest_days=0))
    assert calendar.protests_end(published) == published


@pytest.mark.parametrize(("name", "days"), [(AMUR, 7), (SAMARA, 7), (OMSK, 14)])
def test_the_other_windows_last_exactly_their_days(name, days):
    published = datetime(2025, 3, 12, 8, tzinfo=UTC)
    assert rules_named(name).calendar.protests_end(published) == published + timedelta(days=days)
