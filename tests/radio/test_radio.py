"""Tests for bands, locators, calls, ranks and exchange values."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.radio.bands import parse_frequency
from robot.radio.calls import call_area, fold, home_call
from robot.radio.exchange import parse_coordinates, parse_value
from robot.radio.locators import LOCATOR_PATTERN, distance
from robot.radio.ranks import parse_rank

locators = st.from_regex(LOCATOR_PATTERN, fullmatch=True)


@pytest.mark.parametrize(
    ("band", "names"),
    [
        ("160m", ["1850", "1800", "1.85", "160M"]),
        ("80m", ["3500", "3650", "3650.5", "3,65"]),
        ("144MHz", ["144", "145", "144200", "144 MHz", "145 МГц", "2m"]),
        ("432MHz", ["430", "435", "432MHz", "432100", "70cm"]),
        ("1296MHz", ["1.2", "1.2G", "1200", "1296 Mhz", "1,3 GHz", "1296200"]),
        ("5.7GHz", ["5.7G", "5,7 GHz", "5,6 ГГц", "5760"]),
        ("10GHz", ["10G", "10 GHz", "10368"]),
        (None, ["5300", "999999"]),
    ],
)
def test_a_band_is_recognised_by_any_of_its_names(band, names):
    assert {parse_frequency(name)[0] for name in names} == {band}


def test_a_band_edge_names_the_band_and_no_frequency():
    assert [parse_frequency(text)[1] for text in ("3500", "3501", "145")] == [None, 3501, None]


@pytest.mark.parametrize(("there", "km"), [("JO65FR", 1), ("JO65ER", 6), ("JO42LT", 396), ("IP62OA", 1302)])
def test_published_iaru_distances(there, km):
    assert int(distance("JO65FR", there)) + 1 == km


@given(locators, locators)
def test_distance_is_the_same_both_ways_and_within_half_the_globe(here, there):
    assert distance(here, there) == distance(there, here) <= 180 * 111.2


def test_look_alikes_fold_by_shape():
    assert fold("нк06 МОАВ raØсаа") == "HK06 MOAB RA0CAA"


@pytest.mark.parametrize(
    ("call", "home", "area"),
    [("RA4HAA", "RA4HAA", "4H"), ("RA4HAA/P", "RA4HAA", "4H"), ("RA4HAA/3", "RA4HAA", ""), ("UN/R9MAA", "R9MAA", "")],
)
def test_home_call_and_area_of_a_portable_call(call, home, area):
    assert (home_call(call), call_area(call)) == (home, area)


@pytest.mark.parametrize(
    ("call", "area"),
    [("R4HA", "4H"), ("UA4HAA", "4H"), ("UI4I", "4I"), ("OH4HAA", ""), ("UR4HA", ""), ("UN9MA", ""), ("JA0CAA", "")],
)
def test_only_a_russian_call_has_a_call_area(call, area):
    assert call_area(call) == area


@pytest.mark.parametrize(
    ("rank", "spellings"),
    [
        ("б/р", ["б/р", "БР", "без разряда"]),
        ("1", ["1", "I", "1 разряд", "1-й", "первый"]),
        ("3ю", ["3ю", "III юн.", "3 юношеский"]),
        ("КМС", ["кмс", "KMC", "кандидат в мастера спорта"]),
        ("МС", ["МС", "MC", "мастер спорта"]),
        (None, ["4", "Иванов", ""]),
    ],
)
def test_rank_spellings_are_normalised(rank, spellings):
    assert set(map(parse_rank, spellings)) == {rank}


@pytest.mark.parametrize(
    ("kind", "value", "spellings"),
    [
        ("rst", "-05", ["-5", "-05"]),
        ("zone", 5, ["5", "05", "005"]),
        ("locator", "LO44RG", ["LO44RG", "LO44RG55"]),
        ("square", "KO85", ["KO85", "KO85TS"]),
        ("field", "KO", ["KO", "KO85", "KO85TS"]),
        ("coordinates", "57N85O", ["57N85O", "57N085E", "57N 85O", "57 N 85 O", "57N850"]),
        ("word", "R1", ["R1"]),
        ("square", None, ["KO", "KO8", "ZZ85"]),
    ],
)
def test_exchange_values_are_normalised(kind, value, spellings):
    assert {parse_value(kind, text) for text in spellings} == {value}


def test_south_and_west_are_negative():
    assert [parse_coordinates(text) for text in ("57N85O", "34S58W", "57N")] == [(57, 85), (-34, -58), None]


def test_squares_and_fields_have_centres_too():
    assert (distance("KO85", "KO86"), distance("KO", "KP")) == (111.2, 1112)
