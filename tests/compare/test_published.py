"""Tests of reading published tables in the formats that people use."""

import io
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from robot.compare.published import read_published
from robot.language import UsageError

SCORES = [("R0CAA", 12606), ("R0JBB/P", Decimal("472.5"))]


def read(text, encoding="utf-8"):
    return [(row.call, row.score) for row in read_published(text.encode(encoding), "table.csv")]


@pytest.mark.parametrize(
    "text",
    [
        "call,score\nR0CAA,12606\nr0jbb/p,472.5\n",
        'Call,Points 80m,Points 40m,Mult,Total\r\nR0CAA,1,2,3,"12,606"\r\nR0JBB/P,1,2,3,472.5',
        "Итоги чемпионата, 2025 год;;\n;;\nМесто;Позывной;Результат\n1;R0САА;12 606\n2;R0JBB/P;472,5\n",
        "Позывной\tЗаявленный результат\tОчки\nR0CAA\t1\t12.606\nR0JBB/P\t1\t472,50\n",
        "Участник;Позывной;Всего связей;Итого очков;Итоговое место\nПробин;R0CAA;5;12606;1\nЛи;R0JBB/P;4;472,5;2",
        "SOAB\n№;Позывной;Очки\n1;R0CAA;12606\n\nMOAB\n№;Команда;Позывной;QSO;Очки\n1;Волна;R0JBB/P;7;472,5",
        "Позывной;Очки\nГруппа SOAB;\nR0CAA (Пробин);12606\nГруппа MOAB;\nR0JBB/P*;472,5\nГлавный судья;Эскизов",
        "Позывной;Подтверждено;;Заявлено;\n;QSO;очки;QSO;очки\nR0CAA;1;12606;2;3\nR0JBB/P;1;472,5;2;3",
        ";Подтверждено;;Заявлено;\nПозывной;QSO;очки;QSO;очки\nR0CAA;1;12606;2;3\nR0JBB/P;1;472,5;2;3",
        "Позывной;Очки\nR0CAA;12606.000\nR0JBB/P;472.500\nКомандный зачёт\nСостав;Очки\nR0CAA;99999",
        "Пoзыв-ной;Очки;Рез-т\nR0CAA (оп. R0CZZ);1;12606\nR0JBB/P op. R0JZZ;1;472,5\nГлавный судья;R0LZZ",
        "SOAB;;;;MOAB\n№;Позывной;Очки;;№;Позывной;Очки\n1;R0CAA;12606;;1;R0JBB/P;472,5\nСекретарь;R0LZZ;1 кат.",
        "Позывной;Тренер;Позывной;Очки\nR0CAA;Ли;R0CZZ;12606\nR0JBB/P;Ли;R0CZZ;472,5",
        'sep=;\nПозывной;"Резуль-\nтат"\nR0CAA;1,2606E+04\nR0JBB/P;472,5',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_reads_csv_layouts_and_encodings(text, encoding):
    assert read(text, encoding) == SCORES


def test_reads_the_visible_sheets_of_a_workbook():
    book = Workbook()
    book.active.append(["Протокол соревнований"])
    for name, (call, score) in zip(("SOAB", "MOAB", "черновик"), [*SCORES, ("R0CAA", 1)], strict=True):
        sheet = book.create_sheet(name)
        for row in (["Группа", name], [], [None, "Место", "Позывной", "Результат"], [None, 1, call, float(score)]):
            sheet.append(row)
    sheet.sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    rows = read_published(saved.getvalue(), "table.xlsx")
    assert [(row.call, row.score) for row in rows] == SCORES
    assert (rows[1].sheet, rows[1].row) == ("MOAB", 4)
    with pytest.raises(UsageError, match="damaged"):
        read_published(saved.getvalue()[:-40], "table.xlsx")


def test_a_station_without_a_score_is_still_listed():
    assert read("Call;Score\nR0CAA;5²\nR0JBB;DQ\nR0LCC\n") == [("R0CAA", 5), ("R0JBB", None), ("R0LCC", None)]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no column of calls"),
        (b"R0CAA;5\nR0JBB;6", "no column of calls"),
        (b"Call;Claimed score\nR0CAA;5", "no final scores"),
        (b"%PDF-1.4", "Save it as XLSX or CSV"),
        (b"\xd0\xcf\x11\xe0" + "Workbook".encode("utf-16-le"), "Save it as XLSX or CSV"),
    ],
)
def test_an_unreadable_table_reports_the_cause(data, cause):
    with pytest.raises(UsageError, match=cause):
        read_published(data, "table")


@given(st.lists(st.sampled_from(["Call", "Очки", "R0CAA", "1,5", "1.000", "1E99", ";", ",", "\n", '"', " ", "-"])))
def test_any_text_is_read_or_refused(parts):
    try:
        assert read("Call;Score\n" + "".join(parts))
    except UsageError as error:
        assert "table.csv" in str(error)


@pytest.mark.parametrize("order", [1, -1])
def test_the_call_used_in_the_contest_is_preferred_to_the_personal_one(order):
    rows = [("Личный позывной", "Позывной в соревнованиях"), ("RA3QQA", "R3Q")]
    text = "\n".join(";".join([*row[::order], score]) for row, score in zip(rows, ("Результат", "12"), strict=True))
    assert [row.call for row in read_published(text.encode(), "table.csv")] == ["R3Q"]
