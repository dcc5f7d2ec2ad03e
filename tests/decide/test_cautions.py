"""Goods that no delivery needs, and what a plan makes worse."""

import json

import pytest
from command_line import supplychain
from networks import load
from regions import solved
from report_runs import finding, reported, section
from solving import solve

from supplychain_cli.decide.proposal.needless.goods import needless_goods
from supplychain_cli.decide.proposal.reading import Reading
from supplychain_cli.model.network import network_of

CIRCLING = """
objectives: [cost]
sites: [{name: Mill, kind: plant}, {name: A, kind: depot}, {name: B, kind: depot}, {name: C}]
customers: [{name: Bern, demand: 100}]
lanes:
  - {from: Mill, to: A, mode: road, cost: 5}
  - {from: A, to: B, mode: rail, cost: 1}
  - {from: B, to: C, mode: rail, cost: 1}
  - {from: C, to: A, mode: rail, cost: 1}
  - {from: A, to: Bern, mode: road, cost: 3}
rules: [{name: mostly rail, total: flow, mode: rail, min_share: 60%}]
"""
STORE = """
objectives: [cost]
products: [milk, whey]
periods: [early, late]
sites:
  - {name: Mill, kind: plant, unit_cost: 9}
  - {name: Mill, product: whey, unit_cost: 1}
  - {name: A, kind: depot, storage: 200, holding_cost: 0.1}
  - {name: B, kind: depot, storage: 200, holding_cost: 0.01}
  SITES
customers:
  - {name: Bern, product: milk, demand: 40}
  CUSTOMERS
lanes:
  - {from: Mill, to: A, cost: 12}
  - {from: A, to: Bern, cost: 1}
  LANES
"""


def store(more="", sites="", customers="", lanes=""):
    return (
        STORE.replace("SITES", sites).replace("CUSTOMERS", customers).replace("LANES", lanes) + more
    )


def found_in(text):
    case = load(text)
    plan = Reading(network_of(case), solve(case, algorithm="exact", jobs=1).plans[0])
    return plan, needless_goods(plan)


def test_a_circle_is_named_everywhere(tmp_path):
    run, said, _ = solved(tmp_path, text=CIRCLING)
    shown = (supplychain("show", run.folder, *plan).stdout for plan in ([], [1]))
    for text in (said, finding(reported(run.folder)), *shown):
        assert (
            "Goods circle: 100 units go from A to B to C and back to A, "
            "only to meet the rule 'mostly rail'."
        ) in " ".join(text.split())
    (goods,) = json.loads(supplychain("show", run.folder, 1, "--json").stdout)["needless_goods"]
    assert (goods["places"], goods["amount"]) == (["A", "B", "C"], pytest.approx(100))


BULK = "- {from: Mill, to: A, mode: bulk, status: optional, min_weight: 50, cost: 6}"
BOTH_WAYS = "- {from: depot, to: depot, cost: 0.001}"


@pytest.mark.parametrize(
    ("text", "goods", "cause"),
    [
        (store(lanes=BULK), ("bought", "whey", 20, "Mill"), ("min_weight", True)),
        (
            store(sites="- {name: Mill, product: milk, min_rate: 45}"),
            ("bought", "milk", 10, "Mill"),
            ("min_rate", False),
        ),
        (
            store("rules: [{name: contract, total: intake, site: Mill, min: 100, over: horizon}]"),
            ("bought", "whey", 20, "Mill"),
            ("rule", False),
        ),
        (
            store(
                sites="- {name: A, product: whey, initial_stock: 30}",
                lanes="- {from: A, to: B, product: whey, cost: 1, min_flow: 5}",
            ),
            ("moved", "whey", 10, "A to B"),
            ("min_flow", False),
        ),
    ],
)
def test_goods_for_no_delivery_are_named_with_their_cause(text, goods, cause):
    (found,) = found_in(text)[1]
    assert (found.kind, found.product, round(found.amount, 6), *found.places) == goods
    assert [(each.field, each.earns_rate) for each in found.causes] == [cause]


@pytest.mark.parametrize(
    "text",
    [
        store("rules: [{name: reserve, total: stock, period: late, min: 30}]", lanes=BOTH_WAYS),
        store(sites="- {name: A, product: whey, initial_stock: 30}", lanes=BOTH_WAYS),
        store(sites="- {name: Mill, period: late, max_rate: 0}", lanes=BOTH_WAYS),
        store(
            "scenarios: [{name: low, probability: 0.5}, "
            "{name: high, probability: 0.5, parent: low, branches_at: late}]",
            sites="- {name: Mill, period: late, max_rate: 0}",
            customers="- {name: Bern, product: milk, period: late, scenario: high, demand: 90}",
        ),
        store(
            "recipes:\n  - {site: A, product: milk, ingredient: cream, quantity: 1}\n"
            "  - {site: A, product: milk, by_product: whey, quantity: 0.5}"
        ).replace("[milk, whey]", "[milk, whey, cream]"),
    ],
    ids=["required", "initial", "built ahead elsewhere", "hedged", "by-product"],
)
def test_honest_stock_raises_no_alarm(text):
    plan, found = found_in(text)
    assert plan.plan.block(plan.network.layout.stock).sum() > 1
    assert found == ()


NEAR = """
objectives: [cost, emission_rate]
units: {money: EUR, transit: day}
sites: [{name: Near, status: existing, fixed_cost: 100}, {name: Far, status: optional}]
customers: [{name: Town, demand: 10, target_distance: 50}, {name: Village, demand: 30}]
lanes:
  - {from: Near, to: customer, cost: 1, distance: 20, time: 1, emissions: 3}
  - {from: Far, to: customer, cost: 1, distance: 80, time: 2, emissions: 4}
"""
WORSE = (
    "coverage down from 100.0% to 75.0%",
    "mean delivery distance up from 20 to 80 km",
    "mean delivery time up from 1 to 2 day",
)


def test_what_gets_worse_is_said_though_it_is_no_objective(tmp_path):
    run, said, _ = solved(tmp_path, text=NEAR, more=["--plans", 2])
    assert "Worse than today" not in said
    report = reported(run.folder)
    texts = [said, section(report, "alternatives").lower()]
    texts += [" ".join(supplychain("show", run.folder, 1).stdout.split())]
    texts += [finding(reported(run.folder, "--plan", 1, "--overwrite"))]
    for text in texts:
        assert all(setback in text for setback in WORSE), text
    assert "Worse than today: emissions up from 120 to 160; coverage" in texts[-1]


def test_serving_less_is_said_and_shortens_no_distance(tmp_path):
    sets = "objectives=[cost]", "customers.min_service=0", "customers.lost_sale_cost=2"
    text = NEAR.replace("{from: Far, to: customer", "{from: Far, to: Town")
    _, said, _ = solved(tmp_path, *sets, text=text)
    assert "demand served down from 100.0% to 25.0%" in said
    assert WORSE[1] in said


BY_RAIL = """
objectives: [cost]
periods: 2
sites: [{name: Mill, kind: plant}, {name: A, kind: depot}, {name: B, kind: depot}]
customers: [{name: Bern, demand: 100}]
lanes:
  - {from: Mill, to: A, mode: rail, cost: 5, distance: 400}
  - {from: A, to: Bern, cost: 5, distance: 450}
  - {from: Mill, to: B, cost: 2, distance: 50}
  - {from: B, to: Bern, cost: 2, distance: 50}
rules: [{name: rail, total: flow, mode: rail, min: 60}]
"""


def test_a_longer_way_that_a_rule_asks_for_is_named(tmp_path):
    assert (
        "Goods take a longer way: 120 units go from Mill to A to Bern in periods 1 and 2, "
        "only to meet the rule 'rail'."
    ) in solved(tmp_path, text=BY_RAIL)[1]


@pytest.mark.parametrize(
    ("old", "new", "amounts"),
    [
        ("{name: B, kind: depot}", "{name: B, kind: depot, capacity: 50}", [20]),
        ("{name: B, kind: depot}", "{name: B, kind: depot, capacity: 40}", []),
        ("{name: B, kind: depot}", "{name: B, kind: depot, unit_cost: 7}", []),
        ("cost: 2, distance: 50}\nrules", "cost: 2, distance: 50, max_flow: 45}\nrules", [10]),
        ("cost: 2, distance: 50}\nrules", "cost: 2, distance: 900}\nrules", []),
        ("min: 60", "min_share: 20%", [80]),
    ],
)
def test_a_detour_is_only_what_a_shorter_and_better_way_could_take(old, new, amounts):
    found = found_in(BY_RAIL.replace(old, new))[1]
    assert [goods.amount for goods in found] == pytest.approx(amounts)


TIP = """
objectives: [profit_rate]
sites: [{name: Mill, kind: plant, unit_cost: 1, capacity: 70}, {name: A, kind: depot}]
customers:
  - {name: Bern, demand: 40, price: 20}
  - {name: Tip, demand: unlimited, min_service: 0, price: 3}
lanes:
  - {from: Mill, to: A, cost: 12}
  - {from: Mill, to: A, mode: bulk, status: optional, min_weight: 60, cost: 6}
  - {from: A, to: customer, cost: 1}
"""


def test_goods_sold_off_at_a_loss_are_named_and_a_gainful_sale_is_not(tmp_path):
    assert (
        "20 units are bought at Mill and sent on to Tip, "
        "only to earn the rate of Mill to A by bulk by reaching its min_weight."
    ) in solved(tmp_path, text=TIP)[1]
    assert found_in(TIP.replace("price: 3", "price: 9"))[1] == ()


def test_an_alternative_that_does_not_fit_is_named_with_what_gets_worse(tmp_path, monkeypatch):
    monkeypatch.setattr("supplychain_cli.account.summary.COMPARING_LINES", 2)
    assert (
        "Plan 1, the best in cost: worse in emission_rate; coverage; mean delivery distance; "
        "mean delivery time"
    ) in solved(tmp_path, text=NEAR, more=["--plans", 2])[1]
