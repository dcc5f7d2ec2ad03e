"""Cost to serve, and the case for a plan against today."""

import csv

import numpy as np
import pytest
from command_line import supplychain
from networks import load
from real_networks import real_case
from regions import solved
from solving import solve

from supplychain_cli.decide.facts import Inspector
from supplychain_cli.decide.proposal.appraisal import Appraiser
from supplychain_cli.decide.proposal.bridge import steps_between
from supplychain_cli.decide.proposal.cost_to_serve import cost_to_serve
from supplychain_cli.decide.proposal.reading import undiscounted
from supplychain_cli.decide.proposal.sources import SourceChange, source_changes, sources_of
from supplychain_cli.errors import InfeasibleError
from supplychain_cli.model.network import network_of
from supplychain_cli.runs.baseline import read_baseline


def served(text):
    case = load(text)
    return cost_to_serve(case, solve(case).plans[0])


def test_ingredients_stock_and_shared_costs_follow_the_goods():
    found = served("""
objectives: [cost]
products: [{name: flour}, {name: bread, weight: 2}, {name: cake, weight: 1}]
periods: [early, late]
sites:
  - {name: Mill, kind: mill, products: flour, unit_cost: 1}
  - {name: Oven, kind: oven, fixed_cost: 15, storage: 99, holding_cost: 1}
  - {name: Mill, period: late, max_rate: 0}
  - {name: Oven, product: flour, holding_cost: 9}
  - {name: Idle, kind: oven, fixed_cost: 3, capacity: 0}
recipes:
  - {site: Oven, product: bread, ingredient: flour, quantity: 2}
  - {site: Oven, product: cake, ingredient: flour, quantity: 1}
customers:
  - {name: A, product: bread, period: early, demand: 10}
  - {name: A, product: cake, period: early, demand: 10}
  - {name: B, product: cake, period: late, demand: 10}
lanes:
  - {from: Mill, to: oven, cost: 0.5}
  - {from: Oven, to: A, vehicle_capacity: 10, trip_cost: 4}
  - {from: Oven, to: B, cost: 1}
""")
    cells = ([1, 2, 2], [0, 0, 1])  # bread and cake for A, and cake for B
    assert {name: part[cells].tolist() for name, part in found.parts.items()} == {
        "making_and_holding": pytest.approx([20, 10 + 2.5, 10 + 2.5 + 5]),
        "facilities": pytest.approx([10, 10, 10]),
        "inbound": pytest.approx([10, 5, 5]),
        "delivery": pytest.approx([8, 4, 10]),
        "at_customer": [0, 0, 0],
        "overhead": pytest.approx([2, 2, 2]),
    }


def test_a_cycle_of_lanes_passes_costs_both_ways():
    found = served("""
objectives: [cost]
sites:
  - {name: P, kind: plant, unit_cost: 1}
  - {name: Q, kind: plant, unit_cost: 4}
  - {name: X, kind: depot}
  - {name: Y, kind: depot}
customers: [{name: A, demand: 10}, {name: B, demand: 10}]
lanes:
  - {from: P, to: X, cost: 0, max_flow: 10}
  - {from: Q, to: Y, cost: 0}
  - {from: X, to: Y, cost: 0, min_flow: 10, max_flow: 10}
  - {from: Y, to: X, cost: 0, min_flow: 10, max_flow: 10}
  - {from: X, to: A, cost: 0}
  - {from: Y, to: B, cost: 0}
""")
    assert found.cost[0] == pytest.approx([20, 30])  # x = (1 + y) / 2, and y = (4 + x) / 2


def test_it_adds_up_on_random_cases_and_little_is_left_to_overhead():
    checked = traced = 0
    for seed in range(30):
        case = load(real_case(seed, objectives=["cost"], rules=False))
        try:
            outcome = solve(case, algorithm="exact", jobs=1)
        except InfeasibleError:
            continue
        (plan,) = outcome.plans
        found, facts = cost_to_serve(case, plan), Inspector(undiscounted(case)).facts(plan)
        total = network_of(undiscounted(case)).values([plan])[0, 0]
        assert found.cost.sum() == pytest.approx(total, rel=1e-9)
        assert found.delivered.sum(axis=0) == pytest.approx(facts.delivered, abs=1e-6)
        assert not found.cost[found.demand == 0].any()
        sums = {name: part.sum() for name, part in found.parts.items()}
        costs = {**facts.operating, **facts.investment}
        if not case.measures:
            missed = costs.get("lost sales", 0) + costs.get("penalties", 0)
            assert sums["at_customer"] == pytest.approx(missed)
        ships = np.isin(np.arange(len(case.sites.name)), case.lanes.origin[facts.lanes])
        idle = (facts.sites.opened & ~ships).any() or {*facts.choices.lanes} - {*facts.lanes}
        if not (idle or case.disruptions or case.sites.existing.any() or facts.stock[-1].any()):
            assert sums["overhead"] == pytest.approx(0, abs=1e-7 * total), seed
            traced += 1
        checked += 1
    assert checked >= 18
    assert traced >= 3


def test_the_workbook_has_it_for_today_and_the_plan(tmp_path):
    run, _, _ = solved(tmp_path)
    assert supplychain("export", run.folder, "--out", tmp_path / "out").exit_code == 0
    with (tmp_path / "out/cost_to_serve.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(row["source_today"], row["source"]) for row in rows] == [("North", "Hub")] * 2
    for column, figures in {
        "cost": [50, 100],
        "cost_per_unit": [5, 5],
        "cost_today": [160 / 3 + 20, 320 / 3 + 200],
        "change": [50 - 160 / 3 - 20, 100 - 320 / 3 - 200],
        "overhead": [10 / 3, 20 / 3],
    }.items():
        assert [float(row[column]) for row in rows] == pytest.approx(figures)


def cash_for(run):
    appraiser = Appraiser(run, read_baseline(run))
    return appraiser.cash(appraiser.reading(1))


def test_the_bridge_the_payback_and_the_customers_that_move(tmp_path):
    run = solved(tmp_path)[0]
    appraiser = Appraiser(run, read_baseline(run))
    sides = appraiser.today, appraiser.reading(1)
    steps = steps_between(*(Inspector(side.case).facts(side.plan) for side in sides))
    assert [(step.component, step.change) for step in steps] == [
        ("transport", -160),
        ("fixed costs", -130),
        ("closing sites", 10),
        ("opening sites", 50),
    ]
    assert (sum(step.today for step in steps), sum(step.plan for step in steps)) == (380, 150)
    cash = cash_for(run)
    figures = cash.one_off, cash.saving, cash.saving_a_year, cash.payback, cash.payback_years
    assert figures == pytest.approx((60, 290, 3480, 6 / 29, 6 / 29 / 12))
    sources = (sources_of(side.case, side.plan) for side in sides)
    assert source_changes(run.case, *sources) == (
        SourceChange("B", ("product",), ("North",), ("Hub",), 20),
        SourceChange("A", ("product",), ("North",), ("Hub",), 10),
    )


def test_payback_ignores_discounting_and_what_is_spent_already(tmp_path):
    sets = "periods=2", "discount_rate=0.5", "customers.B.current_source=Hub"
    cash = cash_for(solved(tmp_path, *sets)[0])
    assert (cash.one_off, cash.saving, cash.payback) == pytest.approx((10, 320, 10 / 160))
