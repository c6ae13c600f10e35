"""`logrobot season` adds up the results of several contests."""

import json
import random
import re
from pathlib import Path

import openpyxl
import pytest

from robot.season.rounds import read_rounds
from robot.season.standings import SeasonRules, season_standings
from tests.support.files import pdf_text
from tests.support.world import LOGS

RECIPES = re.findall("^logrobot (season .*)", (Path(__file__).parents[2] / "docs/seasons.md").read_text("utf-8"), re.M)


def write_round(folder, clubs=(), **standings):
    """Write a `results.json` with these scores by standing, and these (name, score) rows of clubs, best first."""
    tables = [
        {
            "id": name,
            "rows": [
                {"place": 1 + sum(other > score for other in scores.values()), "name": call, "score": score}
                for call, score in scores.items()
            ],
        }
        for name, scores in standings.items()
    ]
    if clubs:
        rows = [{"place": place, "name": name, "score": score} for place, (name, score) in enumerate(clubs, 1)]
        tables.append({"id": "CLUBS", "rows": rows})
    entries = [{"call": call, "category": name} for name, scores in standings.items() for call in scores]
    folder.mkdir()
    (folder / "results.json").write_text(json.dumps({"format": 1, "entries": entries, "standings": tables}), "utf-8")
    return folder


def totals(folder, standing="SO"):
    standings = json.loads((folder / "season.json").read_bytes())["standings"]
    rows = next(each["rows"] for each in standings if each["id"] == standing)
    return [(row["place"], row["name"], row["score"]) for row in rows]


@pytest.fixture
def months(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_round(tmp_path / "january", [("Звезда", 50), ("Маяк", 9)], SO={"R0CAA": 30, "R3KLM": 20, "UA9XYZ": 20})
    write_round(tmp_path / "february", [('"ЗВЕЗДА"', 5)], SO={"R3KLM": 15, "R0CAA": 10.5})
    write_round(tmp_path / "march", SO={"R0CA": 40, "R3KLM": 5}, MO={"UA9XYZ": 7})
    return ["january", "february", "march"]


@pytest.mark.parametrize(
    ("recipe", "expected"),
    list(
        zip(
            RECIPES,
            [
                [(1, "R0CAA", 40.5), (2, "R0CA", 40), (2, "R3KLM", 40), (4, "UA9XYZ", 20)],
                [(1, "R0CAA", 40.5), (2, "R0CA", 40), (3, "R3KLM", 35), (4, "UA9XYZ", 20)],
                [(1, "R3KLM", 1791.67), (2, "R0CAA", 1700), (3, "R0CA", 1000), (4, "UA9XYZ", 666.67)],
                [(1, "R3KLM", 61), (2, "R0CAA", 43), (3, "R0CA", 25), (4, "UA9XYZ", 18)],
                [(1, "R0CA", 80.5), (2, "R3KLM", 40), (3, "UA9XYZ", 20)],
            ],
            strict=True,
        )
    ),
)
def test_each_recipe_in_the_manual(logrobot, months, recipe, expected):
    assert logrobot(*recipe.split()).status == 0
    assert totals(Path("season")) == expected


def test_clubs_changes_and_every_document(logrobot, months):
    printed = logrobot("season", *months, "--out", "out", "--best", 2, "--title", "Кубок <года>").out
    assert totals(Path("out"), "CLUBS") == [(1, "Звезда", 55), (2, "Маяк", 9)]
    assert "UA9XYZ changed category: SO (round 1), MO (round 3)" in printed
    assert "--same R0CAA=R0CA" in printed
    assert "Кубок &lt;года&gt;" in Path("out/season.html").read_text("utf-8")
    text = pdf_text(Path("out/season.pdf").read_bytes())
    assert "3 R3KLM 20 15 (5) 35" in " ".join(text.split())
    assert ("SO", 3, "R3KLM", 20, 15, 5, 35, "3") in openpyxl.load_workbook("out/season.xlsx").worksheets[1].values


def test_a_standing_won_by_the_lowest_sum_is_added_up_only_by_places(logrobot, tmp_path):
    first = write_round(tmp_path / "first", [("Маяк", 3), ("Звезда", 8)], SO={"R0CAA": 1})
    assert "CLUBS is left out" in logrobot("season", first, "--out", tmp_path).out
    logrobot("season", first, "--out", tmp_path, "--places", "5,3")
    assert totals(tmp_path, "CLUBS") == [(1, "Маяк", 5), (2, "Звезда", 3)]


def test_edited_and_repeated_rounds_count_as_written_with_a_warning(logrobot, months):
    results = json.loads(Path("january/results.json").read_bytes())
    results["standings"][0]["rows"][0]["score"] = 1
    results["entries"][1]["status"] = "disqualified"
    results["standings"][1]["rows"][1]["name"] = "РК Звезда"
    for name in ("edited.json", "copy.json"):
        Path(name).write_text(json.dumps(results, ensure_ascii=False), "cp1251")
    printed = logrobot("season", "edited.json", "copy.json", "--out", "out").out
    assert totals(Path("out"))[-1] == (3, "R0CAA", 2)
    assert "the places do not agree with the scores (R0CAA, R3KLM)" in printed
    assert "marks R3KLM as not ranked" in printed
    assert "have the same results" in printed
    assert '--same "Звезда=РК Звезда"' in printed


def test_a_new_call_is_recognised_by_its_operator(logrobot, tmp_path):
    for name, call in (("first", "R0CAA"), ("second", "UA0ZQ")):
        (logs := tmp_path / f"{name}-logs").mkdir()
        for file in LOGS.values():
            (logs / file.name.replace("R0CAA", call)).write_bytes(file.data.replace(b"R0CAA", call.encode()))
        logrobot("judge", "--rules", "dfo-hf-2025", logs, "--out", tmp_path / name, "--quick")
    printed = logrobot("season", tmp_path / "first", tmp_path / "second", "--out", tmp_path).out
    assert "R0CAA and UA0ZQ may be one station that changed its call: the operators are the same" in printed
    assert "Хабаровский край" in (tmp_path / "season.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("january january/results.json", "given twice"),
        ("april", "april"),
        ("january --best 0", "--best: it takes a whole number"),
        ("january --share nan", "--share: it takes a number"),
        ("january --places 5,x", "--places: it takes points"),
        ("january --places 3,5", "from the highest down"),
        ("january march --same R0CAA=R0CA --same R0CA=R0CAA", "contradicts"),
        ("january march --same R0CAA=R0CA --same R0CAA=R3KLM", "contradicts"),
        ("march --same R0CA=UA9XYZ", "UA9XYZ would be in this round twice"),
        ("january --share 100 --places 5", "not both"),
        ("january --same R0CAA", "OLD=NEW"),
        ("january --same R0CAA=R9ZZZ", "no round has R9ZZZ"),
        ("january --same R0CAA=R3KLM", "two rows of the standing SO belong to R3KLM"),
    ],
)
def test_wrong_usage_names_its_cause_and_writes_nothing(logrobot, months, arguments, cause):
    result = logrobot("season", *arguments.split(), "--out", "out")
    assert result.status == 2
    assert cause in result.err
    assert not Path("out").exists()


@pytest.mark.parametrize("seed", range(10))
def test_a_total_is_the_sum_of_the_best_scores_in_any_order_of_rounds(tmp_path, seed):
    chance = random.Random(seed)
    calls = ["R0CAA", "R3KLM", "UA9XYZ", "RK1QQ"]
    scores = [{call: chance.randrange(9) for call in chance.sample(calls, 3)} for _ in range(5)]
    folders = [write_round(tmp_path / str(index), SO=each) for index, each in enumerate(scores)]
    chance.shuffle(folders)
    best = chance.randint(1, 5)
    (standing,) = season_standings(read_rounds(folders), SeasonRules(best=best))
    for row in standing.rows:
        assert row.score == sum(sorted(each.get(row.name, 0) for each in scores)[-best:])
        assert row.place == 1 + sum(other.score > row.score for other in standing.rows)
