"""Today's network as it is run, and the two parts of a saving."""

import json
import shutil

import pytest
from command_line import supplychain
from regions import REGIONS, solved

from supplychain_cli.case.load import load_case
from supplychain_cli.runs.baseline import baseline_finding, todays_values
from supplychain_cli.runs.stored_case import store_case


def costs(run):
    """Today, re-routed and at best."""
    return [todays_values(run)[0], todays_values(run, rerouted=True)[0], run.values[0, 0]]


def test_the_saving_is_split_and_told_apart_from_one_off_costs(tmp_path):
    run, said, warned = solved(tmp_path)
    assert costs(run) == [380, 240, 150]
    assert "source" not in warned
    shown = " ".join(supplychain("show", run.folder).stdout.split())
    for text in (said, shown):
        assert "Plan 1 saves 3,480 EUR a year (76.3%) against today, before one-off costs" in text
        assert "sites saves 1,680 EUR a year, and changing the sites then saves 1,800 EUR" in text
        assert "The one-off cost is 60 EUR, and pays back within a month." in text
    assert json.loads(supplychain("show", run.folder, "today", "--json").stdout)["cost"] == 380
    saving = json.loads(supplychain("show", run.folder, "1", "--json").stdout)["saving"]
    assert [saving[key] for key in ("amount", "from_rerouting", "from_sites")] == [230, 140, 90]


@pytest.mark.parametrize(
    "change",
    [
        "sites.North.status=closed",
        "sites.Hub.status=open",
        "sites.depot.status=optional",
        "sites.Hub.status=existing",
        "limits=[{kind: depot, max_open: 1}]",
        "rules=[{total: flow, from: North, max: 0}]",
        "lanes.max_distance=100",
        "customers.single_source=true",
    ],
)
def test_a_choice_about_the_future_leaves_today_alone(tmp_path, change):
    run, _, _ = solved(tmp_path, "sites.North.investment=7", change)
    assert costs(run)[:2] == [380, 240]
    assert run.record["baseline"]["sites"] == ["Mill", "North", "South"]


def test_no_plan_may_use_todays_long_lane(tmp_path):
    sets = ["lanes.max_distance=100", "lanes.North.B.cost=0", "sites.Hub.status=closed"]
    assert costs(solved(tmp_path, *sets)[0]) == [200, 200, 240]
    options = [word for change in sets[:2] for word in ("--set", change)]
    supplychain("check", tmp_path, *options, "--tables", tmp_path / "tables")
    cases = load_case(tmp_path, sets=sets[:2]), load_case(tmp_path / "tables")
    assert store_case(cases[0].case).hash() == store_case(cases[1].case).hash()


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("{name: B, demand: 20}", "it is not given for all the demand of B"),
        ("{name: B, demand: 20, current_source: Nort}", "Did you mean 'North'"),
        ("{name: B, demand: 20, current_source: Mill}", "starting with Mill -> B"),
    ],
)
def test_demand_without_a_usable_source_is_routed_at_least_cost(tmp_path, row, warning):
    text = REGIONS.replace("{name: B, demand: 20, current_source: North}", row)
    run, said, warned = solved(tmp_path, text=text)
    assert costs(run) == [240, 240, 150]
    assert warning in " ".join(warned.split())
    assert "no usable current_source for 1 customer" in said


def test_a_source_is_open_today_whatever_its_status(tmp_path):
    run, _, warned = solved(tmp_path, "customers.B.current_source=Hub")
    assert costs(run)[0] == 160 + 80 + 30 + 30
    assert "also has Hub open" in warned


def test_sources_alone_make_a_baseline(tmp_path):
    text = REGIONS.replace("existing", "optional").replace("closing_cost", "investment")
    assert solved(tmp_path, text=text)[0].record["baseline"]["sites"] == ["Mill", "North"]


def test_too_little_capacity_is_a_finding_whose_fix_works(tmp_path):
    run, said, _ = solved(tmp_path, "sites.North.capacity=25")
    assert todays_values(run) is None
    assert "saves" not in said
    assert "--set customers.current_source=none" in baseline_finding(run)
    run, _, warned = solved(tmp_path, "sites.North.capacity=25", "customers.current_source=none")
    assert (todays_values(run), todays_values(run, rerouted=True)) == ([240], None)
    assert "source" not in warned


def test_sources_vary_by_product_though_plans_need_a_single_one(tmp_path):
    rows = "\n  - {name: B, product: y, current_source: South}\nlanes:"
    text = REGIONS.replace("\nlanes:", rows) + "products: [x, y]\n"
    run, _, _ = solved(tmp_path, "customers.single_source=true", "sites.capacity=99", text=text)
    assert costs(run)[:2] == [160 + 60 + 20 + 180 + 40, 160 + 60 + 20 + 80]


def test_today_costs_the_least_whatever_the_other_objectives(tmp_path):
    text = REGIONS.replace(
        "  - {name: Mill, kind: plant}",
        "  - {name: Mill, kind: plant, emissions: 5, unit_cost: 0}\n"
        "  - {name: Twin, kind: plant, emissions: 4, unit_cost: 0}\n"
        "  - {name: Green, kind: plant, emissions: 1, unit_cost: 1}",
    )
    run, _, _ = solved(tmp_path, "objectives=emission_rate,cost", text=text, more=["--plans", "4"])
    assert todays_values(run) == pytest.approx([120, 380])


def test_today_does_not_turn_customers_away_to_be_cheap(tmp_path):
    sets = "objectives=cost,service", "customers.min_service=0"
    run, _, _ = solved(tmp_path, *sets, more=["--plans", "4"])
    assert todays_values(run) == pytest.approx([380, 1])
    assert todays_values(run, rerouted=True) == pytest.approx([240, 1])


def test_verify_reads_the_rerouted_plan_and_a_new_run_drops_it(tmp_path):
    run, _, _ = solved(tmp_path)
    front = run.folder / "baseline/rerouted/front.csv"
    front.write_text(front.read_text().replace("240", "140"))
    assert "baseline/rerouted: plan 1" in supplychain("verify", run.folder).stderr
    run, _, _ = solved(tmp_path)
    assert [path.name for path in run.folder.glob("baseline*")] == ["baseline"]
    shutil.rmtree(front.parent)
    assert "rerouted is missing" in supplychain("verify", run.folder).stderr


SHOP = """
products: [a, b]
sites: [{name: Far, status: existing}, {name: Near, status: existing}]
customers: [{name: Shop, product: a, demand: 10, price: 9, current_source: Far}]
lanes: [{from: Far, to: Shop, cost: 5}, {from: Near, to: Shop, cost: 2}]
objectives: [cost]
"""


@pytest.mark.parametrize("first", ["investment", "emission_rate"])
def test_today_is_routed_for_the_profit_that_the_saving_is_stated_in(tmp_path, first):
    sets = f"objectives={first},profit_rate", "customers.min_service=0", "lanes.emissions=1"
    run, _, _ = solved(tmp_path, *sets, text=SHOP)
    assert [todays_values(run)[1], todays_values(run, rerouted=True)[1]] == [40, 70]


def test_a_lane_from_another_site_owes_no_minimum_today(tmp_path):
    run, said, _ = solved(tmp_path, "lanes.Near.Shop.min_weight=3", text=SHOP)
    assert costs(run) == [50, 20, 20]
    assert "All of it comes from re-routing today's sites." in said
