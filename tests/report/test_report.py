"""What the report says and holds, and where it is written."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pytest
import shapely
from command_line import supplychain
from report_runs import bundled_report, data_of, depots, finding, reported, section, solved

from supplychain_cli.account.proof import answers_of
from supplychain_cli.decide.certainty import certainty_of
from supplychain_cli.report import data
from supplychain_cli.report.network import far_nodes, map_of, tiers_of
from supplychain_cli.report.outlines import countries_around, easting, northing
from supplychain_cli.runs.read import read_run


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("depots"), depots(baseline=["near"]))


def test_the_finding_gives_the_move_the_change_and_the_price(run):
    report = reported(run, "--plan", 2)
    text = finding(report)
    assert text.startswith("Open far; close near. That costs 6,240 EUR a year (109.1%) more than")
    assert "Emissions 10 kg/week 88.9% less than today" in text
    assert "That is scaled from 120 over 1 week" in text
    text = section(report, "alternatives")
    assert "weak point is cost: 230 EUR, where the best plan has 110." in text
    assert "1.500 EUR per kg saved" in text
    assert "cost -120 EUR over 1 week (-52.2%) emissions +80 kg/week (+800.0%)" in text
    assert "opens near, and closes far" in text
    assert finding(reported(run, "--plan", 1)).startswith("Keep today's sites. That costs the same")


def test_demand_that_is_turned_away_is_mentioned(run, tmp_path):
    case = depots(
        objectives=["cost"], customers=[{"name": "town", "demand": 10, "min_service": 0.7}]
    )
    assert "It serves 70.0% of demand." in finding(reported(solved(tmp_path, case)))
    assert "It serves" not in finding(reported(run))


def test_a_baseline_with_no_plan_is_a_finding(tmp_path):
    case = depots(baseline=["near"])
    case["sites"][0]["capacity"] = 5
    run = solved(tmp_path, case)
    assert read_run(run).record["baseline"]["finding"] in finding(reported(run))
    assert data_of(run / "report.html")["today"] is None


def test_costs_and_losses_sum_to_the_objectives(tmp_path_factory):
    for plan in data_of(bundled_report("georgiadis", tmp_path_factory))["plans"]:
        assert sum(plan["costs"].values()) == pytest.approx(plan["values"][0])
    page = data_of(bundled_report("garment", tmp_path_factory))
    for plan in page["plans"]:
        losses = plan["disruptions"]
        shaded = (np.array(losses["promised"]) - losses["delivered"]).sum(axis=1)
        expected = shaded @ [each["probability"] for each in page["disruptions"]]
        assert expected == pytest.approx(plan["values"][4], abs=0.5)
    assert max(plan["values"][4] for plan in page["plans"]) > 100


def test_only_the_busiest_lanes_are_kept(tmp_path_factory, monkeypatch, tmp_path):
    whole = data_of(bundled_report("georgiadis", tmp_path_factory))
    monkeypatch.setattr(data, "LANES_IN_ALL", 0)
    monkeypatch.setattr(data, "FEWEST_LANES", 2)
    reported(bundled_report("georgiadis", tmp_path_factory).parent, "--out", tmp_path)
    for plan, cut in zip(whole["plans"], data_of(tmp_path / "report.html")["plans"], strict=True):
        flows = sorted(plan["lanes"]["flow"], reverse=True)
        kept = flows if plan["number"] == whole["recommended"] else flows[:2]
        assert (cut["lanes"]["flow"], cut["lanes"]["count"]) == (kept, len(flows))
        assert cut["lanes"]["share"] == pytest.approx(sum(kept) / sum(flows), rel=1e-3)


@pytest.mark.parametrize(
    ("record", "gaps", "plan", "front"),
    [
        ({"status": "complete"}, [None, None], "Proven", "No trade-off is missing"),
        ({"status": "time_limit"}, [None, None], "Not proven", "stopped at its time limit"),
        ({"bound": 0.0123401}, [None, None], "Not proven", "more than 1.235% of"),
        ({"efficient": True}, [None, None], "Proven", "No plan here can be bettered"),
        ({}, [0.0, 0.02], "Proven", "at most 2% of"),
        ({}, [0.02, 0.0], "Not proven", "At least 1 of the 2 plans"),
        ({"polish": {"proven_optima": ["cost"]}}, [None, None], "Proven", "best value of cost"),
        ({"status": "optimal", "refined": {}}, [None, None], "Proven", None),
    ],
)
def test_the_plan_and_the_front_each_get_one_answer(run, record, gaps, plan, front):
    read = read_run(run)
    table = read.front.drop_columns("gap").append_column("gap", pa.array(gaps, pa.float64()))
    nothing = {"status": "finished", "bound": None, "efficient": False, "best_possible": {}}
    record = {**read.record, **nothing, **record}
    own, *others = answers_of(certainty_of(replace(read, front=table, record=record), 1))
    assert (own.subject, own.verdict, len(others)) == ("Plan 1", plan, int(bool(front)))
    for answer in others:
        text = " ".join([str(answer), *answer.details])
        assert front in text
        assert "not proven" not in text.lower()
        assert (answer.verdict == "Complete") == (record["status"] == "complete")


def test_an_exact_front_is_known_to_be_efficient(tmp_path_factory):
    for name, efficient in (("starter", True), ("georgiadis", False)):
        run = read_run(bundled_report(name, tmp_path_factory).parent)
        _, front = answers_of(certainty_of(run, 1))
        assert ("No plan here can be bettered" in " ".join(front.details)) == efficient


def test_land_lies_under_cities_on_both_sides_of_the_date_line():
    # Canberra, Hamilton in New Zealand, Fairbanks, and the open Pacific.
    lat, lon = np.array([[-35.3, 149.1], [-37.8, 175.3], [64.8, -147.7], [0, -140]]).T
    x, y = easting(lon), northing(lat)
    assert np.ptp(x) < 80
    land = [shapely.Polygon(ring) for ring in countries_around(x, y)]
    on_land = [shapely.contains_xy(land, *point).any() for point in zip(x, y, strict=True)]
    assert on_land == [True, True, True, False]


EUROPE = [(x, y) for x in range(0, 20, 4) for y in range(50, 70, 4)]


@pytest.mark.parametrize(
    ("sites", "customers", "far"),
    [
        ([(10, 55), (26, 45), (114, 23)], EUROPE, [2]),
        ([(114, 23)], EUROPE, [0]),
        ([(10, 55), (np.nan, np.nan)], [*EUROPE, (-74, 45)], [27]),
        ([(0, 50), (20, 50), (-12, 50), (114, 23)], [(1, 50)], [3]),
        ([(4, 50), (8, 53)], [(5, 52), (5.1, 52), (5, 52.1)], []),
        ([(4, 50), (8, 53)], [(np.nan, np.nan)], []),
    ],
)
def test_only_what_would_shrink_the_map_is_far(sites, customers, far):
    points = np.array([*sites, *customers], float)
    is_site = np.arange(len(points)) < len(sites)
    assert np.flatnonzero(far_nodes(points, is_site)).tolist() == far


def test_a_plant_in_china_lies_west_of_american_customers(case_from):
    case = depots(customers=[{"name": "town", "demand": 10, "lat": 40, "lon": -100}])
    case["sites"][0] |= {"lat": 41, "lon": -88}
    case["sites"][1] |= {"lat": 22, "lon": 114}
    drawn = map_of(case_from(case))
    assert (drawn["x"], drawn["far"]) == ([-88, -246, -100], [1])


def test_tiers_follow_the_goods_whatever_the_order_of_the_sites(case_from):
    lanes = [("mill", "hub"), ("hub", "near"), ("hub", "far"), ("mill", "far")]
    lanes += [("near", "town"), ("far", "town")]
    sites = [{"name": name, "source": name == "mill"} for name in ("near", "far", "hub", "mill")]
    case = case_from(depots(sites=sites, limits=[], lanes=[{"from": a, "to": b} for a, b in lanes]))
    assert [tier["nodes"] for tier in tiers_of(case)] == [[3], [2], [0, 1], [4]]
    assert map_of(case) is None


def test_only_an_earlier_report_is_replaced_unasked(run, tmp_path):
    path = tmp_path / "new" / "board.html"
    for plan in (1, 2):
        reported(run, "--out", path, "--plan", plan)
        assert data_of(path)["recommended"] == plan
    path.write_text("mine")
    refused = supplychain("report", run, "--out", path)
    assert (refused.exit_code, path.read_text()) == (2, "mine")
    assert "--overwrite" in refused.output
    reported(run, "--out", path, "--overwrite")
    assert data_of(path)["plans"]
    assert list(path.parent.iterdir()) == [path]


def test_bad_arguments_are_explained(run, tmp_path):
    for arguments, message in (
        ([run, "--plan", 3], "from 1 to 2"),
        ([run, "--plan", 0], "no plan 0"),
        ([tmp_path], "not a run folder"),
        ([run, "--out", run / "front.csv" / "a.html"], "cannot be written"),
    ):
        result = supplychain("report", *arguments)
        assert result.exit_code == 2
        assert message in " ".join(result.output.split())
