"""`show`: its figures add up to the objectives, and its text fits 80 columns."""

import json
import shutil

import pytest
from command_line import supplychain
from fuels import CASE
from networks import PAPER_OBJECTIVES, load, random_case
from rich.cells import cell_len
from solving import run_of

from supplychain_cli.account.document import TextTable
from supplychain_cli.cli.text import lines_of
from supplychain_cli.runs.formats import column, share

QUICK = {"algorithm": "nsga2", "population": 12, "generations": 2, "polish": False, "jobs": 1}
ODD = "[red]東京\x1b[2J " + "a very long name " * 6


def show(run, *arguments):
    result = supplychain("show", run.folder, *arguments)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout) if "--json" in arguments else result.stdout


def assert_fits(text):
    assert "\x1b" not in text
    assert not [line for line in text.splitlines() if cell_len(line) > 80 and "/run" not in line]


@pytest.fixture(scope="module")
def fuels(tmp_path_factory):
    options = {"algorithm": "exact", "plans": 9, "jobs": 1}
    return run_of(load(CASE), options, out=tmp_path_factory.mktemp("show") / "run")


@pytest.mark.parametrize("command", ["show", "pick", "compare", "export"])
def test_an_interrupted_run_is_not_passed_off_as_whole(fuels, tmp_path, command):
    cut = shutil.copytree(fuels.folder, tmp_path / "cut")
    (cut / "run.json").write_text(json.dumps({**fuels.record, "status": "interrupted"}))
    for folder in (fuels.folder, cut):
        more = {"compare": [fuels.folder], "export": ["--out", tmp_path / f"{folder.name}.xlsx"]}
        result = supplychain(command, folder, *more.get(command, ["--json"]))
        assert (result.exit_code, "was interrupted" in result.stderr) == (0, folder == cut)


def test_two_figures_for_service_are_told_apart(tmp_path):
    case = {
        "objectives": ["service"],
        "periods": 2,
        "sites": [{"name": "Mill", "capacity": 10}],
        "customers": [
            {"name": "Town", "demand": 10, "min_service": 0},
            {"name": "Town", "demand": 40, "period": 2},
        ],
        "lanes": [{"from": "Mill", "to": "Town"}],
    }
    text = show(run_of(load(case), {"algorithm": "exact", "jobs": 1}, out=tmp_path / "run"), 1)
    assert "40.0%" in text
    assert "The service objective, 62.5%," in text


def test_the_front_is_grouped_by_design(fuels):
    front = show(fuels, "--json")
    assert (front["always_open"], front["never_open"]) == ([], ["Spare"])
    designs = {tuple(design["open_sites"]): design for design in front["designs"]}
    assert designs.keys() == {(), ("Sun",)}
    assert sorted(plan for d in designs.values() for plan in d["plans"]) == list(range(1, 10))
    assert designs[()]["ranges"]["cost"]["best"] == pytest.approx(20)
    assert (designs["Sun",]["opens"], designs["Sun",]["closes"]) == (["Sun"], ["Spare"])
    assert front["front"][0]["change"]["cost"] == pytest.approx(20 - front["baseline"]["cost"])
    assert "1.020 EUR per kg saved, from plan 1 to plan 9" in show(fuels)


def test_a_plan_and_today_are_shown(fuels):
    plan = show(fuels, 1, "--json")
    used = {site["site"]: site["utilisation"] for site in plan["sites"]}
    assert used == pytest.approx({"Coal": 1, "Gas": 0, "Sun": None, "Spare": None, "Twin": 0})
    lane = {"from": "Coal", "to": "Town", "mode": None}
    lane |= {"to_kind": "customer", "to_label": "Town"}
    assert plan["flows"] == [lane | {"flow": pytest.approx(10), "trips": None}]
    assert {(price["from"], price["to"]) for price in plan["prices"]} <= {(1, "today"), (1, 9)}
    assert show(fuels, "today", "--json")["cost_components"]["fixed costs"] == pytest.approx(10)
    assert "Against today" not in show(fuels, "today")


@pytest.mark.parametrize("plan", ["0", "10", "1.5", "best", "9" * 5000])
def test_an_unknown_plan_is_explained(fuels, plan):
    result = supplychain("show", fuels.folder, plan)
    assert result.exit_code == 2
    assert "from 1 to 9" in result.stderr


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_nine_objectives_add_up_and_fit(seed, tmp_path):
    switches = {"disruptions": True, "storage": True, "minimums": False, "tight": False}
    case = load(random_case(seed, objectives=PAPER_OBJECTIVES, periods=3, **switches))
    run = run_of(case, QUICK, out=tmp_path / "run")
    for number in {1, run.front.num_rows}:
        plan = show(run, number, "--json")
        assert sum(plan["cost_components"].values()) == pytest.approx(plan["cost"])
        assert plan["totals"]["profit_rate"] == pytest.approx(plan["profit_rate"])
        impact = sum(d["probability"] * d["shortfall"] for d in plan["disruptions"])
        assert impact == pytest.approx(plan["systemic_impact"], abs=1e-6)
        assert_fits(show(run, number, "--all"))
    assert_fits(show(run, "--all") + supplychain("pick", run.folder, "--knee").stdout)
    assert "no baseline" in supplychain("show", run.folder, "today").stderr


def test_one_plan_with_many_customers_and_odd_names(tmp_path):
    case = {
        "format": 1,
        "name": ODD,
        "objectives": ["cost"],
        "sites": [{"name": ODD.strip(), "kind": "plant", "status": "optional"}],
        "customers": [{"name": f"C{n}", "demand": n} for n in range(500)],
        "lanes": [{"from": "plant", "to": "customer", "cost": 1}],
    }
    run = run_of(load(case), {"jobs": 1}, out=tmp_path / "run")
    short, whole = show(run, 1), show(run, 1, "--all")
    assert "488 more customers" in short
    assert all(f"\nC{n} " in whole for n in range(500))
    assert "[red]東京\\x1b[2J" in short
    assert_fits(short + whole + show(run) + supplychain("pick", run.folder, "--knee").stdout)


def test_a_wide_table_is_continued_and_loses_no_cell():
    cells = [str(n) * 15 for n in range(9)]
    text = "\n".join(lines_of([[TextTable(["name", *"abcdefghi"], [[ODD, *cells]])]]))
    assert_fits(text)
    assert all(cell in text for cell in cells)


def test_a_shortfall_is_not_rounded_to_full_service():
    assert [share(0.9999), share(1 - 1e-12), share(None)] == ["99.99%", "100.0%", "-"]
    assert [share(0.0001), share(0), share(0.9994)] == ["0.01%", "0.0%", "99.9%"]


def test_a_small_figure_beside_a_large_one_is_not_shown_as_nothing():
    assert column([1e6, 0.04, 0.00123, 1e-11, 0]) == ["1,000,000", "0.04", "0.0012", "0", "0"]
