"""Tests for choosing among the fields and records that logging programs put into an ADIF file."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robot.admission.replacements import offer_replacements
from robot.files.kinds import File
from robot.radio.exchange import ABSENT, MISSING
from tests.support.adif import adif, adif_record
from tests.support.command import run_command
from tests.support.logs import DFO, codes, read, reviewed, rules_named

TYPED = {"STX_STRING": "1 HK06", "SRX_STRING": "7 AM13"}


def only_qso(rules, own="R0CQA", call="R0JQB", **fields):
    (qso,) = read(rules, adif(own, adif_record(own, call, **fields))).qsos
    return qso


def test_a_constant_typed_serial_gives_way_to_the_counter():
    records = [adif_record("R0CQA", "R0JQB", STX=serial, **TYPED) for serial in "123"]
    assert [qso.sent for qso in read(DFO, adif("R0CQA", *records)).qsos] == [(1, "HK06"), (2, "HK06"), (3, "HK06")]


def test_changing_typed_serials_outrank_the_counter():
    records = [adif_record("R0CQA", "R0JQB", STX=f"4{serial}", STX_STRING=f"{serial} HK06") for serial in "12"]
    assert [qso.sent[0] for qso in read(DFO, adif("R0CQA", *records)).qsos] == [1, 2]


def test_a_counter_of_zero_is_no_serial():
    assert only_qso(DFO, SRX="0", SRX_STRING="AM13").received == (MISSING, "AM13")


@pytest.mark.parametrize(
    ("call", "counter", "expected"), [("R3QB", "0", "MA"), ("R3QB", "12", "MA"), ("K1QB", "12", 12)]
)
def test_only_a_russian_station_sends_its_oblast_instead_of_a_serial(call, counter, expected):
    qso = only_qso("rdxc", call, call, STX=counter, MY_STATE="MA", SRX=counter, STATE="MA")
    assert [[value for value in side if value not in (ABSENT, "59")] for side in (qso.sent, qso.received)] == [
        [expected]
    ] * 2


@pytest.mark.parametrize("name", ["RDA", "ARRL_SECT", "COMMENT", "APP_ANY_LOGGER_AREA"])
def test_a_district_is_recognised_in_any_field(name):
    others = {"GRIDSQUARE": "PO30", "MY_RIG": "FT-60", name: "AM-13", f"MY_{name}": "HK-06"}
    qso = only_qso(DFO, STX="1", SRX="7", **others)
    assert (qso.sent, qso.received) == ((1, "HK06"), (7, "AM13"))


def test_two_different_districts_are_not_chosen_between():
    assert only_qso(DFO, SRX="7", RDA="AM-13", COMMENT="AM14").received == (7, MISSING)


def test_a_whole_logbook_is_read_for_the_days_of_the_contest():
    older = [adif_record("R0CQA/P", "DL1QQ", QSO_DATE="20240601", **TYPED)] * 3
    log = read(DFO, adif("export", *older, adif_record("R0CQA", "R0JQB", **TYPED)))
    assert (log.call, [qso.call for qso in log.qsos], codes(log)) == ("R0CQA", ["R0JQB"], ["other_days_skipped"])


def test_a_log_with_the_wrong_date_throughout_keeps_its_qsos():
    assert only_qso(DFO, QSO_DATE="20240228", **TYPED).call == "R0JQB"


@pytest.mark.parametrize(
    ("sent", "reason"), [("1", "не видно, откуда вы работали"), ("1 MO01", "за пределами ДФО")], ids=["none", "Moscow"]
)
def test_check_gives_the_true_reason_for_a_check_log(tmp_path, sent, reason):
    (path := tmp_path / "R0CQA.adi").write_bytes(adif("R0CQA", adif_record("R0CQA", "R0JQB", STX_STRING=sent)).data)
    assert reason in run_command("check", "--rules", DFO, "--language", "ru", path).out


def test_check_gives_the_advice_and_the_attachment_of_the_receipt(tmp_path):
    (path := tmp_path / "R0CQA.adi").write_bytes(adif("R0CQA", adif_record("R0CQA", "R0JQB", **TYPED)).data)
    text = run_command("check", "--rules", DFO, "--language", "ru", path).out
    assert "робот перенёс ваши связи в нужный формат" in text
    assert "QSO: 3650 PH 2025-02-28 1203 R0CQA 001 HK06 R0JQB 007 AM13" in text


def exchange_fields(form, counter, prefix, serial, district):
    """Return one side's exchange in one of the ways that programs write it."""
    return [
        {f"{counter}_STRING": f"{serial:03} {district}"},
        {f"{counter}_STRING": f"59 {serial:03}{district}", counter: "0"},
        {f"{counter}_STRING": district, counter: str(serial)},
        {f"{prefix}CNTY": f"{district[:2]}-{district[2:]}", counter: str(serial)},
    ][form]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(st.tuples(st.integers(1, 999), st.from_regex(r"\A(AM|PK|SL)[0-9]{2}\Z")), min_size=1, max_size=5),
    st.tuples(st.integers(0, 3), st.integers(0, 3)),
    st.sampled_from(["utf-8", "cp1251"]),
    st.randoms(use_true_random=False),
)
def test_any_export_is_read_and_converted_with_the_same_exchanges(copied, forms, encoding, random):
    text = ""
    for serial, received in enumerate(copied, 1):
        fields = exchange_fields(forms[0], "STX", "MY_", serial, "HK06") | {"NAME": "Пётр", "GRIDSQUARE": "PO30"}
        fields |= exchange_fields(forms[1], "SRX", "", *received)
        tags = adif_record("R0CQA", "R0JQB", **fields).split("<")[1:-1]
        random.shuffle(tags)
        text += "<" + "<".join(tags) + "<EOR>\n"
    log = read(DFO, file := File("R0CQA.adi", text.encode(encoding)))
    _, (converted,) = offer_replacements(reviewed(DFO, file).findings, rules_named(DFO), logs=[log])
    expected = [((serial, "HK06"), received) for serial, received in enumerate(copied, 1)]
    assert [(qso.sent, qso.received) for qso in log.qsos] == expected
    assert [(qso.sent, qso.received) for qso in read(DFO, converted).qsos] == expected
