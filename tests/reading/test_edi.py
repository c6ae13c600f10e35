import pytest

from robot.admission.batch import read_files
from robot.files.kinds import File
from tests.support.logs import OMSK, SAMARA, codes, edi, read, reviewed, rules_named

CLEAN = "241109;1705;R4HBB;1;59;001;57;012;;LO43RB;5;;N;N;"


def meaning(log):
    return [(qso.minute, qso.band, qso.call, qso.sent, qso.received, qso.readable) for qso in log.qsos]


def log_of(*records, **keys):
    return read(SAMARA, edi("R4HAA", "LO43RA", *records, **keys))


def test_a_clean_record():
    assert meaning(log_of(CLEAN)) == [(28852865, "144MHz", "R4HBB", ("59", 1, "LO43RA"), ("57", 12, "LO43RB"), True)]


@pytest.mark.parametrize(
    "record",
    [
        "241109;1705;R4HBB;1;59;001;57;012;;LO43RB;999;;;;D;",
        "20241109;1705;r4hbb;;59;1;57;0012;;lo43rb",
        " 241109 ; 1705 ; R4НВВ ; 6 ; 59 ; 001 ; 57 ; 012 ; ; LО43RВ ;;;;;",
        "241109;1705;R4HBB;1;59001;;57012;;;LO43RB;;;;;",
        "241109;1705;R4HBB;1;59;001;57;012 LO43RB;;;;;;;",
    ],
)
def test_untidy_records_mean_the_same(record):
    log = log_of(record, ";;;;;;;;;;;;;;")
    assert meaning(log) == meaning(log_of(CLEAN))


def test_an_untidy_header():
    text = "[WinContest]\nVersion=1\n[REGITEST;1]\n"
    text += f"pcall: r4haa\nPWWLO=lo43ra\nPExch=junk\nPBAND=145\n[QSORecords;0]\n{CLEAN}"
    log = read(SAMARA, File("log.txt", text.encode()))
    assert (log.call, meaning(log), codes(log)) == ("R4HAA", meaning(log_of(CLEAN)), [])


@pytest.mark.parametrize(
    ("record", "code"),
    [
        ("241109;1705;R4HBB;1;59;001", "qso_columns"),
        ("241139;1705;R4HBB;1;59;001;57;012;;LO43RB;;;;;", "qso_date"),
        ("241109;1705;R4HBB;1;59;001;;;;;;;;;", "qso_no_received"),
        ("241109;1705;R4HBB;1;59;001;57;012;;;;;;;", "qso_cut_short"),
        ("241109;1705;;1;59;001;57;012;;LO43RB;;;;;", "qso_call"),
    ],
)
def test_a_bad_record_is_kept_and_its_cause_named(record, code):
    log = log_of(CLEAN, record)
    assert [qso.readable for qso in log.qsos] == [True, False]
    assert [(found.code, found.line) for found in log.findings] == [(code, 12)]


def test_a_spoiled_entry_is_not_claimed():
    checked = reviewed(SAMARA, edi("R4HAA", "LO43RA", CLEAN, "241109;1706;ERROR;;;002;;;;;0;;;;"))
    assert [line.verdict for line in checked.claim.lines] == ["ok", "not_claimed"]


def test_a_file_cut_short_is_noticed():
    file = edi("R4HAA", "LO43RA", CLEAN, CLEAN)
    assert codes(read(SAMARA, File(file.name, file.data[: -len(CLEAN) - 2]))) == ["records_missing"]


def test_several_bands_in_one_file():
    data = edi("R4HAA", "LO43RA", CLEAN).data + edi("R4HAA", "LO43RA", CLEAN, band="435 MHz").data
    assert [log.band for log in read_files([File("a.edi", data)], rules_named(SAMARA)).logs] == ["144MHz", "432MHz"]


def test_a_file_without_a_band_is_refused():
    checked = reviewed(SAMARA, edi("R4HAA", "LO43RA", CLEAN, PBand="UHF"))
    assert (checked.status, "no_band" in codes(checked)) == ("refused", True)


@pytest.mark.parametrize(("digit", "rank"), [("5", "МС"), ("4", "КМС"), ("3", "1"), ("2", "2"), ("1", "3")])
def test_ua4nal_counts_ranks_upwards(digit, rank):
    (person,) = log_of(CLEAN, nalOpName1="Пробин;Яков;Ильич", nalOpRazr1=digit).operators
    assert (person.name, person.rank) == ("Пробин Яков Ильич", rank)


def test_an_age_is_in_the_exchange_fields_or_else_in_the_reports():
    in_exchange = edi("R9MAA", "MO64RA", "211218;1400;R9MBB;1;59;001;59;002;15;MO65RG", PExch="50")
    in_reports = edi("R9MAA", "MO64RA", "211218;1400;R9MBB;1;50;001;15;002;;MO65RG")
    for file in (in_exchange, in_reports):
        (qso,) = read(OMSK, file).qsos
        assert (qso.sent, qso.received) == ((50, 1, "MO64RA"), (15, 2, "MO65RG"))
