"""Property tests: the parsers handle any damaged log or email, and drop no line without reporting it."""

import re

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from robot.admission.subject import read_subject
from robot.demo.mail_client import compose_email
from robot.files.kinds import File
from robot.logs.edi_record import RecordReader
from robot.logs.qso import reading
from robot.mail.incoming import parse_email
from tests.support.fuzz_targets import TARGETS
from tests.support.logs import DFO, SAMARA, cabrillo, edi, read, rules_named

junk = st.text("0123456789 -/.;:?ARHKJBМНК\t", max_size=12)


@st.composite
def damaged(draw, text):
    """Draw a copy of the text with up to three pieces replaced by junk."""
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(junk) + text[at + draw(st.integers(0, 8)) :]
    return text


@given(st.lists(damaged("3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13"), max_size=8))
def test_each_cabrillo_line_is_read_or_reported(lines):
    log = read(DFO, cabrillo("R0CAA", "HK06", [f"QSO: {line}" for line in lines]))
    assert [qso.line for qso in log.qsos] == list(range(6, 6 + len(lines)))
    named = {finding.line + offset for finding in log.findings for offset in range(finding.count)}
    assert {qso.line for qso in log.qsos if qso.unread} <= named
    assert all(qso.call and qso.sent and qso.received for qso in log.qsos if qso.readable)


@given(st.lists(damaged("241109;1705;R4HBB;1;59;001;57;012;;LO43RB;;;;;"), max_size=8))
def test_each_edi_record_is_read_or_reported(records):
    log = read(SAMARA, edi("R4HAA", "LO43RA", *records))
    accounted = {qso.line for qso in log.qsos if qso.readable} | {
        finding.line + offset for finding in log.findings for offset in range(finding.count)
    }
    assert accounted >= {number for number, record in enumerate(records, 11) if record.strip("; \t")}


@given(
    serials=st.tuples(st.integers(1, 8999), st.integers(1, 8999)),  # `599001` is 599 and 001
    forms=st.tuples(*[st.sampled_from(["{n} {d}", "59 {n} {d}", "{n:03}{d}", "59{n:03} {d}", "{d} {n:04}"])] * 2),
    tail=st.sampled_from(["", " 0", " 1"]),
)
def test_any_serial_in_any_form_is_read_as_written(serials, forms, tail):
    tail = tail if forms[0] == forms[1] else ""  # otherwise `59 HK06 1` would be ambiguous
    assume(forms[0] == forms[1] or not any(45 <= serial <= 599 for serial in serials))  # it could be a report
    sent, received = (form.format(n=n, d="HK06") for form, n in zip(forms, serials, strict=True))
    (qso,) = read(
        DFO, cabrillo("R0CAA", "HK06", [f"QSO: 3650 PH 2025-02-28 1205 R0CAA {sent} R0JBB {received}{tail}"])
    ).qsos
    assert (qso.sent[0], qso.received[0]) == serials


@given(st.text("абвгд .,!()", max_size=20), st.sampled_from(["R0CAA SOAB", "soab r0caa", "R0САА/SОАВ"]))
def test_extra_words_do_not_spoil_a_subject(noise, core):
    assert read_subject(f"{noise} {core} {noise}", "R0CAA", ["R0CAA"], rules_named(DFO)) == ("SOAB", [])


@given(st.binary(min_size=1), st.text("абв XYZ0189-_()'№;=%", min_size=1, max_size=90))
def test_an_attachment_survives_a_round_trip_through_email(data, stem):
    file = File(re.sub(" +", " ", f"a{stem}.log"), b"log" + data)
    email = compose_email("a@example.org", "b@example.org", "subject", "", [file])
    assert parse_email(email.as_bytes()).files == [file]


@settings(max_examples=200)
@given(st.sampled_from(sorted(TARGETS)), st.data())
def test_damaged_input_never_crashes_a_parser(name, data):
    target, seeds = TARGETS[name]
    seed = data.draw(st.sampled_from(seeds))
    at = data.draw(st.integers(0, len(seed)))
    assert target(seed[:at] + data.draw(st.binary(max_size=20)) + seed[at + data.draw(st.integers(0, 30)) :]) != ""


@settings(max_examples=200)
@given(st.lists(damaged("3650 PH 2025-02-28 1205 R0CAA 59 021 HK06 R0JBB 59 007 AM13"), max_size=6))
def test_reading_by_columns_changes_no_line(monkeypatch, lines):
    file = cabrillo("R0CAA", "HK06", [f"QSO: {line}" for line in lines])
    expected = read(DFO, file)
    with monkeypatch.context() as patch:
        patch.setattr(reading, "_ambiguous_rows", lambda group, log_layout: range(len(group.qsos)))
        assert read(DFO, file).qsos == expected.qsos


@settings(max_examples=300)
@given(
    st.sampled_from([SAMARA, "omsk-vhf-2021"]),
    st.sampled_from(["59;001;57;012;", "59;001;57;012;43", "35;001;43;012;", "59;35001;57;43012;"]),
    st.data(),
)
def test_reading_by_columns_changes_no_record(monkeypatch, rules, numbers, data):
    records = data.draw(st.lists(damaged(f"241109;1705;R4HBB;1;{numbers};LO43RB;;;;;"), max_size=2))
    file = edi("R4HAA", "LO43RA", *records)
    expected = read(rules, file)
    with monkeypatch.context() as patch:
        patch.setattr(RecordReader, "_read_by_columns", lambda *arguments: ())
        by_record = read(rules, file)
    assert by_record.qsos == expected.qsos
    assert [finding.code for finding in by_record.findings] == [finding.code for finding in expected.findings]
