"""Tests for detecting encodings and file types, and for unpacking archives."""

import io
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robot.files.archives import unpack
from robot.files.decoding import decode, decoded_lines, split_lines
from robot.files.kinds import File, detect_kind
from robot.files.limits import LimitError
from robot.files.names import safe_name, sanitise_line
from tests.support.files import zipped


@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "koi8-r", "cp866"]
)
@pytest.mark.parametrize(
    "russian", ["Образцов, Иван, Ильич, 1970, КМС", "ПРИМЕРОВ ЮРИЙ ЯКОВЛЕВИЧ", "Щукин Пётр", "спасибо за тест"]
)
def test_one_russian_line_is_enough_to_detect_the_encoding(codec, russian):
    text = f"START-OF-LOG: 3.0\nOPERATORS: {russian}\n"
    assert decode(text.encode(codec)) == text


@pytest.mark.parametrize("codec", ["cp1251", "koi8-r", "cp866"])
@pytest.mark.parametrize("header", ["", "OPERATORS: Пробин, Яков, 1990, МС\n"])
@pytest.mark.parametrize(
    "line",
    [
        "QSO:\xa03650\xa0PH\xa02025-02-28\xa0\xa01205\xa0R0CAA\xa0{n}\xa0HK06",
        "QSO: 3650 PH 2025-02-28 1205 R0САА {n} НК06 RА0JВВ 7 АМ13",
        "QSО: 3650 РН 2025-02-28 1205 R0CAA {n} НК06",
    ],
)
def test_spacing_and_look_alikes_on_every_line_do_not_mislead(codec, header, line):
    text = header + "\n".join(line.format(n=n) for n in range(300))
    assert decode(text.encode(codec)) == text


def test_western_names_are_not_taken_for_russian():
    for text in ("NAME: Jörgen Påhlsén", "NAME: JÖRGEN\xa0MÄKI"):
        assert decode(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("codec", "call", "name"),
    [
        ("cp1250", "", "Jiří Ukázkovič"),
        ("cp1250", "", "Łukasz Próbczyński"),
        ("cp1250", "SP5ZZZ", "Łukasz Żółć"),
        ("cp1250", "OK1ZZZ", "Jan Zkušební"),
        ("cp1250", "S50ZZZ", "Ivo Vzorčnik"),
        ("cp1250", "HA5ZZZ", "Minta Győző"),
        ("cp1257", "YL2ZZZ", "Jānis Paraudziņš"),
        ("cp1252", "F5ZZZ", "Hélène Modèle"),
        ("cp1252", "", "Bjørn Prøve"),
        ("cp1252", "OK1ZZZ", "Åsa Måttö"),
    ],
)
def test_a_latin_code_page_is_detected_by_alphabet_and_then_by_call(codec, call, name):
    text = f"PCall={call}\nRName={name}\n"
    assert decode(text.encode(codec)) == text


def test_one_damaged_byte_does_not_garble_the_rest_of_utf8():
    assert decode("Jörgen Påhlsén, Пробин".encode() + b"\xff") == "Jörgen Påhlsén, Пробин\ufffd"


def test_lines_are_numbered_as_an_editor_would():
    assert split_lines("a\r\nb\rc\x0c\x85d\n\x00e\x1a") == ["a", "b", "c\x0c\x85d", "e"]
    assert split_lines("a\r\n\r\nb\rc\r\n") == ["a", "", "b", "c", ""]
    assert split_lines("a\r\r\nb") == ["a", "b"]


@pytest.mark.parametrize("codec", ["cp1251", "koi8-r", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("last", ["END-OF-LOG:", "Спасибо за связи"])
def test_a_long_file_keeps_every_line(codec, end, last):
    lines = ["NAME: Образцов Иван", *(f"QSO: {number}" for number in range(500)), last, ""]
    assert decoded_lines(end.join(lines).encode(codec)) == lines


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"hello\nstart-of-log: 2.0\n", "cabrillo"),
        (b"[WinContest]\n[REGITEST;1]\n", "edi"),
        (b"<adif_ver:5>3.1.0<eoh>\n", "adif"),
        (b"%PDF-1.7", "pdf"),
        (b"{\\rtf1 START-OF-LOG: 3.0", "word"),
        (zipped({"word/document.xml": b""}), "word"),
        (zipped({"xl/workbook.xml": b""}), "excel"),
        (b"\x89PNG\r\n", "picture"),
        (b"Rar!\x1a\x07", "rar"),
        (b"7z\xbc\xaf\x27\x1c", "7z"),
        (b" \n", "empty"),
    ],
)
def test_a_file_type_is_detected_by_content(data, kind):
    assert detect_kind(data) == kind


def test_unpacking_drops_folders_and_metadata_files():
    inner = zipped({"B.LOG": b"b"})
    outer = zipped({"../logs/A.LOG": b"a", "__MACOSX/._A.LOG": b"", "logs/": b"", "more.zip": inner})
    assert unpack([File("logs.zip", outer)]) == [File("A.LOG", b"a"), File("B.LOG", b"b")]


@pytest.mark.parametrize(
    ("code", "make"),
    [
        ("archive_too_big", lambda: zipped({"A.LOG": bytes(60_000_000)})),
        ("too_many_files", lambda: zipped({f"{n}.LOG": b"x" for n in range(201)})),
        ("archive_too_deep", lambda: zipped({"a.zip": zipped({"b.zip": zipped({"A.LOG": b"x"})})})),
    ],
)
def test_an_archive_past_a_limit_is_not_unpacked(code, make):
    file = File("logs.zip", make())
    tracemalloc.start()
    with pytest.raises(LimitError) as raised:
        unpack([file])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert raised.value.code == code
    assert peak < 5_000_000


def test_an_archive_that_lies_about_its_size_is_left_as_damaged():
    data = zipped({"A.LOG": bytes(30_000_000)}).replace((30_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    assert zipfile.ZipFile(io.BytesIO(data)).infolist()[0].file_size == 10
    assert unpack([File("logs.zip", data)]) == [File("logs.zip", data)]


@given(st.text())
def test_any_text_makes_a_harmless_name_and_a_single_line(text):
    assert "/" not in safe_name(text)
    assert safe_name(text)[0] not in ".-"
    assert len(sanitise_line(text).splitlines()) <= 1
    assert "\x1b" not in sanitise_line(text)
