"""Least sources, assignment costs, sizes' rates, leases, rules by period and worst distance."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from command_line import supplychain
from networks import load
from plain_milp import Drawn
from solving import DATA, known_case, solve

from supplychain_cli.case.load import load_case
from supplychain_cli.errors import InfeasibleError, InputError
from supplychain_cli.runs.stored_case import same_case
from supplychain_cli.runs.verify import verify_plans

KNOWN = ["assignment-cost", "coverage-by-period", "lease", "min-rate-by-size", "min-sources"]
SHORT = {"population": 8, "generations": 2, "plans": 4, "polish": False}


def changed(name, *sets):
    return load_case(DATA / f"model-{name}" / "case.yaml", sets=sets)


def verified(case, **settings):
    outcome = solve(case, **settings)
    assert not verify_plans(case, outcome.plans, outcome.values)
    return outcome


@pytest.mark.parametrize("name", KNOWN)
def test_the_known_optimum_is_proven(name):
    case, answers = known_case(f"model-{name}", ["cost"])
    outcome = verified(case)
    assert outcome.status == "optimal"
    assert outcome.values[0, 0] == pytest.approx(answers["optimum"]["cost"])


@pytest.mark.parametrize("seed", [1, 2])
def test_the_front_is_that_of_a_separate_milp(seed):
    drawn = Drawn(seed, struck=seed == 1)
    outcome = verified(load(drawn.case()), algorithm="exact")
    assert outcome.status == "complete"
    np.testing.assert_allclose(sorted(outcome.values.tolist()), drawn.front(), rtol=1e-7)


@pytest.mark.parametrize("algorithm", ["nsga2", "moga"])
def test_the_searches_keep_to_all_of_them(algorithm):
    drawn = Drawn(2)
    for cost, worst in verified(load(drawn.case()), algorithm=algorithm, **SHORT).values:
        assert cost >= drawn.least_cost(worst) - 1e-6


@pytest.mark.parametrize(
    ("name", "easing", "words"),
    [
        ("min-sources", "customers.Quay.min_sources=1", "number of sources 1 is below"),
        ("min-rate-by-size", "sites.Alder.min_rate@size:large=0", "below the minimum 75"),
        ("min-rate-by-size", "sites.Alder.max_rate@size:small=40", "above the maximum 35"),
        ("coverage-by-period", "rules.promise.period=[3,4,5]", "coverage (period 1) 0.5 is below"),
        ("lease", "sites.Old.closing_cost@period:2029=0", "cost"),
        ("assignment-cost", "lanes.Ash.Kiln.assignment_cost=300", "cost"),
    ],
)
def test_the_verifier_refuses_the_plan_of_an_easier_case(name, easing, words):
    strict = ["sites.Alder.max_rate@size:small=35"] if name == "min-rate-by-size" else []
    easier = solve(changed(name, *strict, easing).case)
    found = verify_plans(changed(name, *strict).case, easier.plans, easier.values)
    assert words in " ".join(violation.message for violation in found)


@pytest.mark.parametrize(
    ("name", "sets", "cost"),
    [
        # Near serves one period in five.
        ("coverage-by-period", ["rules.promise.period=5"], 1500),
        # Half of the last four periods' demand, and a quarter of it again.
        ("coverage-by-period", ["rules=[{total: coverage, period: [2,3,4,5], min: 0.75}]"], 2500),
        ("coverage-by-period", ["customers.demand@period:1=0"], 4400),
        # No one-off cost fits after the start, and Old is dear to leave then.
        ("lease", ["rules=[{total: investment, each: period, max: 850}]"], 6000),
        ("lease", ["sites.Old.timing=start"], 6000),
    ],
)
def test_optima_worked_out_by_hand(name, sets, cost):
    assert verified(changed(name, *sets).case).values[0, 0] == pytest.approx(cost)


def test_one_value_holds_throughout_whichever_period_its_row_names():
    case = yaml.safe_load((DATA / "model-lease" / "case.yaml").read_text())
    plain = load(case | {"sites": [case["sites"][3]]})
    del case["sites"][3]["investment"]
    rows = [case["sites"][3], {"name": "New", "period": "2029", "investment": 900}]
    assert same_case(load(case | {"sites": rows}), plain)


@pytest.mark.parametrize(
    ("name", "sets", "words"),
    [
        ("min-sources", ["lanes.Birch.Quay.min_flow=0"], "only if its lane owes"),
        ("min-sources", ["customers.single_source=true"], "more than max_sources"),
        ("min-sources", ["customers.min_sources=1.5"], "not a whole number"),
        ("lease", ["rules=[{total: cost_at_risk, each: period, max: 1}]"], "bounded as a whole"),
        ("lease", ["rules=[{total: cost, each: site, max: 1}]"], "no choice 'site'"),
        ("lease", ["objectives=[worst_distance]"], "worst_distance needs the distance"),
    ],
)
def test_bad_input_is_refused(name, sets, words):
    with pytest.raises(InputError) as caught:
        changed(name, *sets)
    assert words in str(caught.value.faults[0])


def test_an_assignment_cost_needs_a_customer():
    case = yaml.safe_load((DATA / "model-assignment-cost" / "case.yaml").read_text())
    case["sites"].append({"name": "Hub", "kind": "depot"})
    case["lanes"] += [{"from": "Ash", "to": "Hub", "assignment_cost": 5}]
    with pytest.raises(InputError) as caught:
        load(case)
    assert "Ash -> Hub leads to a site" in str(caught.value.faults[0])


@pytest.mark.parametrize(
    ("name", "sets", "fix"),
    [
        ("min-sources", ["sites.Birch.status=closed"], "customers.Quay.min_sources=1"),
        ("min-rate-by-size", ["customers.demand=20"], "sites.Alder.min_rate@size:small=20"),
        (
            "min-rate-by-size",
            ["sites.Birch.capacity=10", "sites.Alder.max_rate@size:large=45", "sites.min_rate=0"],
            "sites.Alder.max_rate@size:large=50",
        ),
        ("coverage-by-period", ["sites.Near.status=closed"], "rules.promise.min=0.5"),
    ],
)
def test_an_infeasible_case_gets_a_fix_that_works(name, sets, fix):
    with pytest.raises(InfeasibleError) as caught:
        solve(changed(name, *sets).case)
    assert fix in str(caught.value)
    assert verified(changed(name, *sets, fix).case).status == "optimal"


def test_the_least_worst_distance_is_found_alone_and_as_the_fix_of_a_cap():
    drawn = Drawn(2)
    least = drawn.front()[-1][1]
    case = load(drawn.case())
    assert verified(replace(case, objectives=("worst_distance",))).values.tolist() == [[least]]
    capped = drawn.case() | {"objectives": ["cost"]}
    capped["rules"].append({"total": "worst_distance", "max": least - 1})
    with pytest.raises(InfeasibleError, match=f"from {least - 1} to {least}"):
        solve(load(capped))


def test_the_commands_serve_them(tmp_path):
    path, run = tmp_path / "case.yaml", tmp_path / "run"
    path.write_text(yaml.safe_dump(Drawn(0).case()))
    for command in (
        ("check", path, "--tables", tmp_path / "tables"),
        ("solve", path, "--out", run),
        *((name, run, 1) for name in ("show", "stress", "why")),
        ("export", path, "--objective", "worst_distance", "--out", tmp_path / "model.lp"),
    ):
        assert supplychain(*command).exit_code == 0, command
    assert same_case(load_case(tmp_path / "tables" / "case.yaml").case, load_case(path).case)


def test_a_lease_is_paid_in_its_period(tmp_path):
    supplychain("solve", DATA / "model-lease" / "case.yaml", "--out", tmp_path / "run")
    shown = " ".join(supplychain("show", tmp_path / "run", 1).output.split())
    assert "The one-off cost is 900, and pays back in 3.5 units" in shown
    assert "2028 0 0 0 0 2029 600 -900 -300 -300" in shown


def test_what_goes_to_an_outlet_has_no_distance_or_assignment():
    case = load("""
objectives: [cost, worst_distance]
products: [meat, bone]
sites: [{name: Mill, min_rate: 10}]
customers:
  - {name: Shop, product: meat, demand: 5}
  - {name: Shop, product: bone, demand: unlimited, min_service: 0}
  - {name: Yard, demand: unlimited, min_service: 0}
lanes:
  - {from: Mill, to: Shop, distance: 7, assignment_cost: 30}
  - {from: Mill, to: Yard, distance: 90, cost: 1}
""")
    assert verified(case).values.tolist() == [[35, 7]]
