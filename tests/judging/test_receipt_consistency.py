"""Judging does what the receipt told the entrant to expect."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from robot.admission.batch import read_files
from robot.admission.selection import choose_filings
from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation
from robot.files.decoding import decode
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.regulation.findings import UNREADABLE
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, reviewed, rules_named

# The findings whose messages say that a line is not read, will not be confirmed or will not count.
LOST_QSO_CODES = {*UNREADABLE, "qso_odd_value", "not_allowed", "out_of_period", "not_claimed"}
TYPOS = ["", "?", "X", "59", "0O1", "001", "2359", "-07", "5300", "432", "CW", "R0ZZZ/M", "LO43RA55", "HK", "A B"]


@st.composite
def contests(draw):
    """Generate a faultless contest, then add typos to the first station's file: in a line, a column or the header."""
    rules = rules_named(draw(st.sampled_from([DFO, AMUR, SAMARA, OMSK, "nrau-baltic-cw-2022"])))
    stations = Simulation(rules, draw(st.integers(0, 30)), 0).run(stations=4, qsos_each=6)
    mine, *others = (log_files(station, rules) for station in stations if station.contacts)
    lines = [re.split(r"( +|[;=])", line) for line in decode(mine[0].data).splitlines()]
    qsos = [line for line in lines if line[0] == "QSO:" or line[0].isdigit()]
    for _ in range(draw(st.integers(0, 3))):
        typo, column = draw(st.sampled_from(TYPOS)), 2 * draw(st.integers(1, 12))
        for line in draw(st.sampled_from([qsos, qsos[:1], qsos[-1:], [draw(st.sampled_from(lines))]])):
            line[min(column, len(line) - 1)] = typo
    mistyped = File(mine[0].name, "\n".join(map("".join, lines)).encode())
    return rules, [mistyped, *mine[1:]], [file for files in others for file in files]


@settings(max_examples=300)
@given(contests())
def test_judging_does_what_the_receipt_says(contest):
    rules, mine, others = contest
    stations = {log.call for log in read_files(mine, rules).logs}
    checked = reviewed(rules, *mine)
    results = judge_filings(choose_filings(read_files([*mine, *others], rules).logs, rules).filings, rules)
    if checked.claim is None or len(stations) > 1:
        return
    claim = checked.claim
    result = next((candidate for candidate in results.entries if candidate.entry.call == claim.entry.call), None)
    if checked.status == "refused":  # the receipt says that the log confirms its partners only if it does
        assert (result and result.status) == ("checklog" if checked.logs or checked.refused_check_logs else None)
        return

    assert result.entry.category_id == claim.entry.category_id
    verdicts = {(line.file, line.qso.line): line.verdict for line in result.lines}
    for finding in claim.entry.findings:
        if finding.code in LOST_QSO_CODES:
            assert verdicts.get((finding.file, finding.line)) != "ok", finding
    for line in claim.lines:
        verdict = verdicts[line.file, line.qso.line]
        if line.verdict not in ("ok", "dupe", "repeated_serial"):  # the receipt reports these two only as possible
            assert verdict != "ok"
        elif line.verdict == "ok":  # the receipt has reported every fault of the line itself
            assert verdict not in ("unreadable", "not_claimed", "out_of_period", "dupe", "repeated_serial")
    assert [deduction.percent for deduction in result.score.deductions] == [
        deduction.percent for deduction in claim.score.deductions
    ]
    if all((line.verdict == "ok") == (verdicts[line.file, line.qso.line] == "ok") for line in claim.lines):
        assert result.score.total == claim.score.total or rules.checking.credits
