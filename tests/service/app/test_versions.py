"""Stored digests depend on data only, so that a change to the code does not look like a change to a contest."""

from decimal import Decimal

import pytest
from msgspec import Struct, field
from msgspec.structs import replace

from robot.radio.bands import Band
from robot.regulation.loading import find_rules, read_rules, shipped_rule_names
from robot.service.app.versions import settings_digest
from robot.service.publishing.drafting import encode_plain_data


class Original(Struct, kw_only=True):
    title: str
    points: Decimal = Decimal(1)


class Refactored(Struct, kw_only=True):
    points: Decimal = Decimal(1)
    heading: str = field(name="title")
    new_key: int = 5
    new_table: dict[str, str] = {}


def test_new_names_and_new_keys_at_their_defaults_keep_the_digest():
    original, refactored = Original(title="Cup", points=Decimal(2)), Refactored(heading="Cup", points=Decimal(2))
    assert settings_digest(original) == settings_digest(refactored)


@pytest.mark.parametrize("change", [{"heading": "Open"}, {"points": Decimal("1.5")}, {"new_table": {"a": "b"}}])
def test_a_changed_value_changes_the_digest(change):
    settings = Refactored(heading="Cup")
    assert settings_digest(replace(settings, **change)) != settings_digest(settings)


def test_the_format_of_the_settings_digest_is_fixed():
    assert settings_digest(Original(title="Кубок", points=Decimal("1.5"))) == "9756d25a1069a291"


def test_each_shipped_rule_file_has_its_own_digest(tmp_path):
    digests = {settings_digest(read_rules(find_rules(name, tmp_path))) for name in shipped_rule_names()}
    assert len(digests) == len(shipped_rule_names())


def test_the_format_of_result_summaries_is_fixed():
    assert (
        encode_plain_data(("ranked", 2, [("д'Арк", None), (Band("80m"),)]))
        == """('ranked', 2, [("д'Арк", None), ('80m',)])"""
    )


def test_an_object_cannot_enter_a_result_summary():
    with pytest.raises(TypeError):
        encode_plain_data([Original(title="Cup")])
