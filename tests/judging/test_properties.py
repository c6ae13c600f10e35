import json
import random

from hypothesis import given, settings
from hypothesis import strategies as st

from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation
from robot.judging.crosscheck import pairing
from robot.judging.export import results_json
from robot.regulation.loading import shipped_rule_names
from tests.support.logs import DFO, Judged, dfo, rules_named

CALLS = ["R0CAA", "R0CAB", "R0JBB", "R0LCC"]
# With so few values, several lines often compete for one partner line.
qsos = st.builds(
    "{} 12{} {} {} {} HK06".format,
    st.sampled_from([3650, 3650, 7080]),
    st.sampled_from([28, 29, 30, 31, 34, 59, "xx"]),
    st.integers(1, 3),
    st.sampled_from([*CALLS, "R0CXX"]),
    st.integers(1, 3),
)
crowded = st.tuples(*[st.lists(qsos, max_size=10)] * len(CALLS)).map(
    lambda logs: [dfo(call, "HK06", "1850 1200 9 R0ZZZ 1 HK06", *log) for call, log in zip(CALLS, logs, strict=True)]
)


def as_bytes(judged):
    return b"".join(results_json(judged.results))


def simulated(name, seed, fault_rate):
    stations = Simulation(rules_named(name), seed, fault_rate).run(stations=8, qsos_each=20)
    return stations, [file for station in stations for file in log_files(station, rules_named(name))]


@given(crowded, st.randoms())
def test_the_order_of_files_never_changes_a_byte(files, shuffler):
    assert as_bytes(Judged(DFO, *files)) == as_bytes(Judged(DFO, *shuffler.sample(files, len(files))))


@settings(max_examples=200)
@given(crowded)
def test_pairs_are_mutual_and_a_scoring_line_agrees_with_its_partner(files):
    for line in (line for result in Judged(DFO, *files).results.entries for line in result.lines):
        assert line.partner is None or line.partner.partner is line
        if line.verdict == "ok":
            mine, theirs = line.qso, line.partner.qso
            assert (mine.call, mine.band, mine.sent) == (line.partner.own, theirs.band, theirs.received)
            assert (theirs.call, theirs.sent) == (line.own, mine.received)
            assert abs(line.minute - line.partner.minute) <= 2
        else:
            assert line.points == 0


@settings(max_examples=200)
@given(crowded)
def test_the_fast_path_of_pairing_changes_no_result(monkeypatch, files):
    expected = as_bytes(Judged(DFO, *files))
    with monkeypatch.context() as patch:
        patch.setattr(pairing, "_pair_exact_matches", lambda *arguments: None)
        assert as_bytes(Judged(DFO, *files)) == expected


@given(st.sampled_from(shipped_rule_names()), st.integers(0, 10**6))
def test_every_line_gets_exactly_one_verdict_in_any_order(name, seed):
    _, files = simulated(name, seed, fault_rate=0.4)
    results = as_bytes(Judged(name, *files))
    rows = [row for entry in json.loads(results)["entries"] for row in entry["qsos"]]
    lines = [
        (file.name, number)
        for file in files
        for number, line in enumerate(file.data.split(b"\n"), 1)
        if line.startswith(b"QSO:") or line[:6].isdigit()
    ]
    assert sorted((row["file"], row["line"]) for row in rows) == sorted(lines)
    assert all(row["verdict"] for row in rows)
    assert as_bytes(Judged(name, *random.Random(seed).sample(files, len(files)))) == results


@given(st.sampled_from(shipped_rule_names()), st.integers(0, 10**6))
def test_nobody_is_blamed_in_a_contest_without_mistakes(name, seed):
    stations, files = simulated(name, seed, fault_rate=0)
    judged = Judged(name, *files)
    verdicts = {verdict for station in stations for verdict in judged.verdicts(station.call)}
    assert {"ok"} <= verdicts <= {"ok", "dupe", "no_log", "not_claimed"}
