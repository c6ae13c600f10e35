"""Who counts as a prize winner in a question, and how often the questions judge the contest again."""

import gc

import pytest

from robot.files.kinds import File
from robot.garbage import gc_paused
from robot.judging.model import Line
from robot.judging.suggestions import prize_questions
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.judging.suggestions.prize_questions import find_prize_questions
from robot.judging.suggestions.trials import changed_prize_winners, suggest_corrections
from tests.support.logs import DFO, Judged, round_robin

NO_RANK = {"operators": ["Образцов, Иван, Ильич, 1970"]}
PODIUM = {"R0CAA": ("HK06", 8), "R0CBB": ("HK06", 6), "R0CCC": ("HK06", 4)}


@pytest.mark.parametrize(("district", "messages"), [("AM13", ["prizes.team_eligibility"]), ("HK06", [])])
def test_a_missing_rank_is_asked_about_if_the_result_counts_for_a_team_with_a_prize(district, messages):
    results = Judged(DFO, *round_robin(PODIUM | {"R0JDD": (district, 0, NO_RANK)})).results
    assert [question.text.key for question in find_prize_questions(results, [])] == messages


def with_wrong_clocks(count):
    """Return the results of a contest in which the best station and `count` others have wrong clocks, all different."""
    others = {f"R0C{first}{second}": ("HK06", 0) for first in "DEFGHI" for second in "ABCDEFGHIJ"}
    logs = round_robin(PODIUM | others)
    for number, index in enumerate([0, *range(3, 3 + count)]):
        name, data = logs[index].name, logs[index].data
        logs[index] = File(name, data.replace(b"-28 12", f"-28 {11 - number:02}".encode()))
    return Judged(DFO, *logs).results


def test_many_suggestions_take_few_trials_and_the_winner_is_still_asked_about(monkeypatch):
    results, trials = with_wrong_clocks(10), []
    suggestions = suggest_corrections(results)
    monkeypatch.setattr(
        prize_questions, "changed_prize_winners", lambda *args: trials.append(args) or changed_prize_winners(*args)
    )
    questions = find_prize_questions(results, suggestions)
    assert len({suggestion.call for suggestion in suggestions}) == 11
    assert len(trials) <= 8
    assert "R0CAA" in [question.call for question in questions]


def test_stations_that_were_not_tried_share_one_question(monkeypatch):
    monkeypatch.setattr(prize_questions, "_MAX_STATIONS_TRIED", 0)
    results = with_wrong_clocks(1)
    (question,) = find_prize_questions(results, suggest_corrections(results))
    assert question.text.params["calls"] == ["R0CAA", "R0CDA"]


def count_lines_in_memory():
    return sum(type(item) is Line for item in gc.get_objects())


def test_a_trial_frees_its_lines_without_the_garbage_collector():
    results = with_wrong_clocks(0)
    suggestions = suggest_corrections(results)
    with gc_paused():
        before = count_lines_in_memory()
        assert changed_prize_winners(results, suggestions)
        assert count_lines_in_memory() == before


def test_closed_results_are_freed_after_they_were_searched_for_warnings():
    logs = round_robin(PODIUM)
    with gc_paused():
        before, results = count_lines_in_memory(), Judged(DFO, *logs).results
        find_warnings(results)
        assert count_lines_in_memory() > before
        results.close()
        del results
        assert count_lines_in_memory() == before
